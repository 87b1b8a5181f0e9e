//! All findings of a small net, from one pass over its reachability graph.
//!
//! Every run can be continued into a terminal strongly connected component, and stays there. So `AG EF p`
//! holds if each of those has a marking with `p`.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::query::{Query, stuck};
use crate::budget::Cancel;
use crate::check::{Answer, Census, Means, Outcome, Witness, about_marking};
use crate::firing::{Marking, Ruleset};
use crate::formula::claim::Claim;
use crate::hlnet::{Net, PlaceId, TransitionId};
use crate::system::{Index, Memory, ReachabilityGraph, components};
use crate::tuning::{MOST_REPORTED_STEPS, MOST_SURVEYED};

pub(super) struct Survey {
    pub graph: ReachabilityGraph,
    pub places: Vec<Tally>,
    most_in_a_marking: u128,
    /// The nearest comes first.
    pub terminals: Vec<Terminal>,
    /// The nearest state that is on a cycle.
    first_cyclic: Option<Index>,
    /// The nearest state that enables each transition.
    first_enabling: FxHashMap<TransitionId, Index>,
    /// What is left for runs.
    steps: usize,
}

/// What a place holds in some marking.
#[derive(Clone, Default)]
pub(super) struct Tally {
    most: u128,
    pub most_of_a_colour: u128,
    /// Ranges of colours, unless they are tuples.
    pub colours: FxHashSet<(u64, u64)>,
}

pub(super) struct Terminal {
    /// The nearest comes first.
    states: Vec<Index>,
    /// Those that fire in it.
    pub bindings: FxHashSet<u32>,
    transitions: FxHashSet<TransitionId>,
}

impl Tally {
    fn note(&mut self, place: PlaceId, marking: &Marking, net: &Net) {
        self.most = self.most.max(marking.total(place) as u128);
        let is_scalar = net.shape(place).len() == 1 && net.radix(place).size() > 1;
        for tokens in marking.tokens(place) {
            self.most_of_a_colour = self.most_of_a_colour.max(tokens.count);
            self.colours.extend(is_scalar.then_some((tokens.colours.start, tokens.colours.end)));
        }
    }
}

impl Survey {
    pub fn of(net: &Net, rules: &Arc<Ruleset>, memory: &Memory, cancel: &Cancel) -> Option<Self> {
        let (mut places, mut most_in_a_marking) =
            (vec![Tally::default(); net.drawn_places().count()], 0);
        net.drawn_places().for_each(|place| places[place.0].note(place, &rules.initial, net));
        let graph =
            ReachabilityGraph::of(net, rules, MOST_SURVEYED, (memory, cancel), |marking| {
                let mut total = 0u128;
                for place in net.drawn_places().filter(|&place| marking.total(place) > 0) {
                    total = total.saturating_add(marking.total(place) as u128);
                    if !rules.program.places[place.0].is_stable {
                        places[place.0].note(place, marking, net);
                    }
                }
                most_in_a_marking = total.max(most_in_a_marking);
            })?;
        let mut first_binding = vec![Index::MAX; graph.bindings.len()];
        for state in graph.states().rev() {
            graph.edges(state).iter().for_each(|edge| first_binding[edge.binding as usize] = state);
        }
        let mut first_enabling = FxHashMap::default();
        for (binding, state) in graph.bindings.iter().zip(first_binding) {
            first_enabling.entry(binding.transition).or_insert(state);
        }
        let (terminals, first_cyclic) = terminals_and_first_cycle(&graph);
        let steps = MOST_REPORTED_STEPS;
        Some(Self {
            graph,
            places,
            most_in_a_marking,
            terminals,
            first_cyclic,
            first_enabling,
            steps,
        })
    }

