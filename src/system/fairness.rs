//! Weak and strong fairness for sets of bindings, which are also called justice and compassion.
//!
//! A set gets its number when a binding of it is first met, so sets that never fire cost nothing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::compiled::wrap;
use crate::formula::claim::{FairSets, Firing, Strength};
use crate::hlnet::TransitionId;

/// What is assumed of runs. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fairness {
    pub lines: Arc<[FairSets]>,
    /// Makes a set of each single binding.
    pub of_each_binding: Option<Strength>,
}

/// Stands for the sets that a binding is in. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FairSet {
    pub strength: Strength,
    number: u32,
}

pub(crate) struct FairLabels {
    pub fairness: Fairness,
    /// By the number of the transition, followed by its values.
    of_bindings: FxHashMap<Vec<u64>, Label>,
    key: Vec<u64>,
    /// By the number of the line, and the values of its binders.
    of_lines: FxHashMap<(usize, Vec<Option<u64>>), FairSet>,
    set_count: u32,
    of_sets: FxHashMap<Vec<FairSet>, Label>,
    sets: Vec<Vec<FairSet>>,
}

impl Label {
    /// In a walk, any edge to the target will do.
    pub const ANY: Self = Self(u32::MAX);
}

impl Fairness {
    pub fn is_assumed(&self) -> bool {
        !self.lines.is_empty() || self.of_each_binding.is_some()
    }
}

impl FairLabels {
    pub fn new(fairness: Fairness) -> Self {
        Self {
            fairness,
            of_bindings: FxHashMap::default(),
            key: Vec::new(),
            of_lines: FxHashMap::default(),
            set_count: 0,
            of_sets: FxHashMap::from_iter([(Vec::new(), Label::default())]),
            sets: vec![Vec::new()],
        }
    }

    /// About what it holds.
    pub fn bytes(&self) -> usize {
        100 * (self.of_bindings.len() + self.of_lines.len() + self.sets.len())
    }

    pub fn sets(&self, label: Label) -> &[FairSet] {
        &self.sets[label.0 as usize]
    }

    #[inline]
    pub fn label_of(&mut self, transition: TransitionId, values: &[u64]) -> Label {
        if !self.fairness.is_assumed() {
            return Label::default();
        }
        self.key.clear();
        self.key.push(transition.0 as u64);
        self.key.extend(values);
        if let Some(&label) = self.of_bindings.get(&self.key) {
            return label;
        }
        let sets = self.sets_of(transition, values);
        let label = *self.of_sets.entry(sets).or_insert_with_key(|sets| {
            self.sets.push(sets.clone());
            Label(self.sets.len() as u32 - 1)
        });
        self.of_bindings.insert(self.key.clone(), label);
        label
    }

    fn sets_of(&mut self, transition: TransitionId, values: &[u64]) -> Vec<FairSet> {
        let mut new_set = |strength| {
            self.set_count += 1;
            FairSet { strength, number: self.set_count }
        };
        let mut sets = Vec::from_iter(self.fairness.of_each_binding.map(&mut new_set));
        for (number, line) in self.fairness.lines.iter().enumerate() {
            let own = line.firings.iter().filter(|firing| firing.transition == transition);
            for bound in own.filter_map(|firing| binders_for(firing, values)) {
                sets.push(
                    *self.of_lines.entry((number, bound)).or_insert_with(|| new_set(line.strength)),
                );
            }
        }
        sets.sort_unstable();
        sets.dedup();
        sets
    }
}

/// The values of the binders under which the binding is one of `firing`.
fn binders_for(firing: &Firing, values: &[u64]) -> Option<Vec<Option<u64>>> {
    let mut bound = Vec::new();
    for (variable, colour) in &firing.fixed {
        let size = colour.domain.size;
        let unshifted = wrap(values[variable.index()] + size - colour.shift, size);
        let expected = match colour.binder {
            None => 0,
            Some(binder) => {
                bound.resize(bound.len().max(binder + 1), None);
                *bound[binder].get_or_insert(unshifted)
            }
        };
        if unshifted != expected {
            return None;
        }
    }
    Some(bound)
}
