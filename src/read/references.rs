//! Finds the node that an id in the file stands for.

use rustc_hash::FxHashMap;

use crate::hlnet::{BuildError, NetBuilder, Node};
use crate::source::ReadError;
use crate::xml::{Element, Located};

/// The ids that are not those of the net's nodes.
#[derive(Default)]
pub(super) struct References<'t>(FxHashMap<&'t str, Reference<'t>>);

#[derive(Clone, Copy)]
enum Reference<'t> {
    /// It stands for what its attribute `ref` does.
    Unread(Element<'t>),
    Resolved(Node),
}

impl<'t> References<'t> {
    /// Makes each `referencePlace` and `referenceTransition` stand for the node that it leads to.
    pub fn of(elements: &[Element<'t>], builder: &NetBuilder) -> Result<Self, ReadError> {
        let mut references = Self::default();
        for &element in elements {
            if builder
                .node(define(&mut references.0, element, Reference::Unread(element))?)
                .is_some()
            {
                return taken(element);
            }
        }
        elements.iter().try_for_each(|&element| references.resolve(element, builder))?;
        Ok(references)
    }

    /// The node whose id is in this attribute.
    pub fn node(
        &self,
        element: Element<'_>,
        attribute: &str,
        builder: &NetBuilder,
    ) -> Result<Node, ReadError> {
        match self.named(element, attribute, builder)? {
            Reference::Resolved(node) => Ok(node),
            Reference::Unread(_) => unreachable!("all were resolved"),
        }
    }

    fn named(
        &self,
        element: Element<'_>,
        attribute: &str,
        builder: &NetBuilder,
    ) -> Result<Reference<'t>, ReadError> {
        let id = element.required(attribute)?;
        builder.node(id).map(Reference::Resolved).or_else(|| self.0.get(id).copied()).ok_or_else(
            || {
                element.unknown(
                    "place or transition",
                    id,
                    builder.net().node_ids().chain(self.0.keys().copied()),
                )
            },
        )
    }

    fn resolve(&mut self, reference: Element<'t>, builder: &NetBuilder) -> Result<(), ReadError> {
        let mut chain = vec![reference];
        let node = loop {
            match self.named(chain[chain.len() - 1], "ref", builder)? {
                Reference::Unread(_) if chain.len() > self.0.len() => {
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
            self.0.insert(link.required("id")?, Reference::Resolved(node));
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
