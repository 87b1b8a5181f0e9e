//! Places, transitions, references to them, and arcs.

use rustc_hash::FxHashMap;

use super::outline::{Outline, check_attributes, count, label, position};
use super::{Located, Reader, define, look_up};
use crate::hlnet::{Arc, ArcKind, Comparison, PlaceId, SortId, Term, TransitionId};
use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

#[derive(Clone, Copy)]
enum Node<'t> {
    Place(PlaceId),
    Transition(TransitionId),
    Reference(Element<'t>),
}

type Nodes<'t> = FxHashMap<&'t str, Node<'t>>;

impl<'t> Reader<'t> {
    pub(super) fn nodes(&mut self, outline: &Outline<'t>) -> Result<(), ReadError> {
        let mut nodes = Nodes::default();
        let places = outline.places.iter().map(|&element| self.place(element));
        let places = places.collect::<Result<Vec<_>, _>>()?;
        for (&element, place) in outline.places.iter().zip(places) {
            define(&mut nodes, element, Node::Place(place))?;
            self.marking(element, place)?;
        }
        for &element in &outline.transitions {
            define(&mut nodes, element, Node::Transition(self.transition(element)?))?;
        }
        for &element in &outline.references {
            element.allow(&["name", "graphics", "toolspecific"])?;
            check_attributes(element, &["ref"])?;
            define(&mut nodes, element, Node::Reference(element))?;
        }
        for &element in &outline.references {
            resolve(element, &mut nodes)?;
        }
        outline.arcs.iter().try_for_each(|&element| self.arc(element, &nodes))
    }

    fn place(&mut self, element: Element<'t>) -> Result<PlaceId, ReadError> {
        element.allow(&[
            "type",
            "hlinitialMarking",
            "initialMarking",
            "name",
            "graphics",
            "toolspecific",
        ])?;
        check_attributes(element, &["initialMarking"])?;
        let sort =
            label(element, "type")?.map_or(Ok(SortId::DOT), |sort| self.sort(sort, None, 0))?;
        let place = self.builder.place(element.required("id")?, sort).at(element)?;
        self.builder.position_place(place, position(element));
        Ok(place)
    }

    fn marking(&mut self, element: Element<'t>, place: PlaceId) -> Result<(), ReadError> {
        if let Some(marking) = label(element, "hlinitialMarking")? {
            let term = self.term(marking, 0)?;
            return self.builder.marking(place, term).at(marking);
        }
        match count(element, "initialMarking", "initialMarking")? {
            None | Some(0) => Ok(()),
            Some(tokens) => self.builder.marking(place, Term::DOT.times(tokens)).at(element),
        }
    }

    fn transition(&mut self, element: Element<'t>) -> Result<TransitionId, ReadError> {
        element.allow(&["condition", "name", "graphics", "toolspecific", "placeHolder"])?;
        check_attributes(element, &[])?;
        let transition = self.builder.transition(element.required("id")?).at(element)?;
        self.builder.position_transition(transition, position(element));
        if let Some(condition) = label(element, "condition")? {
            let guard = self.term_of(transition, condition)?;
            self.builder.guard(transition, guard).at(condition)?;
        }
        Ok(transition)
    }

    fn arc(&mut self, element: Element<'t>, nodes: &Nodes<'t>) -> Result<(), ReadError> {
        element.allow(&[
            "hlinscription",
            "inscription",
            "type",
            "name",
            "graphics",
            "toolspecific",
        ])?;
        check_attributes(element, &["source", "target", "weight"])?;
        check_arc_type(element)?;
        let end = |attribute| look_up(nodes, element, attribute, "place or transition");
        let (transition, place, kind) = match (end("source")?, end("target")?) {
            (Node::Place(place), Node::Transition(transition)) => {
                (transition, place, ArcKind::Input)
            }
            (Node::Transition(transition), Node::Place(place)) => {
                (transition, place, ArcKind::Output)
            }
            _ => return Err(element.invalid("an arc must join a place and a transition")),
        };
        let (inscription, at) = match label(element, "hlinscription")? {
            Some(inscription) => (self.term_of(transition, inscription)?, inscription),
            None if self.builder.net().shape(place) == [SortId::DOT] => {
                (Term::DOT.times(count(element, "inscription", "weight")?.unwrap_or(1)), element)
            }
            None => {
                return Err(
                    element.invalid("an arc of a coloured place needs an `<hlinscription>`")
                );
            }
        };
        let id = element.attribute("id").map(str::to_owned);
        self.builder.arc(transition, kind, Arc { place, inscription, id }).at(at)
    }

    /// Reads a guard or an inscription. A variable that is only written as an argument that an
    /// operator ignores still belongs to the binding, so the guard is made to mention it.
    fn term_of(
        &mut self,
        transition: TransitionId,
        element: Element<'t>,
    ) -> Result<Term, ReadError> {
        self.variables_read.clear();
        let term = self.term(element, 0)?;
        let mut kept: rustc_hash::FxHashSet<_> = term.variables().collect();
        for &variable in &self.variables_read {
            if kept.insert(variable) {
                let mention = Term::Variable(variable).is(Comparison::Equal, variable);
                self.builder.guard(transition, mention).at(element)?;
            }
        }
        Ok(term)
    }
}

/// Some editors give the kind of an arc in a child: `<type value="inhibitor"/>`.
fn check_arc_type(arc: Element<'_>) -> Result<(), ReadError> {
    let Some(label) = arc.child("type")? else { return Ok(()) };
    match label.attribute("value").unwrap_or(label.child("text")?.unwrap_or(label).text()) {
        "normal" => Ok(()),
        other => {
            Err(label.error(ErrorKind::Unsupported, &format!("`{other}` arcs are not supported")))
        }
    }
}

/// Makes `reference`, and every reference on its way, stand for the node that it leads to.
fn resolve<'t>(reference: Element<'t>, nodes: &mut Nodes<'t>) -> Result<(), ReadError> {
    let mut chain = vec![reference];
    let node = loop {
        match look_up(nodes, chain[chain.len() - 1], "ref", "place or transition")? {
            Node::Reference(_) if chain.len() > nodes.len() => {
                return Err(reference.invalid("references go round in a circle"));
            }
            Node::Reference(next) => chain.push(next),
            node => break node,
        }
    };
    for link in chain {
        if (link.name() == "referencePlace") != matches!(node, Node::Place(_)) {
            return Err(link.invalid("it refers to a node of the other kind"));
        }
        nodes.insert(link.required("id")?, node);
    }
    Ok(())
}
