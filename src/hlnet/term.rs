//! Terms: the expressions in markings, guards and inscriptions.

use std::ops;

use super::{Comparison, Function, Operator, SortId, VariableId};

/// A colour, a multiset, a condition or a number.
///
/// A condition is a colour of [`SortId::BOOL`]. A colour where a multiset is expected is one token.
/// `a + b` and `a - b` build sums and differences of multisets.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Term {
    /// The colour with this number, from 0, in a sort that is not a product.
    Constant(SortId, u64),
    /// The value of a variable.
    Variable(VariableId),
    /// The next colour. After the last comes the first.
    Successor(Box<Term>),
    /// The previous colour. Before the first comes the last.
    Predecessor(Box<Term>),
    /// A tuple of colours, or the product of multisets.
    Tuple(Vec<Term>),
    /// The element of this partition that holds a colour.
    ElementOf(SortId, Box<Term>),

    /// One token of each member of the element with this number in a partition.
    Members(SortId, u64),
    /// One token of each colour.
    All(SortId),
    /// No token.
    Empty(SortId),
    /// A number times a multiset.
    Times(Box<Term>, Box<Term>),
    /// The sum of multisets.
    Add(Vec<Term>),
    /// The first multiset less each later one, colour by colour, stopping at zero.
    Subtract(Vec<Term>),

    /// All conditions hold.
    And(Vec<Term>),
    /// Some condition holds.
    Or(Vec<Term>),
    /// The condition does not hold.
    Not(Box<Term>),
    /// If the first condition holds, so does the second.
    Imply(Box<Term>, Box<Term>),
    /// Compares two numbers or two colours. Tuples and multisets are only equal or unequal.
    Compare(Comparison, Box<Term>, Box<Term>),
    /// The first multiset contains the second.
    Contains(Box<Term>, Box<Term>),

    /// An integer.
    Number(i64),
    /// The integer that a colour of a range stands for.
    ValueOf(Box<Term>),
    /// The number of tokens in a multiset.
    Cardinality(Box<Term>),
    /// The number of tokens in a multiset that have the second term's colour.
    CardinalityOf(Box<Term>, Box<Term>),
    /// Arithmetic on numbers, from left to right.
    Arithmetic(Operator, Vec<Term>),
    /// A function of a number.
    Function(Function, Box<Term>),
    /// The position of a colour in a sort that is not a product, counted from 1.
    Position(Box<Term>),
    /// The first number if the condition holds, and else the second. The other is not evaluated.
    If(Box<[Term; 3]>),
    /// One token of each colour from the first number to the second, in a sort that is not a product.
    Stretch(SortId, u64, u64),
    /// The first multiset less the second. It has no value unless the first contains the second.
    Difference(Box<Term>, Box<Term>),
    /// The tokens of a multiset that satisfy a condition on their [components](Term::Component).
    Filter(Box<Term>, Box<Term>),
    /// In the condition of a [`Term::Filter`], the component of the token at this position, from 0,
    /// which has this sort.
    Component(usize, SortId),
}

/// The one list of each term's operands, by shared or by mutable reference.
macro_rules! operands {
    ($term:expr, $as_slice:path, $($borrow:tt)+) => {{
        use Term::*;
        let (list, last): ($($borrow)+ [Term], Option<$($borrow)+ Term>) = match $term {
            Constant(..) | Variable(_) | Members(..) | All(_) | Empty(_) | Number(_) => ($($borrow)+ [], None),
            Stretch(..) | Component(..) => ($($borrow)+ [], None),
            Successor(a) | Predecessor(a) | ElementOf(_, a) | Not(a) => ($($borrow)+ [], Some(a)),
            ValueOf(a) | Function(_, a) | Position(a) | Cardinality(a) => ($($borrow)+ [], Some(a)),
            Times(a, b) | Imply(a, b) | Compare(_, a, b) | Contains(a, b) => ($as_slice(a), Some(b)),
            Difference(a, b) | Filter(a, b) | CardinalityOf(a, b) => ($as_slice(a), Some(b)),
            Tuple(list) | Add(list) | Subtract(list) | And(list) | Or(list) => (list, None),
            Arithmetic(_, list) => (list, None),
            If(parts) => ($($borrow)+ parts[..], None),
        };
        IntoIterator::into_iter(list).chain(last)
    }};
}

/// What a well-typed term stands for.
///
/// The macros below name each class as a pattern. A `match` that uses them in place of `_` stops
/// compiling when a term is added, until that term is put in its class.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Class {
    /// A condition is a colour too.
    Colour,
    Multiset,
    Number,
}

