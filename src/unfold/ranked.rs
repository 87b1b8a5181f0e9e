//! Numbers the members of a set of colours.

use std::ops::Range;

use crate::compiled::RangeSet;

/// A set whose members are numbered from 0. In a place that keeps all its colours, each is its own
/// rank, and nothing is allocated.
#[derive(Clone)]
pub(crate) struct Ranked {
    /// The first number that is no member.
    whole_below: u64,
    /// `None` if there is no later member.
    gapped: Option<Box<Gapped>>,
}

#[derive(Clone)]
struct Gapped {
    set: RangeSet,
    /// How many members precede each range, and then the total.
    before: Vec<u64>,
}

impl Ranked {
    pub fn new(set: &RangeSet) -> Self {
        let whole_below =
            set.range(0).filter(|first| first.start == 0).map_or(0, |first| first.end);
        if set.hull().end == whole_below {
            return Self { whole_below, gapped: None };
        }
        let mut before = vec![0];
        for range in set.ranges() {
            before.push(before[before.len() - 1] + (range.end - range.start));
        }
        Self { whole_below, gapped: Some(Box::new(Gapped { set: set.clone(), before })) }
    }

    pub fn len(&self) -> u64 {
        match &self.gapped {
            Some(gapped) => gapped.before[gapped.before.len() - 1],
            None => self.whole_below,
        }
    }

    /// The rank of a member, and how many consecutive colours from it on are members.
    #[inline(always)]
    pub fn rank(&self, colour: u64) -> (u64, u64) {
        if colour < self.whole_below {
            return (colour, self.whole_below - colour);
        }
        self.search(colour).expect("arcs lead only to places that are kept")
    }

    fn search(&self, colour: u64) -> Option<(u64, u64)> {
        let Gapped { set, before } = &**self.gapped.as_ref()?;
        let index = set.locate(colour);
        let range = set.range(index).filter(|range| range.start <= colour)?;
        Some((before[index] + (colour - range.start), range.end - colour))
    }

    /// The member with this rank, and the members that follow it without a gap.
    pub fn members_from(&self, rank: u64) -> Range<u64> {
        let Some(gapped) = &self.gapped else { return rank..self.whole_below };
        let index = gapped.before.partition_point(|&before| before <= rank) - 1;
        let offset = rank - gapped.before[index];
        gapped.set.range(index).map_or(0..0, |range| range.start + offset..range.end)
    }
}
