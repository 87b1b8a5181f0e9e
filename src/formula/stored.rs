//! The properties that TAPAAL and GreatSPN keep in the model's own file.

use std::path::Path;

use super::Question;
use super::claim::Ask;
use super::text::elements;
use super::text::grammar::{self, Language};
use super::text::meaning::{Meaning, Reading};
use super::text::syntax::Problem;
use crate::hlnet::Net;
use crate::read;
use crate::source::{ErrorKind, ReadError, ReadOptions, Source};
use crate::xml::{Element, Tree};

/// The properties in a model's own file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stored {
    /// In the order of the file.
    pub questions: Vec<Question>,
    /// What the file asks that is left out, and why.
    pub notes: Vec<String>,
}

impl Stored {
    /// `net` is what the same file gave under `options`.
    pub fn read_file(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        net: &Net,
    ) -> Result<Self, ReadError> {
        Self::parse(&Source::open(path.as_ref())?, options, options, net)
    }

    /// `chosen` are those of the `options` that the user gave.
    pub(crate) fn parse(
        source: &Source,
        options: &ReadOptions,
        chosen: &ReadOptions,
        net: &Net,
    ) -> Result<Self, ReadError> {
        let (tree, mut stored) = (Tree::parse(source)?, Self::default());
        let (root, mut meaning) = (tree.root(), Meaning::new(net));
        if root.name() == "project" {
            let parameters = read::parameters(root, options)?;
            meaning.parameters = parameters.integers;
            for page in measures(root, parameters.page) {
                stored.add_measures(page, chosen, &mut meaning)?;
            }
        }
        for query in root
            .children()
            .filter(|it| it.name() == "query" && it.attribute("active") != Some("false"))
        {
            stored.add_query(query, &mut meaning)?;
        }
        Ok(stored)
    }

    fn add_query(
        &mut self,
        query: Element<'_>,
        meaning: &mut Meaning<'_>,
    ) -> Result<(), ReadError> {
        let (name, kind) = (query.required("name")?, query.attribute("type").unwrap_or("CTL"));
        let is_other = |part: Element<'_>| matches!(part.name(), "control" | "smc");
        let is_game = query.attribute("query").is_some_and(|text| text.starts_with("control"));
        if matches!(kind, "SMC" | "HyperLTL") || is_game || query.descendants().any(is_other) {
            self.notes.push(format!("the query `{name}` is left out: SMC, HyperLTL and control queries are not supported"));
            return Ok(());
        }
        let reading = match kind {
            "CTL" | "Default" => Reading::CtlIfPossible,
            "LTL" => Reading::LtlIfPossible,
            other => return Err(query.unsupported_attribute("type", other)),
        };
        let (ask, text) = match query.child("formula")? {
            Some(formula) => {
                let ask = meaning.ask(&elements::formula(formula)?, reading);
                let located = |it: Problem| {
                    query.source().error(it.at, it.kind, &format!("query `{name}`: {}", it.message))
                };
                (ask.map_err(located)?, None)
            }
            None => (
                asked(query, "query", Language::Tapaal, reading, meaning)?,
                query.attribute("query"),
            ),
        };
        self.add(name, text, ask, query);
        Ok(())
    }

    fn add_measures(
        &mut self,
        page: Element<'_>,
        chosen: &ReadOptions,
        meaning: &mut Meaning<'_>,
    ) -> Result<(), ReadError> {
        let name = page.required("name")?;
        if !has_property(page) {
            return Ok(());
        }
        if let Some(template) = differing_template(page, chosen, meaning) {
            self.notes.push(format!("the properties of `{name}` are left out: they are for other values of `{template}`, so choose one with --set"));
            return Ok(());
        }
        for (formula, number) in formulas(page).zip(1..) {
            let reading = match formula.attribute("language") {
                Some("CTL" | "CTLSTAR") => Reading::CtlIfPossible,
                Some("LTL") => Reading::LtlIfPossible,
                Some("FAIRNESS") => {
                    return Err(formula.error(ErrorKind::Unsupported, "a FAIRNESS constraint changes what the properties mean, and is not supported"));
                }
                _ => continue,
            };
            let ask = asked(formula, "expr", Language::GreatSpn, reading, meaning)?;
            self.add(&format!("{name}-{number}"), formula.attribute("expr"), ask, formula);
        }
        Ok(())
    }

