//! The files of TAPAAL's editor: components that share nodes, with PNML's declarations and terms.

mod components;
mod vocabulary;

pub(super) use vocabulary::refuse_time;

use rustc_hash::FxHashMap;

use super::Reader;
use super::outline::{declarations_in, label, refuse_foreign_attributes};
use crate::hlnet::{Arc, ArcKind, Net, Node, PlaceId, SortId, Term, TransitionId};
use crate::source::{ErrorKind, ReadError, ReadOptions};
use crate::xml::{Element, Located};
use components::{Component, Occurrence, components, name_of, shared_nodes};

/// What TAPAAL puts beside the nets, and PNML does not.
const BESIDE_THE_NETS: [&str; 8] = [
    "shared-place",
    "shared-transition",
    "constant",
    "declaration",
    "query",
    "k-bound",
    "feature",
    "custom_distribution",
];

struct TapaalReader<'t> {
    pnml: Reader<'t>,
    constants: FxHashMap<&'t str, i64>,
    /// A file that says so goes by its weights, whatever terms are left in it.
    is_uncoloured: bool,
}

/// The nodes of one component, by the ids that its arcs use.
type Ends<'t> = FxHashMap<&'t str, Node>;

/// Whether a `<pnml>` element has something that only TAPAAL writes, and that plain PNML would refuse.
pub(crate) fn is_tapaal(root: Element<'_>) -> bool {
    let is_own = |part: Element<'_>| match part.name() {
        "labels" | "transportArc" => true,
        _ => {
            ["inscription", "markingOffsetX", "timed"].iter().any(|it| part.attribute(it).is_some())
                || part.children().any(|it| it.name() == "arcpath")
        }
    };
    let components = root.children().filter(|child| child.attribute("active").is_some());
    components.count() > 1
        || root.children().any(|child| match child.name() {
            "net" => {
                child.attribute("active") == Some("false")
                    || child.children().filter(|it| it.name() != "page").any(is_own)
            }
            other => BESIDE_THE_NETS.contains(&other),
        })
}

pub(crate) fn net(
    root: Element<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Net, ReadError> {
    root.allow(&[&["net"][..], &BESIDE_THE_NETS].concat())?;
    refuse_foreign_attributes(root)?;
    let components = components(root)?;
    let first =
        components.first().ok_or_else(|| root.invalid("the file has no active component"))?;
    let mut reader = TapaalReader {
        pnml: Reader::new(first.name, true),
        constants: constants(root, options)?,
        is_uncoloured: root.child("feature")?.and_then(|it| it.attribute("isColored"))
            == Some("false"),
    };

    let mut declarations = Vec::new();
    let scopes = [root].into_iter().chain(components.iter().map(|component| component.net));
    for label in scopes.flat_map(Element::children).filter(|child| child.name() == "declaration") {
        declarations.extend(declarations_in(label)?);
    }
    reader.pnml.declarations(&declarations)?;
    let mut first_shown = FxHashMap::default();
    for node in
        components.iter().flat_map(|component| &component.nodes).filter(|node| node.is_shared)
    {
        first_shown.entry(&*node.id).or_insert(node);
    }
    for shared in shared_nodes(root) {
        // One that no active component has is no part of the net.
        match (shared.name(), first_shown.get(name_of(shared)?)) {
            (_, None) => {}
            ("shared-place", Some(first)) => _ = reader.place(shared, first)?,
            (_, Some(first)) => _ = reader.transition(shared, first)?,
        }
    }
    for component in &components {
        reader.component(component)?;
    }
    if root.child("feature")?.and_then(|it| it.attribute("isStochastic")) == Some("true") {
        notes.push(
            "distributions and weights are left out: they do not change what can fire".to_owned(),
        );
    }
    Ok(reader.pnml.finish(notes))
}

/// The place or transition with this id in the net.
pub(crate) fn find<'t>(root: Element<'t>, id: &str) -> Option<Element<'t>> {
    let mut nodes = components(root).ok()?.into_iter().flat_map(|component| component.nodes);
    nodes.find(|node| node.id == id).map(|node| node.element)
}

/// Those that are integers. The others are for distributions.
fn constants<'t>(
    root: Element<'t>,
    options: &ReadOptions,
) -> Result<FxHashMap<&'t str, i64>, ReadError> {
    let (mut constants, mut names) = (FxHashMap::default(), Vec::new());
    for constant in
        root.children().filter(|it| it.name() == "constant" && it.attribute("type") != Some("real"))
    {
        let name = constant.required("name")?;
        let value = match options.value(name, "an integer", root.source())? {
            Some(given) => given,
            None => constant.integer(constant.required("value")?)?,
        };
        if constants.insert(name, value).is_some() {
            return Err(constant.invalid(&format!("the name `{name}` is used twice")));
        }
        names.push(name);
    }
    options.check_names(&names, root.source())?;
    Ok(constants)
}

