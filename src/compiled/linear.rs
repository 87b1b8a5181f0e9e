//! Multisets as weighted sums of patterns: the form that the fast path and the analyses work on.

use std::collections::BTreeMap;

use super::{Bag, Cond, Multiset, Number, Scalar, Source, digits, wrap};
use crate::budget::Budget;
use crate::hlnet::Comparison;

const MAX_MONOMIALS: usize = 1 << 16;
/// Past this, checking that a subtraction never reaches zero would be quadratic.
const MAX_SUBTRACTED: usize = 64;

/// What it costs to make one monomial, and to sort it among others.
const MAKING_STEPS: u64 = 12;
const SORTING_STEPS: u64 = 40;

/// One component of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Cell {
    Constant(u64),
    Variable {
        variable: usize,
        shift: u64,
    },
    /// Every value of the component.
    All,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial {
    pub cells: Vec<Cell>,
    /// Negative only where the guard keeps the whole sum from going below zero.
    pub weight: i64,
}

/// Monomials with distinct cells, sorted. A sum that spells out every value uses [`Cell::All`].
pub(crate) type Linear = Vec<Monomial>;

impl Bag {
    /// A sum that equals this multiset under every binding that satisfies `guard`.
    pub fn linear(&self, sizes: &[u64], guard: &[Cond], budget: &mut Budget) -> Option<Linear> {
        normalised(self.monomials(sizes, guard, budget)?, sizes, budget)
    }

    fn monomials(
        &self,
        sizes: &[u64],
        guard: &[Cond],
        budget: &mut Budget,
    ) -> Option<Vec<Monomial>> {
        match self {
            Self::Token(colour) => {
                pay(1, MAKING_STEPS, budget)?;
                let cells = colour.iter().map(Cell::of).collect::<Option<_>>()?;
                Some(vec![Monomial { cells, weight: 1 }])
            }
            Self::Constant(tokens) => spelled_out(tokens, sizes, budget),
            Self::Sum(bags) => {
                let mut sum = Vec::new();
                for bag in bags {
                    sum.extend(bag.monomials(sizes, guard, budget)?);
                    if sum.len() > MAX_MONOMIALS {
                        return None;
                    }
                }
                Some(sum)
            }
            Self::Times(count, bag) => {
                let Number::Constant(count @ 0..) = **count else { return None };
                let scale = [Monomial { cells: Vec::new(), weight: count }];
                product(&scale, &bag.monomials(sizes, guard, budget)?, budget)
            }
            Self::Product(factors) => {
                let mut sum = vec![Monomial { cells: Vec::new(), weight: 1 }];
                for (bag, sizes) in factors {
                    sum = product(&sum, &bag.linear(sizes, guard, budget)?, budget)?;
                }
                Some(sum)
            }
            Self::Subtract(first, second) => {
                let first = first.linear(sizes, guard, budget)?;
                let second = second.linear(sizes, guard, budget)?;
                if first.iter().chain(&second).any(|monomial| monomial.weight < 0) {
                    return None;
                }
                let negated =
                    second.into_iter().map(|taken| Monomial { weight: -taken.weight, ..taken });
                let difference = merged(first.into_iter().chain(negated))?;
                pay(difference.len(), SORTING_STEPS + guard.len() as u64, budget)?;
                never_negative(&difference, guard).then_some(difference)
            }
        }
    }
}

fn pay(monomials: usize, steps_each: u64, budget: &mut Budget) -> Option<()> {
    budget.afford(monomials as u64 * steps_each).then_some(())
}

impl Cell {
    pub fn of(scalar: &Scalar) -> Option<Self> {
        match scalar.source {
            Source::Zero => Some(Self::Constant(scalar.shift)),
            Source::Variable(variable) => Some(Self::Variable { variable, shift: scalar.shift }),
            _ => None,
        }
    }

    pub fn variable(self) -> Option<usize> {
        match self {
            Self::Variable { variable, .. } => Some(variable),
            _ => None,
        }
    }

    /// `by` is below `size`, the number of values of the component.
    pub fn shifted(self, by: u64, size: u64) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(wrap(value + by, size)),
            Self::Variable { variable, shift } => {
                Self::Variable { variable, shift: wrap(shift + by, size) }
            }
            Self::All => Self::All,
        }
    }

    fn may_equal(self, other: Self, guard: &[Cond]) -> bool {
        match (self, other) {
            (Self::All, _) | (_, Self::All) => true,
            _ if self.variable() == other.variable() => self == other,
            _ => !guard.iter().any(|conjunct| conjunct.separates(self, other)),
        }
    }
}

impl Cond {
    fn separates(&self, a: Cell, b: Cell) -> bool {
        let Self::Compare(
            Comparison::NotEqual | Comparison::Less | Comparison::Greater,
            left,
            right,
        ) = self
        else {
            return false;
        };
        let sides = [Cell::of(left), Cell::of(right)];
        sides == [Some(a), Some(b)] || sides == [Some(b), Some(a)]
    }
}

impl Monomial {
    /// `weight` tokens of one colour, in a place whose components have these sizes.
    pub fn constant(colour: u64, weight: u64, sizes: &[u64]) -> Self {
        Self {
            cells: digits(colour, sizes).into_iter().map(Cell::Constant).collect(),
            weight: weight as i64,
        }
    }

