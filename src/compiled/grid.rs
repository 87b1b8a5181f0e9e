//! A multiset of tuples, stored component by component.
//!
//! `<All, a>` has a stretch for each of its colours, but only three bands here. So the size of a
//! marking follows the term that it was written as, and not the size of its sort.

use std::ops::Range;
use std::sync::Arc;

use super::{Fault, MAX_STRETCHES};
use crate::hlnet::Digit;

/// The weights of all tuples over some digits. Every method takes those digits.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Grid {
    Even(u64),
    /// The weights are not all the same. Neighbouring bands differ.
    Banded(Arc<Vec<Band>>),
}

/// Consecutive values of the first digit, which agree on the weights of the other digits.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Band {
    end: u64,
    rest: Grid,
    /// How many tuples have tokens, up to the end of this band.
    marked_so_far: u64,
}

/// The number of tuples over `digits`.
fn size_of(digits: &[Digit]) -> u64 {
    digits.first().map_or(1, |first| first.size * first.stride)
}

impl Grid {
    /// `band_from` takes a value of the first digit, and gives the end and the rest of its band.
    pub fn build(
        digits: &[Digit],
        mut band_from: impl FnMut(u64) -> Result<(u64, Self), Fault>,
    ) -> Result<Self, Fault> {
        let (mut bands, mut start, mut marked_so_far) = (Vec::<Band>::new(), 0, 0);
        while start < digits[0].size {
            let (end, rest) = band_from(start)?;
            let end = end.min(digits[0].size);
            marked_so_far += (end - start) * rest.marked(&digits[1..]);
            bands.pop_if(|last| last.rest == rest);
            bands.push(Band { end, rest, marked_so_far });
            if bands.len() as u64 > 2 * MAX_STRETCHES {
                return Err(Fault::TooManyColours);
            }
            start = end;
        }
        match bands[..] {
            [Band { rest: Self::Even(weight), .. }] => Ok(Self::Even(weight)),
            _ => Ok(Self::Banded(Arc::new(bands))),
        }
    }

    /// The end and the rest of the band that holds this value of the first digit.
    pub fn band_at(&self, value: u64) -> (u64, &Self) {
        match self {
            Self::Even(_) => (u64::MAX, self),
            Self::Banded(bands) => {
                let band = &bands[bands.partition_point(|band| band.end <= value)];
                (band.end, &band.rest)
            }
        }
    }

    /// Each band's values of the first digit, with its rest.
    pub(super) fn bands(&self, digit: Digit) -> impl Iterator<Item = (Range<u64>, &Self)> {
        let mut start = 0;
        std::iter::from_fn(move || {
            let (end, rest) = (start < digit.size).then(|| self.band_at(start))?;
            let values = start..end.min(digit.size);
            start = values.end;
            Some((values, rest))
        })
    }

    /// The number of tuples that have tokens.
    pub fn marked(&self, digits: &[Digit]) -> u64 {
        match self {
            Self::Even(0) => 0,
            Self::Even(_) => size_of(digits),
            Self::Banded(bands) => bands[bands.len() - 1].marked_so_far,
        }
    }

    /// Calls `visit` with the values of the leading digits of each block of one positive weight.
    pub fn for_each_block(&self, digits: &[Digit], visit: &mut impl FnMut(&[Range<u64>], u64)) {
        self.blocks_after(&mut Vec::new(), digits, visit);
    }

    fn blocks_after(
        &self,
        leading: &mut Vec<Range<u64>>,
        digits: &[Digit],
        visit: &mut impl FnMut(&[Range<u64>], u64),
    ) {
        match *self {
            Self::Even(0) => {}
            Self::Even(weight) => visit(leading, weight),
            Self::Banded(_) => {
                for (values, rest) in self.bands(digits[0]) {
                    leading.push(values);
                    rest.blocks_after(leading, &digits[1..], visit);
                    leading.pop();
                }
            }
        }
    }

    /// The weight of `colour`, and a later colour before which no weight differs.
    pub fn weight_from(&self, colour: u64, digits: &[Digit]) -> (u64, u64) {
        if colour >= size_of(digits) {
            return (0, u64::MAX);
        }
        let (mut grid, mut end) = (self, size_of(digits));
        for digit in digits {
            if matches!(grid, Self::Even(_)) {
                break;
            }
            let (band_end, rest) = grid.band_at(digit.of(colour));
            let row_start = colour - colour % (digit.size * digit.stride);
            (grid, end) = (rest, row_start + band_end * digit.stride);
        }
        let &Self::Even(weight) = grid else { unreachable!("no digit is left to have bands") };
        (weight, end)
    }

    /// How many tuples before `colour` have tokens.
    pub fn rank(&self, colour: u64, digits: &[Digit]) -> u64 {
        let Self::Banded(bands) = self else { return colour.min(self.marked(digits)) };
        let (value, later) = (colour / digits[0].stride, &digits[1..]);
        let band = &bands[bands.partition_point(|band| band.end <= value)];
        let before_row = band.marked_so_far - (band.end - value) * band.rest.marked(later);
        before_row + band.rest.rank(colour % digits[0].stride, later)
    }

    /// The tuple with tokens that has this [rank](Self::rank).
    pub fn nth(&self, rank: u64, digits: &[Digit]) -> u64 {
        let Self::Banded(bands) = self else { return rank };
        let band = &bands[bands.partition_point(|band| band.marked_so_far <= rank)];
        let in_row = band.rest.marked(&digits[1..]);
        let rows_left = (band.marked_so_far - rank).div_ceil(in_row);
        let within = rank - (band.marked_so_far - rows_left * in_row);
        (band.end - rows_left) * digits[0].stride + band.rest.nth(within, &digits[1..])
    }
}
