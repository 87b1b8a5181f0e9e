//! Why a term has no value, or a transition no unfolding.

use crate::hlnet::NoValue;

/// The most tokens of one colour.
pub(crate) const MAX_TOKENS: u64 = i64::MAX as u64;

/// The most stretches in a multiset, and the most arcs on one P/T transition.
pub(crate) const MAX_STRETCHES: u64 = 1 << 22;

/// The most scalar variables in one transition.
pub(crate) const MAX_VARIABLES: usize = 256;

/// Testing more values than this one by one is too slow, and what passes may not fit in memory.
pub(crate) const MAX_TESTED: u64 = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub(crate) enum Fault {
    #[error("a number of tokens overflows the limit of 2^63 - 1")]
    TooManyTokens,
    #[error(transparent)]
    Arithmetic(#[from] NoValue),
    #[error("a difference leaves a negative number of tokens")]
    NegativeWeight,
    /// Only seen by those who try to fold a part of a filter's condition.
    #[error("a component is named outside a filter")]
    NoFilter,
    #[error("a multiset is multiplied by a negative number")]
    NegativeCount,
    #[error("`partitionelementof` meets a colour that is in no element of the partition")]
    Unpartitioned,
    #[error("a multiset has more separate colours than the limit of 2^22")]
    TooManyColours,
    #[error("it has more variables than the limit of {MAX_VARIABLES}")]
    TooManyVariables,
    #[error(
        "a condition cannot be solved, and has more values to try one by one than the limit of 2^24"
    )]
    TooManyValues,
    #[error(
        "it takes too long: unfolding it would exceed the limit on search steps, which is 10^10"
    )]
    TooManySteps,
}
