//! Compiled colours, multisets and numbers. A variable is an index into a binding.

use std::sync::Arc;

use super::{Cond, Multiset, RangeSet, Var};
use crate::hlnet::{Digit, Function, Operator, Radix};

/// One component of a colour: `(source + shift) mod size`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Scalar {
    pub source: Source,
    pub shift: u64,
    pub size: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Source {
    Zero,
    Variable(Var),
    /// The partition element that holds a colour, by a sorted list of (member, element).
    Element(Arc<[(u64, u64)]>, Colour),
    Truth(Box<Cond>),
    /// This digit of the colour that the innermost filter is testing.
    Component(Digit),
}

/// Components, most significant first.
pub(crate) type Colour = Vec<Scalar>;

/// A multiset that depends on the binding.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bag {
    Token(Colour),
    Constant(Arc<Multiset>),
    Sum(Vec<Bag>),
    Times(Box<Number>, Box<Bag>),
    /// The first less the second, stopping at zero.
    Subtract(Box<Bag>, Box<Bag>),
    /// The first less the second, which it must contain.
    Difference(Box<Bag>, Box<Bag>),
    Filter(Box<Bag>, Box<Cond>),
    Product(Vec<Factor>),
    /// For each colour, the least of its weights that are not zero.
    Least(Vec<Bag>),
    /// The tokens whose colours are in the set.
    Only(Box<Bag>, Arc<RangeSet>),
}

/// A multiset, with the way that its colours are numbered.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Factor {
    pub bag: Bag,
    pub radix: Radix,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Number {
    Constant(i64),
    /// A colour of the range that starts at this integer.
    Value(i64, Scalar),
    Cardinality(Bag),
    Count(Bag, Colour),
    Arithmetic(Operator, Vec<Number>),
    Function(Function, Box<Number>),
    If(Box<Cond>, Box<[Number; 2]>),
}

/// Called with each variable that an expression mentions.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(Var);

impl Scalar {
    pub fn constant(value: u64, size: u64) -> Self {
        Self { source: Source::Zero, shift: value, size }
    }

    pub fn variable(variable: Var, size: u64) -> Self {
        Self { source: Source::Variable(variable), shift: 0, size }
    }

    pub fn shifted(self, by: u64) -> Self {
        Self { shift: wrap(self.shift + by, self.size), ..self }
    }

    pub fn visit(&self, visit: Visit<'_>) {
        match &self.source {
            Source::Zero | Source::Component(_) => {}
            Source::Variable(variable) => visit(*variable),
            Source::Element(_, colour) => colour.iter().for_each(|part| part.visit(visit)),
            Source::Truth(condition) => condition.visit(visit),
        }
    }
}

/// `value mod size`, for a value below twice the size.
pub(crate) fn wrap(value: u64, size: u64) -> u64 {
    if value >= size { value - size } else { value }
}

impl Bag {
    pub fn visit(&self, visit: Visit<'_>) {
        match self {
            Self::Token(colour) => colour.iter().for_each(|part| part.visit(visit)),
            Self::Constant(_) => {}
            Self::Sum(bags) | Self::Least(bags) => bags.iter().for_each(|bag| bag.visit(visit)),
            Self::Only(bag, _) => bag.visit(visit),
            Self::Times(count, bag) => {
                count.visit(visit);
                bag.visit(visit);
            }
            Self::Filter(bag, condition) => {
                bag.visit(visit);
                condition.visit(visit);
            }
            Self::Subtract(first, second) | Self::Difference(first, second) => {
                first.visit(visit);
                second.visit(visit);
            }
            Self::Product(factors) => factors.iter().for_each(|factor| factor.bag.visit(visit)),
        }
    }

    /// About how many parts it has.
    pub fn weight(&self) -> u64 {
        1 + match self {
            Self::Token(colour) => colour.len() as u64 / 2,
            Self::Constant(tokens) => tokens.stretches().len() as u64 / 16,
            Self::Sum(bags) | Self::Least(bags) => bags.iter().map(Self::weight).sum(),
            Self::Only(bag, _) => bag.weight(),
            Self::Times(count, bag) => {
                let mut mentions = 0;
                count.visit(&mut |_| mentions += 1);
                mentions + bag.weight()
            }
            Self::Filter(bag, condition) => bag.weight() + condition.atoms().len() as u64,
            Self::Subtract(first, second) | Self::Difference(first, second) => {
                first.weight() + second.weight()
            }
            Self::Product(factors) => factors.iter().map(|factor| factor.bag.weight()).sum(),
        }
    }

    pub fn variables(&self) -> Vec<Var> {
        distinct(|visit| self.visit(visit))
    }
}

impl Number {
    pub fn variables(&self) -> Vec<Var> {
        distinct(|visit| self.visit(visit))
    }

    /// The number of a colour in its sort.
    pub fn position(colour: Scalar) -> Self {
        Self::Value(0, colour)
    }

    pub fn then(self, operator: Operator, right: Self) -> Self {
        Self::Arithmetic(operator, vec![self, right])
    }

    pub fn visit(&self, visit: Visit<'_>) {
        match self {
            Self::Constant(_) => {}
            Self::Value(_, scalar) => scalar.visit(visit),
            Self::Cardinality(bag) => bag.visit(visit),
            Self::Function(_, operand) => operand.visit(visit),
            Self::If(condition, branches) => {
                condition.visit(visit);
                branches.iter().for_each(|branch| branch.visit(visit));
            }
            Self::Count(bag, colour) => {
                bag.visit(visit);
                colour.iter().for_each(|part| part.visit(visit));
            }
            Self::Arithmetic(_, operands) => operands.iter().for_each(|number| number.visit(visit)),
        }
    }
}

/// The variables that `walk` visits, sorted.
pub(super) fn distinct(walk: impl FnOnce(Visit<'_>)) -> Vec<Var> {
    let mut variables = Vec::new();
    walk(&mut |variable| {
        if let Err(at) = variables.binary_search(&variable) {
            variables.insert(at, variable);
        }
    });
    variables
}
