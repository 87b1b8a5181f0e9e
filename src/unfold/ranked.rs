//! Numbers the members of a set of colours.

use std::ops::Range;

use crate::compiled::RangeSet;

/// A set whose members are numbered from 0. A place that keeps all its colours has one range, and
/// a colour is then its own rank.
#[derive(Clone)]
pub(crate) struct Ranked {
    set: RangeSet,
    /// How many members precede each range, and then the total.
    before: Vec<u64>,
    /// The first number that is no member.
    whole_below: u64,
}

impl Ranked {
    pub fn new(set: RangeSet) -> Self {
        let mut before = vec![0];
        set.ranges()
            .for_each(|range| before.push(before[before.len() - 1] + (range.end - range.start)));
        let whole_below =
            set.range(0).filter(|first| first.start == 0).map_or(0, |first| first.end);
        Self { set, before, whole_below }
    }

    pub fn len(&self) -> u64 {
        self.before[self.before.len() - 1]
    }

    /// The rank of a member, and how many consecutive colours from it on are members.
    #[inline(always)]
    pub fn rank(&self, colour: u64) -> (u64, u64) {
        if colour < self.whole_below {
            return (colour, self.whole_below - colour);
        }
        self.search(colour)
    }

    fn search(&self, colour: u64) -> (u64, u64) {
        let index = self.set.locate(colour);
        let range = self.set.range(index).filter(|range| range.start <= colour);
        let range = range.expect("arcs lead only to places that are kept");
        (self.before[index] + (colour - range.start), range.end - colour)
    }

    /// The member with this rank, and the members that follow it without a gap.
    pub fn members_from(&self, rank: u64) -> Range<u64> {
        let index = self.before.partition_point(|&before| before <= rank) - 1;
        self.set
            .range(index)
            .map_or(0..0, |range| range.start + (rank - self.before[index])..range.end)
    }
}