impl<'t> TapaalReader<'t> {
    fn component(&mut self, component: &Component<'t>) -> Result<(), ReadError> {
        let mut ends = Ends::default();
        for occurrence @ &Occurrence { element, .. } in &component.nodes {
            let shared = self.pnml.builder.node(&occurrence.id).filter(|_| occurrence.is_shared);
            let node = match (element.name(), shared) {
                ("place", None) => Node::Place(self.place(element, occurrence)?),
                ("place", Some(shared @ Node::Place(_))) => {
                    vocabulary::check_place(element).map(|()| shared)?
                }
                ("transition", None) => Node::Transition(self.transition(element, occurrence)?),
                ("transition", Some(shared @ Node::Transition(transition))) => {
                    vocabulary::check_transition(element)?;
                    self.pnml.guard(element, transition).map(|()| shared)?
                }
                _ => {
                    return Err(
                        element.invalid("it has the name of a shared node of the other kind")
                    );
                }
            };
            let id = element.required("id").or_else(|_| name_of(element))?;
            if ends.insert(id, node).is_some() {
                return Err(element.invalid(&format!("the id `{id}` is used twice")));
            }
        }
        for element in component.net.children() {
            match element.name() {
                "arc" | "inputArc" | "outputArc" | "inhibitorArc" | "transportArc" => {
                    self.arc(element, &ends)?
                }
                "place" | "transition" | "declaration" | "labels" => {}
                _ => return Err(element.unsupported()),
            }
        }
        Ok(())
    }

    fn place(
        &mut self,
        element: Element<'t>,
        shown: &Occurrence<'t>,
    ) -> Result<PlaceId, ReadError> {
        vocabulary::check_place(element)?;
        let sort = label(element, "type")?
            .map_or(Ok(SortId::DOT), |sort| self.pnml.sort(sort, None, 0))?;
        let place = self.pnml.builder.place(&shown.id, sort).at(element)?;
        self.pnml.builder.position_place(place, shown.position);
        if self.term_for(place, element, "hlinitialMarking")?.is_some() {
            self.pnml.marking(element, place)?;
        } else if let tokens @ 1.. = self.count(element, "initialMarking")?.unwrap_or(0) {
            self.pnml.builder.marking(place, Term::DOT.times(tokens)).at(element)?;
        }
        Ok(place)
    }

    fn transition(
        &mut self,
        element: Element<'t>,
        shown: &Occurrence<'t>,
    ) -> Result<TransitionId, ReadError> {
        vocabulary::check_transition(element)?;
        let transition = self.pnml.builder.transition(&shown.id).at(element)?;
        self.pnml.builder.position_transition(transition, shown.position);
        self.pnml.guard(element, transition)?;
        Ok(transition)
    }

    fn arc(&mut self, arc: Element<'t>, ends: &Ends<'t>) -> Result<(), ReadError> {
        vocabulary::check_arc(arc)?;
        let is_inhibitor = match arc.attribute("type") {
            None => arc.name() == "inhibitorArc",
            Some("tapnInhibitor" | "inhibitor") => true,
            Some("normal" | "timed" | "transport") if arc.name() != "inhibitorArc" => false,
            Some(other) => {
                return Err(
                    arc.error(ErrorKind::Unsupported, &format!("`{other}` arcs are not supported"))
                );
            }
        };
        let end = |attribute| super::look_up(ends, arc, attribute, "place or transition");
        let through = arc.attribute("transition").map(|_| end("transition")).transpose()?;
        match (end("source")?, through, end("target")?, is_inhibitor) {
            (Node::Place(place), None, Node::Transition(transition), true) => {
                let weight = self.count(arc, "weight")?.unwrap_or(1);
                self.pnml.builder.total_inhibitor(transition, place, weight).at(arc)
            }
            (.., true) => {
                Err(arc.invalid("an inhibitor arc must lead from a place to a transition"))
            }
            (Node::Place(from), None, Node::Transition(to), _) => {
                self.flow(arc, to, ArcKind::Input, from)
            }
            (Node::Transition(from), None, Node::Place(to), _) => {
                self.flow(arc, from, ArcKind::Output, to)
            }
            (Node::Place(from), Some(Node::Transition(transition)), Node::Place(to), _) => {
                self.flow(arc, transition, ArcKind::Input, from)?;
                self.flow(arc, transition, ArcKind::Output, to)
            }
            _ => Err(arc.invalid("an arc must join a place and a transition")),
        }
    }

    fn flow(
        &mut self,
        arc: Element<'t>,
        transition: TransitionId,
        kind: ArcKind,
        place: PlaceId,
    ) -> Result<(), ReadError> {
        let inscription = match self.term_for(place, arc, "hlinscription")? {
            Some(term) => self.pnml.term_of(transition, term)?,
            None => Term::DOT.times(self.count(arc, "weight")?.unwrap_or(1)),
        };
        self.pnml.builder.arc(transition, kind, Arc { place, inscription, id: None }).at(arc)
    }

    /// The term in a label, if it is what counts for tokens of `place`.
    fn term_for(
        &self,
        place: PlaceId,
        element: Element<'t>,
        name: &str,
    ) -> Result<Option<Element<'t>>, ReadError> {
        let is_plain = self.pnml.builder.net().shape(place) == [SortId::DOT];
        if self.is_uncoloured && is_plain { Ok(None) } else { label(element, name) }
    }

    /// A number of tokens, or the name of a constant. TAPAAL's checkers also take PNML's label for it.
    fn count(&self, element: Element<'t>, attribute: &str) -> Result<Option<i64>, ReadError> {
        let label = if attribute == "weight" { "inscription" } else { attribute };
        if element.child(label)?.is_some() {
            return super::outline::count(element, label, attribute);
        }
        let Some(text) = element.attribute(attribute) else { return Ok(None) };
        let count = if text.starts_with(char::is_alphabetic) {
            super::look_up(&self.constants, element, attribute, "constant")?
        } else {
            element.integer(text)?
        };
        if count < 0 {
            return Err(element.invalid(&format!("a number of tokens cannot be {count}")));
        }
        Ok(Some(count))
    }
}
