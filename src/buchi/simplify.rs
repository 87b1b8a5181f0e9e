//! Makes an automaton smaller, and keeps its language (Somenzi and Bloem 2000, *Efficient Büchi
//! Automata from LTL Formulae*): useless states go, and bisimilar ones are merged.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Edge, State};
use crate::budget::Budget;
use crate::system::components;

const USELESS: u32 = u32::MAX;

/// It also gives each state its distance. What the budget does not allow is left unmerged.
pub(super) fn simplify(automaton: &mut Automaton, budget: &mut Budget) {
    let states = &mut automaton.states;
    measure(states);
    let is_useful: Vec<_> = states.iter().map(|state| state.distance != USELESS).collect();
    for state in states.iter_mut() {
        state.edges.retain(|edge| is_useful[edge.target as usize]);
    }
    let classes =
        bisimulation(states, budget).unwrap_or_else(|| (0..states.len() as u32).collect());
    *states = quotient(states, &classes);
    measure(states);
    for (number, state) in (0..).zip(states) {
        let is_free = |it: &Edge| it.target == number && it.cube.0.is_empty() && it.promises == 0;
        state.is_universal = state.edges.iter().any(is_free);
    }
}

/// Promises matter only on the inner edges of an accepting component. The others all get the same.
fn measure(states: &mut [State]) {
    let (mut component_of, mut found) = (vec![0; states.len()], Vec::new());
    let targets = |state: u32| states[state as usize].edges.iter().map(|edge| edge.target);
    components(states.len(), targets, |members| {
        members.iter().for_each(|&state| component_of[state as usize] = found.len());
        found.push(members.to_vec());
    });
    let mut sources = vec![Vec::new(); states.len()];
    let mut queue = std::collections::VecDeque::new();
    for (component, members) in found.iter().enumerate() {
        let is_inner = |edge: &Edge| component_of[edge.target as usize] == component;
        let edges = members.iter().flat_map(|&state| &states[state as usize].edges);
        let is_accepting =
            edges.filter(|it| is_inner(it)).fold(u64::MAX, |all, it| all & it.promises) == 0;
        for &member in members {
            let state = &mut states[member as usize];
            state.distance = if is_accepting { 0 } else { USELESS };
            queue.extend(is_accepting.then_some(member));
            for edge in &mut state.edges {
                sources[edge.target as usize].push(member);
                if !is_accepting || !is_inner(edge) {
                    edge.promises = u64::MAX;
                }
            }
        }
    }
    while let Some(target) = queue.pop_front() {
        for &source in &sources[target as usize] {
            if states[source as usize].distance == USELESS {
                states[source as usize].distance = states[target as usize].distance + 1;
                queue.push_back(source);
            }
        }
    }
}

/// The class of each state, by partition refinement.
fn bisimulation(states: &[State], budget: &mut Budget) -> Option<Vec<u32>> {
    let (mut classes, mut count) = (vec![0; states.len()], 1);
    let steps = states.iter().map(|state| (8 + state.edges.len() as u64).pow(2)).sum();
    loop {
        budget.afford(steps).then_some(())?;
        let mut numbers = FxHashMap::default();
        let class = |(state, &old): (&State, &u32)| {
            let next = numbers.len() as u32;
            *numbers.entry((old, edges_by_class(state, &classes))).or_insert(next)
        };
        classes = states.iter().zip(&classes).map(class).collect();
        if std::mem::replace(&mut count, numbers.len()) == count {
            return Some(classes);
        }
    }
}

/// Without those that another edge to the same class makes useless.
fn edges_by_class(state: &State, classes: &[u32]) -> Vec<Edge> {
    let by_class = |edge: &Edge| Edge { target: classes[edge.target as usize], ..edge.clone() };
    let mut edges: Vec<_> = state.edges.iter().map(by_class).collect();
    edges.sort_unstable();
    edges.dedup();
    let mut kept = Vec::new();
    for alike in edges.chunk_by(|a, b| a.target == b.target) {
        let is_useless = |edge: &Edge| {
            let is_better =
                |it: &Edge| it.promises & !edge.promises == 0 && edge.cube.implies(&it.cube);
            alike.iter().any(|other| is_better(other) && other != edge)
        };
        kept.extend(alike.iter().filter(|edge| !is_useless(edge)).cloned());
    }
    kept
}

/// One state for each class that can be reached.
fn quotient(states: &[State], classes: &[u32]) -> Vec<State> {
    let member: FxHashMap<_, _> = classes.iter().copied().zip(states).collect();
    let (mut order, mut numbers) = (vec![classes[0]], FxHashMap::from_iter([(classes[0], 0)]));
    let mut merged = Vec::new();
    while let Some(class) = order.get(merged.len()) {
        let mut edges = edges_by_class(member[class], classes);
        for edge in &mut edges {
            edge.target = *numbers.entry(edge.target).or_insert_with_key(|&class| {
                order.push(class);
                order.len() as u32 - 1
            });
        }
        merged.push(State { edges, ..State::default() });
    }
    merged
}
