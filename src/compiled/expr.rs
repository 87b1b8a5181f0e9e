//! Compiled colours, multisets, numbers and conditions. A variable is an index into a binding.

use std::sync::Arc;

use super::{Fault, Multiset, RangeSet, Var};
use crate::hlnet::{Comparison, Function, Operator, Radix};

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
    /// The component at this position of the token that the innermost filter is testing.
    Component(usize),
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
    Filter(Box<Factor>, Box<Cond>),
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
    /// It was evaluated ahead of its use, and had no value.
    Failed(Fault),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Cond {
    And(Vec<Cond>),
    Or(Vec<Cond>),
    /// A variable of `size` values has one of `values`, which are neither none nor all.
    In {
        variable: Var,
        size: u64,
        values: RangeSet,
    },
    Compare(Comparison, Scalar, Scalar),
    /// The test has this outcome.
    Test(bool, Box<Test>),
}

/// A condition that can only be evaluated, not solved.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Test {
    Numbers(Comparison, Number, Number),
    Equal(Bag, Bag),
    Contains(Bag, Bag),
    /// The first has at least the second's tokens of some colour in the second.
    Blocks(Bag, Bag),
}

/// Defines a reference to any of the four kinds of expression, and the one list of their operands.
macro_rules! part {
    ($(#[$doc:meta])* $name:ident, $($mutable:tt)?) => {
        $(#[$doc])*
        pub(crate) enum $name<'e> {
            Scalar(&'e $($mutable)? Scalar),
            Bag(&'e $($mutable)? Bag),
            Number(&'e $($mutable)? Number),
            Cond(&'e $($mutable)? Cond),
        }

        impl $name<'_> {
            /// Calls `each` with the expressions directly inside, from left to right.
            pub fn for_each_operand(self, mut each: impl FnMut(Self)) {
                match self {
                    Self::Scalar(Scalar { source, .. }) => match source {
                        Source::Zero | Source::Variable(_) | Source::Component(_) => {}
                        Source::Element(_, colour) => colour.into_iter().map(Self::Scalar).for_each(each),
                        Source::Truth(condition) => each(Self::Cond(condition)),
                    },
                    Self::Bag(bag) => match bag {
                        Bag::Constant(_) => {}
                        Bag::Token(colour) => colour.into_iter().map(Self::Scalar).for_each(each),
                        Bag::Sum(bags) | Bag::Least(bags) => bags.into_iter().map(Self::Bag).for_each(each),
                        Bag::Only(bag, _) => each(Self::Bag(bag)),
                        Bag::Times(count, bag) => [Self::Number(count), Self::Bag(bag)].into_iter().for_each(each),
                        Bag::Subtract(first, second) | Bag::Difference(first, second) => {
                            [Self::Bag(first), Self::Bag(second)].into_iter().for_each(each)
                        }
                        Bag::Filter(tokens, condition) => {
                            each(Self::Bag(&$($mutable)? tokens.bag));
                            each(Self::Cond(condition));
                        }
                        Bag::Product(factors) => {
                            factors.into_iter().for_each(|Factor { bag, .. }| each(Self::Bag(bag)))
                        }
                    },
                    Self::Number(number) => match number {
                        Number::Constant(_) | Number::Failed(_) => {}
                        Number::Value(_, scalar) => each(Self::Scalar(scalar)),
                        Number::Cardinality(bag) => each(Self::Bag(bag)),
                        Number::Count(bag, colour) => {
                            each(Self::Bag(bag));
                            colour.into_iter().map(Self::Scalar).for_each(each);
                        }
                        Number::Arithmetic(_, operands) => operands.into_iter().map(Self::Number).for_each(each),
                        Number::Function(_, operand) => each(Self::Number(operand)),
                        Number::If(condition, branches) => {
                            each(Self::Cond(condition));
                            (&$($mutable)? **branches).into_iter().map(Self::Number).for_each(each);
                        }
                    },
                    Self::Cond(condition) => match condition {
                        Cond::In { .. } => {}
                        Cond::And(parts) | Cond::Or(parts) => parts.into_iter().map(Self::Cond).for_each(each),
                        Cond::Compare(_, left, right) => [left, right].map(Self::Scalar).into_iter().for_each(each),
                        Cond::Test(_, test) => match &$($mutable)? **test {
                            Test::Numbers(_, left, right) => [left, right].map(Self::Number).into_iter().for_each(each),
                            Test::Equal(left, right) | Test::Contains(left, right) | Test::Blocks(left, right) => {
                                [left, right].map(Self::Bag).into_iter().for_each(each)
                            }
                        },
                    },
                }
            }
        }
    };
}

part! {
    /// An expression to look at.
    #[derive(Clone, Copy)]
    Part,
}

part! {
    /// An expression to rewrite in place.
    PartMut, mut
}

impl Part<'_> {
    /// Whether `test` holds of this expression or of one inside it.
    pub fn any(self, test: &impl Fn(Self) -> bool) -> bool {
        let mut is_found = test(self);
        self.for_each_operand(|operand| is_found = is_found || operand.any(test));
        is_found
    }

    /// Calls `visit` with each mention of a variable.
    pub fn visit(self, visit: &mut impl FnMut(Var)) {
        match self {
            Self::Scalar(&Scalar { source: Source::Variable(variable), .. })
            | Self::Cond(&Cond::In { variable, .. }) => visit(variable),
            _ => self.for_each_operand(|operand| operand.visit(visit)),
        }
    }

    /// The variables that it mentions, sorted.
    pub fn variables(self) -> Vec<Var> {
        let mut variables = Vec::new();
        self.visit(&mut |variable| {
            if let Err(at) = variables.binary_search(&variable) {
                variables.insert(at, variable);
            }
        });
        variables
    }
}

impl PartMut<'_> {
    pub fn as_ref(&self) -> Part<'_> {
        match self {
            Self::Scalar(scalar) => Part::Scalar(scalar),
            Self::Bag(bag) => Part::Bag(bag),
            Self::Number(number) => Part::Number(number),
            Self::Cond(condition) => Part::Cond(condition),
        }
    }

    /// The same expression, for a shorter while.
    pub fn again(&mut self) -> PartMut<'_> {
        match self {
            Self::Scalar(scalar) => PartMut::Scalar(scalar),
            Self::Bag(bag) => PartMut::Bag(bag),
            Self::Number(number) => PartMut::Number(number),
            Self::Cond(condition) => PartMut::Cond(condition),
        }
    }

    /// Calls `change` with every expression inside, innermost first, and then with this one.
    pub fn rewrite(mut self, change: &mut impl FnMut(PartMut<'_>)) {
        self.again().for_each_operand(|operand| operand.rewrite(change));
        change(self);
    }
}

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
}

