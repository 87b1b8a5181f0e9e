//! The files of TAPAAL's editor: components that share nodes, with PNML's declarations and terms.

mod components;
mod vocabulary;

use rustc_hash::FxHashMap;

use super::arcs::{Link, Role};
use super::draft::{Draft, LeftOut};
use super::labels::{self, declarations_in, label, refuse_foreign_attributes};
use super::references::look_up;
use super::symmetric::Terms;
use super::time::refuse_timed_inhibitor;
use crate::hlnet::{Node, PlaceId, SortId, Term, TransitionId};
use crate::source::{ReadError, ReadOptions};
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

struct Reader<'t> {
    terms: Terms<'t>,
    constants: FxHashMap<&'t str, i64>,
    /// A file that says so goes by its weights, whatever terms are left in it.
    is_uncoloured: bool,
}

/// The nodes of one component, by the ids that its arcs use.
type Ends<'t> = FxHashMap<&'t str, Node>;

/// Whether a `<pnml>` element has something that only TAPAAL writes, and that plain PNML would refuse.
pub(super) fn recognises(root: Element<'_>) -> bool {
    let is_own = |part: Element<'_>| match part.name() {
        "labels" | "transportArc" => true,
        _ => {
            ["inscription", "markingOffsetX", "timed"].iter().any(|it| part.attribute(it).is_some())
                || part.children().any(|it| it.name() == "arcpath")
        }
    };
    let components = root.children().filter(|child| child.attribute("active").is_some());
    let has_own = || {
        components.count() > 1
            || root.children().any(|child| match child.name() {
                "net" => {
                    child.attribute("active") == Some("false")
                        || child.children().filter(|it| it.name() != "page").any(is_own)
                }
                other => BESIDE_THE_NETS.contains(&other),
            })
    };
    root.name() == "pnml" && has_own()
}

pub(super) fn read(root: Element<'_>, options: &ReadOptions) -> Result<Draft, ReadError> {
    options.refuse_page(root.source())?;
    root.allow(&[&["net"][..], &BESIDE_THE_NETS].concat())?;
    refuse_foreign_attributes(root)?;
    let components = components(root)?;
    let first =
        components.first().ok_or_else(|| root.invalid("the file has no active component"))?;
    let (constants, feature) = (constants(root, options)?, root.child("feature")?);
    let has = |name, value| feature.and_then(|it| it.attribute(name)) == Some(value);
    let mut declarations = Vec::new();
    let scopes = [root].into_iter().chain(components.iter().map(|component| component.net));
    for label in scopes.flat_map(Element::children).filter(|child| child.name() == "declaration") {
        declarations.extend(declarations_in(label)?);
    }
    let mut terms = Terms::new(Draft::new(first.name, options), &declarations)?;
    let integers = constants.iter().map(|(&name, &value)| (name.to_owned(), value));
    terms.draft.builder.labels().integers = integers.collect();
    let mut reader = Reader { terms, constants, is_uncoloured: has("isColored", "false") };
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
    if has("isStochastic", "true") {
        reader.terms.draft.leave_out(LeftOut::Distributions);
    }
    Ok(reader.terms.draft)
}

pub(super) fn find<'t>(root: Element<'t>, _: &ReadOptions, id: &str) -> Option<Element<'t>> {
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

