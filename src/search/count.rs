//! Counts a group's solutions run by run, within a budget.
//!
//! A search that does not end soon is sampled first, so that a hopeless one is refused at once.

use super::Group;
use super::cursor::Cursor;
use crate::budget::{Budget, steps};
use crate::compiled::{Fault, Machine, RangeSet};

const SAMPLES: u64 = 256;

impl Group {
    pub(super) fn measure(
        &mut self,
        machine: &mut Machine,
        budget: &mut Budget,
    ) -> Result<(), Fault> {
        let count_within = |machine: &mut Machine, budget: &mut Budget| {
            machine.within(budget, |machine| self.enumerate(machine))
        };
        let mut counted =
            budget.attempt(steps::BEFORE_SAMPLING, |budget| count_within(machine, budget));
        if counted.is_none() && !budget.is_spent() && self.seems_to_fit(machine, budget) {
            counted = count_within(machine, budget);
        }
        let Some(counted) = counted else {
            budget.fall_short();
            return Err(Fault::TooManySteps);
        };
        (self.count, self.runs) = counted;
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
    fn seems_to_fit(&self, machine: &mut Machine, budget: &mut Budget) -> bool {
        let (mut candidates, mut spare) = (RangeSet::default(), Vec::new());
        let (mut estimate, mut paths, mut scatter) = (0.0, 0.0, 0.0f64);
        (machine.work, machine.work_limit) = (0, budget.left());
        while paths < SAMPLES as f64 && machine.work < steps::BEFORE_SAMPLING {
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
        budget.spend(machine.work);
        !machine.is_exhausted() && estimate / paths <= budget.left() as f64
    }
}
