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
mod rates;
mod scope;
mod typed;
mod typing;
mod words;

use std::collections::BTreeMap;

use super::draft::{Draft, LeftOut};
use crate::hlnet::{Stochastics, Value};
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
    let (mut draft, mut expressions) = (Draft::new(page.name, options), Expressions::default());
    for constant in page.constants() {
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
    if !options.is_nameless {
        nodes.builder.labels().integers = integers(&page, &mut nodes.expressions);
    }
    if options.rates {
        let stochastics = rates::read(&page, nodes.builder, &mut nodes.expressions)?;
        draft.builder.stochastics(stochastics);
        draft.lacks_rates = !page.has_rates();
    } else {
        draft.builder.stochastics(Stochastics::Unread);
        if page.has_rates() {
            draft.leave_out(LeftOut::Rates);
        }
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

/// The name of the net that `options` choose.
pub(crate) fn chosen_page<'t>(
    project: Element<'t>,
    options: &ReadOptions,
) -> Result<&'t str, ReadError> {
    Ok(Page::chosen(project, options)?.name)
}

/// The templates and constants that are known integers.
fn integers<'t>(page: &Page<'t>, expressions: &mut Expressions<'t>) -> BTreeMap<String, i64> {
    let integer = |declaration: Element<'t>| match expressions.parameter(declaration)?.value {
        Value::Integer(value) => Some((declaration.attribute("name")?.to_owned(), value)),
        _ => None,
    };
    page.constants().filter_map(integer).collect()
}
