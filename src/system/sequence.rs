//! A firing sequence in little room.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::hlnet::{Net, TransitionId};
use crate::trace::Binding;
use crate::tuning::MOST_UNROLLED_STEPS;

#[derive(Clone, Default)]
pub(crate) struct Sequence {
    /// Each transition, and where its values end.
    steps: Vec<(TransitionId, usize)>,
    values: Vec<u64>,
    /// The index of the step at which a cycle starts.
    pub cycle: Option<usize>,
}

impl Sequence {
    /// Follows a run of a reduced system, and goes round its cycle until the real marking comes back.
    /// `take` appends the real step for the one with this index, and gives the digest of the marking after it.
    pub fn unrolled<E>(
        steps: usize,
        cycle: Option<usize>,
        mut take: impl FnMut(usize, &mut Self) -> Result<Option<u64>, E>,
    ) -> Result<Option<Self>, E> {
        let (mut real, mut digest, mut rounds) = (Self::default(), 0, FxHashMap::default());
        let mut indices = 0..cycle.unwrap_or(steps);
        while real.len() <= steps.max(MOST_UNROLLED_STEPS) {
            for index in indices {
                let Some(next) = take(index, &mut real)? else { return Ok(None) };
                digest = next;
            }
            real.cycle = rounds.insert(digest, real.len());
            match cycle {
                Some(start) if real.cycle.is_none() => indices = start..steps,
                _ => return Ok(Some(real)),
            }
        }
        Ok(None)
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
