//! From a task that is settled to the run that shows its verdict.

use std::time::Duration;

use super::explain::explain;
use super::marking::about_marking;
use super::replay::{growth, replay, shown};
use super::shorten::shortened;
use crate::check::alarm;
use crate::check::answer::{Means, Outcome, Witness};
use crate::check::goal::Goal;
use crate::check::model::Model;
use crate::check::task::Task;
use crate::compiled::Fault;
use crate::firing::TokenGame;
use crate::formula::claim::{Ask, Claim, Junction, Quantifier, Temporal};
use crate::system::Sequence;

pub(in crate::check) enum Shown {
    By(Witness),
    /// A run could show it, and none has been found.
    NotYet,
    Never,
}

/// `own` is a run that an engine gave for the whole question. `time` is for shortening.
pub(in crate::check) fn witness(
    task: &Task<'_>,
    own: Option<&Sequence>,
    can_wait: bool,
    time: Duration,
    model: &Model<'_>,
    game: &mut TokenGame,
) -> Result<Shown, Fault> {
    game.heed(&model.options.cancel);
    if let (Outcome::Unbounded, Some(run)) = (&task.outcome, task.runs.first()) {
        let grown = growth(run, game)?.unwrap_or_default().into_iter();
        let drawn = grown.filter(|place| place.0 < model.net.drawn_places().count());
        let names: Vec<_> = drawn.map(|place| model.net.place_name(place)).collect();
        let ending = vec![format!(
            "the cycle can be repeated for ever, and each time adds tokens to {}",
            names.join(", ")
        )];
        return Ok(Shown::By(Witness {
            steps: run.bindings(model.net),
            cycle: run.cycle,
            is_closed: false,
            ending,
        }));
    }
    let Outcome::Holds(verdict) = task.outcome else { return Ok(Shown::Never) };
    let (whole, is_same) = task.whole_goal();
    let (goal, truth) = match (condition_to_reach(&task.asked, verdict), &whole) {
        (Some(condition), _) => (Goal::Reach(condition), true),
        _ if whole.has_temporal_binder() => return Ok(Shown::Never),
        (None, Goal::Ctl(claim, _)) if has_run(claim, verdict) => (whole, verdict),
        (None, Goal::Ltl(..)) if verdict == is_same => (whole, true),
        _ => return Ok(Shown::Never),
    };
    let (none, mut complete, mut partial) = (Sequence::default(), None, None);
    for run in own.into_iter().chain(&task.runs).chain([&none]) {
        match shown(&goal, run, game)? {
            Ok(Some(value)) if value == truth => complete = complete.or(Some(run)),
            Ok(None) if matches!(goal, Goal::Ctl(..)) && run.len() > 0 => {
                partial = partial.or(Some(run))
            }
            _ => {}
        }
    }
    let is_shortest = matches!(goal, Goal::Reach(_))
        && task.evidence.means.first() == Some(&Means::Explorer)
        && !task.evidence.means.contains(&Means::StubbornSets);
    let run = match (own.filter(|_| matches!(goal, Goal::Ctl(..))), complete) {
        // It is a shortest for the outer operator, and goes on as far as one run can.
        (Some(own), _) if complete.is_none_or(|run| !std::ptr::eq(run, own)) => own.clone(),
        (_, Some(run)) if is_shortest => run.clone(),
        (_, Some(run)) => alarm::within(time, &model.options.cancel, |cancel| {
            game.heed(cancel);
            shortened(run.clone(), &goal, game)
        }),
        _ if can_wait => return Ok(Shown::NotYet),
        _ if partial.is_none() => return Ok(Shown::Never),
        _ => partial.cloned().unwrap_or_default(),
    };
    game.heed(&model.options.cancel);
    let ending = match &goal {
        Goal::Reach(condition) => {
            _ = replay(&run, None, game)?;
            about_marking(condition, model.net, game)?
        }
        _ => explain(task, verdict, &run, model.net, game)?,
    };
    let (steps, cycle) = (run.bindings(model.net), run.cycle);
    Ok(Shown::By(Witness { steps, cycle, is_closed: cycle.is_some(), ending }))
}

/// The marking whose reach gives `ask` this verdict, if it is `EF`, `AG` or `G` of one marking.
fn condition_to_reach(ask: &Ask, verdict: bool) -> Option<Claim> {
    let (quantifier, path) = match ask {
        Ask::Ctl(Claim::Not(claim)) => {
            return condition_to_reach(&Ask::Ctl((**claim).clone()), !verdict);
        }
        Ask::Ctl(Claim::Paths(quantifier, path)) => (*quantifier, &**path),
        Ask::Ltl(quantifier, path) => (*quantifier, path),
        _ => return None,
    };
    let goal = match (quantifier, path, verdict) {
        (Quantifier::Some, Claim::Temporal(Temporal::Finally, goal), true) => (**goal).clone(),
        (Quantifier::All, Claim::Temporal(Temporal::Globally, kept), false) => !(**kept).clone(),
        _ => return None,
    };
    goal.is_of_a_marking().then_some(goal)
}

/// Whether this value of a formula of CTL may rest on some run.
pub(in crate::check) fn has_run(claim: &Claim, truth: bool) -> bool {
    match claim {
        Claim::Paths(quantifier, _) => (*quantifier == Quantifier::Some) == truth,
        Claim::Not(operand) => has_run(operand, !truth),
        Claim::Joined(junction, operands) => {
            let runs = operands.iter().filter(|operand| has_run(operand, truth)).count();
            // Where several must hold, one run would show only a part.
            if junction.when(truth) == Junction::Any { runs > 0 } else { runs == 1 }
        }
        Claim::Same(both) => both.iter().any(|operand| !operand.is_of_a_marking()),
        _ => false,
    }
}