impl<'t> Reader<'t> {
    fn component(&mut self, component: &Component<'t>) -> Result<(), ReadError> {
        let mut ends = Ends::default();
        for occurrence @ &Occurrence { element, .. } in &component.nodes {
            let shared =
                self.terms.draft.builder.node(&occurrence.id).filter(|_| occurrence.is_shared);
            let node = match (element.name(), shared) {
                ("place", None) => Node::Place(self.place(element, occurrence)?),
                ("place", Some(shared @ Node::Place(_))) => {
                    vocabulary::check_place(element, &self.terms.draft.time).map(|()| shared)?
                }
                ("transition", None) => Node::Transition(self.transition(element, occurrence)?),
                ("transition", Some(shared @ Node::Transition(transition))) => {
                    vocabulary::check_transition(element, &self.terms.draft.time)?;
                    self.terms.guard(element, transition).map(|()| shared)?
                }
                _ => {
                    return Err(
                        element.invalid("it has the name of a shared node of the other kind")
                    );
                }
            };
            let alias = format!("{}.{}", component.name, name_of(element)?);
            self.terms.draft.builder.labels().aliases.push((alias, node));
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
        vocabulary::check_place(element, &self.terms.draft.time)?;
        let place = self.terms.place(element, &shown.id)?;
        self.terms.draft.builder.position(Node::Place(place), shown.position);
        if let Some(term) = self.term_for(place, element, "hlinitialMarking")? {
            self.terms.marking(place, term)?;
        } else if let tokens @ 1.. = self.count(element, "initialMarking")?.unwrap_or(0) {
            self.terms.draft.builder.marking(place, Term::DOT.times(tokens)).at(element)?;
        }
        Ok(place)
    }

    fn transition(
        &mut self,
        element: Element<'t>,
        shown: &Occurrence<'t>,
    ) -> Result<TransitionId, ReadError> {
        vocabulary::check_transition(element, &self.terms.draft.time)?;
        let transition = self.terms.draft.builder.transition(&shown.id).at(element)?;
        self.terms.draft.builder.position(Node::Transition(transition), shown.position);
        self.terms.guard(element, transition)?;
        Ok(transition)
    }

    fn arc(&mut self, arc: Element<'t>, ends: &Ends<'t>) -> Result<(), ReadError> {
        vocabulary::check_arc(arc, &self.terms.draft.time)?;
        let role = match (arc.attribute("type"), arc.name() == "inhibitorArc") {
            (None, true) | (Some("tapnInhibitor" | "inhibitor"), _) => Role::TestsTotal,
            (None | Some("normal" | "timed" | "transport"), false) => Role::Normal,
            (Some(other), _) => return Err(Role::unsupported(other, arc)),
        };
        if role.inhibits() {
            refuse_timed_inhibitor(arc)?;
        }
        let end = |attribute| look_up(ends, arc, attribute, "place or transition");
        let through = arc.attribute("transition").map(|_| end("transition")).transpose()?;
        let (source, target) = (end("source")?, end("target")?);
        // A transport arc may name its transition, and then leads from one place to another.
        if let Some(through @ Node::Transition(_)) = through.filter(|_| role == Role::Normal) {
            self.flow(Link::new(arc, source, through, role)?)?;
            return self.flow(Link::new(arc, through, target, role)?);
        }
        // Any other arc that names one has no meaning, and is refused like one that joins a node to itself.
        let link = Link::new(arc, source, if through.is_some() { source } else { target }, role)?;
        match role {
            Role::Normal => self.flow(link),
            _ => link
                .test_total(self.count(arc, "weight")?.unwrap_or(1), &mut self.terms.draft.builder),
        }
    }

    fn flow(&mut self, link: Link<'t>) -> Result<(), ReadError> {
        let inscription = match self.term_for(link.place, link.element, "hlinscription")? {
            Some(term) => self.terms.term_of(link.transition, term)?,
            None => Term::DOT.times(self.count(link.element, "weight")?.unwrap_or(1)),
        };
        link.carry(inscription, &mut self.terms.draft.builder)
    }

    /// The term in a label, if it is what counts for tokens of `place`.
    fn term_for(
        &self,
        place: PlaceId,
        element: Element<'t>,
        name: &str,
    ) -> Result<Option<Element<'t>>, ReadError> {
        let is_plain = self.terms.draft.builder.net().shape(place) == [SortId::DOT];
        if self.is_uncoloured && is_plain { Ok(None) } else { label(element, name) }
    }

    /// A number of tokens, or the name of a constant. TAPAAL's checkers also take PNML's label for it.
    fn count(&self, element: Element<'t>, attribute: &str) -> Result<Option<i64>, ReadError> {
        let label = if attribute == "weight" { "inscription" } else { attribute };
        if element.child(label)?.is_some() {
            return labels::count(element, label, attribute);
        }
        let Some(text) = element.attribute(attribute) else { return Ok(None) };
        if !text.starts_with(char::is_alphabetic) {
            return labels::natural(element, text).map(Some);
        }
        labels::not_negative(element, look_up(&self.constants, element, attribute, "constant")?)
            .map(Some)
    }
}
