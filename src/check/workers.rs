//! Runs the engines in rounds, on as many threads as are allowed.
//!
//! A round gives all the same jobs and facts, and each a number of steps. Their reports are taken in a
//! fixed order. So what is found does not depend on which thread is faster.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::alarm;
use super::answer::Progress;
use super::engine::{Engine, Report, Slice};
use super::facts::{Fact, Facts};
use super::goal::{Goal, Job};
use super::model::Model;
use crate::formula::claim::Claim;
use crate::tuning::{
    HEAD_START, LONGEST_ROUND, PATIENCE, ROUNDS_IN_FAVOUR, SHORTEST_ROUND, STACK_BYTES, USUAL_SHARE,
};

pub(super) struct Workers<'m> {
    model: &'m Model<'m>,
    all: Vec<Worker<'m>>,
    threads: usize,
    /// What an engine with the usual share has been given so far.
    pub steps: u64,
}

pub(super) struct Worker<'m> {
    engine: Box<dyn Engine + 'm>,
    has_head_start: bool,
    /// Whether it takes a binder around a temporal operator.
    takes_binders: bool,
    /// The steps that it took beyond its slices.
    debt: u64,
    rounds_in_favour: u32,
    /// Its steps since it last settled something.
    fruitless: u64,
    facts: Vec<Fact>,
}

impl<'m> Worker<'m> {
    pub fn new(engine: Box<dyn Engine + 'm>, has_head_start: bool) -> Self {
        Self {
            engine,
            has_head_start,
            takes_binders: false,
            debt: 0,
            rounds_in_favour: 0,
            fruitless: 0,
            facts: Vec::new(),
        }
    }

    #[cfg(feature = "cli")]
    pub fn external(engine: Box<dyn Engine>) -> Self {
        Self { takes_binders: true, ..Self::new(engine, true) }
    }

    fn can_decide(&self, job: &Job) -> bool {
        (self.takes_binders || !job.goal.has_temporal_binder()) && self.engine.can_decide(job)
    }

    /// Its slice of a round, once it has paid its debt.
    fn allowance(&mut self, round: u64) -> u64 {
        let favour = if self.rounds_in_favour > 0 { 2 } else { 1 };
        self.rounds_in_favour = self.rounds_in_favour.saturating_sub(1);
        let steps = (round * favour * self.engine.share()).div_ceil(USUAL_SHARE);
        let steps = if self.engine.tires() && self.fruitless > PATIENCE {
            steps.div_ceil(4)
        } else {
            steps
        };
        self.fruitless += steps;
        let paid = steps.min(self.debt);
        self.debt -= paid;
        steps - paid
    }
}

impl<'m> Workers<'m> {
    pub fn new(model: &'m Model<'m>, all: Vec<Worker<'m>>) -> Self {
        Self { model, all, threads: model.options.threads(), steps: 0 }
    }

    pub fn can_decide(&self, job: &Job) -> bool {
        self.model.options.steps.is_none_or(|most| self.steps < most)
            && self.all.iter().any(|worker| worker.can_decide(job))
    }

    pub fn lemmas(&self) -> impl Iterator<Item = Claim> {
        self.all.iter().flat_map(|worker| worker.engine.lemmas())
    }

    pub fn obstacles(&self, goal: &Goal) -> impl Iterator<Item = String> {
        self.all.iter().filter_map(|worker| worker.engine.obstacle(goal))
    }

    pub fn progress(&self) -> Progress {
        let mut progress = Progress::default();
        self.all.iter().for_each(|worker| worker.engine.add_progress(&mut progress));
        progress
    }

    /// The engine at this position has settled something.
    pub fn favour(&mut self, position: usize) {
        let worker = &mut self.all[position];
        (worker.rounds_in_favour, worker.fruitless) = (ROUNDS_IN_FAVOUR, 0);
    }

    /// Gives the facts that were found, each with the position of its engine.
    pub fn round(&mut self, jobs: &[Job], facts: &Facts, limit: Duration) -> Vec<(usize, Fact)> {
        let (model, is_first) = (self.model, self.steps == 0);
        let left = model.options.steps.map_or(u64::MAX, |most| most - self.steps);
        let round = if is_first {
            HEAD_START
        } else {
            (self.steps / 8).clamp(SHORTEST_ROUND, LONGEST_ROUND)
        };
        let round = round.min(left);
        self.steps += round;

        let has_head_start = is_first && self.all.iter().any(|worker| worker.has_head_start);
        let mut busy = Vec::new();
        for worker in self.all.iter_mut().filter(|worker| worker.has_head_start || !has_head_start)
        {
            let own: Vec<_> = jobs.iter().filter(|job| worker.can_decide(job)).collect();
            busy.extend((!own.is_empty()).then_some((worker, own)));
        }
        let (is_alone, deadline) = (busy.len() == 1, Instant::now() + limit);
        alarm::within(limit, &model.options.cancel, |cancel| {
            let with_slices = busy.into_iter().map(|(worker, jobs)| {
                let steps = worker.allowance(round);
                (worker, Slice { model, jobs, facts, steps, cancel, deadline, is_alone })
            });
            in_parallel(with_slices.filter(|(_, slice)| slice.steps > 0).collect(), self.threads);
        });
        let reports = self.all.iter_mut().enumerate();
        reports
            .flat_map(|(position, worker)| worker.facts.drain(..).map(move |it| (position, it)))
            .collect()
    }
}

fn in_parallel(mut slices: Vec<(&mut Worker<'_>, Slice<'_>)>, threads: usize) {
    // With the longest first, the threads end at about the same time.
    slices.sort_by_key(|(_, slice)| slice.steps);
    let (helpers, queue) = (threads.min(slices.len()).saturating_sub(1), Mutex::new(slices));
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).pop();
    let drain = || {
        while let Some((worker, slice)) = next().filter(|(_, slice)| !slice.cancel.is_cancelled()) {
            let mut report = Report::default();
            worker.engine.work(&slice, &mut report);
            worker.debt += report.steps.saturating_sub(slice.steps);
            worker.facts = report.facts;
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..helpers {
            // Without another thread, this one does all the work.
            _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, drain);
        }
        drain();
    });
}
