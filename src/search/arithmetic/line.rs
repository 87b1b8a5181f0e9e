//! An integer that changes by a steady step.

use std::ops::{Neg, Range};

use crate::compiled::{Interval, ceil_div, floor_div};

/// `value + step * n`. A [`Sum`](super::Sum) comes to one of these once its bound variables are known.
#[derive(Clone, Copy)]
pub(in crate::search) struct Line {
    pub value: i128,
    pub step: i128,
}

impl Line {
    pub(super) fn steady(value: impl Into<i128>) -> Self {
        Self { value: value.into(), step: 0 }
    }

    pub(super) fn plus(self, times: i128, other: Self) -> Self {
        Self { value: self.value + times * other.value, step: self.step + times * other.step }
    }

    /// `None` if the product is not straight.
    pub(super) fn times(self, other: Self) -> Option<Self> {
        (self.step == 0 || other.step == 0).then(|| Self {
            value: self.value * other.value,
            step: self.step * other.value + other.step * self.value,
        })
    }

    /// Whether it can be multiplied without an overflow.
    pub(super) fn is_small(&self) -> bool {
        Interval::INTEGERS.contains(self.value) && Interval::INTEGERS.contains(self.step)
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

impl Neg for Line {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, step: -self.step }
    }
}
