//! Fair and accepting cycles, by refining strongly connected components (Lichtenstein and Pnueli 1985).
//!
//! A cycle through a whole component takes every arc and meets every state. If that cycle breaks a
//! promise or is not weakly fair, so does every cycle in the component. If it is not strongly fair, a
//! fair one avoids the states that enable the neglected sets, so those go and the rest is split again.
//! One pass looks at all sets together, so their number does not matter.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::components::components;
use super::fairness::{FairSet, Label};
use super::graph::Graph;
use super::store::Index;
use crate::compiled::Fault;
use crate::formula::claim::Strength;

/// Some nodes, each of which stands for an expanded state of a graph, and arcs among them.
#[derive(Default)]
pub(crate) struct Subgraph {
    pub states: Vec<Index>,
    ends: Vec<usize>,
    arcs: Vec<Arc>,
}

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub target: u32,
    pub label: Label,
    /// The eventualities that it puts off. An accepting cycle has none on all of its arcs.
    pub promises: u64,
}

/// What a closed walk has done, and has yet to do.
struct Duties {
    promises: u64,
    fired: FxHashSet<FairSet>,
    /// The strong sets that a state on it enables, and the weak ones that all do.
    owed: Option<FxHashSet<FairSet>>,
}

impl Subgraph {
    /// Nodes are numbered in the order in which they are added.
    pub fn add(&mut self, state: Index, arcs: impl Iterator<Item = Arc>) {
        self.arcs.extend(arcs);
        self.states.push(state);
        self.ends.push(self.arcs.len());
    }

    fn arcs(&self, node: u32) -> &[Arc] {
        let start = node.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.arcs[start..self.ends[node as usize]]
    }

    /// The largest sets of nodes that one fair and accepting cycle goes through.
    pub fn fair_components(&self, graph: &mut Graph<'_>) -> Result<Vec<Vec<u32>>, Fault> {
        const OUTSIDE: u32 = u32::MAX;
        let (mut fair, mut pending) =
            (Vec::new(), vec![Vec::from_iter(0..self.states.len() as u32)]);
        let mut positions = vec![OUTSIDE; self.states.len()];
        let mut is_member = vec![false; self.states.len()];
        while let Some(nodes) = pending.pop() {
            graph.pay(nodes.iter().map(|&node| 10 + 6 * self.arcs(node).len() as u64).sum())?;
            nodes.iter().zip(0..).for_each(|(&node, at)| positions[node as usize] = at);
            let successors = |at: u32| {
                let targets = self.arcs(nodes[at as usize]).iter();
                targets.map(|arc| positions[arc.target as usize]).filter(|&it| it != OUTSIDE)
            };
            components(nodes.len(), successors, |component| {
                let mut members: Vec<_> = component.iter().map(|&at| nodes[at as usize]).collect();
                members.iter().for_each(|&node| is_member[node as usize] = true);
                let neglected = self.neglected(&members, &is_member, graph);
                members.iter().for_each(|&node| is_member[node as usize] = false);
                match neglected {
                    None => {}
                    Some(sets) if sets.is_empty() => fair.push(members),
                    Some(sets) => {
                        members
                            .retain(|&it| !self.enabled(it, graph).any(|set| sets.contains(&set)));
                        pending.push(members);
                    }
                }
            });
            nodes.iter().for_each(|&node| positions[node as usize] = OUTSIDE);
        }
        Ok(fair)
    }

    /// The strong sets that a component enables and never fires. `None` if no cycle in it can do.
    fn neglected(
        &self,
        members: &[u32],
        is_member: &[bool],
        graph: &Graph<'_>,
    ) -> Option<FxHashSet<FairSet>> {
        let arcs = members.iter().flat_map(|&node| self.arcs(node));
        let mut inner = arcs.filter(|arc| is_member[arc.target as usize]).peekable();
        inner.peek()?;
        let mut duties = Duties::new();
        inner.for_each(|arc| duties.take(arc, graph));
        members.iter().for_each(|&node| duties.visit(self.enabled(node, graph)));
        let owed = duties.owed?;
        (duties.promises == 0 && owed.iter().all(|set| set.strength == Strength::Strong))
            .then_some(owed)
    }

