//! Why a net has no unfolding with rates.

use crate::unfold::UnfoldError;

/// Why [`Rates::new`](super::Rates::new) refuses a net.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RateError {
    /// It has no unfolding at all.
    #[error(transparent)]
    Unfold(#[from] UnfoldError),
    /// It is from GreatSPN, and was not read [with its rates](crate::input::ReadOptions::with_rates).
    #[error("the net was read without its rates")]
    Unread,
    /// Some binding has a rate that is negative, is no number, or is not what GreatSPN would read.
    #[error("{message}")]
    #[non_exhaustive]
    Unusable {
        /// The id of the transition.
        node: String,
        /// The binding, and what is wrong with it.
        message: String,
    },
}

impl RateError {
    /// The id of the place or transition at fault, which is empty if none is.
    pub fn node(&self) -> &str {
        match self {
            Self::Unfold(error) => error.node(),
            Self::Unread => "",
            Self::Unusable { node, .. } => node,
        }
    }
}
