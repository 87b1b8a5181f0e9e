//! From a task that has ended to its answer.

use super::course;
use super::crew::Crew;
use super::ending::ending;
use super::motion::{Runner, Trail};
use super::task::Task;
use super::walk::{shortened, shortened_for};
use super::{Answer, Means, Verdict, Witness};
use crate::compiled::Fault;
use crate::formula::Question;
use crate::formula::claim::{Ask, Claim, Quantifier, Temporal};
use crate::hlnet::Net;

pub(super) fn unknown(question: &Question, obstacles: Vec<String>) -> Answer {
    Answer {
        id: question.id.clone(),
        verdict: None,
        means: Vec::new(),
        invariants: Vec::new(),
        witness: None,
        obstacles,
    }
}

pub(super) fn how_far(task: &Task, crew: &Crew<'_>, is_out_of_time: bool) -> Vec<String> {
    let (markings, steps) = (crew.explorer.markings(), crew.hunt.steps);
    let mut lines = Vec::from_iter(crew.explorer.obstacle());
    lines.extend(is_out_of_time.then(|| "time ran out".to_owned()));
    lines.extend(
        (markings + steps > 0)
            .then(|| format!("{markings} marking(s) were explored, and {steps} step(s) walked")),
    );
    lines.extend(
        task.brief.records.iter().map(|record| format!("the bound is at least {}", record.value)),
    );
    if lines.is_empty() && task.obstacles.is_empty() {
        lines.push("the means that were tried do not decide it".to_owned());
    }
    lines
}

pub(super) fn known(
    question: &Question,
    task: Task,
    wants_witness: bool,
    net: &Net,
    runner: &mut Runner<'_>,
) -> Answer {
    let witness = if wants_witness { witness(&task, net, runner).unwrap_or(None) } else { None };
    let (means, invariants) = (task.evidence.means, task.evidence.invariants);
    Answer { verdict: task.verdict, means, invariants, witness, ..unknown(question, Vec::new()) }
}

/// The marking whose reach gives `ask` this verdict, if it is `EF`, `AG` or `G` of one marking.
fn goal_of(ask: &Ask, verdict: bool) -> Option<Claim> {
    let (quantifier, path) = match ask {
        Ask::Ctl(Claim::Not(claim)) => return goal_of(&Ask::Ctl((**claim).clone()), !verdict),
        Ask::Ctl(Claim::Paths(quantifier, path)) => (*quantifier, &**path),
        Ask::Ltl(quantifier, path) => (*quantifier, path),
        Ask::Ctl(_) | Ask::Bound(_) => return None,
    };
    let goal = match (quantifier, path, verdict) {
        (Quantifier::Some, Claim::Temporal(Temporal::Finally, goal), true) => (**goal).clone(),
        (Quantifier::All, Claim::Temporal(Temporal::Globally, kept), false) => !(**kept).clone(),
        _ => return None,
    };
    goal.is_of_a_marking().then_some(goal)
}

fn witness(task: &Task, net: &Net, runner: &mut Runner<'_>) -> Result<Option<Witness>, Fault> {
    let Some(Verdict::Holds(verdict)) = task.verdict else { return Ok(None) };
    let (goal, mut trail) =
        (goal_of(&task.first, verdict), task.evidence.trail.clone().unwrap_or_default());
    match &goal {
        Some(goal) if task.evidence.means.first() != Some(&Means::Explorer) => {
            trail = shortened(trail, goal, runner)
        }
        Some(_) => {}
        // A run that settled one part of a formula need not show the whole.
        None if trail.len() > 0
            && course::shown(&task.first, &trail, true, runner)? == Some(verdict) =>
        {
            trail = shortened_for(trail, &task.first, runner);
        }
        None => return Ok(None),
    }
    if !replays(&trail, runner)? {
        return Ok(None);
    }
    let ending = ending(goal.as_ref(), net, runner)?;
    Ok(Some(Witness { steps: trail.bindings(net), cycle: trail.cycle, ending }))
}

fn replays(trail: &Trail, runner: &mut Runner<'_>) -> Result<bool, Fault> {
    runner.restart();
    trail.iter().try_fold(true, |so_far, (transition, values)| {
        Ok(so_far && runner.try_fire(transition, values)?)
    })
}
