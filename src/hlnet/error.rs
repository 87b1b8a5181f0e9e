//! Why a net cannot be built.

use super::{MAX_COLOURS, MAX_COMPONENTS, MAX_TERM_DEPTH, cut_short};

/// Something that a [`NetBuilder`](super::NetBuilder) refuses.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// Two nodes have this id.
    #[error("the id `{0}` is used twice")]
    DuplicateId(String),
    /// A term is not what its position calls for.
    #[error("expected {expected}, but `{term}` is {found}")]
    #[non_exhaustive]
    Mismatch {
        /// The term, cut short if it is long.
        term: String,
        /// What the position calls for.
        expected: String,
        /// What the term is.
        found: String,
    },
    /// A declaration or term makes no sense, for the reason given.
    #[error("{0}")]
    Invalid(String),
    /// One of the limits in the manual is exceeded.
    #[error("{0}")]
    Limit(String),
}

impl BuildError {
    pub(crate) fn too_deep() -> Self {
        Self::Limit(format!("nesting is deeper than the limit of {MAX_TERM_DEPTH} levels"))
    }

    pub(super) fn too_large(sort: &str) -> Self {
        Self::Limit(format!(
            "the sort `{}` is too large: the limits are 2^{} colours and {MAX_COMPONENTS} components",
            cut_short(sort, 60),
            MAX_COLOURS.ilog2()
        ))
    }
}
