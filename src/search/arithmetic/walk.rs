//! Follows a sum while its unknown counts up, for as long as it changes by a steady step.
//!
//! Each operator that bends shortens the walk, so the result is exact for all of its length.

use super::line::Line;
use super::sum::{Factor, Multiple, Sum};
use crate::compiled::{Machine, floor_div};
use crate::hlnet::Operator;

pub(in crate::search) struct Walk<'m> {
    machine: &'m mut Machine,
    unknown: Line,
    /// For how many values the lines hold, at least one.
    pub len: u64,
}

impl<'m> Walk<'m> {
    /// The unknown takes `len` values from `first` on.
    pub fn new(first: u64, stride: u64, len: u64, machine: &'m mut Machine) -> Self {
        let step = if len > 1 { stride.into() } else { 0 };
        Self { machine, unknown: Line { value: first.into(), step }, len }
    }

    /// `sum` must have a value all along the walk.
    pub fn along(&mut self, sum: &Sum) -> Line {
        let add =
            |total: Line, term: &Multiple| total.plus(term.coefficient, self.factor(&term.factor));
        sum.terms.iter().fold(Line::steady(sum.constant), add)
    }

    #[inline]
    fn factor(&mut self, factor: &Factor) -> Line {
        match factor {
            Factor::Unknown => self.unknown,
            Factor::Bound(variable) => Line::steady(self.machine.values[*variable]),
            Factor::Evaluated(number) => {
                Line::steady(self.machine.number(number).expect("it has a value"))
            }
            Factor::Open(..) => unreachable!("a sum with an open factor is only narrowed"),
            Factor::Apply(operator, left, right) => {
                let (left, right) = (self.along(left), self.along(right));
                let line = self.apply(*operator, left, right);
                if self.len > 1 { line } else { Line::steady(line.value) }
            }
        }
    }

    fn apply(&mut self, operator: Operator, left: Line, right: Line) -> Line {
        if operator == Operator::Multiply
            && let Some(product) = left.times(right)
        {
            return product;
        }
        match operator {
            Operator::Divide if right.step == 0 => self.divide(left, right.value).quotient,
            Operator::Modulo if right.step == 0 => self.divide(left, right.value).remainder,
            Operator::Quotient if right.step == 0 => {
                self.divide_toward_zero(left, right.value).quotient
            }
            Operator::Remainder if right.step == 0 => {
                self.divide_toward_zero(left, right.value).remainder
            }
            Operator::Min | Operator::Max => {
                if self.stays_above(left, right) == (operator == Operator::Max) {
                    left
                } else {
                    right
                }
            }
            _ => {
                if left.step != 0 || right.step != 0 {
                    self.len = 1;
                }
                Line::steady(
                    operator.apply(left.value as i64, right.value as i64).expect("it has a value"),
                )
            }
        }
    }

    /// Whether `left` is at least `right`. Ends the walk where the two cross.
    fn stays_above(&mut self, left: Line, right: Line) -> bool {
        let (gap, gain) = (left.value - right.value, left.step - right.step);
        if gap.signum() * gain.signum() < 0 {
            self.len = (gap.abs() / gain.abs() + 1).min(self.len.into()) as u64;
        }
        gap > 0 || gap == 0 && gain >= 0
    }

    fn divide_toward_zero(&mut self, dividend: Line, divisor: i128) -> Division {
        let is_natural = self.stays_above(dividend, Line::steady(0));
        let keep_sign = |line: Line, is_kept: bool| if is_kept { line } else { -line };
        let Division { quotient, remainder } =
            self.divide(keep_sign(dividend, is_natural), divisor.abs());
        Division {
            quotient: keep_sign(quotient, is_natural == (divisor > 0)),
            remainder: keep_sign(remainder, is_natural),
        }
    }

    /// Ends the walk where the remainder would wrap around.
    fn divide(&mut self, dividend: Line, divisor: i128) -> Division {
        if divisor < 0 {
            let Division { quotient, remainder } = self.divide(-dividend, -divisor);
            return Division { quotient, remainder: -remainder };
        }
        // Rounding the step to the nearest multiple leaves the remainder the slowest drift.
        let quotient = Line {
            value: floor_div(dividend.value, divisor),
            step: floor_div(dividend.step + divisor / 2, divisor),
        };
        let remainder = Line {
            value: dividend.value - quotient.value * divisor,
            step: dividend.step - quotient.step * divisor,
        };
        if remainder.step != 0 {
            let room =
                if remainder.step > 0 { divisor - 1 - remainder.value } else { remainder.value };
            self.len = self.len.min(floor_div(room, remainder.step.abs()) as u64 + 1);
        }
        Division { quotient, remainder }
    }
}

struct Division {
    quotient: Line,
    remainder: Line,
}
