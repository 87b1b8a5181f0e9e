//! Places, transitions, and references to them.

use super::Reader;
use super::flavours::with_prom;
use super::outline::{Outline, stranger};
use crate::hlnet::{Node, PlaceId, Position, SortId, Term, TransitionId};
use crate::read::labels::{count, label, shown_name};
use crate::read::references::{References, Spelling};
use crate::source::ReadError;
use crate::xml::{Element, Located};

impl<'t> Reader<'t> {
    pub(super) fn nodes(&mut self, outline: &Outline<'t>) -> Result<(), ReadError> {
        self.terms.draft.builder.reserve(outline.place_count, outline.transition_count);
        // A place may declare constants that an earlier marking uses.
        outline.places().try_for_each(|element| self.place(element))?;
        for (element, place) in outline.places().zip(self.terms.draft.net().places()) {
            self.marking(element, place)?;
        }
        outline.transitions().try_for_each(|element| self.transition(element))?;
        if self.extension.is_none() && self.terms.draft.net().has_priorities() {
            let stated =
                outline.transitions().find_map(|element| self.stated_priority(element).ok()?);
            self.extension = stated.map(|(_, at)| (at, "priorities"));
        }
        for &element in &outline.references {
            self.check(element, "reference", &[], &["ref"])?;
        }
        self.references =
            References::of(&outline.references, Spelling::default(), &self.terms.draft.builder)?;
        Ok(())
    }

    fn place(&mut self, element: Element<'t>) -> Result<(), ReadError> {
        self.check(
            element,
            "place",
            &["type", "hlinitialMarking", "initialMarking"],
            &["initialMarking"],
        )?;
        self.review(element)?;
        let id = element.required("id")?;
        let place = match &self.classes {
            Some(classes) => self.terms.draft.builder.place(id, classes.sort).at(element)?,
            None if self.claims("place", "type") => {
                self.terms.draft.builder.place(id, SortId::DOT).at(element)?
            }
            None => self.terms.place(element, id)?,
        };
        self.show(Node::Place(place), element);
        Ok(())
    }

    fn marking(&mut self, element: Element<'t>, place: PlaceId) -> Result<(), ReadError> {
        if let Some(classes) = &self.classes {
            let (builder, tokens) = (&mut self.terms.draft.builder, classes.counts(element));
            classes.bound(place, tokens, self.flavour.limits(element)?, builder)?;
            return classes
                .term(tokens)
                .map_or(Ok(()), |term| builder.marking(place, term).at(element));
        }
        if let Some(term) = label(element, "hlinitialMarking")? {
            return self.terms.marking(place, term);
        }
        match count(element, "initialMarking", "initialMarking")? {
            None | Some(0) => Ok(()),
            Some(tokens) => {
                self.terms.draft.builder.marking(place, Term::DOT.times(tokens)).at(element)
            }
        }
    }

    fn transition(&mut self, element: Element<'t>) -> Result<(), ReadError> {
        // These attributes are TAPAAL's data for games and simulation, which do not decide what can fire.
        let harmless = ["player", "distribution", "value", "weight", "firingMode"];
        self.check(
            element,
            "transition",
            &["condition", "priority", "player", "placeHolder"],
            &harmless,
        )?;
        self.review(element)?;
        let transition =
            self.terms.draft.builder.transition(element.required("id")?).at(element)?;
        self.show(Node::Transition(transition), element);
        self.terms.guard(element, transition)?;
        self.priority(element, transition)
    }

    fn review(&mut self, node: Element<'t>) -> Result<(), ReadError> {
        for flavour in with_prom(self.flavour) {
            if let Some(delay) = flavour.delay(node)? {
                self.terms.draft.time.meet_in("TINA's interval", delay)?;
            }
            flavour.review(node)?.into_iter().for_each(|what| self.terms.draft.leave_out(what));
        }
        Ok(())
    }

    /// Whether the flavour has its own meaning for a label.
    pub(super) fn claims(&self, parent: &str, label: &str) -> bool {
        with_prom(self.flavour).any(|flavour| flavour.labels(parent).contains(&label))
    }

    fn show(&mut self, node: Node, element: Element<'t>) {
        self.terms.draft.builder.position(node, position(element));
        self.terms.draft.name_node(node, || shown_name(element));
    }

    fn priority(
        &mut self,
        element: Element<'t>,
        transition: TransitionId,
    ) -> Result<(), ReadError> {
        let mut priority = None;
        if let Some(label) =
            element.child("priority")?.filter(|_| !self.claims("transition", "priority"))
        {
            self.extension.get_or_insert((label, "priorities"));
            let stated = count(element, "priority", "")?.and_then(|count| count.try_into().ok());
            priority =
                Some(stated.ok_or_else(|| {
                    label.invalid("a priority must be a number from 0 to 2^32 - 1")
                })?);
        }
        if let Some((own, at)) = self.stated_priority(element)?
            && *priority.get_or_insert(own) != own
        {
            return Err(at.invalid("it has two priorities"));
        }
        self.terms.draft.builder.priority(transition, priority.unwrap_or(0));
        Ok(())
    }

    fn stated_priority(
        &self,
        transition: Element<'t>,
    ) -> Result<Option<(u32, Element<'t>)>, ReadError> {
        with_prom(self.flavour).try_fold(None, |own, it| Ok(own.or(it.priority(transition)?)))
    }

    /// Refuses a label or an attribute that may change behaviour, such as time or a capacity.
    pub(super) fn check(
        &self,
        element: Element<'_>,
        kind: &str,
        labels: &[&str],
        attributes: &[&str],
    ) -> Result<(), ReadError> {
        // Where tokens come in classes, these would not be read.
        let is_displaced = |name| {
            self.classes.is_some() && matches!(name, "type" | "hlinitialMarking" | "hlinscription")
        };
        let is_known = |name| {
            matches!(name, "name" | "graphics" | "toolspecific")
                || labels.contains(&name) && !is_displaced(name)
                || self.claims(kind, name)
        };
        if let Some(label) = element.children().find(|label| !is_known(label.name())) {
            return Err(stranger(label, self.flavour));
        }
        for (name, value) in element.own_attributes() {
            let is_harmless = match name {
                "id" | "name" | "displayName" | "angle" | "positionX" | "positionY"
                | "nameOffsetX" | "nameOffsetY" => true,
                "type" => value == "normal",
                "invariant" | "urgent" => {
                    self.terms.draft.time.attribute(element, name, value).map(|()| true)?
                }
                "infiniteServer" => value == "false",
                "priority" => value == "0",
                _ => false,
            };
            let is_read = attributes.contains(&name)
                && !(self.classes.is_some()
                    && kind != "transition"
                    && matches!(name, "initialMarking" | "weight"));
            if !is_harmless
                && !is_read
                && !with_prom(self.flavour).any(|flavour| flavour.attributes(kind).contains(&name))
            {
                return Err(element.unsupported_attribute(name, value));
            }
        }
        Ok(())
    }
}

/// Where an editor put `node`.
fn position(node: Element<'_>) -> Option<Position> {
    match node.child("graphics").ok()? {
        Some(graphics) => graphics.child("position").ok()??.position("x", "y"),
        None => node.position("positionX", "positionY"),
    }
}
