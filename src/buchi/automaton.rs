//! The automaton. It reads one marking with each edge, and starts in state 0.

use std::collections::BTreeSet;

use crate::formula::claim::{Claim, Junction};

#[derive(Clone)]
pub(crate) struct Automaton {
    /// Conditions on one marking.
    pub atoms: Vec<Claim>,
    pub states: Vec<State>,
}

#[derive(Clone, Default)]
pub(crate) struct State {
    pub edges: Vec<Edge>,
    /// The fewest edges to a state on an accepting cycle.
    pub distance: u32,
    /// Whether it accepts every run.
    pub is_universal: bool,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge {
    pub target: u32,
    pub cube: Cube,
    /// One bit for each eventuality that it puts off. An accepting run puts none off for ever.
    pub promises: u64,
}

/// A conjunction of atoms and negated atoms, sorted.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cube(pub Vec<Literal>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal {
    pub atom: u32,
    pub truth: bool,
}

impl Cube {
    /// `None` if they contradict each other.
    pub fn and(&self, other: &Self) -> Option<Self> {
        let literals = union(&self.0, &other.0);
        literals.windows(2).all(|pair| pair[0].atom != pair[1].atom).then_some(Self(literals))
    }

    pub fn implies(&self, other: &Self) -> bool {
        is_subset(&other.0, &self.0)
    }

    /// `letter` has the value of each atom.
    pub fn holds_in(&self, letter: &[bool]) -> bool {
        self.0.iter().all(|literal| letter[literal.atom as usize] == literal.truth)
    }
}

impl Automaton {
    pub fn is_empty(&self) -> bool {
        self.states[0].edges.is_empty()
    }

    pub fn claim(&self, cube: &Cube) -> Claim {
        let literals = cube.0.iter().map(|it| self.atoms[it.atom as usize].clone().being(it.truth));
        Claim::joined(Junction::All, literals)
    }

    /// The conditions of its edges, each once.
    pub fn cubes(&self) -> BTreeSet<Cube> {
        let edges = self.states.iter().flat_map(|state| &state.edges);
        edges.map(|edge| edge.cube.clone()).filter(|cube| !cube.0.is_empty()).collect()
    }
}

/// Of two sorted lists.
pub(super) fn union<T: Copy + Ord>(left: &[T], right: &[T]) -> Vec<T> {
    let mut all = [left, right].concat();
    all.sort_unstable();
    all.dedup();
    all
}

/// Of two sorted lists.
pub(super) fn is_subset<T: Ord>(part: &[T], whole: &[T]) -> bool {
    let mut rest = whole.iter();
    part.len() <= whole.len() && part.iter().all(|item| rest.any(|other| other == item))
}
