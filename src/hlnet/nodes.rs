//! Finds a place or a transition by its id.
//!
//! The ids are already in the net, so the table holds only numbers.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Net, PlaceId, TransitionId};
use crate::hashing::widened;

/// A place or a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Place(PlaceId),
    Transition(TransitionId),
}

#[derive(Debug, Default)]
pub(super) struct NodeTable(HashTable<Entry>);

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Kept so that neither growing nor a miss reads any id.
    hash: u32,
    /// Twice the index, plus one for a transition.
    node: u32,
}

impl NodeTable {
    pub fn reserve(&mut self, more: usize) {
        self.0.reserve(more, |entry| widened(entry.hash));
    }

    pub fn get(&self, net: &Net, id: &str) -> Option<Node> {
        let hash = hash_of(id);
        let is_it = |entry: &Entry| entry.hash == hash && net.id_of(entry.node()) == id;
        self.0.find(widened(hash), is_it).map(|entry| entry.node())
    }

    /// Says whether `id` is new. If not, nothing changes.
    pub fn insert(&mut self, net: &Net, id: &str, node: Node) -> bool {
        let code = match node {
            Node::Place(place) => 2 * place.0,
            Node::Transition(transition) => 2 * transition.0 + 1,
        };
        let node = u32::try_from(code).expect("2^31 nodes do not fit in memory");
        let entry = Entry { hash: hash_of(id), node };
        let is_same = |other: &Entry| other.hash == entry.hash && net.id_of(other.node()) == id;
        self.0
            .entry(widened(entry.hash), is_same, |other| widened(other.hash))
            .or_insert(entry)
            .get()
            .node
            == node
    }
}

impl Entry {
    fn node(self) -> Node {
        let index = self.node as usize / 2;
        if self.node.is_multiple_of(2) {
            Node::Place(PlaceId(index))
        } else {
            Node::Transition(TransitionId(index))
        }
    }
}

fn hash_of(id: &str) -> u32 {
    FxBuildHasher.hash_one(id) as u32
}

impl Net {
    pub(crate) fn id_of(&self, node: Node) -> &str {
        match node {
            Node::Place(place) => &self[place].id,
            Node::Transition(transition) => &self[transition].id,
        }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn position(&self, node: Node) -> Option<super::Position> {
        match node {
            Node::Place(place) => *self.positions[0].get(place.0)?,
            Node::Transition(transition) => *self.positions[1].get(transition.0)?,
        }
    }

    /// The ids of all places and transitions.
    pub(crate) fn node_ids(&self) -> impl Iterator<Item = &str> {
        let places = self.places.iter().map(|place| place.id.as_str());
        places.chain(self.transitions.iter().map(|transition| transition.id.as_str()))
    }
}
