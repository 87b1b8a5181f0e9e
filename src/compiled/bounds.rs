//! Proves, without trying any binding, that an expression always has a value.
//!
//! Every function here returns `None` or `false` when it cannot. Such a transition is then checked
//! binding by binding before anything is written.

use std::ops::Range;

use super::{
    Bag, Cond, Interval, MAX_STRETCHES, MAX_TOKENS, Number, Rule, Scalar, Source, Test, Var,
};

/// Upper bounds on a multiset and on every value met on the way to it.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub tokens: u64,
    pub colours: u64,
}

/// The bindings that a proof is about: for each variable its values, or `None` for all of them.
#[derive(Clone, Copy)]
pub(crate) struct Within<'a>(pub &'a dyn Fn(Var) -> Option<Range<u64>>);

impl Within<'_> {
    pub const ANY: Within<'static> = Within(&|_| None);
}

impl Rule {
    pub fn never_fails(&self, within: Within<'_>) -> bool {
        self.guard.iter().all(|conjunct| conjunct.never_fails(within))
            && self.needs.iter().all(|need| need.flow.bag.extent(within).is_some())
            && self.most_arcs(within).is_some_and(|arcs| arcs <= MAX_STRETCHES)
    }

    /// No binding has more P/T arcs.
    pub fn most_arcs(&self, within: Within<'_>) -> Option<u64> {
        self.flows
            .iter()
            .try_fold(0, |arcs, flow| flow.bag.extent(within)?.colours.checked_add(arcs))
    }
}

impl Cond {
    pub fn never_fails(&self, within: Within<'_>) -> bool {
        match self {
            Self::And(parts) | Self::Or(parts) => parts.iter().all(|part| part.never_fails(within)),
            Self::In { .. } => true,
            Self::Compare(_, left, right) => left.never_fails(within) && right.never_fails(within),
            Self::Test(_, test) => match &**test {
                Test::Numbers(_, a, b) => a.interval(within).and(b.interval(within)).is_some(),
                Test::Equal(a, b) | Test::Contains(a, b) | Test::Blocks(a, b) => {
                    a.extent(within).and(b.extent(within)).is_some()
                }
            },
        }
    }
}

fn all_have_values(colour: &[Scalar], within: Within<'_>) -> bool {
    colour.iter().all(|part| part.never_fails(within))
}

impl Scalar {
    fn never_fails(&self, within: Within<'_>) -> bool {
        match &self.source {
            Source::Zero | Source::Variable(_) | Source::Component(_) => true,
            Source::Element(members, colour) => {
                let size: u64 = colour.iter().map(|part| part.size).product();
                members.len() as u64 == size && all_have_values(colour, within)
            }
            Source::Truth(condition) => condition.never_fails(within),
        }
    }

    pub(super) fn interval(&self, within: Within<'_>) -> Option<Interval> {
        let values = match self.source {
            Source::Zero => Some(0..1),
            Source::Variable(variable) => within.0(variable),
            Source::Element(..) | Source::Truth(_) | Source::Component(_) => None,
        };
        if let Some(values) = values {
            let shifted = Interval::of_range(&values) + Interval::point(self.shift);
            if shifted.high < self.size.into() {
                return Some(shifted);
            }
            if shifted.low >= self.size.into() {
                return Some(shifted - Interval::point(self.size));
            }
        }
        self.never_fails(within).then(|| Interval::of_range(&(0..self.size)))
    }
}

impl Extent {
    const NONE: Self = Self { tokens: 0, colours: 0 };
    const ONE: Self = Self { tokens: 1, colours: 1 };

    fn plus(self, other: Self) -> Option<Self> {
        Some(Self {
            tokens: self.tokens.checked_add(other.tokens)?,
            colours: self.colours.checked_add(other.colours)?,
        })
    }

    fn times(self, other: Self) -> Option<Self> {
        Some(Self {
            tokens: self.tokens.checked_mul(other.tokens)?,
            colours: self.colours.checked_mul(other.colours)?,
        })
    }
}

impl Bag {
    pub fn extent(&self, within: Within<'_>) -> Option<Extent> {
        // An empty operand counts as one token: the products on the way to it must fit too.
        let extent = match self {
            Self::Token(colour) => all_have_values(colour, within).then_some(Extent::ONE)?,
            Self::Constant(tokens) => Extent {
                tokens: u64::try_from(tokens.cardinality()).ok()?.max(1),
                colours: tokens.colours().max(1),
            },
            Self::Only(bag, _) => bag.extent(within)?,
            Self::Difference(..) => return None,
            Self::Filter(tokens, condition) => {
                tokens.bag.extent(within).filter(|_| condition.never_fails(within))?
            }
            Self::Sum(bags) | Self::Least(bags) => {
                bags.iter().try_fold(Extent::NONE, |total, bag| total.plus(bag.extent(within)?))?
            }
            Self::Subtract(first, second) => first.extent(within)?.plus(second.extent(within)?)?,
            Self::Times(count, bag) => {
                let count = count.interval(within).filter(|count| count.low >= 0)?;
                bag.extent(within)?
                    .times(Extent { tokens: count.high.max(1) as u64, colours: 1 })?
            }
            Self::Product(factors) => factors
                .iter()
                .try_fold(Extent::ONE, |total, factor| total.times(factor.bag.extent(within)?))?,
        };
        (extent.tokens <= MAX_TOKENS && extent.colours <= MAX_STRETCHES).then_some(extent)
    }
}

impl Number {
    pub fn interval(&self, within: Within<'_>) -> Option<Interval> {
        match self {
            Self::Constant(value) => Some(Interval::point(*value)),
            Self::Failed(_) => None,
            Self::Value(first, colour) => Some(Interval::point(*first) + colour.interval(within)?),
            Self::Count(_, colour) if !all_have_values(colour, within) => None,
            Self::Cardinality(bag) | Self::Count(bag, _) => {
                Some(Interval { low: 0, high: bag.extent(within)?.tokens.into() })
            }
            Self::Function(function, operand) => operand.interval(within)?.under(*function),
            Self::If(condition, _) if !condition.never_fails(within) => None,
            Self::If(_, branches) => {
                Some(branches[0].interval(within)?.union(branches[1].interval(within)?))
            }
            Self::Arithmetic(operator, operands) => {
                let (first, rest) = operands.split_first()?;
                rest.iter().try_fold(first.interval(within)?, |left, right| {
                    Interval::apply(*operator, left, right.interval(within)?)
                })
            }
        }
    }
}
