//! Multisets as weighted sums of patterns: the form that the fast path and the analyses work on.
//!
//! A sum equals its multiset under every binding that satisfies the guard. Where that cannot be
//! shown, as for a subtraction that may stop at zero, there is no sum.

use std::collections::BTreeMap;

use super::{Bag, Cond, Factor, Grid, Multiset, Number, Scalar, Source, Var, wrap};
use crate::budget::Budget;
use crate::hlnet::{Comparison, Component, Radix, Tuple};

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
        variable: Var,
        shift: u64,
    },
    /// Every value of the component.
    All,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial {
    pub cells: Tuple<Cell>,
    /// Negative only where the guard keeps the whole sum from going below zero.
    pub weight: i64,
}

/// Monomials with distinct cells, sorted. A sum that spells out every value uses [`Cell::All`].
pub(crate) type Linear = Vec<Monomial>;

impl Bag {
    /// A sum that equals this multiset under every binding that satisfies `guard`.
    pub fn linear(&self, radix: &Radix, guard: &[Cond], budget: &mut Budget) -> Option<Linear> {
        normalised(self.monomials(radix, guard, budget)?, radix, budget)
    }

    fn monomials(
        &self,
        radix: &Radix,
        guard: &[Cond],
        budget: &mut Budget,
    ) -> Option<Vec<Monomial>> {
        match self {
            Self::Token(colour) => {
                pay(1, MAKING_STEPS, budget)?;
                let cells = colour.iter().map(Cell::of).collect::<Option<_>>()?;
                Some(vec![Monomial { cells, weight: 1 }])
            }
            Self::Constant(tokens) => spelled_out(tokens, radix, budget),
            Self::Sum(bags) => {
                let mut sum = Vec::new();
                for bag in bags {
                    sum.extend(bag.monomials(radix, guard, budget)?);
                    if sum.len() > MAX_MONOMIALS {
                        return None;
                    }
                }
                Some(sum)
            }
            Self::Least(bags) => {
                let mut sum = Vec::new();
                for bag in bags {
                    sum.extend(bag.linear(radix, guard, budget)?);
                }
                (!Monomial::any_may_meet(&sum, guard)).then_some(sum)
            }
            Self::Only(..) | Self::Filter(..) => None,
            Self::Times(count, bag) => {
                let Number::Constant(count @ 0..) = **count else { return None };
                let scale = [Monomial { cells: Tuple::new(), weight: count }];
                product(&scale, &bag.monomials(radix, guard, budget)?, budget)
            }
            Self::Product(factors) => {
                let mut sum = vec![Monomial { cells: Tuple::new(), weight: 1 }];
                for Factor { bag, radix } in factors {
                    sum = product(&sum, &bag.linear(radix, guard, budget)?, budget)?;
                }
                Some(sum)
            }
            Self::Subtract(first, second) | Self::Difference(first, second) => {
                let first = first.linear(radix, guard, budget)?;
                let second = second.linear(radix, guard, budget)?;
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
            Source::Element(..) | Source::Truth(_) | Source::Component(_) => None,
        }
    }

    pub fn variable(self) -> Option<Var> {
        match self {
            Self::Variable { variable, .. } => Some(variable),
            Self::Constant(_) | Self::All => None,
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
    /// `weight` tokens of one colour.
    pub fn constant(colour: u64, weight: u64, radix: &Radix) -> Self {
        Self { cells: radix.split(colour).map(Cell::Constant).collect(), weight: weight as i64 }
    }

    /// Its tokens. The weight must not be negative.
    pub fn bag(&self, radix: &Radix) -> Bag {
        let factor = |(&cell, size): (&Cell, u64)| {
            let bag = match cell {
                Cell::Constant(value) => Bag::Token(vec![Scalar::constant(value, size)]),
                Cell::Variable { variable, shift } => {
                    Bag::Token(vec![Scalar::variable(variable, size).shifted(shift)])
                }
                Cell::All => Bag::Constant(Multiset::uniform(&(0..size).into(), 1).into()),
            };
            Factor { bag, radix: Radix::new([size]) }
        };
        let product = Bag::Product(self.cells.iter().zip(radix.sizes()).map(factor).collect());
        Bag::Times(Box::new(Number::Constant(self.weight)), Box::new(product))
    }

    /// The number of tokens in `sum`, unless it overflows.
    pub fn total(sum: &[Self], radix: &Radix) -> Option<i128> {
        sum.iter().try_fold(0i128, |total, monomial| total.checked_add(monomial.tokens(radix)))
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.cells.iter().filter_map(|cell| cell.variable())
    }

    /// Whether it is a positive number of tokens of a single colour.
    pub fn is_token(&self) -> bool {
        self.weight > 0 && !self.cells.contains(&Cell::All)
    }

    fn tokens(&self, radix: &Radix) -> i128 {
        let widths = self.cells.iter().zip(radix.sizes()).filter(|&(&cell, _)| cell == Cell::All);
        widths.fold(self.weight.into(), |tokens, (_, size)| tokens * i128::from(size))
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

fn spelled_out(tokens: &Multiset, radix: &Radix, budget: &mut Budget) -> Option<Vec<Monomial>> {
    if let (weight @ 1.., end) = tokens.weight_from(0)
        && end == radix.size()
    {
        let cells = radix.sizes().map(|size| if size == 1 { Cell::Constant(0) } else { Cell::All });
        return Some(vec![Monomial { cells: cells.collect(), weight: weight as i64 }]);
    }
    if let Multiset::Tiled(tiled) = tokens {
        return blocks(&tiled.grid, radix);
    }
    if tokens.colours() > MAX_MONOMIALS as u64 {
        return None;
    }
    pay(tokens.colours() as usize, MAKING_STEPS, budget)?;
    Some(
        tokens.tokens().map(|(colour, weight)| Monomial::constant(colour, weight, radix)).collect(),
    )
}

/// `None` unless each block has one value or all values of each component.
fn blocks(grid: &Grid, radix: &Radix) -> Option<Vec<Monomial>> {
    let mut sum = Vec::new();
    grid.for_each_block(radix.digits(), &mut |leading, weight| {
        let cell = |(position, size): (usize, u64)| match leading
            .get(position)
            .cloned()
            .unwrap_or(0..size)
        {
            values if values.end - values.start == 1 => Some(Cell::Constant(values.start)),
            values => (values == (0..size)).then_some(Cell::All),
        };
        let cells = radix.sizes().enumerate().map(cell).collect::<Option<_>>();
        sum.push(cells.map(|cells| Monomial { cells, weight: weight as i64 }));
    });
    sum.into_iter().collect()
}

fn product(left: &[Monomial], right: &[Monomial], budget: &mut Budget) -> Option<Vec<Monomial>> {
    if left.len() * right.len() > MAX_MONOMIALS {
        return None;
    }
    pay(left.len() * right.len(), MAKING_STEPS, budget)?;
    let pair = |a: &Monomial, b: &Monomial| {
        Some(Monomial {
            cells: a.cells.iter().chain(&b.cells).copied().collect(),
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
    radix: &Radix,
    budget: &mut Budget,
) -> Option<Linear> {
    pay(monomials.len(), SORTING_STEPS, budget)?;
    let mut sum = merged(monomials)?;
    for component in radix.components() {
        let size = radix[component].size;
        if size > 1 && sum.len() as u64 >= size {
            pay(sum.len(), 2 * SORTING_STEPS, budget)?;
            sum = widened(sum, component, size)?;
        }
    }
    Some(sum)
}

/// Puts [`Cell::All`] in place of monomials that differ only in spelling out all of `component`.
fn widened(mut sum: Linear, component: Component, size: u64) -> Option<Linear> {
    let wide_form = |monomial: &Monomial| {
        let mut wide = monomial.clone();
        let cell = std::mem::replace(&mut wide.cells[component], Cell::All);
        matches!(cell, Cell::Constant(_)).then_some(wide)
    };
    let mut spelled = BTreeMap::<Monomial, u64>::new();
    for wide in sum.iter().filter_map(wide_form) {
        *spelled.entry(wide).or_default() += 1;
    }
    spelled.retain(|_, values| *values == size);
    sum.retain(|monomial| wide_form(monomial).is_none_or(|wide| !spelled.contains_key(&wide)));
    merged(sum.into_iter().chain(spelled.into_keys()))
}
