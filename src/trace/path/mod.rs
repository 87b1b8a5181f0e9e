//! Reads a path of the P/T net, as model checkers print it.

mod lola;
mod steps;
mod tapaal;
mod tina;
mod walk;

use std::io::Read;

use crate::source::{ReadError, Source};
use crate::unfold::Unfolding;
use steps::Steps;

/// A sequence of P/T transitions, perhaps with a cycle at its end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path {
    /// The number of each transition.
    pub steps: Vec<u64>,
    /// The index of the first step of the cycle, which takes all the steps that follow.
    pub cycle: Option<usize>,
    /// How many runs of TINA's `walk` came before this one. Each ended in a dead marking.
    pub earlier_runs: usize,
}

impl Path {
    /// Reads names separated by white space, or a path of LoLA, TINA or TAPAAL. Errors call the input `name`.
    pub fn read(
        name: &str,
        input: impl Read,
        unfolding: &Unfolding<'_>,
    ) -> Result<Self, ReadError> {
        Self::parse(&Source::read(name, input, 0)?, unfolding)
    }

    pub(crate) fn parse(source: &Source, unfolding: &Unfolding<'_>) -> Result<Self, ReadError> {
        let (mut steps, mut earlier_runs) = (Steps::new(source, unfolding), 0);
        if tapaal::printed(source) {
            tapaal::read(&mut steps)?;
        } else if lola::printed(source) {
            lola::read(&mut steps)?;
        } else if walk::printed(source) {
            walk::read(&mut steps)?;
            earlier_runs = walk::keep_last_run(&mut steps.numbers, unfolding);
        } else {
            tina::read(&mut steps)?;
        }
        // A dead marking that repeats is no cycle of firings.
        let cycle = steps.cycle.filter(|&start| start < steps.numbers.len());
        Ok(Self { steps: steps.numbers, cycle, earlier_runs })
    }
}
