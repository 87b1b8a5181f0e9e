//! Walks that look for markings. Each step serves every claim and record that is open.

use super::habit::length_of;
use super::walker::Walker;
use crate::budget::Cancel;
use crate::check::Means;
use crate::check::brief::{Brief, Evidence, Finding, Record};
use crate::check::motion::System;
use crate::compiled::Fault;
use crate::formula::claim::Claim;

const SHORTEST_RUN: u64 = 64;
/// A trail is kept in memory.
const LONGEST_RUN: usize = 1 << 20;

pub(in crate::check) struct Hunt<'s> {
    walker: Walker<'s>,
    runs: u64,
    /// For how many steps the run under way may go on without progress. Zero if there is none.
    patience: usize,
    pub steps: u64,
}

/// What is open during one round.
struct Quarry<'b> {
    sought: Vec<&'b Claim>,
    records: Vec<Record>,
}

impl<'s> Hunt<'s> {
    pub fn new(system: &'s System, seed: u64) -> Self {
        Self { walker: Walker::new(system, seed), runs: 0, patience: 0, steps: 0 }
    }

    pub fn go_on(
        &mut self,
        brief: &Brief,
        work: u64,
        cancel: &Cancel,
        findings: &mut Vec<Finding>,
    ) {
        let mut quarry =
            Quarry { sought: brief.sought.iter().collect(), records: brief.records.clone() };
        self.walker.runner.heed(cancel);
        let end = self.walker.runner.machine.work + work;
        while self.walker.runner.machine.work < end && !quarry.is_empty() && !cancel.is_cancelled()
        {
            // A run that meets a limit is no witness, and says nothing of the next run.
            if self.step(&mut quarry, findings).is_err() {
                self.patience = 0;
            }
        }
        findings.extend(quarry.records.into_iter().map(Finding::Seen));
    }

    fn step(&mut self, quarry: &mut Quarry<'_>, findings: &mut Vec<Finding>) -> Result<(), Fault> {
        let walker = &mut self.walker;
        let (length, progress) = (walker.trail.len(), walker.last_progress);
        if self.patience == 0
            || length - progress > self.patience + progress / 2
            || length == LONGEST_RUN
        {
            self.runs += 1;
            self.patience = length_of(self.runs, SHORTEST_RUN) as usize;
            let goal = quarry.goal(walker);
            walker.restart(goal);
        }
        if !walker.step()? {
            self.patience = 0;
            return Ok(());
        }
        self.steps += 1;
        for record in &mut quarry.records {
            let value = walker.runner.count(&record.count)?;
            if value > record.value {
                (record.value, walker.last_progress) = (value, walker.trail.len());
            }
        }
        for index in (0..quarry.sought.len()).rev() {
            if walker.runner.holds(quarry.sought[index])? {
                let evidence = Evidence::of(Means::Walk, Some(walker.trail.clone()));
                findings.push(Finding::Reached(quarry.sought.remove(index).clone(), evidence));
            }
        }
        Ok(())
    }
}

impl Quarry<'_> {
    fn is_empty(&self) -> bool {
        self.sought.is_empty() && self.records.is_empty()
    }

    /// One run in three has none.
    fn goal(&self, walker: &mut Walker<'_>) -> Option<Claim> {
        if walker.rng.u32(..3) == 0 {
            return None;
        }
        let index = walker.rng.usize(..self.sought.len() + self.records.len());
        let Some(record) = index.checked_sub(self.sought.len()).map(|index| &self.records[index])
        else {
            return Some(self.sought[index].clone());
        };
        // A goal just past the record would be met, and then lead no further.
        Record { value: record.value + (1 << 40), ..record.clone() }.broken()
    }
}
