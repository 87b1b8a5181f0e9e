//! The structure of a PNML file: pages flattened, and elements sorted by kind.

use rustc_hash::FxHashSet;

use super::flavours::{Flavour, flavour_of, with_prom};
use crate::read::choice::{self, Wording};
use crate::read::labels::{
    declarations_in, refuse_foreign_attributes, refuse_own_foreign_attributes,
};
use crate::source::{ErrorKind, ReadError};
use crate::xml::Element;

pub(super) struct Outline<'t> {
    pub net: Element<'t>,
    pub flavour: &'static dyn Flavour,
    omitted: FxHashSet<usize>,
    pub name: &'t str,
    pub declarations: Vec<Element<'t>>,
    pub references: Vec<Element<'t>>,
    pub place_count: usize,
    pub transition_count: usize,
    pub has_arc_with_term: bool,
}

impl<'t> Outline<'t> {
    pub fn of(root: Element<'t>, wanted: Option<&str>) -> Result<Self, ReadError> {
        let net = choose(root, wanted)?;
        net.ancestors().try_for_each(refuse_own_foreign_attributes)?;
        refuse_foreign_attributes(net)?;
        let (name, flavour) = (name_of(net), flavour_of(net));
        flavour.review(net)?;
        let omitted = flavour.omitted(net)?;
        let (declarations, references) = (Vec::new(), Vec::new());
        let mut outline = Self {
            net,
            flavour,
            omitted: FxHashSet::default(),
            name,
            declarations,
            references,
            place_count: 0,
            transition_count: 0,
            has_arc_with_term: false,
        };
        for element in flattened(net, flavour, &omitted) {
            match element.name() {
                "place" => outline.place_count += 1,
                "transition" => outline.transition_count += 1,
                "referencePlace" | "referenceTransition" => outline.references.push(element),
                name if is_arc(name) => {
                    outline.has_arc_with_term |=
                        element.children().any(|it| it.name() == "hlinscription")
                }
                "declaration" => outline.declarations.extend(declarations_in(element)?),
                "name" | "graphics" | "toolspecific" => {}
                name if with_prom(flavour).any(|it| it.labels("net").contains(&name)) => {}
                _ => return Err(stranger(element, flavour)),
            }
        }
        Ok(Self { omitted, ..outline })
    }

    pub fn places(&self) -> impl Iterator<Item = Element<'t>> {
        flattened(self.net, self.flavour, &self.omitted).filter(|element| element.name() == "place")
    }

    pub fn transitions(&self) -> impl Iterator<Item = Element<'t>> {
        flattened(self.net, self.flavour, &self.omitted)
            .filter(|element| element.name() == "transition")
    }

    pub fn arcs(&self) -> impl Iterator<Item = Element<'t>> {
        flattened(self.net, self.flavour, &self.omitted).filter(|element| is_arc(element.name()))
    }
}

fn is_arc(element: &str) -> bool {
    matches!(element, "arc" | "inputArc" | "outputArc" | "inhibitorArc")
}

/// The error for an element that neither the standard nor the flavour knows.
pub(super) fn stranger(element: Element<'_>, flavour: &dyn Flavour) -> ReadError {
    match flavour.editor() {
        Some(editor) => element.error(
            ErrorKind::Unsupported,
            &format!("`<{}>` is not supported in a net of {editor}'s", element.name()),
        ),
        None => element.unsupported(),
    }
}

fn name_of(net: Element<'_>) -> &str {
    let label = net.children().filter(|child| child.name() == "name").flat_map(Element::children);
    let texts = label.filter(|part| part.name() == "text").map(Element::text);
    texts.chain(net.attribute("id")).find(|name| !name.is_empty()).unwrap_or("net")
}

/// The only net, or that which has the `wanted` name or id. ProM may wrap it in a module.
fn choose<'t>(root: Element<'t>, wanted: Option<&str>) -> Result<Element<'t>, ReadError> {
    if root.name() != "pnml" {
        return Err(root.invalid(&format!("expected `<pnml>`, found `<{}>`", root.name())));
    }
    root.allow(&["net", "module", "name", "toolspecific", "finalmarkings"])?;
    let modules = root.children().filter(|child| child.name() == "module");
    for module in modules.clone() {
        module.allow(&["net", "name", "toolspecific", "finalmarkings", "ports"])?;
        // The Petri Net API writes `<ports>` even for a net that has no interface.
        module.child("ports")?.map_or(Ok(()), |ports| ports.allow(&[]))?;
    }
    let nets: Vec<_> = root
        .children()
        .chain(modules.flat_map(Element::children))
        .filter(|child| child.name() == "net")
        .collect();
    let Some(&first) = nets.first() else { return root.required_child("net") };
    let names = |&net: &Element<'t>| [net.attribute("id").unwrap_or_default(), name_of(net)];
    let names: Vec<_> = nets.iter().map(names).collect();
    choice::choose(&names, wanted, Wording { net: "net", file: "file" })
        .map(|at| nets[at])
        .map_err(|message| nets.get(1).unwrap_or(&first).error(ErrorKind::UnknownId, &message))
}

/// What `net` holds, with its contents in place of each page, and of each inner net that the flavour knows.
fn flattened<'t>(
    net: Element<'t>,
    flavour: &dyn Flavour,
    omitted: &FxHashSet<usize>,
) -> impl Iterator<Item = Element<'t>> {
    let (mut pages, has_inner_nets) =
        (vec![net.children()], flavour.labels("net").contains(&"net"));
    std::iter::from_fn(move || {
        loop {
            match pages.last_mut()?.next() {
                None => _ = pages.pop(),
                Some(element) if !omitted.is_empty() && omitted.contains(&element.offset()) => {}
                Some(page) if page.name() == "page" || has_inner_nets && page.name() == "net" => {
                    pages.push(page.children())
                }
                other => return other,
            }
        }
    })
}
