//! The structure of a PNML file: pages flattened, elements sorted by kind, labels unwrapped.

use crate::hlnet::Position;
use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

pub(super) struct Outline<'t> {
    net: Element<'t>,
    pub name: &'t str,
    pub declarations: Vec<Element<'t>>,
    pub references: Vec<Element<'t>>,
    pub place_count: usize,
    pub transition_count: usize,
}

impl<'t> Outline<'t> {
    pub fn of(root: Element<'t>) -> Result<Self, ReadError> {
        if root.name() != "pnml" {
            return Err(root.invalid(&format!("expected `<pnml>`, found `<{}>`", root.name())));
        }
        root.allow(&["net", "name", "toolspecific"])?;
        refuse_foreign_attributes(root)?;
        let net = root.required_child("net")?;
        let label =
            net.children().filter(|child| child.name() == "name").flat_map(Element::children);
        let texts = label.filter(|part| part.name() == "text").map(Element::text);
        let name = texts.chain(net.attribute("id")).find(|name| !name.is_empty()).unwrap_or("net");
        let (declarations, references) = (Vec::new(), Vec::new());
        let mut outline =
            Self { net, name, declarations, references, place_count: 0, transition_count: 0 };
        for element in flattened(net) {
            match element.name() {
                "place" => outline.place_count += 1,
                "transition" => outline.transition_count += 1,
                "referencePlace" | "referenceTransition" => outline.references.push(element),
                name if is_arc(name) => {}
                "declaration" => outline.declarations.extend(declarations_in(element)?),
                // ProM's final markings say when a run is complete. Its variables matter only to guards.
                "name" | "graphics" | "toolspecific" | "finalmarkings" | "variables" => {}
                _ => return Err(element.unsupported()),
            }
        }
        Ok(outline)
    }

    pub fn places(&self) -> impl Iterator<Item = Element<'t>> + use<'t> {
        flattened(self.net).filter(|element| element.name() == "place")
    }

    pub fn transitions(&self) -> impl Iterator<Item = Element<'t>> + use<'t> {
        flattened(self.net).filter(|element| element.name() == "transition")
    }

    pub fn arcs(&self) -> impl Iterator<Item = Element<'t>> + use<'t> {
        flattened(self.net).filter(|element| is_arc(element.name()))
    }
}

pub(super) fn declarations_in(label: Element<'_>) -> Result<Vec<Element<'_>>, ReadError> {
    match structure(label)? {
        Some(list) if list.name() != "declarations" => Err(list.unsupported()),
        list => Ok(list.iter().flat_map(|list| list.children()).collect()),
    }
}

fn is_arc(element: &str) -> bool {
    matches!(element, "arc" | "inputArc" | "outputArc" | "inhibitorArc")
}

/// What `net` holds, with its contents in place of each page.
fn flattened(net: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    let mut pages = vec![net.children()];
    std::iter::from_fn(move || {
        loop {
            match pages.last_mut()?.next() {
                None => _ = pages.pop(),
                Some(page) if page.name() == "page" => pages.push(page.children()),
                other => return other,
            }
        }
    })
}

/// An attribute of another namespace may change the meaning of any element that has one.
pub(super) fn refuse_foreign_attributes(root: Element<'_>) -> Result<(), ReadError> {
    if !root.file_has_prefixed_attributes() {
        return Ok(());
    }
    let mut pending = vec![root];
    while let Some(element) = pending.pop() {
        if let Some((name, value)) = element.own_attributes().find(|(name, _)| name.contains(':')) {
            return Err(element.unsupported_attribute(name, value));
        }
        let has_meaning =
            |child: &Element<'_>| !matches!(child.name(), "name" | "graphics" | "toolspecific");
        pending.extend(element.children().filter(has_meaning));
    }
    Ok(())
}

/// What the label of `node` with this name holds, if the label is there and not blank.
pub(super) fn label<'t>(node: Element<'t>, name: &str) -> Result<Option<Element<'t>>, ReadError> {
    node.child(name)?.map_or(Ok(None), structure)
}

fn structure(label: Element<'_>) -> Result<Option<Element<'_>>, ReadError> {
    label.allow(&["structure", "text", "graphics", "toolspecific"])?;
    match label.child("structure")? {
        Some(structure) if structure.children().next().is_some() => {
            structure.only_child().map(Some)
        }
        _ if label.children().chain([label]).all(|part| part.text().is_empty()) => Ok(None),
        _ => {
            let message = format!("`<{}>` has text but no `<structure>`", label.name());
            Err(label.error(ErrorKind::Unsupported, &message))
        }
    }
}

/// The number in a label of a P/T net, or else in TAPAAL's attribute for it.
pub(super) fn count(
    node: Element<'_>,
    name: &str,
    attribute: &str,
) -> Result<Option<i64>, ReadError> {
    let (holder, text) = match (node.child(name)?, node.attribute(attribute)) {
        (Some(label), _) => {
            label.allow(&["text", "value", "graphics", "toolspecific"])?;
            match label.child("text")?.or(label.child("value")?) {
                Some(holder) => (holder, holder.only_text()?),
                None if label.text().is_empty() => return Ok(None),
                None => (label, label.text()),
            }
        }
        (None, Some(text)) => (node, text),
        (None, None) => return Ok(None),
    };
    match holder.integer(text)? {
        ..0 => Err(holder.invalid(&format!("a number of tokens cannot be {text}"))),
        count => Ok(Some(count)),
    }
}

/// Where an editor put `node`.
pub(super) fn position(node: Element<'_>) -> Option<Position> {
    match node.child("graphics").ok()? {
        Some(graphics) => graphics.child("position").ok()??.position("x", "y"),
        None => node.position("positionX", "positionY"),
    }
}

/// Refuses an attribute of a node or arc that may change its behaviour: time, priority, capacity.
pub(super) fn check_attributes(node: Element<'_>, understood: &[&str]) -> Result<(), ReadError> {
    for (name, value) in node.own_attributes() {
        let is_harmless = match name {
            "id" | "name" | "displayName" | "angle" | "positionX" | "positionY" | "nameOffsetX"
            | "nameOffsetY" => true,
            // TAPAAL's data for games and simulation, which does not decide what can fire.
            "player" | "distribution" | "value" | "weight" | "firingMode" => {
                node.name() == "transition"
            }
            // ProM's mark for a step that no event shows.
            "invisible" => node.name() == "transition",
            "type" => value == "normal",
            "invariant" | "urgent" => {
                super::tapaal::refuse_time(node, name, value).map(|()| true)?
            }
            "infiniteServer" => value == "false",
            "priority" => value == "0",
            _ => false,
        };
        if !is_harmless && !understood.contains(&name) {
            return Err(node.unsupported_attribute(name, value));
        }
    }
    Ok(())
}
