//! CTL by labelling (Clarke, Emerson and Sistla 1986), on a graph that may be incomplete (Bruns and
//! Godefroid 1999, *Model Checking Partial State Spaces with 3-Valued Temporal Logics*).
//!
//! Each formula has two sets of states: where it surely holds, and where it may. A state that has not
//! been expanded may have any successors, or none. On a complete graph the two are equal.

use fixedbitset::FixedBitSet;

use super::labels::Labels;
use crate::compiled::Fault;
use crate::formula::claim::{Claim, Junction, Quantifier, Temporal};
use crate::system::{Arc, Graph, Index, Subgraph};

pub(super) struct Checker<'g, 's> {
    pub graph: &'g mut Graph<'s>,
    labels: &'g Labels,
    /// The predecessors of all states, and where those of each start.
    sources: Vec<Index>,
    starts: Vec<u32>,
}

#[derive(Clone)]
pub(super) struct Extent {
    pub sure: FixedBitSet,
    possible: FixedBitSet,
}

impl Extent {
    pub fn at(&self, state: Index) -> Option<bool> {
        let is_sure = self.sure[state as usize];
        (is_sure == self.possible[state as usize]).then_some(is_sure)
    }

    pub fn being(self, truth: bool) -> Self {
        if truth { self } else { self.negated() }
    }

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

impl<'g, 's> Checker<'g, 's> {
    pub fn new(graph: &'g mut Graph<'s>, labels: &'g Labels) -> Self {
        let edges = || {
            let targets = |source| graph.successors(source).unwrap_or_default().iter();
            (0..graph.expanded as Index)
                .flat_map(move |source| targets(source).map(move |&it| (source, it as usize)))
        };
        let (mut starts, mut sources) = (vec![0; graph.len() + 1], vec![0; graph.edge_count()]);
        edges().for_each(|(_, target)| starts[target] += 1);
        (0..graph.len()).for_each(|state| starts[state + 1] += starts[state]);
        for (source, target) in edges() {
            starts[target] -= 1;
            sources[starts[target] as usize] = source;
        }
        Self { graph, labels, sources, starts }
    }

    fn predecessors(&self, state: usize) -> impl Iterator<Item = usize> {
        let sources = &self.sources[self.starts[state] as usize..self.starts[state + 1] as usize];
        sources.iter().map(|&source| source as usize)
    }

    fn everywhere(&self) -> Extent {
        let none = FixedBitSet::with_capacity(self.graph.len());
        Extent { sure: none.clone(), possible: none }.negated()
    }

    pub fn extent(&mut self, claim: &Claim) -> Result<Extent, Fault> {
        self.graph.pay(self.graph.len() as u64 / 32)?;
        if let Some(label) = self.labels.of(claim) {
            return Ok(Extent { sure: label.clone(), possible: label.clone() });
        }
        Ok(match claim {
            Claim::Not(operand) => self.extent(operand)?.negated(),
            Claim::Joined(junction, operands) => {
                let mut all = self.everywhere().being(junction.neutral());
                for operand in operands {
                    all = all.joined(*junction, self.extent(operand)?);
                }
                all
            }
            Claim::Same(both) => {
                let (first, second) = (self.extent(&both[0])?, self.extent(&both[1])?);
                let neither = first.clone().joined(Junction::Any, second.clone()).negated();
                first.joined(Junction::All, second).joined(Junction::Any, neither)
            }
            Claim::Paths(quantifier, path) => self.of_paths(*quantifier, path)?,
            _ => unreachable!("every condition has a label"),
        })
    }

