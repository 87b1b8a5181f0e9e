//! Finds the node that an id in the file stands for.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use crate::hlnet::{BuildError, Net, NetBuilder, Node, PlaceId, TransitionId};
use crate::source::ReadError;
use crate::xml::{Element, Located};

/// The ids that are not those of the net's nodes.
#[derive(Default)]
pub(super) struct References<'t> {
    by_id: FxHashMap<&'t str, Reference<'t>>,
    /// The place and the transition that were found last.
    last: Cell<(usize, usize)>,
    spelling: Spelling,
}

/// Where a file has its ids.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub field: for<'t> fn(Element<'t>, name: &str) -> Result<&'t str, ReadError>,
    /// The field that says what a reference stands for.
    pub target: &'static str,
}

impl Default for Spelling {
    fn default() -> Self {
        Self { field: |element, name| element.required(name), target: "ref" }
    }
}

#[derive(Clone, Copy)]
enum Reference<'t> {
    /// It stands for what its target does.
    Unread(Element<'t>),
    Resolved(Node),
}

impl<'t> References<'t> {
    /// Makes each `referencePlace` and `referenceTransition` stand for the node that it leads to.
    pub fn of(
        elements: &[Element<'t>],
        spelling: Spelling,
        builder: &NetBuilder,
    ) -> Result<Self, ReadError> {
        let mut references = Self { spelling, ..Self::default() };
        for &element in elements {
            let id = (spelling.field)(element, "id")?;
            if references
                .by_id
                .insert(id, Reference::Unread(element))
                .or(builder.node(id).map(Reference::Resolved))
                .is_some()
            {
                return Err(BuildError::DuplicateId(id.to_owned())).at(element);
            }
        }
        elements.iter().try_for_each(|&element| references.resolve(element, builder))?;
        Ok(references)
    }

    /// The node whose id is in this field.
    pub fn node(
        &self,
        element: Element<'_>,
        attribute: &str,
        builder: &NetBuilder,
    ) -> Result<Node, ReadError> {
        let id = (self.spelling.field)(element, attribute)?;
        let node = match self.near_the_last(id, builder.net()).or_else(|| builder.node(id)) {
            Some(node) => node,
            None => match self.named(element, attribute, builder)? {
                Reference::Resolved(node) => node,
                Reference::Unread(_) => unreachable!("all were resolved"),
            },
        };
        let (place, transition) = self.last.get();
        self.last.set(match node {
            Node::Place(place) => (place.0, transition),
            Node::Transition(transition) => (place, transition.0),
        });
        Ok(node)
    }

    /// Arcs mostly come in the order of their nodes. In a large net, those are in the cache and the table is not.
    fn near_the_last(&self, id: &str, net: &Net) -> Option<Node> {
        let (place, transition) = self.last.get();
        let places = (place..net.places().len().min(place + 2)).map(PlaceId).map(Node::Place);
        (transition..net.transitions().len().min(transition + 2))
            .map(TransitionId)
            .map(Node::Transition)
            .chain(places)
            .find(|&node| net.id_of(node) == id)
    }

    fn named(
        &self,
        element: Element<'_>,
        attribute: &str,
        builder: &NetBuilder,
    ) -> Result<Reference<'t>, ReadError> {
        let id = (self.spelling.field)(element, attribute)?;
        builder
            .node(id)
            .map(Reference::Resolved)
            .or_else(|| self.by_id.get(id).copied())
            .ok_or_else(|| {
                element.unknown(
                    "place or transition",
                    id,
                    builder.net().node_ids().chain(self.by_id.keys().copied()),
                )
            })
    }

    fn resolve(&mut self, reference: Element<'t>, builder: &NetBuilder) -> Result<(), ReadError> {
        let mut chain = vec![reference];
        let node = loop {
            match self.named(chain[chain.len() - 1], self.spelling.target, builder)? {
                Reference::Unread(_) if chain.len() > self.by_id.len() => {
                    return Err(reference.invalid("references go round in a circle"));
                }
                Reference::Unread(next) => chain.push(next),
                Reference::Resolved(node) => break node,
            }
        };
        for link in chain {
            if (link.name() == "referencePlace") != matches!(node, Node::Place(_)) {
                return Err(link.invalid("it refers to a node of the other kind"));
            }
            self.by_id.insert((self.spelling.field)(link, "id")?, Reference::Resolved(node));
        }
        Ok(())
    }
}

/// Records what the id of `element` means, unless it already means something.
pub(super) fn define<'t, T>(
    table: &mut FxHashMap<&'t str, T>,
    element: Element<'t>,
    meaning: T,
) -> Result<&'t str, ReadError> {
    let id = element.required("id")?;
    table.insert(id, meaning).map_or(Ok(id), |_| taken(element))
}

pub(super) fn taken<T>(element: Element<'_>) -> Result<T, ReadError> {
    Err(BuildError::DuplicateId(element.required("id")?.to_owned())).at(element)
}

pub(super) fn look_up<T: Copy>(
    table: &FxHashMap<&str, T>,
    element: Element<'_>,
    attribute: &str,
    what: &str,
) -> Result<T, ReadError> {
    let id = element.required(attribute)?;
    table.get(id).copied().ok_or_else(|| element.unknown(what, id, table.keys().copied()))
}
