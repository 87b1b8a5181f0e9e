//! TINA's priorities are a partial order. It becomes levels if it ranks all transitions, and else inhibitors and tests.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::sketch::Access;
use crate::hlnet::TransitionId;
use crate::source::{ErrorKind, ReadError, Source};

/// The most pairs that are gone through for an order that is not one of levels.
const MOST_PAIRS: usize = 1 << 24;

/// Each of the first goes before each of the second.
pub(super) struct Rank {
    pub higher: Vec<TransitionId>,
    pub lower: Vec<TransitionId>,
    pub at: usize,
}

pub(super) struct Order<'o> {
    ranks: &'o [Rank],
    source: &'o Source,
    /// For each transition, the ranks in which it is lower. Empty without any.
    under: Vec<Vec<usize>>,
    /// Empty unless levels say the order.
    levels: Vec<u32>,
    pairs: Cell<usize>,
}

impl<'o> Order<'o> {
    pub fn of(
        ranks: &'o [Rank],
        transitions: usize,
        source: &'o Source,
    ) -> Result<Self, ReadError> {
        let mut under = vec![Vec::new(); if ranks.is_empty() { 0 } else { transitions }];
        let mut over = under.clone();
        for (number, rank) in ranks.iter().enumerate() {
            rank.lower.iter().for_each(|it| under[it.0].push(number));
            rank.higher.iter().for_each(|it| over[it.0].push(number));
        }
        let mut order = Self { ranks, source, under, levels: Vec::new(), pairs: Cell::new(0) };
        let levels = order.heights(&over)?;
        if order.is_said_by(&levels, &over) {
            order.levels = levels;
        }
        Ok(order)
    }

    /// For each transition, the longest chain below it.
    fn heights(&self, over: &[Vec<usize>]) -> Result<Vec<u32>, ReadError> {
        let mut open_ranks: Vec<_> = over.iter().map(Vec::len).collect();
        let mut open_members: Vec<_> = self.ranks.iter().map(|rank| rank.lower.len()).collect();
        let mut heights = vec![0; over.len()];
        // Breadth first, so the last of a rank's lower members is its highest.
        let mut ready = std::collections::VecDeque::from_iter(
            (0..over.len()).filter(|&it| open_ranks[it] == 0),
        );
        while let Some(lower) = ready.pop_front() {
            for &rank in &self.under[lower] {
                open_members[rank] -= 1;
                for higher in self.ranks[rank].higher.iter().take_while(|_| open_members[rank] == 0)
                {
                    heights[higher.0] = heights[lower] + 1;
                    open_ranks[higher.0] -= 1;
                    ready.extend((open_ranks[higher.0] == 0).then_some(higher.0));
                }
            }
        }
        match open_members.iter().position(|&open| open > 0) {
            Some(rank) => Err(self.source.error(
                self.ranks[rank].at,
                ErrorKind::Invalid,
                "the priorities form a cycle",
            )),
            None => Ok(heights),
        }
    }

    /// Whether each transition goes before all on the level below its own.
    fn is_said_by(&self, levels: &[u32], over: &[Vec<usize>]) -> bool {
        let mut sizes = FxHashMap::<u32, usize>::default();
        levels.iter().for_each(|&level| *sizes.entry(level).or_default() += 1);
        let kinds: FxHashSet<_> = levels.iter().zip(over).filter(|it| *it.0 > 0).collect();
        kinds.into_iter().all(|(level, ranks)| {
            let lower = ranks.iter().flat_map(|&rank| &self.ranks[rank].lower);
            FxHashSet::from_iter(lower.filter(|it| levels[it.0] == level - 1)).len()
                == sizes[&(level - 1)]
        })
    }

    pub fn level(&self, transition: usize) -> u32 {
        self.levels.get(transition).copied().unwrap_or(0)
    }

    /// Those that go before it, unless levels say so. Each comes with the offset of a rank on the way.
    pub fn rivals(&self, transition: usize) -> Result<Vec<(usize, usize)>, ReadError> {
        if self.ranks.is_empty() || !self.levels.is_empty() {
            return Ok(Vec::new());
        }
        let (mut rivals, mut seen, mut pending) =
            (Vec::new(), FxHashSet::default(), vec![transition]);
        while let Some(lower) = pending.pop() {
            for Rank { higher, at, .. } in self.under[lower].iter().map(|&rank| &self.ranks[rank]) {
                self.pairs.set(self.pairs.get() + higher.len());
                if self.pairs.get() > MOST_PAIRS {
                    return Err(self.source.error(
                        *at,
                        ErrorKind::Limit,
                        "the priorities relate too many pairs",
                    ));
                }
                for rival in higher.iter().filter(|it| seen.insert(it.0)) {
                    rivals.push((rival.0, *at));
                    pending.push(rival.0);
                }
            }
        }
        Ok(rivals)
    }
}

/// Makes `own` disabled wherever `rival` is enabled, and says whether it could. That takes one arc if `own`
/// leaves only one condition of the rival open.
pub(super) fn yield_to(rival: &[Access], own: &mut Vec<Access>) -> bool {
    let mut negations = Vec::new();
    for theirs in rival {
        let ours = own
            .iter()
            .find(|it| it.place == theirs.place)
            .copied()
            .unwrap_or(Access::none(theirs.place));
        let excludes = |a: &Access, b: &Access| a.below.is_some_and(|below| below <= b.least);
        if excludes(&ours, theirs) || excludes(theirs, &ours) {
            return true;
        }
        if theirs.least > ours.least {
            negations.push(Access { below: Some(theirs.least), ..ours });
        }
        if let Some(below) = theirs.below.filter(|&below| ours.below.is_none_or(|it| it > below)) {
            negations.push(Access { least: below, ..ours });
        }
    }
    let changed = match (&negations[..], own.first()) {
        ([only], _) => *only,
        ([], Some(any)) => Access { below: Some(0), ..*any },
        _ => return false,
    };
    own.retain(|access| access.place != changed.place);
    own.push(changed);
    true
}

pub(super) fn unsayable([higher, lower]: [&str; 2], at: usize, source: &Source) -> ReadError {
    let message = format!(
        "the priority of `{higher}` over `{lower}` is not supported: the priorities are a partial order that levels \
         cannot express, and no single arc can either"
    );
    source.error(at, ErrorKind::Unsupported, &message)
}
