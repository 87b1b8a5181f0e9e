//! The structure of a PNML file: pages flattened, and elements sorted by kind.

use super::flavour::Flavour;
use crate::read::labels::{declarations_in, refuse_foreign_attributes};
use crate::source::ReadError;
use crate::xml::Element;

pub(super) struct Outline<'t> {
    net: Element<'t>,
    pub flavour: &'static dyn Flavour,
    pub name: &'t str,
    pub declarations: Vec<Element<'t>>,
    pub references: Vec<Element<'t>>,
    pub place_count: usize,
    pub transition_count: usize,
    pub has_arc_with_term: bool,
}

impl<'t> Outline<'t> {
    pub fn of(root: Element<'t>, flavours: &[&'static dyn Flavour]) -> Result<Self, ReadError> {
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
        let flavour =
            *flavours.iter().find(|it| it.recognises(net)).expect("the last takes any net");
        let (declarations, references) = (Vec::new(), Vec::new());
        let mut outline = Self {
            net,
            flavour,
            name,
            declarations,
            references,
            place_count: 0,
            transition_count: 0,
            has_arc_with_term: false,
        };
        for element in flattened(net) {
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
                name if flavour.labels("net").contains(&name) => {}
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
