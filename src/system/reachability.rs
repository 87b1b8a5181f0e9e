//! The whole reachability graph of a small net, with the binding of each edge.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::store::{Index, StateStore};
use super::{Coloured, Memory, Sequence, TransitionSystem};
use crate::budget::Cancel;
use crate::firing::{Marking, Ruleset, TokenGame};
use crate::hlnet::{Net, TransitionId};
use crate::trace::Binding;

/// How far back a marking is compared with its ancestors.
const MOST_ANCESTORS: usize = 256;

/// Its states are numbered breadth first.
pub(crate) struct ReachabilityGraph {
    system: Coloured,
    states: StateStore,
    edges: Vec<Firing>,
    /// Where those of each state start, and where the last end.
    starts: Vec<usize>,
    /// For each state but the first, the edge that first led there, turned round.
    parents: Vec<Firing>,
    /// Those that fire, each once.
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Firing {
    pub target: Index,
    pub binding: u32,
}

#[derive(Default)]
struct Numbering {
    all: Sequence,
    /// By the transition, followed by its values.
    numbers: FxHashMap<Box<[u64]>, u32>,
    key: Vec<u64>,
}

impl Numbering {
    fn number(&mut self, transition: TransitionId, values: &[u64]) -> u32 {
        self.key.clear();
        self.key.push(transition.0 as u64);
        self.key.extend_from_slice(values);
        if let Some(&number) = self.numbers.get(&self.key[..]) {
            return number;
        }
        self.numbers.insert(self.key[..].into(), self.all.len() as u32);
        self.all.push(transition, values);
        self.all.len() as u32 - 1
    }
}

impl ReachabilityGraph {
    /// Shows each marking to `visit`. `None` if there are more than `most`, or if memory or time runs out.
    pub fn of(
        net: &Net,
        rules: &Arc<Ruleset>,
        most: usize,
        (memory, cancel): (&Memory, &Cancel),
        mut visit: impl FnMut(&Marking),
    ) -> Option<Self> {
        let (mut system, mut states) =
            (Coloured::new(net, rules, true), StateStore::new(memory.lease()));
        system.game.heed(cancel);
        states.add(&system.initial().ok()?).ok()?;
        let (edges, bindings) = Default::default();
        let mut graph = Self {
            system,
            states,
            edges,
            starts: vec![0],
            parents: vec![Firing::default()],
            bindings,
        };
        let (mut numbering, mut lease, mut state) =
            (Numbering::default(), memory.lease(), 0 as Index);
        let is_monotone = net.is_monotone();
        while (state as usize) < graph.len() {
            if is_monotone && state.is_power_of_two() && graph.covers_an_ancestor(state) {
                return None;
            }
            visit(&graph.load(state).marking);
            for number in 0..graph.system.expand().ok()? {
                let edge = graph.system.follow(number).ok()?;
                let binding = numbering.number(edge.transition, edge.values);
                let target =
                    graph.states.add(edge.target).ok().filter(|&it| (it as usize) < most)?;
                if target as usize == graph.parents.len() {
                    graph.parents.push(Firing { target: state, binding });
                }
                graph.edges.push(Firing { target, binding });
                lease.cover(2 * size_of_val(&graph.edges[..]) + 200 * numbering.all.len()).ok()?;
            }
            graph.starts.push(graph.edges.len());
            state += 1;
        }
        graph.system.game.machine.cancel = None;
        Some(Self { bindings: numbering.all.bindings(net), ..graph })
    }

    /// Then the net has no end of markings, if more tokens disable nothing.
    fn covers_an_ancestor(&mut self, state: Index) -> bool {
        let game = self.load(state);
        let (later, places) = (game.marking.clone(), Vec::from_iter(game.rules.moving_places()));
        let ancestors: Vec<_> = self.way_back(state).take(MOST_ANCESTORS).collect();
        ancestors.into_iter().any(|ancestor| {
            let earlier = &self.load(ancestor.target).marking;
            places
                .iter()
                .flat_map(|&place| earlier.tokens(place))
                .all(|it| later.lacks(&it).is_none())
        })
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn states(&self) -> std::ops::Range<Index> {
        0..self.len() as Index
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn edges(&self, state: Index) -> &[Firing] {
        &self.edges[self.starts[state as usize]..self.starts[state as usize + 1]]
    }

    /// The token game in this state.
    pub fn load(&mut self, state: Index) -> &mut TokenGame {
        self.system.load(self.states.get(state));
        &mut self.system.game
    }

    fn way_back(&self, state: Index) -> impl Iterator<Item = Firing> {
        let parent = |state: Index| (state > 0).then(|| self.parents[state as usize]);
        std::iter::successors(parent(state), move |edge| parent(edge.target))
    }

    /// The bindings of a shortest.
    pub fn path_to(&self, state: Index) -> Vec<u32> {
        let mut path: Vec<_> = self.way_back(state).map(|edge| edge.binding).collect();
        path.reverse();
        path
    }

    /// The bindings of a shortest cycle through a state that is on one.
    pub fn cycle_through(&self, start: Index) -> Vec<u32> {
        let (mut parents, mut pending) = (FxHashMap::default(), VecDeque::from([start]));
        while let Some(state) = pending.pop_front().filter(|_| !parents.contains_key(&start)) {
            for edge in self.edges(state) {
                parents.entry(edge.target).or_insert_with(|| {
                    pending.push_back(edge.target);
                    Firing { target: state, binding: edge.binding }
                });
            }
        }
        let earlier = |edge: &Firing| (edge.target != start).then(|| parents[&edge.target]);
        let back = std::iter::successors(parents.get(&start).copied(), earlier);
        let mut cycle: Vec<_> = back.map(|edge| edge.binding).collect();
        cycle.reverse();
        cycle
    }
}
