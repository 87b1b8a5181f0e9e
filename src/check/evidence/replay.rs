//! Fires a run on the coloured net, and sees whether it shows what it is said to.

use std::fmt::{self, Display, Formatter};

use rustc_hash::{FxHashMap, FxHashSet};

use super::valuation::{End, Valuation};
use crate::check::answer::Means;
use crate::check::facts::{Fact, Finding};
use crate::check::goal::Goal;
use crate::compiled::Fault;
use crate::firing::{EnabledBindings, TokenGame};
use crate::formula::claim::Strength;
use crate::hlnet::{PlaceId, TransitionId};
use crate::system::{FairLabels, Fairness, Sequence};

#[derive(Clone, Copy)]
pub(in crate::check) enum Flaw {
    /// The step with this index may not fire.
    Step(usize),
    OpenCycle,
    Unfair,
    ShowsNothing,
}

/// A binding of a set that a cycle treats unfairly.
pub(super) struct Neglected {
    pub transition: TransitionId,
    pub values: Vec<u64>,
    pub is_always_enabled: bool,
}

impl Display for Flaw {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Step(index) => write!(f, "does not replay: step {} cannot fire", index + 1),
            Self::OpenCycle => f.write_str("has a cycle that does not end where it starts"),
            Self::Unfair => f.write_str("is not fair"),
            Self::ShowsNothing => f.write_str("does not show its verdict"),
        }
    }
}

/// Checks the run of a fact. One that says that a marking can be reached must have a run.
pub(in crate::check) fn verify(
    fact: &Fact,
    game: &mut TokenGame,
) -> Result<Result<(), Flaw>, Fault> {
    if let (Finding::Unbounded, Some(run)) = (&fact.finding, &fact.evidence.run) {
        return Ok(growth(run, game)?.map(drop));
    }
    let Finding::Holds(truth) = fact.finding else { return Ok(Ok(())) };
    let is_shown = match (&fact.goal, &fact.evidence.run) {
        // These two know that there is a path before they have one, and it may be far too long.
        (Goal::Reach(_), None) => {
            !truth
                || matches!(
                    fact.evidence.means.first(),
                    Some(Means::Diagrams | Means::Coverability)
                )
        }
        (_, None) => true,
        (goal, Some(run)) => match shown(goal, run, game)? {
            Err(flaw) => return Ok(Err(flaw)),
            // In CTL a run may show only the outer operators.
            Ok(None) => matches!(goal, Goal::Ctl(..)),
            Ok(Some(value)) => value == truth,
        },
    };
    Ok(if is_shown { Ok(()) } else { Err(Flaw::ShowsNothing) })
}

/// The places that gain tokens in the cycle of a run. None may lose any, and the cycle must fire twice.
pub(super) fn growth(
    run: &Sequence,
    game: &mut TokenGame,
) -> Result<Result<Vec<PlaceId>, Flaw>, Fault> {
    let (start, mut markings) = (run.cycle.unwrap_or(run.len()), Vec::new());
    game.restart();
    for part in [0..start, start..run.len(), start..run.len()] {
        for (index, (transition, values)) in part.clone().zip(run.steps(part)) {
            if !game.try_fire(transition, values)? {
                return Ok(Err(Flaw::Step(index)));
            }
        }
        markings.push(game.marking.clone());
    }
    let (before, after) = (&markings[0], &markings[1]);
    let has_lost = game
        .rules
        .moving_places()
        .flat_map(|place| before.tokens(place))
        .any(|it| after.lacks(&it).is_some());
    let grown: Vec<_> = game
        .rules
        .moving_places()
        .filter(|&place| after.total(place) > before.total(place))
        .collect();
    Ok(if has_lost || grown.is_empty() { Err(Flaw::ShowsNothing) } else { Ok(grown) })
}

/// The verdict on `goal` that `run` shows, if it shows one. The game is left at its end.
pub(in crate::check) fn shown(
    goal: &Goal,
    run: &Sequence,
    game: &mut TokenGame,
) -> Result<Result<Option<bool>, Flaw>, Fault> {
    let mut valuation = match goal {
        Goal::Ctl(claim, _) | Goal::Ltl(claim, _) if !goal.has_temporal_binder() => {
            Some(Valuation::new(claim))
        }
        _ => None,
    };
    let end = match replay(run, valuation.as_mut(), game)? {
        Ok(end) => end,
        Err(flaw) => return Ok(Err(flaw)),
    };
    let value = match goal {
        Goal::Reach(condition) => Some(game.holds(condition)?),
        _ => valuation.and_then(|valuation| valuation.value(end)),
    };
    let value = value.filter(|&truth| truth || matches!(goal, Goal::Ctl(..)));
    if let Some(fairness) = goal.fairness()
        && neglected(run, fairness, game)?.is_some()
    {
        return Ok(Err(Flaw::Unfair));
    }
    Ok(Ok(value))
}

/// Notes each marking of the run, but for the one that closes its cycle.
pub(super) fn replay(
    run: &Sequence,
    mut valuation: Option<&mut Valuation<'_>>,
    game: &mut TokenGame,
) -> Result<Result<End, Flaw>, Fault> {
    let mut note = |game: &mut TokenGame| valuation.as_mut().map_or(Ok(()), |it| it.note(game));
    let mut before_cycle = None;
    game.restart();
    for (index, (transition, values)) in run.iter().enumerate() {
        note(game)?;
        if run.cycle == Some(index) {
            before_cycle = Some(game.marking.clone());
        }
        if !game.try_fire(transition, values)? {
            return Ok(Err(Flaw::Step(index)));
        }
    }
    Ok(match run.cycle {
        Some(start) if before_cycle.as_ref() == Some(&game.marking) => Ok(End::Cycle(start)),
        Some(_) => Err(Flaw::OpenCycle),
        None => {
            note(game)?;
            Ok(if game.is_dead()? { End::Dead } else { End::Open })
        }
    })
}

/// One that is always enabled, if there is such. The game is at the end of the run, and stays there.
pub(super) fn neglected(
    run: &Sequence,
    fairness: &Fairness,
    game: &mut TokenGame,
) -> Result<Option<Neglected>, Fault> {
    let cycle = run.cycle.unwrap_or(run.len())..run.len();
    let (mut labels, mut bindings) =
        (FairLabels::new(fairness.clone()), EnabledBindings::default());
    bindings.is_exhaustive = true;
    // For each set, a binding of it, and in how many markings it is enabled.
    let (mut enabled, mut fired) = (FxHashMap::default(), FxHashSet::default());
    for (transition, values) in run.steps(cycle.clone()) {
        let mut here = FxHashSet::default();
        for number in 0..bindings.find(game)? {
            game.machine.pay(30)?;
            let index = bindings.select(number, &mut game.machine);
            let (id, values) = (game.rules.transitions[index].id, game.values(index));
            let label = labels.label_of(id, values);
            for &set in labels.sets(label).iter().filter(|&&set| here.insert(set)) {
                enabled.entry(set).or_insert_with(|| (id, values.to_vec(), 0)).2 += 1;
            }
        }
        let label = labels.label_of(transition, values);
        fired.extend(labels.sets(label).iter().copied());
        game.try_fire(transition, values)?;
    }
    let unfired = enabled.into_iter().filter(|(set, _)| !fired.contains(set));
    let wronged = unfired
        .filter(|(set, (.., times))| set.strength == Strength::Strong || *times == cycle.len());
    let first = wronged.min_by_key(|(set, (.., times))| (*times != cycle.len(), *set));
    Ok(first.map(|(_, (transition, values, times))| Neglected {
        transition,
        values,
        is_always_enabled: times == cycle.len(),
    }))
}
