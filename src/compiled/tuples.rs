//! Evaluates a multiset as a [`Grid`], in a time that follows its bands and not its colours.

use super::{Bag, Factor, Fault, Grid, MAX_TOKENS, Machine, Multiset, Part};
use crate::hlnet::{Digit, Radix};

/// In a smaller sort, listing the stretches of any multiset takes little room.
const LEAST_TILED: u64 = 1 << 16;

/// What it costs to make one band.
pub(super) const BAND_STEPS: u64 = 8;

/// Gives one weight from two.
type Combine<'c> = &'c dyn Fn(u64, u64) -> Result<u64, Fault>;

impl Machine {
    /// The value of an initial marking.
    pub fn marking(&mut self, bag: &Bag, radix: &Radix) -> Result<Multiset, Fault> {
        if radix.size() < LEAST_TILED || !repeats(bag) {
            return self.evaluate(bag);
        }
        Multiset::of_grid(self.grid(bag, radix.digits())?, radix)
    }

    pub(super) fn grid(&mut self, bag: &Bag, digits: &[Digit]) -> Result<Grid, Fault> {
        match bag {
            Bag::Sum(bags) if repeats(bag) => self.grid_of_sum(bags, digits),
            Bag::Times(count, bag) if repeats(bag) => match self.count(count)? {
                0 => Ok(Grid::Even(0)),
                count => {
                    let tokens = self.grid(bag, digits)?;
                    self.scaled(&tokens, count, digits)
                }
            },
            Bag::Subtract(first, second) if repeats(bag) => {
                self.grid_of_two([first, second], digits, &|a, b| Ok(a.saturating_sub(b)))
            }
            Bag::Difference(first, second) if repeats(bag) => {
                let exactly = |a: u64, b| a.checked_sub(b).ok_or(Fault::NegativeWeight);
                self.grid_of_two([first, second], digits, &exactly)
            }
            Bag::Product(factors) => self.grid_of_product(factors, digits),
            Bag::Filter(tokens, condition) => {
                let tokens = self.grid(&tokens.bag, digits)?;
                self.filtered(&tokens, condition, digits)
            }
            _ => self.with(bag, |_, tokens| grid_from(tokens, 0, digits)),
        }
    }

    /// Halves are added, so that a long sum takes about linear time.
    fn grid_of_sum(&mut self, bags: &[Bag], digits: &[Digit]) -> Result<Grid, Fault> {
        if let [only] = bags {
            return self.grid(only, digits);
        }
        let (left, right) = bags.split_at(bags.len() / 2);
        let (left, right) = (self.grid_of_sum(left, digits)?, self.grid_of_sum(right, digits)?);
        self.combined(&left, &right, digits, &|a, b| within_limit(a.checked_add(b)))
    }

    fn grid_of_two(
        &mut self,
        [first, second]: [&Bag; 2],
        digits: &[Digit],
        combine: Combine<'_>,
    ) -> Result<Grid, Fault> {
        let (first, second) = (self.grid(first, digits)?, self.grid(second, digits)?);
        self.combined(&first, &second, digits, combine)
    }

    fn grid_of_product(&mut self, factors: &[Factor], digits: &[Digit]) -> Result<Grid, Fault> {
        let Some((Factor { bag, radix }, later)) = factors.split_first() else {
            return Ok(Grid::Even(1));
        };
        let head = self.grid(bag, radix.digits())?;
        let tail = self.grid_of_product(later, &digits[radix.width()..])?;
        self.followed_by(&head, radix.width(), &tail, digits)
    }

    /// The product of `head`, which covers the first `width` digits, and `tail`.
    fn followed_by(
        &mut self,
        head: &Grid,
        width: usize,
        tail: &Grid,
        digits: &[Digit],
    ) -> Result<Grid, Fault> {
        if let (&Grid::Even(weight), 0) = (head, width) {
            return self.scaled(tail, weight, digits);
        }
        Grid::build(digits, |value| {
            self.pay(BAND_STEPS)?;
            let (end, rest) = head.band_at(value);
            Ok((end, self.followed_by(rest, width - 1, tail, &digits[1..])?))
        })
    }

    fn scaled(&mut self, tokens: &Grid, by: u64, digits: &[Digit]) -> Result<Grid, Fault> {
        match by {
            0 => Ok(Grid::Even(0)),
            1 => Ok(tokens.clone()),
            _ => self
                .combined(tokens, &Grid::Even(by), digits, &|a, b| within_limit(a.checked_mul(b))),
        }
    }

    fn combined(
        &mut self,
        left: &Grid,
        right: &Grid,
        digits: &[Digit],
        combine: Combine<'_>,
    ) -> Result<Grid, Fault> {
        if let (&Grid::Even(left), &Grid::Even(right)) = (left, right) {
            return combine(left, right).map(Grid::Even);
        }
        Grid::build(digits, |value| {
            self.pay(BAND_STEPS)?;
            let ((left_end, left), (right_end, right)) =
                (left.band_at(value), right.band_at(value));
            Ok((left_end.min(right_end), self.combined(left, right, &digits[1..], combine)?))
        })
    }
}

/// Whether its stretches can be many more than its terms.
fn repeats(bag: &Bag) -> bool {
    Part::Bag(bag).any(&|part| matches!(part, Part::Bag(Bag::Product(_) | Bag::Filter(..))))
}

fn within_limit(weight: Option<u64>) -> Result<u64, Fault> {
    weight.filter(|&weight| weight <= MAX_TOKENS).ok_or(Fault::TooManyTokens)
}

/// The part of `tokens` that starts at the colour `first` and that `digits` span.
fn grid_from(tokens: &Multiset, first: u64, digits: &[Digit]) -> Result<Grid, Fault> {
    Grid::build(digits, |value| {
        let row = first + value * digits[0].stride;
        let (weight, end) = tokens.weight_from(row);
        match (end - row) / digits[0].stride {
            0 => Ok((value + 1, grid_from(tokens, row, &digits[1..])?)),
            even_rows => Ok((value + even_rows, Grid::Even(weight))),
        }
    })
}
