//! Which values were merged, so that an answer about the reduced net can be taken back.

use crate::compiled::RangeSet;

/// For one component of a place, the least value of each value's class.
#[derive(Clone)]
pub(crate) struct Leaders {
    pub(super) size: u64,
    /// Where each stretch of values starts, and its leader. Empty if nothing is merged.
    pub(super) pieces: Vec<(u64, u64)>,
}

impl Leaders {
    pub fn merges_nothing(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn leader(&self, value: u64) -> u64 {
        let before = self.pieces.partition_point(|&(start, _)| start <= value);
        before.checked_sub(1).map_or(value, |piece| self.pieces[piece].1)
    }

    /// The values that are merged with `value`, and `value` itself.
    pub fn class(&self, value: u64) -> RangeSet {
        if self.merges_nothing() {
            return (value..value + 1).into();
        }
        let leader = self.leader(value);
        let ends = self.pieces.iter().skip(1).map(|piece| piece.0).chain([self.size]);
        let own = self.pieces.iter().zip(ends).filter(|(piece, _)| piece.1 == leader);
        own.map(|(piece, end)| piece.0..end).collect()
    }
}