    fn enabled(&self, node: u32, graph: &Graph<'_>) -> impl Iterator<Item = FairSet> {
        let hops = graph.hops(self.states[node as usize]);
        let hops = hops.take(if graph.fair.fairness.is_assumed() { usize::MAX } else { 0 });
        hops.flat_map(|hop| graph.fair.sets(hop.label)).copied()
    }

    /// A short cycle from `start` that is fair and accepting, within one of the fair components.
    pub fn cycle(&self, component: &[u32], start: u32, graph: &Graph<'_>) -> Vec<Arc> {
        let members: FxHashSet<_> = component.iter().copied().collect();
        let (mut cycle, mut duties, mut node) = (Vec::new(), Duties::new(), start);
        duties.visit(self.enabled(start, graph));
        while cycle.is_empty() || node != start || !duties.are_done() {
            let is_useful = |arc: &Arc| match duties.are_done() {
                true => arc.target == start,
                false => duties.is_served_by(arc, self.enabled(arc.target, graph), graph),
            };
            for arc in self.path(node, &members, is_useful) {
                duties.take(&arc, graph);
                duties.visit(self.enabled(arc.target, graph));
                cycle.push(arc);
                node = arc.target;
            }
        }
        cycle
    }

    /// A shortest one that ends with a useful arc.
    fn path(
        &self,
        start: u32,
        members: &FxHashSet<u32>,
        is_useful: impl Fn(&Arc) -> bool,
    ) -> Vec<Arc> {
        let (mut reached, mut queue) = (FxHashMap::default(), VecDeque::from([start]));
        while let Some(mut node) = queue.pop_front() {
            for arc in self.arcs(node).iter().filter(|arc| members.contains(&arc.target)) {
                if is_useful(arc) {
                    let mut path = vec![*arc];
                    while node != start {
                        let (source, arc) = reached[&node];
                        path.push(arc);
                        node = source;
                    }
                    path.reverse();
                    return path;
                }
                reached.entry(arc.target).or_insert_with(|| {
                    queue.push_back(arc.target);
                    (node, *arc)
                });
            }
        }
        unreachable!("a fair component serves every duty")
    }
}

impl Duties {
    fn new() -> Self {
        Self { promises: u64::MAX, fired: FxHashSet::default(), owed: None }
    }

    fn take(&mut self, arc: &Arc, graph: &Graph<'_>) {
        self.promises &= arc.promises;
        for set in graph.fair.sets(arc.label) {
            self.fired.insert(*set);
            self.owed.iter_mut().for_each(|owed| _ = owed.remove(set));
        }
    }

    fn visit(&mut self, enabled: impl Iterator<Item = FairSet>) {
        let enabled: FxHashSet<_> = enabled.filter(|set| !self.fired.contains(set)).collect();
        let Some(owed) = &mut self.owed else { return self.owed = Some(enabled) };
        owed.retain(|set| set.strength == Strength::Strong || enabled.contains(set));
        owed.extend(enabled.into_iter().filter(|set| set.strength == Strength::Strong));
    }

    fn are_done(&self) -> bool {
        self.promises == 0 && self.owed.iter().all(FxHashSet::is_empty)
    }

    fn is_served_by(
        &self,
        arc: &Arc,
        enabled: impl Iterator<Item = FairSet>,
        graph: &Graph<'_>,
    ) -> bool {
        let owed = || self.owed.iter().flatten();
        let enabled: Vec<_> = enabled.collect();
        self.promises & !arc.promises != 0
            || graph.fair.sets(arc.label).iter().any(|set| owed().any(|it| it == set))
            || owed().any(|set| set.strength == Strength::Weak && !enabled.contains(set))
    }
}