    /// The number of tokens in `sum`, unless it overflows.
    pub fn total(sum: &[Self], sizes: &[u64]) -> Option<i128> {
        sum.iter().try_fold(0i128, |total, monomial| total.checked_add(monomial.tokens(sizes)))
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.cells.iter().filter_map(|cell| cell.variable())
    }

    /// Whether it is a positive number of tokens of a single colour.
    pub fn is_token(&self) -> bool {
        self.weight > 0 && !self.cells.contains(&Cell::All)
    }

    /// Its number of tokens, in a place whose components have these sizes.
    fn tokens(&self, sizes: &[u64]) -> i128 {
        let widths = self.cells.iter().zip(sizes).filter(|&(&cell, _)| cell == Cell::All);
        widths.fold(self.weight.into(), |tokens, (_, &size)| tokens * i128::from(size))
    }

    /// Whether the two may have a colour in common under a binding that satisfies `guard`.
    pub fn may_meet(&self, other: &Self, guard: &[Cond]) -> bool {
        self.cells.iter().zip(&other.cells).all(|(a, b)| a.may_equal(*b, guard))
    }

    /// Whether any two of `sum` may meet. Long sums are assumed to.
    pub fn any_may_meet(sum: &[Self], guard: &[Cond]) -> bool {
        let meets_earlier =
            |(index, a): (usize, &Self)| sum[..index].iter().any(|b| a.may_meet(b, guard));
        sum.len() > MAX_SUBTRACTED || sum.iter().enumerate().any(meets_earlier)
    }

    fn covers(&self, other: &Self) -> bool {
        self.cells.iter().zip(&other.cells).all(|(a, b)| a == b || *a == Cell::All)
    }
}

fn spelled_out(tokens: &Multiset, sizes: &[u64], budget: &mut Budget) -> Option<Vec<Monomial>> {
    if let [all] = tokens.stretches()
        && all.end - all.start == sizes.iter().product()
    {
        let cells = sizes.iter().map(|&size| if size == 1 { Cell::Constant(0) } else { Cell::All });
        return Some(vec![Monomial { cells: cells.collect(), weight: all.weight as i64 }]);
    }
    if tokens.colours() > MAX_MONOMIALS as u64 {
        return None;
    }
    pay(tokens.colours() as usize, MAKING_STEPS, budget)?;
    Some(
        tokens.tokens().map(|(colour, weight)| Monomial::constant(colour, weight, sizes)).collect(),
    )
}

fn product(left: &[Monomial], right: &[Monomial], budget: &mut Budget) -> Option<Vec<Monomial>> {
    if left.len() * right.len() > MAX_MONOMIALS {
        return None;
    }
    pay(left.len() * right.len(), MAKING_STEPS, budget)?;
    let pair = |a: &Monomial, b: &Monomial| {
        Some(Monomial {
            cells: [&a.cells[..], &b.cells].concat(),
            weight: a.weight.checked_mul(b.weight)?,
        })
    };
    left.iter().flat_map(|a| right.iter().map(move |b| pair(a, b))).collect()
}

/// Each negative monomial, with all those it may meet, is outweighed by one that covers it.
fn never_negative(sum: &[Monomial], guard: &[Cond]) -> bool {
    let (taken, given): (Vec<_>, Vec<_>) = sum.iter().partition(|monomial| monomial.weight < 0);
    taken.len() <= MAX_SUBTRACTED
        && taken.iter().all(|one| {
            let together = taken.iter().filter(|other| one.may_meet(other, guard));
            let most: i128 = together.map(|other| -i128::from(other.weight)).sum();
            given.iter().any(|cover| cover.covers(one) && i128::from(cover.weight) >= most)
        })
}

fn merged(monomials: impl IntoIterator<Item = Monomial>) -> Option<Linear> {
    let mut weights = BTreeMap::<_, i64>::new();
    for Monomial { cells, weight } in monomials {
        let total = weights.entry(cells).or_default();
        *total = total.checked_add(weight).filter(|&total| total != i64::MIN)?;
    }
    let nonzero = weights.into_iter().filter(|&(_, weight)| weight != 0);
    Some(nonzero.map(|(cells, weight)| Monomial { cells, weight }).collect())
}

pub(crate) fn normalised(
    monomials: Vec<Monomial>,
    sizes: &[u64],
    budget: &mut Budget,
) -> Option<Linear> {
    pay(monomials.len(), SORTING_STEPS, budget)?;
    let mut sum = merged(monomials)?;
    for (position, &size) in sizes.iter().enumerate().filter(|&(_, &size)| size > 1) {
        if (sum.len() as u64) < size {
            continue;
        }
        pay(sum.len(), 2 * SORTING_STEPS, budget)?;
        let widened = |monomial: &Monomial| {
            let mut wide = monomial.clone();
            let cell = std::mem::replace(&mut wide.cells[position], Cell::All);
            matches!(cell, Cell::Constant(_)).then_some(wide)
        };
        let mut values = BTreeMap::<_, u64>::new();
        sum.iter().filter_map(widened).for_each(|wide| *values.entry(wide).or_default() += 1);
        values.retain(|_, count| *count == size);
        sum.retain(|monomial| widened(monomial).is_none_or(|wide| !values.contains_key(&wide)));
        sum = merged(sum.into_iter().chain(values.into_keys()))?;
    }
    Some(sum)
}
