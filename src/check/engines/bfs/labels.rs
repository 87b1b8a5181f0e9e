//! The conditions that hold in each state of a graph, and the greatest values of counts.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiled::Fault;
use crate::formula::claim::Claim;
use crate::formula::count::Count;
use crate::system::{Graph, Index};

#[derive(Default)]
pub(super) struct Labels {
    /// Each covers as many states as it is long.
    conditions: FxHashMap<Claim, FixedBitSet>,
    maxima: FxHashMap<Count, Maximum>,
}

#[derive(Clone, Copy)]
struct Maximum {
    states: usize,
    value: i128,
}

impl Labels {
    pub fn of(&self, condition: &Claim) -> Option<&FixedBitSet> {
        self.conditions.get(condition)
    }

    pub fn maximum(&self, count: &Count) -> i128 {
        self.maxima[count].value
    }

    /// Brings these up to the last state. Each state is loaded once for all of them.
    pub fn update<'c>(
        &mut self,
        conditions: impl Iterator<Item = &'c Claim>,
        counts: &[&Count],
        graph: &mut Graph<'_>,
    ) -> Result<(), Fault> {
        let conditions: FxHashSet<_> = conditions.collect();
        let mut labels: Vec<_> = conditions
            .into_iter()
            .map(|it| {
                self.conditions.remove_entry(it).unwrap_or_else(|| (it.clone(), FixedBitSet::new()))
            })
            .collect();
        let unseen = Maximum { states: 0, value: i128::MIN };
        let mut maxima: Vec<_> =
            counts.iter().map(|&it| (it, *self.maxima.get(it).unwrap_or(&unseen))).collect();
        let covered = labels.iter().map(|it| it.1.len()).chain(maxima.iter().map(|it| it.1.states));
        let outcome = (covered.min().unwrap_or(0)..graph.len()).try_for_each(|state| {
            let system = graph.load(state as Index);
            for (condition, label) in labels.iter_mut().filter(|it| it.1.len() == state) {
                let holds = system.holds(condition)?;
                label.grow(state + 1);
                label.set(state, holds);
            }
            for (count, maximum) in maxima.iter_mut().filter(|it| it.1.states == state) {
                *maximum =
                    Maximum { states: state + 1, value: system.count(count)?.max(maximum.value) };
            }
            system.meter().pay(0)
        });
        self.conditions.extend(labels);
        self.maxima.extend(maxima.into_iter().map(|(count, maximum)| (count.clone(), maximum)));
        outcome
    }
}
