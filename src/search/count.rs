//! Counts a group's solutions run by run, within a budget.

use super::Group;
use super::cursor::Cursor;
use crate::compiled::{Fault, Machine, RangeSet};

/// The most search steps for one net. A step takes a few nanoseconds.
pub(crate) const MAX_STEPS: u64 = 10_000_000_000;
/// A search that outlasts this is sampled, to see whether it can end within the budget.
const STEPS_BEFORE_SAMPLING: u64 = 20_000_000;
const SAMPLES: u64 = 256;

/// Search steps left. Counting steps and not seconds makes every outcome repeatable.
pub(crate) struct Budget(pub u64);

impl Budget {
    pub fn spend(&mut self, steps: u64) {
        self.0 = self.0.saturating_sub(steps);
    }

    /// Runs `job` with at most `most` of the steps.
    pub fn share<T>(&mut self, most: u64, job: impl FnOnce(&mut Self) -> T) -> T {
        let lent = self.0.min(most);
        let mut share = Self(lent);
        let result = job(&mut share);
        self.spend(lent - share.0);
        result
    }

    /// Runs `job`, whose searches stop when the budget is used up.
    pub fn lend<T>(&mut self, machine: &mut Machine, job: impl FnOnce(&mut Machine) -> T) -> T {
        (machine.work, machine.work_limit) = (0, self.0);
        let result = job(machine);
        self.spend(machine.work);
        result
    }
}

impl Group {
    pub(super) fn measure(
        &mut self,
        machine: &mut Machine,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let mut counted =
            Budget(budget.0.min(STEPS_BEFORE_SAMPLING)).lend(machine, |m| self.enumerate(m));
        budget.spend(machine.work);
        if counted.is_none() && budget.0 > 0 && self.seems_to_fit(machine, budget.0) {
            counted = budget.lend(machine, |machine| self.enumerate(machine));
        }
        (self.count, self.runs) = counted.ok_or(Fault::TooManySteps)?;
        Ok(())
    }

    fn enumerate(&self, machine: &mut Machine) -> Option<(u64, u64)> {
        let mut cursor = Cursor::new(self);
        let (mut count, mut runs, mut found) = (0u64, 0, cursor.rewind(machine));
        while found {
            let run = cursor.run(machine);
            (count, runs) = (count.saturating_add(run), runs + 1);
            found = cursor.advance(run, machine);
        }
        (!machine.is_exhausted()).then_some((count, runs))
    }

    /// Knuth's estimate of the size of a search tree, from scattered paths down it.
    fn seems_to_fit(&self, machine: &mut Machine, steps: u64) -> bool {
        let (mut candidates, mut spare) = (RangeSet::default(), Vec::new());
        let (mut estimate, mut paths, mut scatter) = (0.0, 0.0, 0.0f64);
        (machine.work, machine.work_limit) = (0, steps);
        while paths < SAMPLES as f64 && machine.work < STEPS_BEFORE_SAMPLING {
            paths += 1.0;
            let mut width = 1.0;
            for level in &self.levels {
                let before = machine.work;
                level.candidates(&mut candidates, machine, &mut spare);
                estimate += width * (machine.work - before) as f64;
                width *= candidates.len() as f64;
                // Multiples of the golden ratio spread evenly, and are the same in every run.
                scatter = (scatter + 0.618_033_988_749_895).fract();
                let Some(value) = candidates.nth((scatter * candidates.len() as f64) as u64) else {
                    break;
                };
                machine.values[level.variable] = value;
            }
        }
        !machine.is_exhausted() && estimate / paths <= steps as f64
    }
}
