//! Why a well-typed net has no unfolding.

use super::MAX_NODES;
use crate::compiled::{Fault, NodeFault};
use crate::hlnet::{Net, NoValue, TransitionId};

/// Why a net cannot be unfolded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnfoldError {
    /// A term has no value under some binding, as when it divides by zero.
    #[error("{message}")]
    #[non_exhaustive]
    Undefined {
        /// The id of the place or transition.
        node: String,
        /// What is wrong with it.
        message: String,
    },
    /// A weight overflows, or another of the limits in the manual is exceeded.
    #[error("{message}")]
    #[non_exhaustive]
    Limit {
        /// The id of the place or transition.
        node: String,
        /// What is wrong with it.
        message: String,
    },
    /// [`UnfoldOptions::cancel`](super::UnfoldOptions::cancel) was used.
    #[error("unfolding was cancelled")]
    Cancelled,
    /// The net has an inhibitor arc or priorities, and the caller has not said that it knows them.
    #[error("{message}")]
    #[non_exhaustive]
    Extension {
        /// The id of a transition that has one.
        node: String,
        /// What it has.
        message: String,
    },
}

impl UnfoldError {
    /// The id of the place or transition at fault, which is empty if none is.
    pub fn node(&self) -> &str {
        match self {
            Self::Undefined { node, .. }
            | Self::Limit { node, .. }
            | Self::Extension { node, .. } => node,
            Self::Cancelled => "",
        }
    }

    pub(crate) fn of(net: &Net, fault: NodeFault) -> Self {
        let (kind, node, fault) = match fault {
            NodeFault::Place(place, fault) => ("place", net.drawn_as(place).id.clone(), fault),
            NodeFault::Transition(id, fault) => ("transition", net[id].id.clone(), fault),
        };
        let message = format!("{kind} `{node}`: {fault}");
        match fault {
            Fault::Arithmetic(NoValue::DivisionByZero | NoValue::NegativeFactorial)
            | Fault::NegativeWeight
            | Fault::NoFilter
            | Fault::NegativeCount
            | Fault::Unpartitioned => Self::Undefined { node, message },
            Fault::TooManyTokens
            | Fault::Arithmetic(NoValue::Overflow)
            | Fault::TooManyColours
            | Fault::TooManyVariables
            | Fault::TooManyValues
            | Fault::TooManySteps => Self::Limit { node, message },
        }
    }

    pub(crate) fn in_transition(net: &Net, transition: TransitionId, fault: Fault) -> Self {
        Self::of(net, NodeFault::Transition(transition, fault))
    }

    pub(super) fn too_many(kind: &str, node: &str) -> Self {
        let limit = MAX_NODES.ilog10();
        let message =
            format!("{kind} `{node}`: the net unfolds past the limit of 10^{limit} {kind}s");
        Self::Limit { node: node.to_owned(), message }
    }
}
