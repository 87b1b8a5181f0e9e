//! Intervals of integers, and what each operator makes of them.
//!
//! The ends are wider than the 64 bits of a term's value, so no operator on two values overflows.

use std::ops::{Add, Neg, Range, Sub};

use crate::hlnet::{Function, Operator};

/// The integers from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: i128,
    pub high: i128,
}

pub(crate) fn floor_div(dividend: i128, divisor: i128) -> i128 {
    // Dividing 64 bits is several times faster than dividing 128.
    match (i64::try_from(dividend), i64::try_from(divisor)) {
        (_, Ok(1)) => dividend,
        (Ok(dividend), Ok(divisor @ 2..)) => dividend.div_euclid(divisor).into(),
        _ => num_integer::div_floor(dividend, divisor),
    }
}

pub(crate) fn ceil_div(dividend: i128, divisor: i128) -> i128 {
    floor_div(dividend + divisor - divisor.signum(), divisor)
}

/// The remainder of [`floor_div`].
pub(crate) fn modulo(dividend: i128, divisor: i128) -> i128 {
    dividend - floor_div(dividend, divisor) * divisor
}

impl Interval {
    /// The values that a term can have.
    pub const INTEGERS: Self = Self { low: i64::MIN as i128, high: i64::MAX as i128 };
    pub const EMPTY: Self = Self { low: 1, high: 0 };

    pub fn point(value: impl Into<i128>) -> Self {
        let value = value.into();
        Self { low: value, high: value }
    }

    /// The least interval that holds all of `values`.
    pub fn around<const N: usize>(values: [i128; N]) -> Self {
        let widen = |so_far: Self, value: i128| Self {
            low: so_far.low.min(value),
            high: so_far.high.max(value),
        };
        values.into_iter().fold(Self::point(values[0]), widen)
    }

    pub fn of_range(range: &Range<u64>) -> Self {
        Self { low: range.start.into(), high: i128::from(range.end) - 1 }
    }

    /// It must be empty, or lie within some range.
    pub fn to_range(self) -> Range<u64> {
        if self.is_empty() { 0..0 } else { self.low as u64..self.high as u64 + 1 }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// Its only value, if it has exactly one.
    pub fn value(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, value: i128) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// The least interval that holds both.
    pub fn union(self, other: Self) -> Self {
        if self.is_empty() {
            other
        } else if other.is_empty() {
            self
        } else {
            Self::around([self.low, self.high, other.low, other.high])
        }
    }

    pub fn times(self, factor: i128) -> Self {
        Self::around([self.low * factor, self.high * factor])
    }

    /// The integers whose product with `factor`, which is not zero, lies in this interval.
    pub fn divided_by(self, factor: i128) -> Self {
        let (scaled, factor) = if factor < 0 { (-self, -factor) } else { (self, factor) };
        Self { low: ceil_div(scaled.low, factor), high: floor_div(scaled.high, factor) }
    }

    /// The values of `combine` at the four corners, and all between.
    pub fn corners(self, other: Self, combine: impl Fn(i128, i128) -> i128) -> Self {
        Self::around([
            combine(self.low, other.low),
            combine(self.low, other.high),
            combine(self.high, other.low),
            combine(self.high, other.high),
        ])
    }

    /// The greatest absolute value.
    fn magnitude(self) -> i128 {
        self.low.abs().max(self.high.abs())
    }

    /// Bounds on the result, or `None` if some operand gives none.
    pub fn under(self, function: Function) -> Option<Self> {
        let at = |operand: i128| Some(i128::from(function.apply(operand.try_into().ok()?).ok()?));
        let ends = Self::around([at(self.low)?, at(self.high)?]);
        match function {
            Function::Abs if self.contains(0) => Some(Self { low: 0, ..ends }),
            Function::Abs | Function::Factorial => Some(ends),
        }
    }

    /// Bounds on the result, or `None` if some operands give none.
    pub fn apply(operator: Operator, left: Self, right: Self) -> Option<Self> {
        let result = match operator {
            Operator::Plus => left + right,
            Operator::Minus => left - right,
            Operator::Multiply => left.corners(right, |a, b| a * b),
            Operator::Divide | Operator::Modulo | Operator::Quotient | Operator::Remainder
                if right.contains(0) =>
            {
                return None;
            }
            Operator::Quotient => left.corners(right, |a, b| a / b),
            Operator::Remainder => {
                let most = right.magnitude() - 1;
                Self { low: left.low.clamp(-most, 0), high: left.high.clamp(0, most) }
            }
            Operator::Min => left.corners(right, i128::min),
            Operator::Max => left.corners(right, i128::max),
            Operator::Power if right.low < 0 && left.contains(0) => return None,
            Operator::Power => {
                let most = largest(Operator::Power, left.magnitude().max(1), right.high.max(0))?;
                Self { low: if left.low < 0 { -most } else { 0 }, high: most }
            }
            Operator::Binomial => {
                let chosen = right.high.min(left.high / 2).max(0);
                Self { low: 0, high: largest(Operator::Binomial, left.high.max(0), chosen)? }
            }
            Operator::Divide => left.corners(right, floor_div),
            Operator::Modulo if right.low < 0 => -remainders(-left, -right),
            Operator::Modulo => remainders(left, right),
        };
        result.is_within(Self::INTEGERS).then_some(result)
    }
}

fn largest(operator: Operator, left: i128, right: i128) -> Option<i128> {
    Some(operator.apply(left.try_into().ok()?, right.try_into().ok()?).ok()?.into())
}

/// The divisor is positive.
fn remainders(dividend: Interval, divisor: Interval) -> Interval {
    if let Some(divisor) = divisor.value() {
        let low = modulo(dividend.low, divisor);
        let high = low + dividend.high - dividend.low;
        if high < divisor {
            return Interval { low, high };
        }
    }
    Interval { low: 0, high: divisor.high - 1 }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { low: self.low - other.high, high: self.high - other.low }
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}
