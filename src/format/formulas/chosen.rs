//! Finds the P/T transitions in which some variables have given values, without a search for each question.
//!
//! The values are read as one number, the key. Along a run of bindings it grows by a steady step,
//! so one pass over the runs gives a small table.

use std::ops::Range;

use crate::compiled::{PerVar, Var};
use crate::formula::claim::Firing;
use crate::hlnet::Digit;
use crate::unfold::Prepared;

pub(super) struct Chosen {
    /// Least significant last.
    variables: Vec<(Var, Digit)>,
    /// By their first keys.
    runs: Vec<Run>,
}

/// Consecutive P/T transitions.
struct Run {
    key: u64,
    step: u64,
    first: u64,
    len: u64,
    /// The greatest key in this run and those before it.
    reach: u64,
}

impl Chosen {
    /// For the variables of `firing`, whose transition must have a binding.
    pub fn new(prepared: &Prepared, firing: &Firing) -> Self {
        let mut chosen = Self { variables: Vec::new(), runs: Vec::new() };
        let mut first = 0;
        prepared.for_each_run(|machine, len| {
            if first == 0 {
                // With the variable that moves last, the keys of two runs seldom interleave.
                let mut fixed = firing.fixed.clone();
                fixed.sort_by_key(|&(variable, _)| machine.strides[variable] > 0);
                let digits = Digit::all(fixed.iter().map(|(_, colour)| colour.domain.size));
                chosen.variables =
                    fixed.iter().map(|&(variable, _)| variable).zip(digits).collect();
            }
            let step = if len > 1 { chosen.key_of(&machine.strides) } else { 0 };
            chosen.add(Run { key: chosen.key_of(&machine.values), step, first, len, reach: 0 });
            first += len;
        });
        chosen.runs.sort_unstable_by_key(|run| (run.key, run.first));
        let mut reach = 0;
        for run in &mut chosen.runs {
            reach = run.last_key().max(reach);
            run.reach = reach;
        }
        chosen
    }

    fn key_of(&self, values: &PerVar<u64>) -> u64 {
        self.variables.iter().map(|&(variable, digit)| values[variable] * digit.stride).sum()
    }

    /// Short runs often go on with the step of those before them.
    fn add(&mut self, run: Run) {
        if let Some(last) = self.runs.last_mut()
            && let Some(step) = run.key.checked_sub(last.last_key())
            && [&*last, &run].iter().all(|it| it.len == 1 || it.step == step)
        {
            (last.step, last.len) = (step, last.len + run.len);
        } else {
            self.runs.push(run);
        }
    }

    /// Their positions among the P/T transitions of the coloured one, in order.
    pub fn positions(&self, firing: &Firing, bound: &[u64]) -> Vec<Range<u64>> {
        let value = |variable| {
            firing.fixed.iter().find(|it| it.0 == variable).map_or(0, |it| it.1.value(bound))
        };
        let key: u64 =
            self.variables.iter().map(|&(variable, digit)| value(variable) * digit.stride).sum();
        let started = &self.runs[..self.runs.partition_point(|run| run.key <= key)];
        let mut found: Vec<_> = started
            .iter()
            .rev()
            .take_while(|run| run.reach >= key)
            .filter_map(|run| run.with(key))
            .collect();
        found.sort_unstable_by_key(|range| range.start);
        found
    }
}

impl Run {
    fn last_key(&self) -> u64 {
        self.key + self.step * (self.len - 1)
    }

    fn with(&self, key: u64) -> Option<Range<u64>> {
        let distance = key - self.key;
        if self.step == 0 {
            return (distance == 0).then_some(self.first..self.first + self.len);
        }
        let position = self.first + distance / self.step;
        (distance.is_multiple_of(self.step) && key <= self.last_key())
            .then_some(position..position + 1)
    }
}
