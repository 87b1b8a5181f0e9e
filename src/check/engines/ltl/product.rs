//! The product of a graph and an automaton. A dead state repeats for ever.

use rustc_hash::FxHashMap;

use crate::buchi::Automaton;
use crate::system::{Graph, Hop, Index, Label, Stop};

/// The numbers on one page of a table.
const PAGE: usize = 128;

pub(super) struct Product {
    pub automaton: Automaton,
    /// The values of the atoms, each list once.
    letters: Vec<Vec<bool>>,
    numbers: FxHashMap<Vec<bool>, u32>,
    /// For each state of the graph, the number of its letter, counted from 1.
    letter_of: Table,
}

/// The automaton is about to read the marking.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub marking: Index,
    pub state: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub target: Node,
    pub label: Label,
    pub promises: u64,
}

/// A number for each state of a graph. Most are zero, and take no room.
#[derive(Clone, Default)]
pub(super) struct Table {
    pages: Vec<Option<Box<[u32; PAGE]>>>,
}

impl Table {
    #[inline]
    pub fn get(&self, index: Index) -> u32 {
        let page = self.pages.get(index as usize / PAGE).and_then(Option::as_ref);
        page.map_or(0, |page| page[index as usize % PAGE])
    }

    /// Gives the bytes that it has grown by.
    pub fn set(&mut self, index: Index, value: u32) -> usize {
        let (number, before) = (index as usize / PAGE, self.pages.len());
        self.pages.resize(before.max(number + 1), None);
        let mut bytes = size_of_val(&self.pages[before..]);
        let page = self.pages[number].get_or_insert_with(|| {
            bytes += size_of::<[u32; PAGE]>();
            Box::new([0; PAGE])
        });
        page[index as usize % PAGE] = value;
        bytes
    }
}

impl Product {
    pub fn new(mut automaton: Automaton) -> Self {
        // The edges that lead towards acceptance are tried first.
        let distances: Vec<_> = automaton.states.iter().map(|state| state.distance).collect();
        for state in &mut automaton.states {
            state
                .edges
                .sort_by_key(|edge| (distances[edge.target as usize], edge.promises.count_ones()));
        }
        Self {
            automaton,
            letters: Vec::new(),
            numbers: FxHashMap::default(),
            letter_of: Table::default(),
        }
    }

    /// Makes sure that the steps from `node` are known, unless the work gets past `end`. Says whether they are.
    pub fn prepare(&mut self, node: Node, graph: &mut Graph<'_>, end: u64) -> Result<bool, Stop> {
        if self.letter_of.get(node.marking) == 0 {
            let system = graph.load(node.marking);
            let letter = self
                .automaton
                .atoms
                .iter()
                .map(|atom| system.holds(atom))
                .collect::<Result<_, _>>()?;
            let number = *self.numbers.entry(letter).or_insert_with_key(|letter| {
                self.letters.push(letter.clone());
                self.letters.len() as u32
            });
            self.letter_of.set(node.marking, number);
        }
        if graph.successors(node.marking).is_some() || self.edge_from(node, 0).is_none() {
            return Ok(true);
        }
        graph.expand(node.marking, end)
    }

    /// About what it holds.
    pub fn bytes(&self, graph: &Graph<'_>) -> usize {
        graph.len() + self.letters.len() * (80 + 2 * self.automaton.atoms.len())
    }

    /// The first edge of the automaton, from this position on, that can read the node's marking.
    #[inline]
    pub fn edge_from(&self, node: Node, first: usize) -> Option<usize> {
        let letter = &self.letters[self.letter_of.get(node.marking) as usize - 1];
        let edges = &self.automaton.states[node.state as usize].edges;
        (first..edges.len()).find(|&position| edges[position].cube.holds_in(letter))
    }

    /// The node must have been prepared.
    pub fn steps(&self, node: Node, graph: &Graph<'_>) -> impl Iterator<Item = Step> {
        let positions = std::iter::successors(self.edge_from(node, 0), move |&last| {
            self.edge_from(node, last + 1)
        });
        positions.flat_map(move |position| {
            let edge = &self.automaton.states[node.state as usize].edges[position];
            let stutter = graph
                .is_dead(node.marking)
                .then_some(Hop { target: node.marking, label: Label::default() });
            graph.hops(node.marking).chain(stutter).map(|hop| Step {
                target: Node { marking: hop.target, state: edge.target },
                label: hop.label,
                promises: edge.promises,
            })
        })
    }
}
