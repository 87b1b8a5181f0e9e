//! Proves, without trying any binding, that an expression always has a value.
//!
//! Every function here returns `None` or `false` when it cannot. Such a transition is then checked
//! binding by binding before anything is written.

use super::{Bag, Cond, MAX_STRETCHES, MAX_TOKENS, Number, Rule, Scalar, Source, Test};
use crate::hlnet::Operator;

/// Upper bounds on a multiset and on every value met on the way to it.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub tokens: u64,
    pub colours: u64,
}

impl Rule {
    pub fn never_fails(&self) -> bool {
        self.guard.iter().all(Cond::never_fails)
            && self.needs.iter().all(|need| need.flow.bag.extent().is_some())
            && self.most_arcs().is_some_and(|arcs| arcs <= MAX_STRETCHES)
    }

    /// No binding has more P/T arcs.
    pub fn most_arcs(&self) -> Option<u64> {
        self.flows.iter().try_fold(0, |arcs, flow| flow.bag.extent()?.colours.checked_add(arcs))
    }
}

impl Cond {
    pub fn never_fails(&self) -> bool {
        match self {
            Self::And(parts) | Self::Or(parts) => parts.iter().all(Self::never_fails),
            Self::In { .. } => true,
            Self::Compare(_, left, right) => left.never_fails() && right.never_fails(),
            Self::Test(_, test) => match &**test {
                Test::Numbers(_, a, b) => a.interval().and(b.interval()).is_some(),
                Test::Equal(a, b) | Test::Contains(a, b) => a.extent().and(b.extent()).is_some(),
            },
        }
    }
}

impl Scalar {
    fn never_fails(&self) -> bool {
        match &self.source {
            Source::Zero | Source::Variable(_) => true,
            Source::Element(members, colour) => {
                let size: u64 = colour.iter().map(|part| part.size).product();
                members.len() as u64 == size && colour.iter().all(Self::never_fails)
            }
            Source::Truth(condition) => condition.never_fails(),
        }
    }
}

impl Bag {
    pub fn extent(&self) -> Option<Extent> {
        let sum = |a: Extent, b: Extent| {
            Some(Extent {
                tokens: a.tokens.checked_add(b.tokens)?,
                colours: a.colours.checked_add(b.colours)?,
            })
        };
        let one = Extent { tokens: 1, colours: 1 };
        // An empty operand counts as one token: the products on the way to it must fit too.
        let extent = match self {
            Self::Token(colour) => colour.iter().all(Scalar::never_fails).then_some(one)?,
            Self::Constant(tokens) => Extent {
                tokens: u64::try_from(tokens.cardinality()).ok()?.max(1),
                colours: tokens.colours().max(1),
            },
            Self::Sum(bags) => {
                let none = Extent { tokens: 0, colours: 0 };
                bags.iter().try_fold(none, |total, bag| sum(total, bag.extent()?))?
            }
            Self::Subtract(first, second) => sum(first.extent()?, second.extent()?)?,
            Self::Times(count, bag) => {
                let ((lowest, highest), extent) = (count.interval()?, bag.extent()?);
                let count = (lowest >= 0).then_some(highest.max(1) as u64)?;
                Extent { tokens: extent.tokens.checked_mul(count)?, ..extent }
            }
            Self::Product(factors) => factors.iter().try_fold(one, |total, factor| {
                let Extent { tokens, colours } = factor.bag.extent()?;
                Some(Extent {
                    tokens: total.tokens.checked_mul(tokens)?,
                    colours: total.colours.checked_mul(colours)?,
                })
            })?,
        };
        (extent.tokens <= MAX_TOKENS && extent.colours <= MAX_STRETCHES).then_some(extent)
    }
}

impl Number {
    fn interval(&self) -> Option<(i64, i64)> {
        match self {
            Self::Constant(value) => Some((*value, *value)),
            Self::Value(first, colour) => colour
                .never_fails()
                .then_some((*first, first.saturating_add_unsigned(colour.size - 1))),
            Self::Count(_, colour) if !colour.iter().all(Scalar::never_fails) => None,
            Self::Cardinality(bag) | Self::Count(bag, _) => Some((0, bag.extent()?.tokens as i64)),
            Self::Arithmetic(operator, operands) => {
                let (first, rest) = operands.split_first()?;
                rest.iter().try_fold(first.interval()?, |left, right| {
                    combine(*operator, left, right.interval()?)
                })
            }
        }
    }
}

fn combine(operator: Operator, (a, b): (i64, i64), (c, d): (i64, i64)) -> Option<(i64, i64)> {
    match operator {
        Operator::Plus => a.checked_add(c).zip(b.checked_add(d)),
        Operator::Minus => a.checked_sub(d).zip(b.checked_sub(c)),
        Operator::Multiply => {
            let corners =
                [a.checked_mul(c)?, a.checked_mul(d)?, b.checked_mul(c)?, b.checked_mul(d)?];
            corners.into_iter().min().zip(corners.into_iter().max())
        }
        Operator::Divide => (c > 0).then_some((a.min(0), b.max(0))),
        Operator::Modulo => (c > 0).then(|| (0, d - 1)),
    }
}
