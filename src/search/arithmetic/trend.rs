//! Follows a sum while its unknown counts up, for as long as it changes by a steady step.
//!
//! Each operator that bends shortens the walk, so the result is exact for all of its length.

use std::ops::Range;

use super::sum::{Factor, Sum};
use crate::compiled::{Machine, ceil_div, floor_div};
use crate::hlnet::Operator;

/// The values `value`, `value + step`, ...
#[derive(Clone, Copy)]
pub(in crate::search) struct Trend {
    pub value: i128,
    pub step: i128,
}

pub(in crate::search) struct Walk<'m> {
    machine: &'m mut Machine,
    unknown: Trend,
    /// For how many values the trends hold, at least one.
    pub len: u64,
}

impl Trend {
    fn steady(value: impl Into<i128>) -> Self {
        Self { value: value.into(), step: 0 }
    }

    fn negated(self) -> Self {
        Self { value: -self.value, step: -self.step }
    }

    /// The indices below `len` at which it has each sign, in ascending order.
    pub(super) fn signs(self, len: u64) -> [(i128, Range<u64>); 3] {
        if self.step == 0 {
            return [(self.value.signum(), 0..len), (0, len..len), (0, len..len)];
        }
        let index = |at: i128| at.clamp(0, len.into()) as u64;
        let reaches_zero = index(ceil_div(-self.value, self.step));
        let leaves_zero = index(floor_div(-self.value, self.step) + 1);
        let sign = self.step.signum();
        [(-sign, 0..reaches_zero), (0, reaches_zero..leaves_zero), (sign, leaves_zero..len)]
    }
}

impl<'m> Walk<'m> {
    /// The unknown takes `len` values from `first` on.
    pub fn new(first: u64, stride: u64, len: u64, machine: &'m mut Machine) -> Self {
        let step = if len > 1 { stride.into() } else { 0 };
        Self { machine, unknown: Trend { value: first.into(), step }, len }
    }

    /// `sum` must have a value all along the walk.
    pub fn along(&mut self, sum: &Sum) -> Trend {
        let mut total = Trend::steady(sum.constant);
        for term in &sum.terms {
            let factor = self.factor(&term.factor);
            total.value += term.coefficient * factor.value;
            total.step += term.coefficient * factor.step;
        }
        total
    }

    #[inline]
    fn factor(&mut self, factor: &Factor) -> Trend {
        match factor {
            Factor::Unknown => self.unknown,
            Factor::Bound(variable) => Trend::steady(self.machine.values[*variable]),
            Factor::Evaluated(number) => {
                Trend::steady(self.machine.number(number).expect("it has a value"))
            }
            Factor::Open(..) => unreachable!("a sum with an open factor is only narrowed"),
            Factor::Apply(operator, left, right) => {
                let (left, right) = (self.along(left), self.along(right));
                let trend = self.apply(*operator, left, right);
                if self.len > 1 { trend } else { Trend::steady(trend.value) }
            }
        }
    }

    fn apply(&mut self, operator: Operator, left: Trend, right: Trend) -> Trend {
        match operator {
            Operator::Multiply if left.step == 0 || right.step == 0 => Trend {
                value: left.value * right.value,
                step: left.step * right.value + right.step * left.value,
            },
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
                Trend::steady(
                    operator.apply(left.value as i64, right.value as i64).expect("it has a value"),
                )
            }
        }
    }

    /// Whether `left` is at least `right`. Ends the walk where the two cross.
    fn stays_above(&mut self, left: Trend, right: Trend) -> bool {
        let (gap, gain) = (left.value - right.value, left.step - right.step);
        if gap.signum() * gain.signum() < 0 {
            self.len = (gap.abs() / gain.abs() + 1).min(self.len.into()) as u64;
        }
        gap > 0 || gap == 0 && gain >= 0
    }

    fn divide_toward_zero(&mut self, dividend: Trend, divisor: i128) -> Division {
        let is_natural = self.stays_above(dividend, Trend::steady(0));
        let keep_sign = |trend: Trend, is_kept: bool| if is_kept { trend } else { trend.negated() };
        let Division { quotient, remainder } =
            self.divide(keep_sign(dividend, is_natural), divisor.abs());
        Division {
            quotient: keep_sign(quotient, is_natural == (divisor > 0)),
            remainder: keep_sign(remainder, is_natural),
        }
    }

    /// Ends the walk where the remainder would wrap around.
    fn divide(&mut self, dividend: Trend, divisor: i128) -> Division {
        if divisor < 0 {
            let Division { quotient, remainder } = self.divide(dividend.negated(), -divisor);
            return Division { quotient, remainder: remainder.negated() };
        }
        // Rounding the step to the nearest multiple leaves the remainder the slowest drift.
        let quotient = Trend {
            value: floor_div(dividend.value, divisor),
            step: floor_div(dividend.step + divisor / 2, divisor),
        };
        let remainder = Trend {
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
    quotient: Trend,
    remainder: Trend,
}