/// The colours that are neither a tuple nor a condition.
macro_rules! scalar_terms {
    () => {
        Term::Constant(..)
            | Term::Variable(_)
            | Term::Successor(_)
            | Term::Predecessor(_)
            | Term::ElementOf(..)
            | Term::Component(..)
    };
}

macro_rules! condition_terms {
    () => {
        Term::And(_)
            | Term::Or(_)
            | Term::Not(_)
            | Term::Imply(..)
            | Term::Compare(..)
            | Term::Contains(..)
    };
}

/// The multisets that are no tuple.
macro_rules! multiset_terms {
    () => {
        Term::Members(..)
            | Term::All(_)
            | Term::Empty(_)
            | Term::Times(..)
            | Term::Add(_)
            | Term::Subtract(_)
            | Term::Stretch(..)
            | Term::Difference(..)
            | Term::Filter(..)
    };
}

macro_rules! number_terms {
    () => {
        Term::Number(_)
            | Term::ValueOf(_)
            | Term::Cardinality(_)
            | Term::CardinalityOf(..)
            | Term::Arithmetic(..)
            | Term::Function(..)
            | Term::Position(_)
            | Term::If(_)
    };
}

pub(crate) use {condition_terms, multiset_terms, number_terms, scalar_terms};

impl Term {
    pub(crate) fn class(&self) -> Class {
        match self {
            Term::Tuple(parts) if parts.iter().any(|part| part.class() == Class::Multiset) => {
                Class::Multiset
            }
            Term::Tuple(_) | scalar_terms!() | condition_terms!() => Class::Colour,
            multiset_terms!() => Class::Multiset,
            number_terms!() => Class::Number,
        }
    }

    /// Unlike [`Self::class`], this is safe at any depth.
    pub(crate) fn is_number(&self) -> bool {
        matches!(self, number_terms!())
    }

    /// The plain token.
    pub const DOT: Self = Self::Constant(SortId::DOT, 0);

    /// `true` or `false`.
    pub fn truth(value: bool) -> Self {
        Self::Constant(SortId::BOOL, value.into())
    }

    /// `self++`
    pub fn successor(self) -> Self {
        Self::Successor(Box::new(self))
    }

    /// `self--`
    pub fn predecessor(self) -> Self {
        Self::Predecessor(Box::new(self))
    }

    /// `count'self`
    pub fn times(self, count: i64) -> Self {
        Self::Times(Box::new(Self::Number(count)), Box::new(self))
    }

    /// The condition that `self` compares to `other` in this way.
    pub fn is(self, comparison: Comparison, other: impl Into<Self>) -> Self {
        Self::Compare(comparison, Box::new(self), Box::new(other.into()))
    }

    pub(crate) fn operands(&self) -> impl DoubleEndedIterator<Item = &Self> {
        operands!(self, std::slice::from_ref, &)
    }

    /// The way to rewrite a term: change these in place.
    pub(crate) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Self> {
        operands!(self, std::slice::from_mut, &mut)
    }

    /// This term and all those inside it, each with its depth. Safe at any depth.
    pub(crate) fn walk(&self) -> impl Iterator<Item = (&Self, usize)> {
        let mut pending = vec![(self, 1)];
        std::iter::from_fn(move || {
            let (term, depth) = pending.pop()?;
            pending.extend(term.operands().rev().map(|operand| (operand, depth + 1)));
            Some((term, depth))
        })
    }

    /// The components that it names outside the condition of any filter. Its depth must be bounded.
    pub(crate) fn free_components(&self) -> Vec<(usize, SortId)> {
        match self {
            Self::Component(position, sort) => vec![(*position, *sort)],
            Self::Filter(tokens, _) => tokens.free_components(),
            other => other.operands().flat_map(Self::free_components).collect(),
        }
    }

    /// Every occurrence of a variable.
    pub(crate) fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.walk().filter_map(|(term, _)| match term {
            Self::Variable(variable) => Some(*variable),
            _ => None,
        })
    }
}

impl From<VariableId> for Term {
    fn from(variable: VariableId) -> Self {
        Self::Variable(variable)
    }
}

impl ops::Add for Term {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let mut operands = if let Self::Add(operands) = self { operands } else { vec![self] };
        operands.push(other);
        Self::Add(operands)
    }
}

impl ops::Sub for Term {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let mut operands = if let Self::Subtract(operands) = self { operands } else { vec![self] };
        operands.push(other);
        Self::Subtract(operands)
    }
}