    /// An editor lets two queries have one name.
    fn add(&mut self, name: &str, text: Option<&str>, ask: Ask, at: Element<'_>) {
        let (mut id, mut copies) = (name.to_owned(), 1);
        while self.questions.iter().any(|earlier| earlier.id == id) {
            copies += 1;
            id = format!("{name}-{copies}");
        }
        self.questions.push(Question {
            id,
            description: text.map(str::to_owned),
            ask,
            at: at.offset(),
        });
    }
}

/// Adds the values that the first page of properties gives to templates, unless they are set.
#[cfg(feature = "cli")]
pub(crate) fn with_assignments(
    source: &Source,
    mut options: ReadOptions,
) -> Result<ReadOptions, ReadError> {
    if !source.text().contains("<measures") {
        return Ok(options);
    }
    let tree = Tree::parse(source)?;
    let Ok(parameters) = read::parameters(tree.root(), &options) else { return Ok(options) };
    let net = tree.root().children().find(|page| page.attribute("name") == Some(parameters.page));
    let first = measures(tree.root(), parameters.page).find(|&page| has_property(page));
    for (template, value) in first.into_iter().flat_map(assignments) {
        let declares =
            |it: Element<'_>| it.name() == "template" && it.attribute("name") == Some(template);
        if let Some(value) =
            value.filter(|_| net.into_iter().flat_map(Element::descendants).any(declares))
        {
            options.values.entry(template.to_owned()).or_insert_with(|| value.to_string());
        }
    }
    Ok(options)
}

fn asked(
    element: Element<'_>,
    attribute: &str,
    language: Language,
    reading: Reading,
    meaning: &mut Meaning<'_>,
) -> Result<Ask, ReadError> {
    let parsed = grammar::parse(element.required(attribute)?, language);
    let ask = parsed.and_then(|parsed| meaning.ask(&parsed.expr, reading));
    ask.map_err(|it| element.error_in(attribute, it.at, it.kind, &it.message))
}

fn measures<'t>(project: Element<'t>, net: &'t str) -> impl Iterator<Item = Element<'t>> {
    project
        .children()
        .filter(move |page| page.name() == "measures" && page.attribute("gspn-name") == Some(net))
}

fn formulas(page: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    page.children()
        .filter(|it| it.name() == "formulas")
        .flat_map(Element::children)
        .filter(|it| it.name() == "formula")
}

fn has_property(page: Element<'_>) -> bool {
    formulas(page)
        .any(|formula| matches!(formula.attribute("language"), Some("CTL" | "LTL" | "CTLSTAR")))
}

/// Each integer template, with its value if it has just one.
fn assignments(page: Element<'_>) -> impl Iterator<Item = (&str, Option<i64>)> {
    let integers = page
        .descendants()
        .filter(|it| it.name() == "assignment" && it.attribute("type") == Some("INTEGER"));
    integers.filter_map(|assignment| {
        let is_single =
            assignment.attribute("bind-model").is_none_or(|model| model == "SINGLE_VALUE");
        let value = assignment.attribute("single-val").filter(|_| is_single);
        // A blank one leaves the template as it is.
        (value != Some(""))
            .then_some((assignment.attribute("varname")?, value.and_then(|it| it.parse().ok())))
    })
}

/// One that the page means otherwise than the net has it, and that the user did not choose.
fn differing_template<'t>(
    page: Element<'t>,
    chosen: &ReadOptions,
    meaning: &Meaning<'_>,
) -> Option<&'t str> {
    let differs = |(template, value): &(&str, Option<i64>)| {
        !chosen.values.contains_key(*template)
            && meaning.parameters.get(template).is_some_and(|&own| Some(own) != *value)
    };
    assignments(page).find(differs).map(|(template, _)| template)
}
