//! Symbolic model checking. Several orders of the levels compete, and the first to finish saturation stays.
//!
//! Each order has a thread, only so that it can be paused in the middle of a recursion. One runs at a time.

mod assignment;
mod checker;
mod fibre;
mod tracer;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::unfolder::Unfolder;
use crate::check::answer::Means;
use crate::check::engine::{Engine, Report, Slice};
use crate::check::facts::Evidence;
use crate::check::goal::{Goal, Job, Need};
use crate::check::model::Model;
use crate::compiled::Machine;
use crate::mdd::{Halt, Recipe};
use crate::system::plain::PlainNet;
use crate::tuning::{FIRST_TURN, USUAL_SHARE};
use assignment::{Answer, Assignment};
use fibre::Fibre;

pub(super) struct Symbolic<'m> {
    model: &'m Model<'m>,
    unfolder: Unfolder,
    net: Option<Arc<PlainNet>>,
    /// Those that have not been started, the next one last.
    recipes: Vec<Recipe>,
    fibres: Vec<Fibre>,
    done: FxHashSet<Assignment>,
    /// Why the last order has ended.
    halt: Option<Halt>,
}

impl<'m> Symbolic<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        let (unfolder, net, recipes, fibres, done, halt) = Default::default();
        Self { model, unfolder, net, recipes, fibres, done, halt }
    }

    fn assignment(&self, job: &Job) -> Assignment {
        // A marking that can be reached is never shown without its path.
        let wants_run = job.need == Need::Run
            || self.model.options.wants_witnesses && matches!(job.goal, Goal::Reach(_));
        Assignment { goal: job.goal.clone(), wants_run }
    }

    fn has_failed(&self) -> bool {
        self.halt.is_some() && self.fibres.is_empty() && self.recipes.is_empty()
    }

    /// The one that is furthest gets half of the steps, and the others share the rest.
    fn next_fibre(&mut self, net: &Arc<PlainNet>) -> Option<usize> {
        if let Some(finished) = self.fibres.iter().position(Fibre::is_saturated) {
            self.fibres = vec![self.fibres.swap_remove(finished)];
            self.recipes.clear();
        }
        if let Some(recipe) = self.recipes.pop() {
            self.fibres.extend(Fibre::start(recipe, net, self.model));
            self.halt = self.halt.or(self.fibres.is_empty().then_some(Halt::Memory));
        }
        let leader = self.fibres.iter().map(|fibre| fibre.progress).fold(0.0, f64::max);
        let weight = |fibre: &Fibre| {
            if fibre.progress == leader { self.fibres.len().div_ceil(2) as u64 } else { 1 }
        };
        (0..self.fibres.len()).min_by_key(|&at| self.fibres[at].work / weight(&self.fibres[at]))
    }

    fn report(
        &mut self,
        Answer { assignment, finding, events }: Answer,
        net: &PlainNet,
        report: &mut Report,
    ) {
        let coloured = (self.model.net, &self.model.rules);
        let run = events.and_then(|(events, cycle)| {
            net.lift(&events, cycle, coloured, &mut Machine::new(0)).ok()?
        });
        let means =
            [Means::Diagrams].into_iter().chain(Means::of_reduction(&net.lineage)).collect();
        finding.into_iter().for_each(|it| {
            report.add(
                &assignment.goal,
                it,
                Evidence { means: Vec::clone(&means), run: run.clone(), invariants: Vec::new() },
            )
        });
        self.done.insert(assignment);
    }
}

impl Engine for Symbolic<'_> {
    fn can_decide(&self, job: &Job) -> bool {
        let is_mine =
            job.need == Need::Verdict || job.need == Need::Run && matches!(job.goal, Goal::Ctl(..));
        is_mine
            && !self.model.net.has_priorities()
            && !self.has_failed()
            && self.unfolder.takes(&job.goal)
            && !self.done.contains(&self.assignment(job))
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        let may_reduce = slice.jobs.iter().all(|job| job.goal != Goal::StateSpace);
        let Some(net) = self.unfolder.net(&slice.jobs, may_reduce, slice, report) else { return };
        if !self.net.as_ref().is_some_and(|old| Arc::ptr_eq(old, &net)) {
            (self.recipes, self.net) = (Recipe::all(self.model.net, &net), Some(Arc::clone(&net)));
            self.recipes.reverse();
            self.fibres.clear();
        }
        let mut open: Vec<_> = slice.jobs.iter().map(|job| self.assignment(job)).collect();
        while report.steps < slice.steps && !open.is_empty() && !slice.cancel.is_cancelled() {
            let Some(at) = self.next_fibre(&net) else { break };
            let steps = (slice.steps - report.steps).min(FIRST_TURN.max(self.fibres[at].work / 8));
            let outcome = self.fibres[at].resume(&open, steps, slice.cancel);
            report.steps += outcome.steps.max(1);
            for answer in outcome.answers {
                open.retain(|assignment| *assignment != answer.assignment);
                self.report(answer, &net, report);
            }
            if outcome.halt.is_some() {
                self.halt = outcome.halt;
                self.fibres.remove(at);
            }
        }
        if self.has_failed() {
            (self.unfolder, self.net) = Default::default();
        }
    }

    fn share(&self) -> u64 {
        if self.fibres.iter().any(Fibre::is_saturated) { 6 * USUAL_SHARE } else { 3 * USUAL_SHARE }
    }

    fn obstacle(&self, _: &Goal) -> Option<String> {
        let cause = if self.halt == Some(Halt::Overflow) {
            "a count of tokens overflowed"
        } else {
            "memory ran out"
        };
        self.has_failed().then(|| cause.to_owned())
    }
}
