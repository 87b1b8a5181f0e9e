//! The properties that TAPAAL, GreatSPN and our own language keep in the model's own file.

use std::path::Path;

use super::Question;
use super::claim::{Ask, Claim};
use super::question::{Lines, any_in_text};
use super::text::context::Language;
use super::text::elements;
use super::text::grammar;
use super::text::meaning::{Meaning, Reading};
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
        if !source.is_xml() {
            let text = Source::of_text(source.name(), net.drawn().labels.properties.clone());
            return Ok(Self {
                questions: any_in_text(&text, Lines::OfAFile, net)?,
                notes: Vec::new(),
            });
        }
        let (tree, mut stored) = (Tree::parse(source)?, Self::default());
        let (root, mut meaning) = (tree.root(), Meaning::new(net));
        if root.name() == "project" {
            for page in measures(root, read::chosen_page(root, options)?) {
                stored.add_measures(page, chosen, net, &mut meaning)?;
            }
        }
        let is_active = |query: &Element<'_>| flag(*query, "active") != Some(false);
        for query in root.children().filter(|it| it.name() == "query").filter(is_active) {
            let name = query.required("name")?;
            let text = query.attribute("query").filter(|_| !has_child(query, "formula"));
            let ask = of_tapaal(query, root, &mut meaning);
            stored.add(name, text, ask, query)?;
        }
        Ok(stored)
    }

    fn add_measures(
        &mut self,
        page: Element<'_>,
        chosen: &ReadOptions,
        net: &Net,
        meaning: &mut Meaning<'_>,
    ) -> Result<(), ReadError> {
        let name = page.required("name")?;
        if let Some(template) = differing_template(page, chosen, net).filter(|_| has_property(page))
        {
            self.notes.push(format!("the properties of `{name}` are left out: they are for other values of `{template}`, so choose one with --set"));
            return Ok(());
        }
        let has_fairness = formulas(page).any(|it| it.attribute("language") == Some("FAIRNESS"));
        for (formula, number) in formulas(page).zip(1..) {
            let ask = match formula.attribute("language") {
                Some("CTL" | "LTL" | "CTLSTAR") if has_fairness => Err(left_out(
                    formula,
                    "a FAIRNESS constraint on its page changes what it means",
                )),
                Some(language @ ("CTL" | "LTL" | "CTLSTAR")) => {
                    of_greatspn(formula, language == "LTL", meaning)
                }
                Some("CSL" | "CSLTA") => Err(left_out(formula, "it asks for a probability")),
                _ => continue,
            };
            self.add(&format!("{name}-{number}"), formula.attribute("expr"), ask, formula)?;
        }
        Ok(())
    }

    /// One that is well formed but not supported is left out. An editor lets two have one name.
    fn add(
        &mut self,
        name: &str,
        text: Option<&str>,
        ask: Result<Ask, ReadError>,
        at: Element<'_>,
    ) -> Result<(), ReadError> {
        let ask = match ask {
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                self.notes.push(format!("the query `{name}` is left out: {}", error.message()));
                return Ok(());
            }
            other => other?,
        };
        let (mut id, mut copies) = (name.to_owned(), 1);
        while self.questions.iter().any(|earlier| earlier.id == id) {
            copies += 1;
            id = format!("{name}-{copies}");
        }
        let (description, at) = (text.map(str::to_owned), at.offset());
        self.questions.push(Question { description, at, ..Question::of(&id, ask) });
        Ok(())
    }
}

fn left_out(query: Element<'_>, reason: &str) -> ReadError {
    query.point_at(ErrorKind::Unsupported, reason)
}

fn flag(element: Element<'_>, name: &str) -> Option<bool> {
    element.attribute(name).map(|value| value.eq_ignore_ascii_case("true"))
}

fn has_child(element: Element<'_>, name: &str) -> bool {
    element.children().any(|child| child.name() == name)
}

fn of_tapaal(
    query: Element<'_>,
    root: Element<'_>,
    meaning: &mut Meaning<'_>,
) -> Result<Ask, ReadError> {
    let stated = root.child("feature")?;
    let feature = |name| flag(stated?, name);
    let has_opponent = || root.descendants().any(|it| it.attribute("player") == Some("1"));
    let text = query.attribute("query").unwrap_or_default().trim_start();
    let has = |name| query.descendants().any(|part| part.name() == name);
    if feature("isGame").unwrap_or_else(has_opponent)
        || has("control")
        || text.starts_with("control")
    {
        return Err(left_out(query, "in a game, a control query asks for a strategy"));
    }
    let reading = match query.attribute("type").unwrap_or("CTL") {
        kind if kind == "SMC" || has("smc") || text.starts_with('P') => {
            return Err(left_out(query, "an SMC query asks for a probability"));
        }
        "CTL" | "Default" => Reading::CtlIfPossible,
        "LTL" => Reading::LtlIfPossible,
        other => return Err(left_out(query, &format!("{other} queries are not supported"))),
    };
    let ask = match query.child("formula")? {
        Some(formula) => meaning.ask(&elements::formula(formula)?, reading).map_err(|it| {
            let name = query.attribute("name").unwrap_or_default();
            query.source().error(it.at, it.kind, &format!("query `{name}`: {}", it.message))
        })?,
        None => asked(query, "query", Language::Tapaal, reading, meaning)?,
    };
    // An old file has no `feature`. There, all engines but verifypn let time pass.
    let has_timed_engine =
        query.attribute("reductionOption").is_some_and(|it| !it.starts_with("VerifyPN"));
    let is_timed =
        feature("isTimed").unwrap_or(has_timed_engine) || feature("isStochastic") == Some(true);
    if is_timed && !ask.is_of_reachable_markings() {
        return Err(left_out(
            query,
            "in a timed net a run may wait for ever, which changes what it means",
        ));
    }
    Ok(ask)
}

/// Its solver lets a dead marking repeat under `X` if the language is LTL, and only then.
fn of_greatspn(
    formula: Element<'_>,
    is_ltl: bool,
    meaning: &mut Meaning<'_>,
) -> Result<Ask, ReadError> {
    let reading = if is_ltl { Reading::LtlIfPossible } else { Reading::CtlIfPossible };
    let ask = asked(formula, "expr", Language::GreatSpn, reading, meaning)?;
    if ask.claim().is_some_and(Claim::has_next) && matches!(ask, Ask::Ltl(..)) != is_ltl {
        let reason = "at a dead marking, GreatSPN gives `X` another meaning in this language than in plain CTL or LTL";
        return Err(left_out(formula, reason));
    }
    Ok(ask)
}

/// Adds the values that the first page of properties gives to templates, unless they are set.
#[cfg(feature = "cli")]
pub(crate) fn with_assignments(
    source: &Source,
    mut options: ReadOptions,
) -> Result<ReadOptions, ReadError> {
    if !source.is_xml() || !source.text().contains("<measures") {
        return Ok(options);
    }
    let tree = Tree::parse(source)?;
    let Ok(name) = read::chosen_page(tree.root(), &options) else { return Ok(options) };
    let net = tree.root().children().find(|page| page.attribute("name") == Some(name));
    let first = measures(tree.root(), name).find(|&page| has_property(page));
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
    let parsed = grammar::parse(element.required(attribute)?, language, &|_| false);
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
fn differing_template<'t>(page: Element<'t>, chosen: &ReadOptions, net: &Net) -> Option<&'t str> {
    let differs = |(template, value): &(&str, Option<i64>)| {
        !chosen.values.contains_key(*template)
            && net.drawn().labels.integers.get(*template).is_some_and(|&own| Some(own) != *value)
    };
    assignments(page).find(differs).map(|(template, _)| template)
}
