//! Makes a witness shorter. Every candidate is replayed, so whatever is left is a witness too.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::check::course;
use crate::check::motion::{Runner, Trail};
use crate::compiled::Fault;
use crate::formula::claim::{Ask, Claim};
use crate::hlnet::TransitionId;

/// The work of all replays together, about a fifth of a second.
const WORK: u64 = 30_000_000;
/// A longer run has more detours than that work can take out one by one.
const LONG_RUN: usize = 1000;

/// The steps that a candidate leaves out.
enum Gap {
    Stretch(Range<usize>),
    AllOf(TransitionId),
}

impl Gap {
    const NONE: Self = Self::Stretch(0..0);

    /// The indices of the other steps.
    fn others(&self, trail: &Trail) -> impl Iterator<Item = usize> {
        (0..trail.len()).filter(move |index| match self {
            Self::Stretch(steps) => !steps.contains(index),
            Self::AllOf(transition) => trail.step(*index).0 != *transition,
        })
    }
}

/// For a run that reaches `goal`.
pub(in crate::check) fn shortened(trail: Trail, goal: &Claim, runner: &mut Runner<'_>) -> Trail {
    shrunk(trail, runner, |trail, gap, runner| without(trail, gap, goal, runner))
}

/// For a run that shows a verdict on a formula of CTL or LTL.
pub(in crate::check) fn shortened_for(trail: Trail, ask: &Ask, runner: &mut Runner<'_>) -> Trail {
    shrunk(trail, runner, |trail, gap, runner| {
        let mut kept = Trail::default();
        runner.restart();
        for index in gap.others(trail) {
            let (transition, values) = trail.step(index);
            runner.machine.work += 40;
            if runner.try_fire(transition, values)? {
                if trail.cycle.is_some_and(|start| start <= index) {
                    kept.cycle.get_or_insert(kept.len());
                }
                kept.push(transition, values);
            }
        }
        for cycle in [None, kept.cycle] {
            kept.cycle = cycle;
            if course::shown(ask, &kept, false, runner)?.is_some() {
                return Ok(Some(kept));
            }
        }
        Ok(None)
    })
}

/// Leaves out whole transitions and then ever smaller pieces, and with each the later steps that needed it.
fn shrunk(
    mut trail: Trail,
    runner: &mut Runner<'_>,
    without: impl Fn(&Trail, Gap, &mut Runner<'_>) -> Result<Option<Trail>, Fault>,
) -> Trail {
    if let Ok(Some(direct)) = without(&trail, Gap::NONE, runner) {
        trail = direct;
    }
    let end = runner.machine.work + WORK;
    let fired: BTreeSet<_> =
        trail.steps(0..trail.len()).map(|(transition, _)| transition).collect();
    for transition in fired {
        if trail.len() > LONG_RUN
            && runner.machine.work < end - WORK / 2
            && let Ok(Some(shorter)) = without(&trail, Gap::AllOf(transition), runner)
        {
            trail = shorter;
        }
    }
    let mut piece = trail.len().div_ceil(2);
    while piece > 0 {
        let (before, mut start) = (trail.len(), 0);
        while start < trail.len() {
            if runner.machine.work > end {
                return trail;
            }
            match without(&trail, Gap::Stretch(start..start + piece), runner) {
                Ok(Some(shorter)) => trail = shorter,
                Ok(None) => start += piece,
                Err(_) => return trail,
            }
        }
        piece = if trail.len() < before { piece.min(trail.len()) } else { piece / 2 };
    }
    trail
}

/// The other steps that can still fire, up to the goal and without cycles. `None` if they miss it.
fn without(
    trail: &Trail,
    gap: Gap,
    goal: &Claim,
    runner: &mut Runner<'_>,
) -> Result<Option<Trail>, Fault> {
    runner.restart();
    let (mut kept, mut digests) = (Trail::default(), vec![runner.state.digest]);
    let mut positions = FxHashMap::from_iter([(runner.state.digest, 0)]);
    let mut has_cut = false;
    for (transition, values) in gap.others(trail).map(|index| trail.step(index)) {
        runner.machine.work += 20;
        if !runner.try_fire(transition, values)? {
            continue;
        }
        kept.push(transition, values);
        let position = *positions.entry(runner.state.digest).or_insert(kept.len());
        if position < kept.len() {
            kept.truncate(position);
            digests.drain(position + 1..).for_each(|digest| _ = positions.remove(&digest));
            has_cut = true;
        } else {
            digests.push(runner.state.digest);
        }
        if runner.holds(goal)? {
            // Two markings may have one digest, so what was cut needs another replay.
            return if has_cut { without(&kept, Gap::NONE, goal, runner) } else { Ok(Some(kept)) };
        }
    }
    Ok(None)
}
