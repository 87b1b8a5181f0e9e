//! Places, transitions, and references to them.

use super::outline::{Outline, check_attributes, count, label, position};
use super::{Located, Reader, define, taken, toolspecific};
use crate::hlnet::{Node, PlaceId, SortId, Term, TransitionId};
use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

#[derive(Clone, Copy)]
pub(super) enum Reference<'t> {
    Unread(Element<'t>),
    Resolved(Node),
}

impl<'t> Reader<'t> {
    pub(super) fn nodes(&mut self, outline: &Outline<'t>) -> Result<(), ReadError> {
        self.builder.reserve(outline.place_count, outline.transition_count);
        // A place may declare constants that an earlier marking uses.
        for element in outline.places() {
            self.place(element)?;
        }
        for (element, place) in outline.places().zip(self.builder.net().places()) {
            self.marking(element, place)?;
        }
        for element in outline.transitions() {
            self.transition(element)?;
        }
        if self.builder.net().has_priorities() {
            let mut stated =
                outline.transitions().filter_map(|it| toolspecific::priority(it).ok()?);
            stated.try_for_each(|(_, at)| self.require_extensions(at, "priorities"))?;
        }
        for &element in &outline.references {
            element.allow(&["name", "graphics", "toolspecific"])?;
            check_attributes(element, &["ref"])?;
            let id = define(&mut self.references, element, Reference::Unread(element))?;
            if self.builder.node(id).is_some() {
                return taken(element);
            }
        }
        for &element in &outline.references {
            self.resolve(element)?;
        }

        // Terms are compared as written, so `dot` may stand for `1'dot` only where no arc has a term.
        let has_term =
            |arc: Element<'_>| arc.children().any(|label| label.name() == "hlinscription");
        let one_token = if outline.arcs().any(has_term) { Term::DOT.times(1) } else { Term::DOT };
        outline.arcs().try_for_each(|element| self.arc(element, &one_token))
    }

    fn place(&mut self, element: Element<'t>) -> Result<PlaceId, ReadError> {
        element.allow(&[
            "type",
            "hlinitialMarking",
            "initialMarking",
            "finalMarking",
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

    pub(super) fn marking(
        &mut self,
        element: Element<'t>,
        place: PlaceId,
    ) -> Result<(), ReadError> {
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
        element.allow(&[
            "condition",
            "priority",
            "player",
            "name",
            "graphics",
            "toolspecific",
            "placeHolder",
            "readVariable",
            "writeVariable",
        ])?;
        check_attributes(element, &["guard"])?;
        toolspecific::refuse_guard(element, element.attribute("guard").unwrap_or_default())?;
        let transition = self.builder.transition(element.required("id")?).at(element)?;
        self.builder.position_transition(transition, position(element));
        self.guard(element, transition)?;
        if let Some(label) = element.child("priority")? {
            self.require_extensions(label, "priorities")?;
            let priority = count(element, "priority", "")?.and_then(|count| count.try_into().ok());
            let problem = || label.invalid("a priority must be a number from 0 to 2^32 - 1");
            self.builder.priority(transition, priority.ok_or_else(problem)?);
        }
        if let Some((priority, at)) = toolspecific::priority(element)? {
            if element.child("priority")?.is_some()
                && self.builder.net()[transition].priority != priority
            {
                return Err(at.invalid("it has two priorities"));
            }
            self.builder.priority(transition, priority);
        }
        Ok(transition)
    }

    /// Adds the condition of `element`, and notes whether it has a player.
    pub(super) fn guard(
        &mut self,
        element: Element<'t>,
        transition: TransitionId,
    ) -> Result<(), ReadError> {
        self.has_players |= count(element, "player", "player")?.is_some_and(|player| player != 0);
        let Some(condition) = label(element, "condition")? else { return Ok(()) };
        let guard = self.term_of(transition, condition)?;
        self.builder.guard(transition, guard).at(condition)
    }

    /// Programs that only know `pnml::read` would take such a net for another.
    pub(super) fn require_extensions(
        &self,
        element: Element<'_>,
        what: &str,
    ) -> Result<(), ReadError> {
        if self.allows_extensions {
            return Ok(());
        }
        let message =
            format!("{what} are not supported here: read the file with `mcc_unfold::input`");
        Err(element.error(ErrorKind::Unsupported, &message))
    }

    /// What the id in this attribute stands for.
    pub(super) fn named(
        &self,
        element: Element<'_>,
        attribute: &str,
    ) -> Result<Reference<'t>, ReadError> {
        let id = element.required(attribute)?;
        let node = self.builder.node(id).map(Reference::Resolved);
        node.or_else(|| self.references.get(id).copied()).ok_or_else(|| {
            let known = self.builder.net().node_ids().chain(self.references.keys().copied());
            element.unknown("place or transition", id, known)
        })
    }

    /// Makes `reference`, and every reference on its way, stand for the node that it leads to.
    fn resolve(&mut self, reference: Element<'t>) -> Result<(), ReadError> {
        let mut chain = vec![reference];
        let node = loop {
            match self.named(chain[chain.len() - 1], "ref")? {
                Reference::Unread(_) if chain.len() > self.references.len() => {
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
            self.references.insert(link.required("id")?, Reference::Resolved(node));
        }
        Ok(())
    }

    /// Reads a guard or an inscription. A variable that is only written as an argument that an
    /// operator ignores still belongs to the binding, so the guard is made to mention it.
    pub(super) fn term_of(
        &mut self,
        transition: TransitionId,
        element: Element<'t>,
    ) -> Result<Term, ReadError> {
        self.variables_read.clear();
        let term = self.term(element, 0)?;
        self.builder.keep_variables(transition, &self.variables_read, &term).at(element)?;
        Ok(term)
    }
}