    pub fn answer(&mut self, query: &Query, net: &Net) -> Answer {
        let found = |outcome| Answer::by(Means::Explorer, query.id(), outcome);
        // The state that shows the verdict, and the verdict if there is one.
        let (state, truth) = match query {
            Query::StateSpace => return found(Outcome::Counted(self.census())),
            Query::Bound(place) => return found(Outcome::Bound(self.places[place.0].most as i128)),
            Query::Deadlock => (self.dead_states().first().copied(), true),
            Query::Stuck(end) => (self.first(self.dead_states(), &stuck(end)), true),
            Query::Terminates => (self.first_cyclic, false),
            Query::CanFire(transition) => (self.first_enabling.get(transition).copied(), true),
            Query::Always(condition) => {
                (self.first(self.graph.states(), &!condition.clone()), false)
            }
            Query::Reversible => {
                (self.terminals.iter().map(|it| it.states[0]).find(|&it| it > 0), false)
            }
            Query::Live(transition) => {
                let without = self.terminals.iter().find(|it| !it.transitions.contains(transition));
                (without.map(|terminal| terminal.states[0]), false)
            }
            Query::AlwaysPossible(condition) => {
                let all: Vec<_> = self.terminals.iter().map(|it| it.states.clone()).collect();
                let without =
                    all.iter().find(|&it| self.first(it.iter().copied(), condition).is_none());
                (without.map(|states| states[0]), false)
            }
        };
        let witness = state.and_then(|state| self.witness(query, state, net));
        Answer { witness, ..found(Outcome::Holds(state.is_some() == truth)) }
    }

    fn census(&self) -> Census {
        Census {
            markings: self.graph.len().into(),
            firings: self.graph.edge_count().into(),
            most_of_a_colour: self.places.iter().map(|it| it.most_of_a_colour).max().unwrap_or(0),
            most_in_a_marking: self.most_in_a_marking,
        }
    }

    fn dead_states(&self) -> Vec<Index> {
        self.terminals.iter().filter(|it| it.bindings.is_empty()).map(|it| it.states[0]).collect()
    }

    fn first(
        &mut self,
        states: impl IntoIterator<Item = Index>,
        condition: &Claim,
    ) -> Option<Index> {
        let holds = |&state: &Index| {
            self.graph
                .load(state)
                .holds(condition)
                .expect("it only adds up tokens, in a marking that was expanded")
        };
        states.into_iter().find(holds)
    }

    fn witness(&mut self, query: &Query, state: Index, net: &Net) -> Option<Witness> {
        if self.steps == 0 {
            return None;
        }
        let mut path = self.graph.path_to(state);
        let cycle = (*query == Query::Terminates).then_some(path.len());
        if cycle.is_some() {
            path.extend(self.graph.cycle_through(state));
        }
        self.steps = self.steps.saturating_sub(path.len());
        let ending = match query {
            Query::Deadlock | Query::Stuck(_) => {
                about_marking(&Claim::Deadlock, net, self.graph.load(state)).ok()?
            }
            _ => Vec::new(),
        };
        let steps = path.into_iter().map(|it| self.graph.bindings[it as usize].clone()).collect();
        Some(Witness { steps, cycle, is_closed: cycle.is_some(), ending })
    }
}

fn terminals_and_first_cycle(graph: &ReachabilityGraph) -> (Vec<Terminal>, Option<Index>) {
    let (mut terminals, mut first_cyclic) = (Vec::new(), None);
    let mut is_done = vec![false; graph.len()];
    let targets = |state| graph.edges(state).iter().map(|edge| edge.target);
    components(graph.len(), targets, |states| {
        let edges = || states.iter().flat_map(|&state| graph.edges(state));
        // All components that it leads to came before it.
        if edges().any(|edge| !is_done[edge.target as usize]) {
            first_cyclic = states.iter().copied().chain(first_cyclic).min();
        }
        if !edges().any(|edge| is_done[edge.target as usize]) {
            let (mut states, bindings) =
                (states.to_vec(), FxHashSet::from_iter(edges().map(|it| it.binding)));
            states.sort_unstable();
            let transitions =
                bindings.iter().map(|&it| graph.bindings[it as usize].transition).collect();
            terminals.push(Terminal { states, bindings, transitions });
        }
        states.iter().for_each(|&state| is_done[state as usize] = true);
    });
    terminals.sort_by_key(|terminal| terminal.states[0]);
    (terminals, first_cyclic)
}
