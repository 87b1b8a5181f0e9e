//! Delta debugging (Zeller and Hildebrandt 2002, *Simplifying and Isolating Failure-Inducing Input*)
//! of a run. Every candidate is replayed, so whatever is left shows the verdict too.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::replay::shown;
use crate::check::goal::Goal;
use crate::compiled::Fault;
use crate::firing::TokenGame;
use crate::formula::claim::Claim;
use crate::hlnet::TransitionId;
use crate::system::Sequence;
use crate::tuning::{LONG_RUN, SHORTENING_STEPS};

/// The steps that a candidate leaves out.
enum Gap {
    Stretch(Range<usize>),
    AllOf(TransitionId),
}

impl Gap {
    const NONE: Self = Self::Stretch(0..0);

    /// The indices of the other steps.
    fn others(&self, run: &Sequence) -> impl Iterator<Item = usize> {
        (0..run.len()).filter(move |index| match self {
            Self::Stretch(steps) => !steps.contains(index),
            Self::AllOf(transition) => run.step(*index).0 != *transition,
        })
    }
}

/// Leaves out whole transitions and then ever smaller pieces, and with each the later steps that needed it.
pub(super) fn shortened(mut run: Sequence, goal: &Goal, game: &mut TokenGame) -> Sequence {
    let without = |run: &Sequence, gap, game: &mut TokenGame| match goal {
        Goal::Reach(condition) => path_without(run, gap, condition, game),
        _ => lasso_without(run, gap, goal, game),
    };
    if let Ok(Some(direct)) = without(&run, Gap::NONE, game) {
        run = direct;
    }
    let end = game.machine.work + SHORTENING_STEPS;
    for transition in BTreeSet::from_iter(run.iter().map(|(transition, _)| transition)) {
        if run.len() > LONG_RUN
            && game.machine.work < end - SHORTENING_STEPS / 2
            && let Ok(Some(shorter)) = without(&run, Gap::AllOf(transition), game)
        {
            run = shorter;
        }
    }
    let mut piece = run.len().div_ceil(2);
    while piece > 0 {
        let (before, mut start) = (run.len(), 0);
        while start < run.len() {
            if game.machine.work > end {
                return run;
            }
            match without(&run, Gap::Stretch(start..start + piece), game) {
                Ok(Some(shorter)) => run = shorter,
                Ok(None) => start += piece,
                Err(_) => return run,
            }
        }
        piece = if run.len() < before { piece.min(run.len()) } else { piece / 2 };
    }
    run
}

/// The other steps that can still fire, up to the goal and without cycles. `None` if they miss it.
fn path_without(
    run: &Sequence,
    gap: Gap,
    goal: &Claim,
    game: &mut TokenGame,
) -> Result<Option<Sequence>, Fault> {
    game.restart();
    let (mut kept, mut digests) = (Sequence::default(), vec![game.digest]);
    let mut positions = FxHashMap::from_iter([(game.digest, 0)]);
    let mut has_cut = false;
    for (transition, values) in gap.others(run).map(|index| run.step(index)) {
        game.machine.work += 20;
        if !game.try_fire(transition, values)? {
            continue;
        }
        kept.push(transition, values);
        let position = *positions.entry(game.digest).or_insert(kept.len());
        if position < kept.len() {
            kept.truncate(position);
            digests.drain(position + 1..).for_each(|digest| _ = positions.remove(&digest));
            has_cut = true;
        } else {
            digests.push(game.digest);
        }
        if game.holds(goal)? {
            // Two markings may have one digest, so what was cut needs another replay.
            return if has_cut {
                path_without(&kept, Gap::NONE, goal, game)
            } else {
                Ok(Some(kept))
            };
        }
    }
    Ok(None)
}

/// The other steps that can still fire: as they are, or with a cycle from an earlier visit of their last marking.
fn lasso_without(
    run: &Sequence,
    gap: Gap,
    goal: &Goal,
    game: &mut TokenGame,
) -> Result<Option<Sequence>, Fault> {
    game.restart();
    let (mut kept, mut digests) = (Sequence::default(), Vec::new());
    for (transition, values) in gap.others(run).map(|index| run.step(index)) {
        game.machine.work += 60;
        let before = game.digest;
        if game.try_fire(transition, values)? {
            kept.push(transition, values);
            digests.push(before);
        }
    }
    let visits: Vec<_> = (0..kept.len()).filter(|&index| digests[index] == game.digest).collect();
    let as_before = run.cycle.and_then(|start| visits.iter().rfind(|&&index| index <= start));
    let mut cycles =
        vec![None, visits.last().copied(), as_before.copied(), visits.first().copied()];
    cycles.dedup();
    for cycle in cycles {
        kept.cycle = cycle;
        if let Ok(Some(_)) = shown(goal, &kept, game)? {
            return Ok(Some(kept));
        }
    }
    Ok(None)
}
