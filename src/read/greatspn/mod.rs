//! Reads one page of a GreatSPN project (`.PNPRO`).
//!
//! Expressions are text in attributes, and go through three passes: `parser` gives an `ast`, `typing`
//! a `typed` tree, and `lowering` a term. `expressions` runs them.

mod ast;
mod classes;
mod expressions;
mod lowering;
mod nodes;
mod page;
mod parser;
mod scope;
mod typed;
mod typing;
mod words;

use super::draft::{Draft, LeftOut};
use crate::source::{ReadError, ReadOptions};
use crate::xml::Element;
use classes::Classes;
use expressions::Expressions;
use nodes::Nodes;
use page::Page;
use scope::Kind;
use words::Site;

pub(super) fn recognises(root: Element<'_>) -> bool {
    root.name() == "project"
}

pub(super) fn read(project: Element<'_>, options: &ReadOptions) -> Result<Draft, ReadError> {
    let page = Page::chosen(project, options)?;
    page.check()?;
    let (mut draft, mut expressions) = (Draft::new(page.name), Expressions::default());
    for constant in page.all("template").chain(page.all("constant")) {
        expressions.declare_constant(constant, options)?;
    }
    let numbers = expressions
        .scope
        .constants
        .iter()
        .filter(|(_, kind)| matches!(kind, Kind::Integer | Kind::Real));
    options.check_names(&numbers.map(|(&name, _)| name).collect::<Vec<_>>(), project.source())?;
    Classes::declare(page.all("color-class"), &mut draft.builder, &mut expressions)?;
    for element in page.all("color-var") {
        let (name, domain) = (element.required("name")?, Site::required(element, "domain")?);
        let class = expressions.scope.class_named(domain, domain.text)?;
        expressions.scope.variables.insert(name, (draft.builder.variable(name, class), class));
    }
    let mut nodes = Nodes { builder: &mut draft.builder, expressions };
    page.all("place").try_for_each(|place| nodes.place(place))?;
    page.all("transition").try_for_each(|transition| nodes.transition(transition))?;
    page.arcs().try_for_each(|arc| nodes.arc(arc))?;
    if page.has_rates() {
        draft.leave_out(LeftOut::Rates);
    }
    Ok(draft)
}

pub(super) fn find<'t>(
    project: Element<'t>,
    options: &ReadOptions,
    name: &str,
) -> Option<Element<'t>> {
    let page = Page::chosen(project, options).ok()?;
    page.all("place")
        .chain(page.all("transition"))
        .find(|node| node.attribute("name") == Some(name))
}
