//! A firing sequence in little room.

use std::ops::Range;

use crate::hlnet::{Net, TransitionId};
use crate::trace::Binding;

#[derive(Clone, Default)]
pub(in crate::check) struct Trail {
    /// Each transition, and where its values end.
    steps: Vec<(TransitionId, usize)>,
    values: Vec<u64>,
    /// The index of the step at which a cycle starts.
    pub cycle: Option<usize>,
}

impl Trail {
    pub fn of(bindings: &[Binding], net: &Net) -> Self {
        let mut trail = Self::default();
        bindings
            .iter()
            .for_each(|binding| trail.push(binding.transition, &binding.scalars(net).raw));
        trail
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn push(&mut self, transition: TransitionId, values: &[u64]) {
        self.values.extend(values);
        self.steps.push((transition, self.values.len()));
    }

    pub fn truncate(&mut self, len: usize) {
        self.steps.truncate(len);
        self.values.truncate(self.steps.last().map_or(0, |last| last.1));
    }

    pub fn step(&self, index: usize) -> (TransitionId, &[u64]) {
        let (transition, end) = self.steps[index];
        let start = index.checked_sub(1).map_or(0, |before| self.steps[before].1);
        (transition, &self.values[start..end])
    }

    pub fn steps(&self, indices: Range<usize>) -> impl Iterator<Item = (TransitionId, &[u64])> {
        indices.map(|index| self.step(index))
    }

    pub fn iter(&self) -> impl Iterator<Item = (TransitionId, &[u64])> {
        self.steps(0..self.len())
    }

    pub fn bindings(&self, net: &Net) -> Vec<Binding> {
        let mut variables = vec![None; net.transitions().len()];
        let binding = |(transition, values): (TransitionId, &[u64])| {
            let variables =
                variables[transition.0].get_or_insert_with(|| net[transition].variables());
            Binding::new(net, transition, variables, &values.to_vec().into())
        };
        self.iter().map(binding).collect()
    }
}
