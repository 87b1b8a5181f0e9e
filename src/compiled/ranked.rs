//! Numbers the members of a set of colours.

use std::ops::Range;
use std::sync::Arc;

use super::multiset::Tiled;
use super::{Multiset, RangeSet};

/// A set whose members are numbered from 0. In a place that keeps all its colours, each is its own
/// rank, and nothing is allocated.
#[derive(Clone)]
pub(crate) struct Ranked {
    /// All numbers below this are members.
    whole_below: u64,
    /// `None` if there is no other member.
    gapped: Option<Arc<Gapped>>,
}

enum Gapped {
    Listed {
        set: RangeSet,
        /// How many members precede each range, and then the total.
        before: Vec<u64>,
    },
    Tiled(Arc<Tiled>),
}

impl Ranked {
    /// The numbers below `size`.
    pub fn whole(size: u64) -> Self {
        Self { whole_below: size, gapped: None }
    }

    pub fn new(set: RangeSet) -> Self {
        let whole_below =
            set.range(0).filter(|first| first.start == 0).map_or(0, |first| first.end);
        if set.hull().end == whole_below {
            return Self::whole(whole_below);
        }
        let mut before = vec![0];
        for range in set.ranges() {
            before.push(before[before.len() - 1] + (range.end - range.start));
        }
        Self { whole_below, gapped: Some(Arc::new(Gapped::Listed { set, before })) }
    }

    /// The colours that have tokens.
    pub fn marked(tokens: &Multiset) -> Self {
        match tokens {
            Multiset::Listed(stretches) => {
                Self::new(stretches.iter().map(|it| it.start..it.end).collect())
            }
            Multiset::Tiled(tiled) => {
                Self { whole_below: 0, gapped: Some(Arc::new(Gapped::Tiled(Arc::clone(tiled)))) }
            }
        }
    }

    pub fn len(&self) -> u64 {
        match self.gapped.as_deref() {
            None => self.whole_below,
            Some(Gapped::Listed { before, .. }) => before[before.len() - 1],
            Some(Gapped::Tiled(tiled)) => tiled.grid.marked(tiled.digits()),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn contains(&self, colour: u64) -> bool {
        colour < self.whole_below || self.search(colour).is_some()
    }

    /// The rank of a member, and a number of consecutive colours from it on that are members.
    #[inline(always)]
    pub fn rank(&self, colour: u64) -> (u64, u64) {
        if colour < self.whole_below {
            return (colour, self.whole_below - colour);
        }
        self.search(colour).expect("arcs lead only to places that are kept")
    }

    fn search(&self, colour: u64) -> Option<(u64, u64)> {
        match self.gapped.as_deref()? {
            Gapped::Listed { set, before } => {
                let index = set.locate(colour);
                let range = set.range(index).filter(|range| range.start <= colour)?;
                Some((before[index] + (colour - range.start), range.end - colour))
            }
            Gapped::Tiled(tiled) => {
                let (weight, end) = tiled.grid.weight_from(colour, tiled.digits());
                (weight > 0).then(|| (tiled.grid.rank(colour, tiled.digits()), end - colour))
            }
        }
    }

    /// The member with this rank, which must exist, and some that follow it without a gap.
    pub fn members_from(&self, rank: u64) -> Range<u64> {
        match self.gapped.as_deref() {
            None => rank..self.whole_below,
            Some(Gapped::Listed { set, before }) => {
                let index = before.partition_point(|&before| before <= rank) - 1;
                let offset = rank - before[index];
                set.range(index).map_or(0..0, |range| range.start + offset..range.end)
            }
            Some(Gapped::Tiled(tiled)) => {
                let colour = tiled.grid.nth(rank, tiled.digits());
                colour..tiled.grid.weight_from(colour, tiled.digits()).1
            }
        }
    }

    /// The first members that are not below `colour`, as a range.
    pub fn range_from(&self, colour: u64) -> Option<Range<u64>> {
        match self.gapped.as_deref() {
            None => (colour < self.whole_below).then_some(colour..self.whole_below),
            Some(Gapped::Listed { set, .. }) => set.within(colour..u64::MAX).next(),
            Some(Gapped::Tiled(tiled)) => {
                let mut start = colour;
                while start < u64::MAX {
                    match tiled.grid.weight_from(start, tiled.digits()) {
                        (0, end) => start = end,
                        (_, end) => return Some(start..end),
                    }
                }
                None
            }
        }
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<u64>> {
        let (mut rank, len) = (0, self.len());
        std::iter::from_fn(move || {
            let members = (rank < len).then(|| self.members_from(rank))?;
            rank += members.end - members.start;
            Some(members)
        })
    }

    pub fn values(&self) -> impl Iterator<Item = u64> {
        self.ranges().flatten()
    }

    /// `None` if its ranges are too many to list.
    pub fn to_set(&self) -> Option<RangeSet> {
        match self.gapped.as_deref() {
            None => Some((0..self.whole_below).into()),
            Some(Gapped::Listed { set, .. }) => Some(set.clone()),
            Some(Gapped::Tiled(_)) => None,
        }
    }
}
