//! Terms: the expressions in markings, guards and inscriptions.

use std::ops;

use super::{Function, Operator, SortId, VariableId};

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

/// The six ways to compare two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Comparison {
    /// `=`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
}

impl Comparison {
    pub(crate) fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterOrEqual => left >= right,
        }
    }

    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The same test with its operands exchanged.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }

    pub(crate) fn needs_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}

impl Term {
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
        use Term::*;
        let (list, last): (&[Self], Option<&Self>) = match self {
            Constant(..) | Variable(_) | Members(..) | All(_) | Empty(_) | Number(_)
            | Stretch(..) | Component(..) => (&[], None),
            If(parts) => (&parts[..], None),
            Successor(a)
            | Predecessor(a)
            | ElementOf(_, a)
            | Not(a)
            | ValueOf(a)
            | Function(_, a)
            | Position(a)
            | Cardinality(a) => (&[], Some(a)),
            Times(a, b)
            | Imply(a, b)
            | Compare(_, a, b)
            | Contains(a, b)
            | Difference(a, b)
            | Filter(a, b)
            | CardinalityOf(a, b) => (std::slice::from_ref(a), Some(b)),
            Tuple(list)
            | Add(list)
            | Subtract(list)
            | And(list)
            | Or(list)
            | Arithmetic(_, list) => (list, None),
        };
        list.iter().chain(last)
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
