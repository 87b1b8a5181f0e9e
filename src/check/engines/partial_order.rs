//! Partial-order reduction: the exhaustive searches, on the graph that stubborn sets leave for one goal.
//!
//! A search cannot serve two goals, so the goals take turns, each with four times the steps of its last.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bfs::Survey;
use super::exploration::Turn;
use super::ltl::Check;
use super::unfolder::Unfolder;
use crate::check::answer::Means;
use crate::check::engine::{Engine, Report, Slice};
use crate::check::goal::{Goal, Job, Need};
use crate::check::model::Model;
use crate::check::simplify::lost_goal_of;
use crate::formula::claim::Claim;
use crate::system::plain::{Kept, PlainNet, Stubborn};
use crate::system::{Fairness, Graph, Stop};
use crate::tuning::{FIRST_TURN, USUAL_SHARE};

pub(super) struct PartialOrder<'m> {
    model: &'m Model<'m>,
    unfolder: Unfolder,
    attempt: Option<Attempt<'m>>,
    /// The steps of each goal's next turn. `None` once it has been given up.
    turns: FxHashMap<Goal, Option<u64>>,
}

struct Attempt<'m> {
    goal: Goal,
    graph: Graph<'m>,
    search: Search,
}

enum Search {
    BreadthFirst(Survey),
    Product(Box<Check>),
}

/// The `p` of `EF p`, or of `EF !EF p`, which is the negation of `AG EF p`.
fn target_of(goal: &Goal) -> Option<&Claim> {
    match goal {
        Goal::Reach(condition) => Some(condition),
        Goal::Ctl(claim, _) => lost_goal_of(claim),
        _ => None,
    }
}

impl Engine for PartialOrder<'_> {
    fn can_decide(&self, job: &Job) -> bool {
        let is_kept = target_of(&job.goal).is_some()
            || matches!(&job.goal, Goal::Ltl(path, _) if !path.has_next());
        is_kept
            && job.need == Need::Verdict
            && !self.model.net.has_priorities()
            && self.unfolder.takes(&job.goal)
            && self.turns.get(&job.goal) != Some(&None)
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        let Some(net) = self.unfolder.net(slice.model.net, &slice.jobs, true, slice, report) else {
            return;
        };
        let mut open = slice.jobs.clone();
        self.attempt.take_if(|attempt| open.iter().all(|job| job.goal != attempt.goal));
        while report.steps < slice.steps && !slice.cancel.is_cancelled() {
            let turn_of =
                |job: &&Job| self.turns.get(&job.goal).map_or(Some(FIRST_TURN), |&steps| steps);
            let is_current =
                |job: &&Job| self.attempt.as_ref().is_some_and(|it| it.goal == job.goal);
            let Some(job) = open.iter().copied().min_by_key(|job| (!is_current(job), turn_of(job)))
            else {
                return;
            };
            let (turn, facts) = (turn_of(&job).unwrap_or(0), report.facts.len());
            match self.go_on(job, &net, slice, report) {
                Ok(work) if report.facts.len() == facts => {
                    if work > turn {
                        self.turns.insert(job.goal.clone(), Some(4 * turn));
                        self.attempt.take_if(|_| open.len() > 1);
                    }
                }
                Err(_) if slice.cancel.is_cancelled() => {}
                _ => {
                    open.retain(|other| other.goal != job.goal);
                    self.turns.insert(job.goal.clone(), None);
                    self.attempt = None;
                }
            }
        }
    }

    /// Where the sets leave many edges, the other searches do as well.
    fn share(&self) -> u64 {
        let is_poor = |Attempt { graph, .. }: &Attempt<'_>| {
            graph.len() > 256 && 2 * graph.len() > 3 * graph.expanded
        };
        if self.attempt.as_ref().is_some_and(is_poor) { 1 } else { USUAL_SHARE / 2 }
    }
}

impl<'m> PartialOrder<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        Self { model, unfolder: Unfolder::default(), attempt: None, turns: FxHashMap::default() }
    }

    /// Gives all the work that the attempt has had.
    fn go_on(
        &mut self,
        job: &Job,
        net: &Arc<PlainNet>,
        slice: &Slice<'_>,
        report: &mut Report,
    ) -> Result<u64, Stop> {
        let (mut attempt, start) = match self.attempt.take() {
            Some(mut attempt) => {
                let start = attempt.graph.work();
                (attempt, start)
            }
            None => (self.start(&job.goal, net)?, 0),
        };
        let Attempt { graph, search, goal } = &mut attempt;
        graph.heed(slice.cancel);
        let steps = slice.steps.saturating_sub(report.steps).min(FIRST_TURN);
        let reductions =
            [Means::StubbornSets].into_iter().chain(Means::of_reduction(&net.lineage)).collect();
        let mut turn =
            Turn { end: graph.work() + steps, graph, is_fresh: false, jobs: &[job], reductions };
        let outcome = match search {
            Search::BreadthFirst(survey) => {
                survey.go_on(turn, slice.model.options.wants_witnesses, report)
            }
            Search::Product(check) => check.go_on(goal, &mut turn, steps, slice, report),
        };
        let work = attempt.graph.work();
        report.steps += (work - start).max(steps / 16).max(1);
        self.attempt = Some(attempt);
        outcome.map(|()| work)
    }

    fn start(&self, goal: &Goal, net: &Arc<PlainNet>) -> Result<Attempt<'m>, Stop> {
        let predicate = |claim| net.predicate(claim).ok_or(crate::compiled::Fault::TooManyTokens);
        let (kept, search) = match (target_of(goal), goal) {
            (None, Goal::Ltl(path, _)) => {
                let mut visible = Vec::new();
                for condition in path.conditions() {
                    predicate(condition)?
                        .for_each_place(net, true, &mut |place, _| visible.push(place));
                }
                (Kept::Runs(visible), Search::Product(Box::new(Check::new(path))))
            }
            (target, _) => (
                Kept::Reach(predicate(target.unwrap_or(&Claim::Truth(true)))?),
                Search::BreadthFirst(Survey::default()),
            ),
        };
        let system = Stubborn::new((self.model.net, &self.model.rules), Arc::clone(net), kept);
        let edges = (!matches!(goal, Goal::Reach(_))).then(Fairness::default);
        Ok(Attempt {
            goal: goal.clone(),
            graph: Graph::new(Box::new(system), edges.as_ref(), &self.model.memory)?,
            search,
        })
    }
}