    fn of_paths(&mut self, quantifier: Quantifier, path: &Claim) -> Result<Extent, Fault> {
        self.graph.pay((self.graph.len() + self.sources.len()) as u64 / 2)?;
        let first = self.extent(&path.operands()[0])?;
        match path {
            Claim::Temporal(Temporal::Next, _) => {
                let is_some = quantifier == Quantifier::Some;
                Ok(self.before(first.being(is_some)).being(is_some))
            }
            Claim::Temporal(Temporal::Finally, _) => {
                self.until(quantifier, self.everywhere(), first)
            }
            Claim::Temporal(Temporal::Globally, _) => self
                .until(quantifier.dual(), self.everywhere(), first.negated())
                .map(Extent::negated),
            _ => {
                let goal = self.extent(&path.operands()[1])?;
                self.until(quantifier, first, goal)
            }
        }
    }

    /// `EX`
    fn before(&self, Extent { sure, possible }: Extent) -> Extent {
        let [sure, mut possible] = [sure, possible].map(|targets| {
            let mut sources = FixedBitSet::with_capacity(self.graph.len());
            sources.extend(targets.ones().flat_map(|target| self.predecessors(target)));
            sources
        });
        possible.insert_range(self.graph.expanded..);
        Extent { sure, possible }
    }

    fn until(
        &mut self,
        quantifier: Quantifier,
        before: Extent,
        mut goal: Extent,
    ) -> Result<Extent, Fault> {
        if quantifier == Quantifier::All && self.graph.fair.fairness.is_assumed() {
            // It fails on a run that avoids the goal, either for ever or until `before` is broken.
            let avoids = goal.negated();
            let mut fails = before.negated().joined(Junction::All, avoids.clone());
            fails.sure.extend(self.fair_ends(&avoids.sure)?);
            fails.possible.extend(self.fair_ends(&avoids.possible)?);
            return self.until(Quantifier::Some, avoids, fails).map(Extent::negated);
        }
        let unexpanded = self.graph.expanded..self.graph.len();
        goal.possible.extend(unexpanded.filter(|&state| before.possible[state]));
        let sure = self.spread(quantifier, &before.sure, goal.sure);
        if self.graph.is_complete() {
            return Ok(Extent { possible: sure.clone(), sure });
        }
        Ok(Extent { sure, possible: self.spread(quantifier, &before.possible, goal.possible) })
    }

    /// Adds the `allowed` states that have a successor in the set, and for `All` no other.
    fn spread(
        &self,
        quantifier: Quantifier,
        allowed: &FixedBitSet,
        mut set: FixedBitSet,
    ) -> FixedBitSet {
        let needed = |state| match quantifier {
            Quantifier::All => self.graph.successors(state).map_or(0, <[_]>::len) as u32,
            Quantifier::Some => 1,
        };
        let mut missing: Vec<_> = (0..self.graph.expanded as Index).map(needed).collect();
        let mut pending: Vec<_> = set.ones().map(|state| state as Index).collect();
        while let Some(target) = pending.pop() {
            for source in self.predecessors(target as usize).filter(|&source| allowed[source]) {
                missing[source] = missing[source].saturating_sub(1);
                if missing[source] == 0 && !set.put(source) {
                    pending.push(source as Index);
                }
            }
        }
        set
    }

    /// The states that are dead or on a fair cycle, all among those that are `kept`.
    fn fair_ends(&mut self, kept: &FixedBitSet) -> Result<Vec<usize>, Fault> {
        let components = self.restricted_to(kept).fair_components(self.graph)?;
        let on_cycles = components.into_iter().flatten().map(|state| state as usize);
        Ok(kept
            .ones()
            .filter(|&state| self.graph.is_dead(state as Index))
            .chain(on_cycles)
            .collect())
    }

    /// Its nodes are the states that have been expanded.
    pub fn restricted_to(&self, kept: &FixedBitSet) -> Subgraph {
        let (mut subgraph, expanded) = (Subgraph::default(), self.graph.expanded as Index);
        for state in 0..expanded {
            let hops =
                self.graph.hops(state).filter(|hop| kept[state as usize] && hop.target < expanded);
            subgraph.add(
                state,
                hops.map(|hop| Arc { target: hop.target, label: hop.label, promises: 0 }),
            );
        }
        subgraph
    }
}
