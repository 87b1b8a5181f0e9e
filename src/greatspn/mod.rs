//! Reads one page of a GreatSPN project (`.PNPRO`).
//!
//! Expressions are text in attributes. `text` splits one into words, `syntax` parses it, and `lower`
//! gives it a type and makes it a term.

mod classes;
mod colours;
mod conditions;
mod constants;
mod lower;
mod multisets;
mod nodes;
mod numbers;
mod page;
mod reals;
mod syntax;
mod text;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::hlnet::{Net, NetBuilder, SortId, VariableId};
use crate::source::{ReadError, ReadOptions};
use crate::xml::Element;
use page::Page;
use text::Site;

/// The net so far, and the names that it knows. Each file of this module adds its own methods.
struct Reader<'t> {
    builder: NetBuilder,
    options: &'t ReadOptions,
    constants: BTreeMap<&'t str, constants::Constant<'t>>,
    classes: FxHashMap<SortId, classes::Class<'t>>,
    domains: FxHashMap<&'t str, classes::Domain>,
    /// Subclasses, and the colours that are in no long series.
    members: FxHashMap<String, Vec<classes::Member>>,
    variables: FxHashMap<&'t str, VariableId>,
    depth: usize,
    copied_terms: usize,
}

pub(crate) fn net<'t>(
    project: Element<'t>,
    options: &'t ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Net, ReadError> {
    let page = Page::chosen(project, options)?;
    page.check()?;
    let mut reader = Reader {
        builder: NetBuilder::new(page.name),
        options,
        constants: BTreeMap::new(),
        classes: FxHashMap::default(),
        domains: FxHashMap::default(),
        members: FxHashMap::default(),
        variables: FxHashMap::default(),
        depth: 0,
        copied_terms: 0,
    };
    for constant in page.all("template").chain(page.all("constant")) {
        reader.declare_constant(constant)?;
    }
    options.check_names(&reader.settable(), project.source())?;

    let (products, simple): (Vec<_>, Vec<_>) =
        page.all("color-class").partition(|&it| classes::is_product(it));
    simple.into_iter().try_for_each(|class| reader.declare_class(class))?;
    products.into_iter().try_for_each(|product| reader.declare_product(product))?;
    for element in page.all("color-var") {
        let (name, domain) = (element.required("name")?, Site::required(element, "domain")?);
        let class = reader.class_named(domain, domain.text)?;
        reader.variables.insert(name, reader.builder.variable(name, class));
    }

    page.all("place").try_for_each(|place| reader.place(place))?;
    page.all("transition").try_for_each(|transition| reader.transition(transition))?;
    page.arcs().try_for_each(|arc| reader.arc(arc))?;
    if page.has_rates() {
        notes.push("rates and weights are left out: they do not change what can fire".to_owned());
    }
    Ok(reader.builder.finish())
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
