//! Counts a group's solutions run by run, within a budget.
//!
//! A search that does not end soon is sampled first, so that a hopeless one is refused at once.

use super::Group;
use super::cursor::{Cursor, Landmark};
use crate::budget::{Budget, steps};
use crate::compiled::{Fault, Machine, RangeSet};

const SAMPLES: u64 = 256;
/// Whenever there are this many landmarks, every other one is dropped.
const MAX_LANDMARKS: usize = 2048;
const FEWEST_RUNS_BETWEEN_LANDMARKS: u64 = 64;

#[derive(Default)]
struct Census {
    count: u64,
    runs: u64,
    landmarks: Vec<Landmark>,
}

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
        let needs_more_steps = counted.is_none() && machine.limit_met == Fault::TooManySteps;
        if needs_more_steps && !budget.is_spent() && self.seems_to_fit(machine, budget) {
            counted = count_within(machine, budget);
        }
        let Some(counted) = counted else {
            budget.fall_short();
            return Err(machine.limit_met);
        };
        Census { count: self.count, runs: self.runs, landmarks: self.landmarks } = counted;
        Ok(())
    }

    fn enumerate(&self, machine: &mut Machine) -> Option<Census> {
        let (mut cursor, mut census) = (Cursor::new(self), Census::default());
        // A power of two.
        let mut spacing = FEWEST_RUNS_BETWEEN_LANDMARKS;
        let mut found = cursor.rewind(machine);
        while found {
            census.runs += 1;
            if census.runs & (spacing - 1) == 0 {
                census.landmarks.push(cursor.landmark(machine));
                if census.landmarks.len() == MAX_LANDMARKS {
                    census.landmarks = census.landmarks.into_iter().skip(1).step_by(2).collect();
                    spacing *= 2;
                }
            }
            let run = cursor.run(machine);
            census.count = census.count.saturating_add(run);
            found = cursor.advance(run, machine);
        }
        (!machine.is_exhausted()).then_some(census)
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
                let lattice = level.candidates(&mut candidates, machine, &mut spare);
                let count = lattice.len(&candidates) as f64;
                estimate += width * (machine.work - before) as f64;
                width *= count;
                // Multiples of the golden ratio spread evenly, and are the same in every run.
                scatter = (scatter + 0.618_033_988_749_895).fract();
                let Some(value) = lattice.nth(&candidates, (scatter * count) as u64) else {
                    break;
                };
                machine.values[level.variable] = value;
            }
        }
        budget.spend(machine.work);
        !machine.is_exhausted() && estimate / paths <= budget.left() as f64
    }
}
