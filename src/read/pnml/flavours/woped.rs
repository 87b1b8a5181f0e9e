//! WoPeD's nets with subprocesses. Its operators are saved already expanded, and need nothing.

use rustc_hash::FxHashSet;

use super::{Flavour, has_child};
use crate::hlnet::{BuildError, MAX_TERM_DEPTH};
use crate::source::ReadError;
use crate::xml::{Element, Located};

pub(super) struct Woped;

impl Flavour for Woped {
    fn editor(&self) -> Option<&'static str> {
        Some("WoPeD")
    }

    fn recognises(&self, net: Element<'_>) -> bool {
        net.children().any(is_subprocess_page)
    }

    fn labels(&self, parent: &str) -> &'static [&'static str] {
        if parent == "net" { &["net"] } else { &[] }
    }

    fn omitted(&self, net: Element<'_>) -> Result<FxHashSet<usize>, ReadError> {
        let mut omitted = FxHashSet::default();
        expand(net, &mut Vec::new(), &mut omitted).map(|()| omitted)
    }
}

/// A subprocess gives way, with its arcs, to the net in its page. A place of that net is the outer
/// one, if it has the id of one. `outer` has the ids of the places in each net around `net`.
fn expand<'t>(
    net: Element<'t>,
    outer: &mut Vec<FxHashSet<Option<&'t str>>>,
    omitted: &mut FxHashSet<usize>,
) -> Result<(), ReadError> {
    if outer.len() == MAX_TERM_DEPTH {
        return Err(BuildError::too_deep()).at(net);
    }
    let all = |name| net.children().filter(move |element| element.name() == name);
    let id = |element: Element<'t>| element.attribute("id");
    let subprocesses: FxHashSet<_> =
        all("transition").filter(|&it| is_subprocess(it)).map(id).collect();
    let is_outer = |&place: &Element<'t>| outer.iter().any(|places| places.contains(&id(place)));
    omitted.extend(all("place").filter(is_outer).map(Element::offset));

    let mut replaced = FxHashSet::default();
    outer.push(all("place").map(id).collect());
    for page in all("page").filter(|&page| is_subprocess_page(page)) {
        page.allow(&["net", "name", "graphics", "toolspecific"])?;
        let inner = page.required_child("net")?;
        if !has_child(inner, "transition") {
            omitted.insert(page.offset());
        } else if subprocesses.contains(&id(page)) && replaced.insert(page.required("id")?) {
            expand(inner, outer, omitted)?;
        } else {
            return Err(page.invalid("this page of WoPeD's belongs to no subprocess"));
        }
    }
    outer.pop();

    let names_one = |element: Element<'_>, attribute| {
        element.attribute(attribute).is_some_and(|id| replaced.contains(id))
    };
    omitted.extend(all("transition").filter(|&it| names_one(it, "id")).map(Element::offset));
    omitted.extend(
        all("arc")
            .filter(|&arc| names_one(arc, "source") || names_one(arc, "target"))
            .map(Element::offset),
    );
    Ok(())
}

fn is_subprocess_page(element: Element<'_>) -> bool {
    element.name() == "page" && element.children().next().is_some_and(|first| first.name() == "net")
}

fn is_subprocess(transition: Element<'_>) -> bool {
    let blocks = transition.children().filter(|block| block.attribute("tool") == Some("WoPeD"));
    blocks
        .flat_map(Element::children)
        .any(|mark| mark.name() == "subprocess" && mark.text() == "true")
}
