//! A partition of the values of a sort, which can only get finer.

use std::collections::BTreeMap;
use std::ops::Range;

use super::RangeSet;

/// Its size depends on the number of cuts, not on the number of values.
#[derive(Clone)]
pub(crate) struct Classes {
    size: u64,
    /// Where each stretch of values starts, and its class.
    pieces: BTreeMap<u64, usize>,
    class_sizes: Vec<u64>,
}

impl Classes {
    /// One class of `size` values.
    pub fn new(size: u64) -> Self {
        Self { size, pieces: BTreeMap::from([(0, 0)]), class_sizes: vec![size] }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn count(&self) -> usize {
        self.class_sizes.len()
    }

    pub fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    /// Separates the values in `set` from the others, and says whether any class was split.
    pub fn split(&mut self, set: &RangeSet) -> bool {
        for cut in set.ranges().flat_map(|range| [range.start, range.end]) {
            if let Some((_, &class)) =
                self.pieces.range(..=cut).next_back().filter(|_| cut < self.size)
            {
                self.pieces.insert(cut, class);
            }
        }
        let mut inside = BTreeMap::<_, Vec<_>>::new();
        for (piece, class) in set.ranges().flat_map(|range| self.pieces_in(range)) {
            inside.entry(class).or_default().push(piece);
        }
        let before = self.count();
        for (class, pieces) in inside {
            let moved: u64 = pieces.iter().map(|piece| piece.end - piece.start).sum();
            if moved < self.class_sizes[class] {
                let new = self.count();
                self.class_sizes[class] -= moved;
                self.class_sizes.push(moved);
                self.pieces.extend(pieces.iter().map(|piece| (piece.start, new)));
            }
        }
        self.count() > before
    }

    /// The classes, in the order of their least values.
    pub fn sets(&self) -> Vec<RangeSet> {
        let mut sets = vec![RangeSet::default(); self.count()];
        self.pieces_in(0..self.size).for_each(|(piece, class)| sets[class].push(piece));
        sets.sort_unstable();
        sets
    }

    /// `range` must start and end at cuts.
    fn pieces_in(&self, range: Range<u64>) -> impl Iterator<Item = (Range<u64>, usize)> {
        let pieces = self.pieces.range(range.clone());
        let ends = pieces.clone().skip(1).map(|(&start, _)| start).chain([range.end]);
        pieces.zip(ends).map(|((&start, &class), end)| (start..end, class))
    }
}
