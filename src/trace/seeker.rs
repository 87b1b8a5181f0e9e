//! From the number of a P/T transition to its binding. Numbers are arithmetic, so nothing is enumerated.

use crate::compiled::PerVar;
use crate::hlnet::TransitionId;
use crate::unfold::{Runs, Unfolding};

pub(super) struct Seeker<'u> {
    pub unfolding: &'u Unfolding<'u>,
    /// Kept because seeking forward is cheaper than starting over.
    runs: Option<(TransitionId, Runs<'u>)>,
}

impl<'u> Seeker<'u> {
    pub fn new(unfolding: &'u Unfolding<'u>) -> Self {
        Self { unfolding, runs: None }
    }

    pub fn seek(&mut self, number: u64) -> Option<(TransitionId, PerVar<u64>)> {
        let unfolding = self.unfolding;
        let transition =
            (number < unfolding.transition_count()).then(|| unfolding.transition_at(number))?;
        self.runs.take_if(|(current, _)| *current != transition);
        let (_, runs) = self
            .runs
            .get_or_insert_with(|| (transition, Runs::new(&unfolding.prepared[transition.0])));
        runs.seek(number - unfolding.transitions_of(transition).start);
        Some((transition, runs.values().clone()))
    }
}
