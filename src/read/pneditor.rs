//! PNEditor's files (`.pflow`), whose fields are elements and whose subnets make one net.

use super::arcs::{Link, Role};
use super::draft::Draft;
use super::labels::natural;
use super::references::{References, Spelling};
use crate::hlnet::{NetBuilder, Node, Position, SortId, Term};
use crate::source::{ErrorKind, ReadError, ReadOptions};
use crate::xml::{Element, Located};

/// What the document and each thing in it may have.
const COMMON: [&str; 4] = ["id", "x", "y", "label"];

pub(super) fn recognises(root: Element<'_>) -> bool {
    root.name() == "document" && root.children().any(|child| child.name() == "subnet")
}

pub(super) fn read(root: Element<'_>, options: &ReadOptions) -> Result<Draft, ReadError> {
    options.refuse_page(root.source())?;
    options.check_names(&[], root.source())?;
    let parts = parts(root)?;
    let all = |name| parts.iter().copied().filter(move |part| part.name() == name);
    let mut draft = Draft::new("net", options);
    for element in all("place").chain(all("transition")) {
        let node = node(element, &mut draft.builder)?;
        draft.builder.position(node, position(element));
        draft.name_node(node, || field(element, "label").ok());
    }
    let spelling = Spelling { field, target: "connectedPlaceId" };
    let references =
        References::of(&all("referencePlace").collect::<Vec<_>>(), spelling, &draft.builder)?;
    all("arc").try_for_each(|element| arc(element, &references, &mut draft.builder))?;
    Ok(draft)
}

pub(super) fn find<'t>(root: Element<'t>, _: &ReadOptions, id: &str) -> Option<Element<'t>> {
    let is_it = |part: &Element<'t>| {
        matches!(part.name(), "place" | "transition")
            && field(*part, "id").is_ok_and(|own| own == id)
    };
    parts(root).ok()?.into_iter().find(is_it)
}

/// All that the subnets hold. Roles, static places and reference arcs change no firing.
fn parts(root: Element<'_>) -> Result<Vec<Element<'_>>, ReadError> {
    let (mut parts, mut next) = (vec![root], 0);
    while let Some(&part) = parts.get(next) {
        let own: &[&str] = match part.name() {
            "document" => &["subnet", "roles"],
            "subnet" => &["subnet", "place", "transition", "arc", "referencePlace", "referenceArc"],
            "place" => &["tokens", "isStatic"],
            "arc" => &["type", "sourceId", "destinationId", "multiplicity", "breakPoint"],
            "referencePlace" => &["connectedPlaceId"],
            "referenceArc" => &["placeId", "subnetId", "breakPoint"],
            _ => &[],
        };
        part.allow(&[&COMMON, own].concat())?;
        part.allow_attributes(&[])?;
        if matches!(part.name(), "document" | "subnet") {
            parts.extend(
                part.children()
                    .filter(|child| own.contains(&child.name()) && child.name() != "roles"),
            );
        }
        next += 1;
    }
    Ok(parts)
}

fn field<'t>(element: Element<'t>, name: &str) -> Result<&'t str, ReadError> {
    element.required_child(name)?.only_text()
}

fn count(element: Element<'_>, name: &str, default: i64) -> Result<i64, ReadError> {
    element.child(name)?.map_or(Ok(default), |field| natural(field, field.only_text()?))
}

fn node(element: Element<'_>, builder: &mut NetBuilder) -> Result<Node, ReadError> {
    let id = field(element, "id")?;
    if element.name() == "transition" {
        return builder.transition(id).map(Node::Transition).at(element);
    }
    let place = builder.place(id, SortId::DOT).at(element)?;
    if let tokens @ 1.. = count(element, "tokens", 0)? {
        builder.marking(place, Term::DOT.times(tokens)).at(element)?;
    }
    Ok(Node::Place(place))
}

/// Each subnet has its own coordinates, so only those of the outermost mean anything together.
fn position(node: Element<'_>) -> Option<Position> {
    let coordinate = |axis| field(node, axis).ok()?.parse::<i32>().ok().map(|at| at as f32);
    let is_outermost = node.ancestors().nth(2)?.name() == "document";
    Some([coordinate("x")?, coordinate("y")?]).filter(|_| is_outermost)
}

fn arc(
    element: Element<'_>,
    references: &References<'_>,
    builder: &mut NetBuilder,
) -> Result<(), ReadError> {
    let role = match element.child("type")?.map_or("regular", Element::text) {
        "regular" => Role::Normal,
        "inhibitor" => Role::TestsTotal,
        other => {
            return Err(element.error(
                ErrorKind::Unsupported,
                &format!("PNEditor's `{other}` arcs are not supported"),
            ));
        }
    };
    let end = |name| references.node(element, name, builder);
    let link = Link::new(element, end("sourceId")?, end("destinationId")?, role)?;
    match (role, count(element, "multiplicity", 1)?) {
        (Role::Normal, weight) => link.carry(Term::DOT.times(weight), builder),
        (_, weight) => link.test_total(weight, builder),
    }
}
