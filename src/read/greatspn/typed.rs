//! Expressions whose names are resolved and whose types fit. Nothing is evaluated yet.

use std::ops::RangeInclusive;

use super::ast::Sign;
use crate::hlnet::{
    Atom, Comparison, Connective, Function, Operator, Quantity, Rounding, SortId, Term,
};
use crate::source::Span;

pub(super) enum Integer {
    Literal(i64),
    /// A template or a constant, by where its name stands.
    Constant(Span),
    Chain(Box<Integer>, Vec<(Operator, Integer)>, Span),
    Function(Function, Box<Integer>),
    If(Box<Choice>),
    Position(Colour),
    Cardinality(Tokens),
    Rounded(Rounding, Box<Measure>),
}

/// A leaf of a quantity.
pub(super) enum Leaf {
    Ready(Atom),
    RealConstant(Span),
    Integer(Integer, Span),
    Condition(Condition, Span),
}

/// A whole real expression, as it is rounded or compared.
pub(super) struct Measure {
    pub value: Quantity<Leaf>,
    pub span: Span,
}

pub(super) struct Choice {
    pub condition: Condition,
    pub then: Integer,
    pub otherwise: Integer,
    pub span: Span,
}

pub(super) enum Condition {
    Literal(bool),
    Not(Box<Condition>),
    Connected(Connective, Vec<Condition>, Span),
    Colours(Comparison, Colour, Colour),
    Integers(Comparison, Box<[Integer; 2]>),
    Reals(Comparison, Box<[Measure; 2]>),
    IntegerAndReal(Comparison, Box<Integer>, Box<Measure>),
    In(Colour, Box<Set>),
}

pub(super) struct Colour {
    pub class: SortId,
    /// A variable, a constant or a component.
    pub base: Term,
    pub steps: Vec<Sign>,
}

pub(super) struct Set {
    pub class: SortId,
    pub members: Members,
    pub span: Span,
}

pub(super) enum Members {
    One(Colour),
    All,
    Stretch(RangeInclusive<u64>),
    SubclassOf(Colour),
    /// Unions and differences, from left to right. The first is added.
    Combined(Vec<(Sign, Set)>),
}

/// A signed sum. The first is added.
pub(super) struct Tokens {
    pub summands: Vec<(Sign, Summand)>,
    pub span: Span,
}

pub(super) enum Summand {
    Constant(Span),
    Tuple(Box<Tuple>),
}

pub(super) struct Tuple {
    pub guard: Option<Condition>,
    pub count: Integer,
    pub parts: Vec<Set>,
    pub filter: Option<Condition>,
    pub span: Span,
}
