//! The contest's property XML: which elements there are, and what each must hold.
//!
//! It has two users. `tokens` passes a formula of any depth on as it was written, and
//! `text::elements` makes a syntax tree of it for those who must understand it.

use super::Operator;
use crate::source::ReadError;
use crate::xml::{Element, Tree};

const ROOT: &str = "property-set";

pub(super) struct Property<'t> {
    pub id: &'t str,
    pub description: Option<&'t str>,
    /// The element `<formula>`.
    pub formula: Element<'t>,
    pub at: usize,
}

/// One element of a formula, with those directly inside it.
pub(super) enum Part<'t> {
    /// With as many operands as it takes.
    Operator(&'static Operator, Vec<Element<'t>>),
    Truth(bool),
    Deadlock,
    Integer(i64),
    Fireable(Vec<Element<'t>>),
    Tokens(Vec<Element<'t>>),
    Bound(Vec<Element<'t>>),
}

pub(super) fn properties<'t>(tree: &'t Tree<'_>) -> Result<Vec<Property<'t>>, ReadError> {
    let root = tree.root();
    if root.name() != ROOT {
        return Err(root.invalid(&format!("expected `<{ROOT}>`, found `<{}>`", root.name())));
    }
    root.allow(&["property"])?;
    let property = |element: Element<'t>| {
        element.allow(&["id", "description", "formula"])?;
        Ok(Property {
            id: element.required_child("id")?.only_text()?,
            description: element.child("description")?.map(Element::text),
            formula: element.required_child("formula")?,
            at: element.offset(),
        })
    };
    root.children().map(property).collect()
}

pub(super) fn part(element: Element<'_>) -> Result<Part<'_>, ReadError> {
    element.allow_attributes(&[])?;
    if let Some(operator) = Operator::named(element.name()) {
        return Ok(Part::Operator(operator, operands(element, operator)?));
    }
    let bare = |part| without_text(element)?.allow(&[]).map(|()| part);
    match element.name() {
        "deadlock" => bare(Part::Deadlock),
        truth @ ("true" | "false") => bare(Part::Truth(truth == "true")),
        "boolean-constant" => match element.only_text()? {
            "true" | "1" => Ok(Part::Truth(true)),
            "false" | "0" => Ok(Part::Truth(false)),
            other => Err(element.invalid(&format!("expected `true` or `false`, found `{other}`"))),
        },
        "integer-constant" => Ok(Part::Integer(element.integer(element.only_text()?)?)),
        "is-fireable" => list(element, "transition").map(Part::Fireable),
        "tokens-count" => list(element, "place").map(Part::Tokens),
        "place-bound" => list(element, "place").map(Part::Bound),
        _ => Err(element.unsupported()),
    }
}

pub(super) fn unwrapped(wrapper: Element<'_>) -> Result<Element<'_>, ReadError> {
    without_text(wrapper)?.only_child()
}

fn list<'t>(list: Element<'t>, kind: &str) -> Result<Vec<Element<'t>>, ReadError> {
    without_text(list)?.allow(&[kind])?;
    if list.children().next().is_none() {
        return Err(list.invalid(&format!("`<{}>` needs a `<{kind}>`", list.name())));
    }
    Ok(list.children().collect())
}

fn operands<'t>(element: Element<'t>, operator: &Operator) -> Result<Vec<Element<'t>>, ReadError> {
    without_text(element)?;
    if let Some(wrappers) = operator.wrappers() {
        element.allow(&wrappers)?;
        return wrappers
            .iter()
            .map(|wrapper| unwrapped(element.required_child(wrapper)?))
            .collect();
    }
    let operands: Vec<_> = element.children().collect();
    if !operator.arity.contains(&operands.len()) {
        let (name, fewest, count) = (operator.name, *operator.arity.start(), operands.len());
        let bound = if fewest == *operator.arity.end() { "exactly" } else { "at least" };
        return Err(element
            .invalid(&format!("`<{name}>` takes {bound} {fewest} operand(s), and has {count}")));
    }
    Ok(operands)
}

fn without_text(element: Element<'_>) -> Result<Element<'_>, ReadError> {
    match element.text() {
        "" => Ok(element),
        text => {
            Err(element.invalid(&format!("`<{}>` cannot hold the text `{text}`", element.name())))
        }
    }
}
