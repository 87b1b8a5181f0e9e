//! Breadth-first search. One search serves all goals: each marking is labelled with the conditions
//! that hold in it. The states that have been expanded are the first ones, and paths are the shortest.

mod ctl;
mod labels;
mod tracer;

use super::exploration::{Exploration, Runs, Turn};
use crate::check::answer::{Means, Progress};
use crate::check::engine::{Engine, Report, Slice};
use crate::check::facts::{Evidence, Finding};
use crate::check::goal::{Goal, Job, Need};
use crate::check::model::Model;
use crate::compiled::Fault;
use crate::formula::claim::{Claim, Quantifier};
use crate::formula::logics::as_ctl;
use crate::system::{Graph, Index, Stop, Walk};
use crate::tuning::BATCH;
use ctl::Checker;
use labels::Labels;
use tracer::GraphTracer;

pub(super) struct BreadthFirst<'m> {
    exploration: Exploration<'m>,
    survey: Survey,
    /// Whether all its goals are of LTL, which another search has too.
    is_second_choice: bool,
}

/// What is known of the markings of one graph.
#[derive(Default)]
pub(super) struct Survey {
    labels: Labels,
    /// How many markings had been expanded when CTL was last checked.
    checked: usize,
}

impl<'m> BreadthFirst<'m> {
    pub fn new(model: &'m Model<'m>, runs: Runs) -> Self {
        Self {
            exploration: Exploration::new(model, runs),
            survey: Survey::default(),
            is_second_choice: false,
        }
    }
}

impl Engine for BreadthFirst<'_> {
    fn can_decide(&self, job: &Job) -> bool {
        let is_mine = match &job.goal {
            Goal::Reach(_) => job.sought().is_some(),
            Goal::Bound(_) | Goal::Ctl(..) => true,
            Goal::Ltl(..) => job.need != Need::Run && branching(&job.goal).is_some(),
            Goal::StateSpace => false,
        };
        is_mine && self.exploration.takes(&job.goal)
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        self.is_second_choice = slice.jobs.iter().all(|job| matches!(job.goal, Goal::Ltl(..)));
        report.steps = self.exploration.take_turn(slice, |turn| {
            if turn.is_fresh {
                self.survey = Survey::default();
            }
            self.survey.go_on(turn, slice.model.options.wants_witnesses, report)
        });
    }

    fn share(&self) -> u64 {
        if self.is_second_choice { 1 } else { self.exploration.share() }
    }

    fn obstacle(&self, goal: &Goal) -> Option<String> {
        self.exploration.obstacle(goal)
    }

    fn add_progress(&self, progress: &mut Progress) {
        progress.markings += self.exploration.markings();
    }
}

/// The goal as a formula of CTL, if it is temporal and has one.
fn branching(goal: &Goal) -> Option<Claim> {
    match goal {
        Goal::Ctl(claim, _) => Some(claim.clone()),
        Goal::Ltl(path, _) => as_ctl(Quantifier::Some, path),
        _ => None,
    }
}

impl Survey {
    pub fn go_on(
        &mut self,
        turn: Turn<'_, '_>,
        wants_runs: bool,
        report: &mut Report,
    ) -> Result<(), Stop> {
        let (evidence, Turn { graph, jobs, end, .. }) = (turn.evidence(Means::Explorer), turn);
        let temporal: Vec<_> =
            jobs.iter().filter_map(|job| Some((&job.goal, branching(&job.goal)?))).collect();
        let conditions: Vec<_> =
            temporal.iter().flat_map(|(_, claim)| claim.conditions()).collect();
        let counts: Vec<_> = jobs.iter().filter_map(|job| job.count()).collect();
        let mut sought: Vec<_> = jobs.iter().filter_map(|job| job.sought()).collect();
        let mut outcome = Ok(());
        while outcome.is_ok() && !(sought.is_empty() && conditions.is_empty() && counts.is_empty())
        {
            outcome = expand(graph, end);
            self.labels.update(sought.iter().chain(&conditions).copied(), &counts, graph)?;
            for condition in std::mem::take(&mut sought) {
                let Some(state) = self.labels.of(condition).and_then(|label| label.minimum())
                else {
                    sought.push(condition);
                    continue;
                };
                let run = graph.sequence(&graph.walk_to(state as Index))?;
                let evidence = Evidence { run, ..evidence.clone() };
                report.add(&Goal::Reach(condition.clone()), Finding::Holds(true), evidence);
            }
            if graph.is_complete() || graph.work() >= end {
                break;
            }
        }
        for count in counts {
            let finding = if graph.is_complete() { Finding::Bound } else { Finding::Attains };
            report.add(
                &Goal::Bound(count.clone()),
                finding(self.labels.maximum(count)),
                evidence.clone(),
            );
        }
        for condition in sought.into_iter().filter(|_| graph.is_complete()) {
            report.add(&Goal::Reach(condition.clone()), Finding::Holds(false), evidence.clone());
        }
        let is_due = graph.is_complete() || graph.expanded > 2 * self.checked || outcome.is_err();
        if is_due && !temporal.is_empty() {
            self.checked = graph.expanded;
            let mut checker = Checker::new(graph, &self.labels);
            for (goal, claim) in &temporal {
                check(&mut checker, goal, claim, wants_runs, &evidence, report)?;
            }
        }
        outcome
    }
}

/// Batches grow with the graph, so that easy goals are met early and labelling costs little.
fn expand(graph: &mut Graph<'_>, end: u64) -> Result<(), Stop> {
    let end = end.min(graph.work() + graph.len() as u64 / 4) + BATCH;
    let end = end.max(graph.work() + BATCH);
    while !graph.is_complete()
        && graph.work() < end
        && graph.expand(graph.expanded as Index, end)?
    {}
    Ok(())
}

fn check(
    checker: &mut Checker<'_, '_>,
    goal: &Goal,
    claim: &Claim,
    wants_runs: bool,
    evidence: &Evidence,
    report: &mut Report,
) -> Result<(), Fault> {
    let Some(verdict) = checker.extent(claim)?.at(0) else { return Ok(()) };
    let mut run = None;
    if wants_runs && matches!(goal, Goal::Ctl(..)) {
        let mut tracer = GraphTracer { checker, walk: Walk::default() };
        super::runs::extend(&mut tracer, claim, verdict)?;
        run = tracer.checker.graph.sequence(&tracer.walk)?;
    }
    report.add(goal, Finding::Holds(verdict), Evidence { run, ..evidence.clone() });
    Ok(())
}
