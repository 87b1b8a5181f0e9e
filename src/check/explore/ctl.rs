//! CTL on a graph that may be incomplete.
//!
//! Each formula has two sets of markings: where it surely holds, and where it may. A marking that
//! has not been expanded may have any successors, or none. On a complete graph the two are equal.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::graph::Edges;
use crate::formula::claim::{Claim, Junction, Quantifier, Temporal};

pub(super) struct Checker<'g> {
    markings: usize,
    forward: &'g Edges,
    backward: Edges,
    /// For each condition, the markings in which it holds.
    labels: &'g FxHashMap<Claim, FixedBitSet>,
}

#[derive(Clone)]
struct Extent {
    sure: FixedBitSet,
    possible: FixedBitSet,
}

impl Extent {
    fn negated(mut self) -> Self {
        self.sure.toggle_range(..);
        self.possible.toggle_range(..);
        Self { sure: self.possible, possible: self.sure }
    }

    fn joined(self, junction: Junction, other: Self) -> Self {
        let join = |own: &FixedBitSet, other| {
            if junction == Junction::All { own & other } else { own | other }
        };
        Self {
            sure: join(&self.sure, &other.sure),
            possible: join(&self.possible, &other.possible),
        }
    }
}

impl<'g> Checker<'g> {
    pub fn new(
        markings: usize,
        forward: &'g Edges,
        labels: &'g FxHashMap<Claim, FixedBitSet>,
    ) -> Self {
        Self { markings, forward, backward: forward.reversed(markings), labels }
    }

    pub fn verdict(&self, claim: &Claim) -> Option<bool> {
        let Extent { sure, possible } = self.extent(claim);
        (sure[0] == possible[0]).then_some(sure[0])
    }

    fn everywhere(&self) -> Extent {
        let none = FixedBitSet::with_capacity(self.markings);
        Extent { sure: none.clone(), possible: none }.negated()
    }

    fn extent(&self, claim: &Claim) -> Extent {
        if let Some(label) = self.labels.get(claim).filter(|label| label.len() == self.markings) {
            return Extent { sure: label.clone(), possible: label.clone() };
        }
        match claim {
            Claim::Not(operand) => self.extent(operand).negated(),
            Claim::Joined(junction, operands) => {
                let neutral = if junction.neutral() {
                    self.everywhere()
                } else {
                    self.everywhere().negated()
                };
                operands
                    .iter()
                    .fold(neutral, |all, operand| all.joined(*junction, self.extent(operand)))
            }
            Claim::Same(both) => {
                let [first, second] = both.each_ref().map(|operand| self.extent(operand));
                let neither = first.clone().joined(Junction::Any, second.clone()).negated();
                first.joined(Junction::All, second).joined(Junction::Any, neither)
            }
            Claim::Paths(quantifier, path) => self.of_paths(*quantifier, path),
            _ => unreachable!("every condition has a label"),
        }
    }

    fn of_paths(&self, quantifier: Quantifier, path: &Claim) -> Extent {
        match path {
            Claim::Temporal(Temporal::Next, operand) if quantifier == Quantifier::Some => {
                self.before(self.extent(operand))
            }
            Claim::Temporal(Temporal::Next, operand) => {
                self.before(self.extent(operand).negated()).negated()
            }
            Claim::Temporal(Temporal::Finally, goal) => {
                self.until(quantifier, self.everywhere(), self.extent(goal))
            }
            Claim::Temporal(Temporal::Globally, kept) => self
                .until(quantifier.dual(), self.everywhere(), self.extent(kept).negated())
                .negated(),
            Claim::Until(both) => {
                self.until(quantifier, self.extent(&both[0]), self.extent(&both[1]))
            }
            _ => unreachable!("in CTL a temporal operator follows each quantifier"),
        }
    }

    /// `EX`
    fn before(&self, Extent { sure, possible }: Extent) -> Extent {
        let [sure, mut possible] = [sure, possible].map(|targets| {
            let mut sources = FixedBitSet::with_capacity(self.markings);
            sources.extend(targets.ones().flat_map(|target| self.backward.of(target)));
            sources
        });
        possible.insert_range(self.forward.len()..);
        Extent { sure, possible }
    }

    fn until(&self, quantifier: Quantifier, before: Extent, mut goal: Extent) -> Extent {
        let unexpanded =
            (self.forward.len()..self.markings).filter(|&index| before.possible[index]);
        goal.possible.extend(unexpanded);
        let sure = self.spread(quantifier, &before.sure, goal.sure);
        if self.forward.len() == self.markings {
            return Extent { possible: sure.clone(), sure };
        }
        Extent { sure, possible: self.spread(quantifier, &before.possible, goal.possible) }
    }

    /// Adds the `allowed` markings that have a successor in the set, and for `All` no other.
    fn spread(
        &self,
        quantifier: Quantifier,
        allowed: &FixedBitSet,
        mut set: FixedBitSet,
    ) -> FixedBitSet {
        let needed = |index| {
            if quantifier == Quantifier::All { self.forward.of(index).len() as u32 } else { 1 }
        };
        let mut missing: Vec<_> = (0..self.forward.len()).map(needed).collect();
        let mut pending: Vec<_> = set.ones().map(|index| index as u32).collect();
        while let Some(target) = pending.pop() {
            for source in self.backward.of(target as usize).filter(|&source| allowed[source]) {
                missing[source] = missing[source].saturating_sub(1);
                if missing[source] == 0 && !set.put(source) {
                    pending.push(source as u32);
                }
            }
        }
        set
    }
}
