//! Sets of numbers, stored as ranges.

use std::ops::Range;

/// Sorted, non-empty ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RangeSet(Vec<(u64, u64)>);

impl RangeSet {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The number of values.
    pub fn len(&self) -> u64 {
        self.0.iter().map(|(start, end)| end - start).sum()
    }

    pub fn ranges(&self) -> impl ExactSizeIterator<Item = Range<u64>> + Clone {
        self.0.iter().map(|&(start, end)| start..end)
    }

    pub fn values(&self) -> impl Iterator<Item = u64> + Clone {
        self.ranges().flatten()
    }

    /// From the least value to the greatest.
    pub fn hull(&self) -> Range<u64> {
        match (self.0.first(), self.0.last()) {
            (Some(first), Some(last)) => first.0..last.1,
            _ => 0..0,
        }
    }

    pub fn range(&self, index: usize) -> Option<Range<u64>> {
        self.0.get(index).map(|&(start, end)| start..end)
    }

    pub fn nth(&self, mut index: u64) -> Option<u64> {
        for &(start, end) in &self.0 {
            if index < end - start {
                return Some(start + index);
            }
            index -= end - start;
        }
        None
    }

    /// The index of the first range that ends after `value`.
    pub fn locate(&self, value: u64) -> usize {
        self.0.partition_point(|&(_, end)| end <= value)
    }

    pub fn contains(&self, value: u64) -> bool {
        self.0.get(self.locate(value)).is_some_and(|&(start, _)| start <= value)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Adds a range that starts no earlier than any other.
    pub fn push(&mut self, range: Range<u64>) {
        match self.0.last_mut() {
            _ if range.is_empty() => {}
            Some((_, end)) if range.start <= *end => *end = range.end.max(*end),
            _ => self.0.push((range.start, range.end)),
        }
    }

    /// Adds the values of `other` that lie in `window`, which must come after all present values.
    pub fn push_within(&mut self, other: &Self, window: Range<u64>) {
        other.within(window).for_each(|range| self.push(range));
    }

    /// The parts of its ranges that lie in `window`.
    pub fn within(&self, window: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        let from_first = self.0[self.locate(window.start)..].iter();
        let meeting = from_first.take_while(move |&&(start, _)| start < window.end);
        meeting.map(move |&(start, end)| start.max(window.start)..end.min(window.end))
    }

    /// Whether `value` is in the set, and the first later value for which that differs.
    pub fn membership_from(&self, value: u64) -> (bool, u64) {
        match self.range(self.locate(value)) {
            Some(range) if range.start <= value => (true, range.end),
            Some(next) => (false, next.start),
            None => (false, u64::MAX),
        }
    }

    /// Adds the values that both sets have. They must come after all present values.
    pub fn push_common(&mut self, a: &Self, b: &Self) {
        let (few, many) = if a.0.len() < b.0.len() { (a, b) } else { (b, a) };
        few.ranges().for_each(|range| self.push_within(many, range));
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut common = Self::default();
        common.push_common(self, other);
        common
    }

    pub fn without(&self, other: &Self) -> Self {
        self.intersection(&other.complement(u64::MAX))
    }

    /// The values below `size` that are not in the set.
    pub fn complement(&self, size: u64) -> Self {
        let starts = [0].into_iter().chain(self.ranges().map(|range| range.end));
        starts
            .zip(self.ranges().map(|range| range.start).chain([size]))
            .map(|(a, b)| a..b)
            .collect()
    }

    /// Every value plus `shift`, modulo `size`.
    pub fn rotated(&self, shift: u64, size: u64) -> Self {
        let moved = self.ranges().map(|range| range.start + shift..range.end + shift);
        let pieces = |Range { start, end }: Range<u64>| {
            [start.min(size)..end.min(size), start.saturating_sub(size)..end.saturating_sub(size)]
        };
        moved.flat_map(pieces).collect()
    }
}

impl Extend<Range<u64>> for RangeSet {
    fn extend<I: IntoIterator<Item = Range<u64>>>(&mut self, ranges: I) {
        let ranges = ranges.into_iter().filter(|range| !range.is_empty());
        self.0.extend(ranges.map(|range| (range.start, range.end)));
        self.0.sort_unstable();
        self.0.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
    }
}

impl FromIterator<Range<u64>> for RangeSet {
    fn from_iter<I: IntoIterator<Item = Range<u64>>>(ranges: I) -> Self {
        let mut set = Self::default();
        set.extend(ranges);
        set
    }
}

impl FromIterator<u64> for RangeSet {
    fn from_iter<I: IntoIterator<Item = u64>>(values: I) -> Self {
        values.into_iter().map(|value| value..value + 1).collect()
    }
}

impl From<Range<u64>> for RangeSet {
    fn from(range: Range<u64>) -> Self {
        if range.is_empty() { Self::default() } else { Self(vec![(range.start, range.end)]) }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    const SIZE: u64 = 24;

    fn values() -> impl Strategy<Value = BTreeSet<u64>> {
        prop::collection::btree_set(0..SIZE, 0..SIZE as usize)
    }

    fn set(values: impl IntoIterator<Item = u64>) -> RangeSet {
        values.into_iter().collect()
    }

    #[test]
    fn ranges_that_touch_or_overlap_become_one() {
        let set: RangeSet = [7..9, 0..2, 5..5, 2..4, 1..3].into_iter().collect();
        assert!(set.ranges().eq([0..4, 7..9]));
    }

    proptest! {
        #[test]
        fn it_holds_the_values_that_it_was_given(values in values()) {
            let ranges = set(values.clone());
            prop_assert!(ranges.values().eq(values.iter().copied()));
            prop_assert_eq!(ranges.len(), values.len() as u64);
            for at in 0..=SIZE {
                prop_assert_eq!(ranges.contains(at), values.contains(&at));
                prop_assert_eq!(ranges.nth(at), values.iter().copied().nth(at as usize));
            }
        }

        // Equality of the results also shows that each has the one canonical form.
        #[test]
        fn its_operations_are_those_of_sets(a in values(), b in values(), shift in 0..SIZE) {
            let (left, right) = (set(a.clone()), set(b.clone()));
            prop_assert_eq!(left.intersection(&right), set(&a & &b));
            prop_assert_eq!(left.without(&right), set(&a - &b));
            prop_assert_eq!(left.complement(SIZE), set((0..SIZE).filter(|at| !a.contains(at))));
            prop_assert_eq!(left.rotated(shift, SIZE), set(a.iter().map(|at| (at + shift) % SIZE)));
            let mut union = left;
            union.extend(right.ranges());
            prop_assert_eq!(union, set(&a | &b));
        }
    }
}
