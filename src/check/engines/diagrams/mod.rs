//! Symbolic model checking.
//!
//! Each order of the levels has a thread, only so that it can be paused in the middle of a recursion. One runs at a time.

mod assignment;
mod checker;
mod fibre;
mod race;
mod tracer;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::unfolder::Unfolder;
use crate::check::answer::Means;
use crate::check::engine::{Engine, Report, Slice};
use crate::check::facts::Evidence;
use crate::check::goal::{Goal, Job, Need};
use crate::check::model::Model;
use crate::check::options::Using;
use crate::compiled::Machine;
use crate::hlnet::Factored;
use crate::mdd::Halt;
use crate::system::plain::PlainNet;
use crate::tuning::{MOST_UNFACTORED_BINDINGS, USUAL_SHARE};
use assignment::{Answer, Assignment};
use race::Race;

/// What the relations are built from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Basis {
    Unfolding,
    /// The factors of the transitions. That serves only to count, and only where it saves much.
    Factors,
}

pub(super) struct Symbolic<'m> {
    model: &'m Model<'m>,
    basis: Basis,
    unfolder: Unfolder,
    race: Option<Race>,
    done: FxHashSet<Assignment>,
    failure: Option<Halt>,
    is_counting: bool,
}

impl<'m> Symbolic<'m> {
    pub fn new(model: &'m Model<'m>, basis: Basis) -> Self {
        let (unfolder, race, done, failure) = Default::default();
        Self { model, basis, unfolder, race, done, failure, is_counting: false }
    }

    fn factored(&self) -> Option<&'m Factored> {
        if self.basis == Basis::Factors { self.model.factored() } else { None }
    }

    /// Factors hide which places belong together, which makes for worse orders. So a small net is
    /// unfolded. If only diagrams are asked for, it is counted both ways.
    fn suits(&self, goal: &Goal) -> bool {
        if *goal != Goal::StateSpace || self.model.factored().is_none() {
            return self.basis == Basis::Unfolding;
        }
        let is_large = self.model.bindings() > MOST_UNFACTORED_BINDINGS;
        match self.basis {
            Basis::Unfolding => !is_large,
            Basis::Factors => is_large || self.model.options.using == Using::Diagrams,
        }
    }

    fn assignment(&self, job: &Job) -> Assignment {
        // A marking that can be reached is never shown without its path.
        let wants_run = job.need == Need::Run
            || self.model.options.wants_witnesses && matches!(job.goal, Goal::Reach(_));
        Assignment { goal: job.goal.clone(), wants_run }
    }

    fn report(&mut self, answer: Answer, net: &PlainNet, report: &mut Report) {
        if let Some(finding) = answer.finding {
            let coloured = (self.model.net, &self.model.rules);
            let run = answer.events.and_then(|(events, cycle)| {
                net.lift(&events, cycle, coloured, &mut Machine::new(0)).ok()?
            });
            let mut evidence = Evidence::of(Means::Diagrams, run);
            evidence.means.extend(Means::of_reduction(&net.lineage));
            evidence.means.extend(self.factored().map(|_| Means::Factoring));
            report.add(&answer.assignment.goal, finding, evidence);
        }
        self.done.insert(answer.assignment);
    }
}

impl Engine for Symbolic<'_> {
    fn can_decide(&self, job: &Job) -> bool {
        let is_mine =
            job.need == Need::Verdict || job.need == Need::Run && matches!(job.goal, Goal::Ctl(..));
        is_mine
            && self.suits(&job.goal)
            && !self.model.net.has_priorities()
            && self.failure.is_none()
            && self.unfolder.takes(&job.goal)
            && !self.done.contains(&self.assignment(job))
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        let (model, factored) = (self.model, self.factored());
        let coloured = factored.map_or(model.net, |factored| &factored.net);
        self.is_counting = slice.jobs.iter().any(|job| job.goal == Goal::StateSpace);
        let may_reduce = !self.is_counting;
        let Some(net) = self.unfolder.net(coloured, &slice.jobs, may_reduce, slice, report) else {
            return;
        };
        let earlier = self.race.take().filter(|race| Arc::ptr_eq(&race.net, &net));
        let mut race = earlier.unwrap_or_else(|| {
            Race::new(Arc::clone(&net), factored.map(|it| it.products.clone()), model)
        });
        let mut open: Vec<_> = slice.jobs.iter().map(|job| self.assignment(job)).collect();
        while report.steps < slice.steps && !open.is_empty() && !slice.cancel.is_cancelled() {
            let outcome = race.turn(&open, slice.steps - report.steps, slice.cancel, model);
            report.steps += outcome.steps.max(1);
            for answer in outcome.answers {
                open.retain(|assignment| *assignment != answer.assignment);
                self.report(answer, &net, report);
            }
            if let Some(halt) = race.failure() {
                (self.failure, self.unfolder) = (Some(halt), Unfolder::default());
                return;
            }
        }
        self.race = Some(race);
    }

    fn share(&self) -> u64 {
        let is_promising = self.is_counting || self.race.as_ref().is_some_and(Race::is_won);
        if is_promising { 8 * USUAL_SHARE } else { 4 * USUAL_SHARE }
    }

    fn obstacle(&self, _: &Goal) -> Option<String> {
        let cause = match self.failure? {
            Halt::Overflow => "a count of tokens overflowed",
            _ => "memory ran out",
        };
        Some(cause.to_owned())
    }
}
