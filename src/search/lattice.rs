//! Arithmetic progressions. The candidates of a level are the values of its ranges that lie on one.

use std::ops::Range;

use num_integer::{ExtendedGcd, Integer};

use crate::compiled::{Interval, RangeSet, floor_div, modulo};
use crate::hlnet::MAX_COLOURS;

/// The numbers `phase`, `phase + stride`, ... The phase is below the stride.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lattice {
    pub stride: u64,
    phase: u64,
}

impl Lattice {
    pub const ALL: Self = Self { stride: 1, phase: 0 };

    /// Its least value that is not below `start`.
    #[inline]
    pub fn first_from(self, start: u64) -> u64 {
        if self.stride == 1 {
            return start;
        }
        self.phase + start.saturating_sub(self.phase).next_multiple_of(self.stride)
    }

    /// How many of its values lie in `range`, which starts with one of them.
    #[inline]
    pub fn count(self, range: Range<u64>) -> u64 {
        let width = range.end.saturating_sub(range.start);
        if self.stride == 1 { width } else { width.div_ceil(self.stride) }
    }

    pub fn values(self, set: &RangeSet) -> impl Iterator<Item = u64> {
        set.ranges().flat_map(move |range| {
            let first = self.first_from(range.start);
            (0..self.count(first..range.end)).map(move |index| first + index * self.stride)
        })
    }

    pub fn len(self, set: &RangeSet) -> u64 {
        set.ranges().map(|range| self.count(self.first_from(range.start)..range.end)).sum()
    }

    pub fn nth(self, set: &RangeSet, mut index: u64) -> Option<u64> {
        for range in set.ranges() {
            let first = self.first_from(range.start);
            let count = self.count(first..range.end);
            if index < count {
                return Some(first + index * self.stride);
            }
            index -= count;
        }
        None
    }

    /// Keeps the values `x` for which `slope * x` leaves the same remainder as `residue`. Where
    /// that is at most one colour, it stays as it is. They all lie in the returned interval.
    pub fn require(&mut self, slope: i128, residue: i128, modulus: i128) -> Interval {
        if *self == Self::ALL && slope == 1 && modulus <= MAX_COLOURS.into() {
            *self = Self { stride: modulus as u64, phase: modulo(residue, modulus) as u64 };
            return Interval::INTEGERS;
        }
        let (stride, phase) = (i128::from(self.stride), i128::from(self.phase));
        // With x = phase + stride * k, this is a congruence in k.
        let slope = modulo(slope, modulus);
        let residue = modulo(modulo(residue, modulus) - slope * phase, modulus);
        let slope = modulo(slope * stride, modulus);

        let ExtendedGcd { gcd: common, x: factor, .. } = slope.extended_gcd(&modulus);
        if modulo(residue, common) != 0 {
            return Interval::EMPTY;
        }
        let period = floor_div(modulus, common);
        let first = modulo(floor_div(residue, common) * modulo(factor, period), period);
        let (stride, phase) = (stride * period, phase + stride * first);
        if stride > MAX_COLOURS.into() {
            return Interval::point(phase);
        }
        *self = Self { stride: stride as u64, phase: phase as u64 };
        Interval::INTEGERS
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_keeps_exactly_the_solutions(
            congruences in prop::collection::vec((-20..20i128, -20..20i128, 1..13i128), 1..4),
        ) {
            let (mut lattice, mut hull) = (Lattice::ALL, Interval::of_range(&(3..500)));
            for &(slope, residue, modulus) in &congruences {
                hull = hull.intersection(lattice.require(slope, residue, modulus));
            }
            let solves = |&x: &u64| congruences.iter().all(|&(a, b, m)| (a * i128::from(x) - b) % m == 0);
            prop_assert!(lattice.values(&hull.to_range().into()).eq((3..500).filter(solves)));
        }
    }
}
