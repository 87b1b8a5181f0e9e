//! The Model Checking Contest's properties, over the nodes of a coloured net.

mod build;
pub(crate) mod examinations;
mod lola;
mod operators;
mod read;

pub(crate) use operators::Operator;
pub(crate) use read::{Audience, is_property_set, parse};

use crate::hlnet::{PlaceId, TransitionId};

pub(crate) struct Property {
    pub id: String,
    pub description: Option<String>,
    /// In the order in which it is written. A flat list needs no stack, however deep the formula.
    pub formula: Vec<Token>,
}

/// There is no boolean constant, because checkers misread them: see [`build::truth`].
#[derive(Clone, PartialEq)]
pub(crate) enum Token {
    /// Comes before an operator's first operand.
    Open(&'static Operator),
    /// Comes between two operands.
    Next(&'static Operator),
    Close(&'static Operator),

    Deadlock,
    /// Some binding of one of these is enabled.
    Fireable(Vec<TransitionId>),
    Integer(i128),
    /// The number of tokens in these, all colours together.
    Tokens(Vec<PlaceId>),
    /// The most that this number can be.
    Bound(Vec<PlaceId>),
}
