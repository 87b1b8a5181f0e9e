//! Walks that look for markings. Each step serves every condition and count that is open.

use super::strategy::length_of;
use super::walker::Walker;
use crate::check::answer::{Means, Progress};
use crate::check::engine::{Engine, Report, Slice};
use crate::check::facts::{Evidence, Finding};
use crate::check::goal::{Goal, Job, above};
use crate::check::model::Model;
use crate::compiled::Fault;
use crate::formula::claim::Claim;
use crate::formula::count::Count;
use crate::tuning::{SHORTEST_RUN, USUAL_SHARE};

pub(in crate::check) struct Reachability {
    walker: Walker,
    runs: u64,
    /// For how many steps the run under way may go on without progress. Zero if there is none.
    patience: usize,
    steps: u64,
}

/// What is open during one slice.
struct Targets<'s> {
    sought: Vec<&'s Claim>,
    /// Each count, with the greatest value that it has been seen to have.
    records: Vec<(&'s Count, i128)>,
}

impl Engine for Reachability {
    fn can_decide(&self, job: &Job) -> bool {
        job.sought().is_some() || job.count().is_some()
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        let counts = slice.jobs.iter().filter_map(|job| job.count());
        let mut targets = Targets {
            sought: slice.jobs.iter().filter_map(|job| job.sought()).collect(),
            records: counts.map(|count| (count, slice.facts.record(count))).collect(),
        };
        self.walker.game.heed(slice.cancel);
        let start = self.walker.game.machine.work;
        while report.steps < slice.steps && !targets.is_empty() && !slice.cancel.is_cancelled() {
            // A run that meets a limit is no witness, and says nothing of the next run.
            if self.step(&mut targets, report).is_err() {
                self.patience = 0;
            }
            report.steps = self.walker.game.machine.work - start;
        }
        for (count, value) in targets.records {
            report.add(
                &Goal::Bound(count.clone()),
                Finding::Attains(value),
                Evidence::of(Means::Walk, None),
            );
        }
    }

    fn share(&self) -> u64 {
        5 * USUAL_SHARE
    }

    fn tires(&self) -> bool {
        true
    }

    fn add_progress(&self, progress: &mut Progress) {
        progress.steps += self.steps;
    }
}

impl Reachability {
    pub fn new(model: &Model<'_>, seed: u64) -> Self {
        Self { walker: Walker::new(&model.rules, seed), runs: 0, patience: 0, steps: 0 }
    }

    fn step(&mut self, targets: &mut Targets<'_>, report: &mut Report) -> Result<(), Fault> {
        let walker = &mut self.walker;
        if self.patience == 0 || walker.is_stuck(self.patience) {
            self.runs += 1;
            self.patience = length_of(self.runs, SHORTEST_RUN) as usize;
            let goal = targets.goal(walker);
            walker.restart(goal);
        }
        if !walker.step()? {
            self.patience = 0;
            return Ok(());
        }
        self.steps += 1;
        for (count, record) in &mut targets.records {
            let value = walker.game.count(count)?;
            if value > *record {
                (*record, walker.last_progress) = (value, walker.run.len());
            }
        }
        for index in (0..targets.sought.len()).rev() {
            if walker.game.holds(targets.sought[index])? {
                let goal = Goal::Reach(targets.sought.remove(index).clone());
                report.add(
                    &goal,
                    Finding::Holds(true),
                    Evidence::of(Means::Walk, Some(walker.run.clone())),
                );
            }
        }
        Ok(())
    }
}

impl Targets<'_> {
    fn is_empty(&self) -> bool {
        self.sought.is_empty() && self.records.is_empty()
    }

    /// One run in three has none.
    fn goal(&self, walker: &mut Walker) -> Option<Claim> {
        if walker.rng.u32(..3) == 0 {
            return None;
        }
        let index = walker.rng.usize(..self.sought.len() + self.records.len());
        let Some((count, record)) =
            index.checked_sub(self.sought.len()).map(|index| self.records[index])
        else {
            return Some(self.sought[index].clone());
        };
        // A goal just past the record would be met, and then lead no further.
        above(count, record + (1 << 40))
    }
}