/// `value mod size`, for a value below twice the size.
pub(crate) fn wrap(value: u64, size: u64) -> u64 {
    if value >= size { value - size } else { value }
}

impl Bag {
    /// About how many parts it has.
    pub fn weight(&self) -> u64 {
        let mut weight = 1;
        match self {
            Self::Token(colour) => weight += colour.len() as u64 / 2,
            Self::Constant(tokens) => weight += tokens.entries() / 16,
            _ => Part::Bag(self).for_each_operand(|operand| match operand {
                Part::Bag(bag) => weight += bag.weight(),
                Part::Cond(condition) => weight += condition.atoms().len() as u64,
                Part::Scalar(_) | Part::Number(_) => operand.visit(&mut |_| weight += 1),
            }),
        }
        weight
    }

    /// A filter can take long to give few tokens.
    pub fn has_filter(&self) -> bool {
        Part::Bag(self).any(&|part| matches!(part, Part::Bag(Self::Filter(..))))
    }

    pub fn variables(&self) -> Vec<Var> {
        Part::Bag(self).variables()
    }
}

impl Number {
    pub fn variables(&self) -> Vec<Var> {
        Part::Number(self).variables()
    }

    /// The number of a colour in its sort.
    pub fn position(colour: Scalar) -> Self {
        Self::Value(0, colour)
    }

    pub fn then(self, operator: Operator, right: Self) -> Self {
        Self::Arithmetic(operator, vec![self, right])
    }
}

impl Cond {
    pub fn variables(&self) -> Vec<Var> {
        Part::Cond(self).variables()
    }
}
