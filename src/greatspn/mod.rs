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

use crate::hlnet::{Net, NetBuilder};
use crate::source::{ReadError, ReadOptions};
use crate::xml::Element;
use classes::Classes;
use expressions::Expressions;
use nodes::Nodes;
use page::Page;
use scope::Kind;
use words::Site;

pub(crate) fn net(
    project: Element<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Net, ReadError> {
    let page = Page::chosen(project, options)?;
    page.check()?;
    let (mut builder, mut expressions) = (NetBuilder::new(page.name), Expressions::default());
    for constant in page.all("template").chain(page.all("constant")) {
        expressions.declare_constant(constant, options)?;
    }
    let numbers = expressions
        .scope
        .constants
        .iter()
        .filter(|(_, kind)| matches!(kind, Kind::Integer | Kind::Real));
    options.check_names(&numbers.map(|(&name, _)| name).collect::<Vec<_>>(), project.source())?;
    Classes::declare(page.all("color-class"), &mut builder, &mut expressions)?;
    for element in page.all("color-var") {
        let (name, domain) = (element.required("name")?, Site::required(element, "domain")?);
        let class = expressions.scope.class_named(domain, domain.text)?;
        expressions.scope.variables.insert(name, (builder.variable(name, class), class));
    }
    let mut nodes = Nodes { builder, expressions };
    page.all("place").try_for_each(|place| nodes.place(place))?;
    page.all("transition").try_for_each(|transition| nodes.transition(transition))?;
    page.arcs().try_for_each(|arc| nodes.arc(arc))?;
    if page.has_rates() {
        notes.push("rates and weights are left out: they do not change what can fire".to_owned());
    }
    Ok(nodes.builder.finish())
}

/// The place or transition with this name.
pub(crate) fn find<'t>(
    project: Element<'t>,
    options: &ReadOptions,
    name: &str,
) -> Option<Element<'t>> {
    let page = Page::chosen(project, options).ok()?;
    page.all("place")
        .chain(page.all("transition"))
        .find(|node| node.attribute("name") == Some(name))
}
