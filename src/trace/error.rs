//! Why a step of a path cannot fire.

use super::{Binding, Tokens};
use crate::unfold::UnfoldError;

/// Why [`Replay::fire`](super::Replay::fire) left the marking as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StepError {
    /// The P/T net has no transition with this number.
    #[error("there is no transition t{0}")]
    Unknown(u64),
    /// A place lacks tokens.
    #[error("{message}")]
    #[non_exhaustive]
    Missing {
        /// What was to fire.
        binding: Binding,
        /// The first that are missing in each place.
        tokens: Vec<Tokens>,
        /// All of that in words.
        message: String,
    },
    /// A place has too many tokens for an inhibitor arc.
    #[error("{message}")]
    #[non_exhaustive]
    Inhibited {
        /// What was to fire.
        binding: Binding,
        /// Those that block it.
        tokens: Tokens,
        /// All of that in words.
        message: String,
    },
    /// A transition with a higher priority is enabled.
    #[error("{message}")]
    #[non_exhaustive]
    Outranked {
        /// What was to fire.
        binding: Binding,
        /// What must fire first.
        rival: Binding,
        /// All of that in words.
        message: String,
    },
    /// A search for a binding went past a limit.
    #[error(transparent)]
    Search(#[from] UnfoldError),
}
