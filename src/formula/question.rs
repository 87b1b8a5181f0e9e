//! A property that may name colours, checked against one net.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::claim::{Ask, FairSets, Firing};
use super::display::property_text;
use super::text::context::Language;
use super::text::grammar::{self, Label, Parsed};
use super::text::lines::{self, Statement};
use super::text::meaning::{Meaning, Reading};
use super::text::syntax::{Expr, Problem};
use super::text::{elements, hints};
use super::xml;
use crate::hlnet::Net;
use crate::source::{ErrorKind, ReadError, Source};
use crate::unfold::UnfoldOptions;
use crate::xml::Tree;

const MAX_TEXT_BYTES: usize = 16 << 20;

/// A question about one net, in its own colours. Using it with another net may panic.
#[derive(Clone, Debug)]
pub struct Question {
    pub(crate) id: String,
    pub(crate) description: Option<String>,
    /// Whether that is the property itself.
    pub(crate) is_typed: bool,
    pub(crate) ask: Ask,
    /// Where it starts in its file.
    pub(crate) at: usize,
    /// The lines of fairness in that file.
    pub(crate) fairness: Arc<[FairSets]>,
    pub(crate) warnings: Vec<String>,
}

impl Question {
    pub(crate) fn of(id: &str, ask: Ask) -> Self {
        let (fairness, warnings) = (Arc::default(), Vec::new());
        Self {
            id: id.to_owned(),
            description: None,
            is_typed: false,
            ask,
            at: 0,
            fairness,
            warnings,
        }
    }

    /// How many markings can be reached, with the other figures of the contest's `StateSpace`.
    pub fn state_space() -> Self {
        Self::of("StateSpace", Ask::StateSpace)
    }

    /// Checks a property that was built in code.
    pub fn new(id: &str, property: &Expr, net: &Net) -> Result<Self, ReadError> {
        let mut meaning = Meaning::new(net);
        let ask = meaning.ask(property, Reading::Strict);
        let ask = ask
            .map_err(|it| Source::of_text(id, String::new()).error_of_file(it.kind, &it.message))?;
        Ok(Self {
            warnings: meaning.names.clashes,
            fairness: of_the_net(net).into(),
            ..Self::of(id, ask)
        })
    }

    /// Reads a file of properties, which is text or the contest's XML.
    pub fn read_file(path: impl AsRef<Path>, net: &Net) -> Result<Vec<Self>, ReadError> {
        parse(&Source::open(path.as_ref())?, net)
    }

    /// Like [`Self::read_file`]. Errors call the input `name`.
    pub fn read(name: &str, input: impl Read, net: &Net) -> Result<Vec<Self>, ReadError> {
        parse(&Source::read(name, input, 0)?, net)
    }

    /// The name under which its verdict is reported.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The property as it was written, or what its XML says about it.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// The property in the language of properties: as it was typed, if it was.
    pub fn text(&self, net: &Net) -> String {
        let typed = self.description.clone().filter(|_| self.is_typed);
        typed.unwrap_or_else(|| property_text(&self.ask, net))
    }

    pub(crate) fn typed(id: &str, text: String, ask: Ask) -> Self {
        Self { description: Some(text), is_typed: true, ..Self::of(id, ask) }
    }

    /// Where its text may have been meant otherwise than it was read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl UnfoldOptions {
    /// Makes a reduction keep the verdicts of these questions, by not merging the colours that they name.
    pub fn with_questions<'q>(
        mut self,
        net: &Net,
        questions: impl IntoIterator<Item = &'q Question>,
    ) -> Self {
        questions.into_iter().for_each(|question| question.ask.add_to(&mut self.interest, net));
        self
    }
}

fn of_the_net(net: &Net) -> Vec<FairSets> {
    let set =
        |&(transition, strength)| FairSets { strength, firings: vec![Firing::any(transition)] };
    net.drawn().labels.fairness.iter().map(set).collect()
}

pub(crate) fn is_xml(source: &Source) -> bool {
    let text = source.text().trim_start();
    text.starts_with('<') && !text.starts_with("<>")
}

pub(crate) fn parse(source: &Source, net: &Net) -> Result<Vec<Question>, ReadError> {
    if is_xml(source) { from_xml(source, net) } else { from_text(source, Lines::OfAFile, net) }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lines {
    /// One may be meant to go on with the one before it.
    OfAFile,
    #[cfg(feature = "cli")]
    GivenOneByOne,
}

pub(crate) fn from_text(
    source: &Source,
    lines: Lines,
    net: &Net,
) -> Result<Vec<Question>, ReadError> {
    let questions = any_in_text(source, lines, net)?;
    if questions.is_empty() {
        return Err(source.error_of_file(ErrorKind::Invalid, "there is no property in it"));
    }
    Ok(questions)
}

pub(crate) fn any_in_text(
    source: &Source,
    lines: Lines,
    net: &Net,
) -> Result<Vec<Question>, ReadError> {
    if source.text().bytes().filter(|&byte| byte != b' ').count() > MAX_TEXT_BYTES {
        let message = format!(
            "a text of properties is larger than the limit of {} MiB",
            MAX_TEXT_BYTES >> 20
        );
        return Err(source.error_of_file(ErrorKind::Limit, &message));
    }
    let (mut meaning, mut questions, mut ids) =
        (Meaning::new(net), Vec::new(), FxHashSet::default());
    let (mut fairness, mut clashes, mut previous) = (of_the_net(net), Vec::new(), None);
    for Statement { span, comments } in lines::statements(source.text()) {
        let (at, text) = (span.start, &source.text()[span.clone()]);
        let located =
            |problem: Problem| source.error(at + problem.at, problem.kind, &problem.message);
        let explained = |it, meaning: &Meaning<'_>| {
            located(hints::explained(it, text, &comments, &meaning.names))
        };
        let parse = |text, meaning: &Meaning<'_>| {
            grammar::parse(text, Language::Own, &|it| meaning.names.is_place(it))
        };
        if let Some(start) = previous.replace(at).filter(|_| lines == Lines::OfAFile)
            && text.starts_with(['-', '−', '('])
            && let Ok(joined) = parse(&source.text()[start..span.end], &meaning)
            && meaning.ask(&joined.expr, Reading::Strict).is_ok()
        {
            let message = "this may be a property, or go on with the line above: give it a name, or put brackets around both lines";
            return Err(located(Problem::new(0, ErrorKind::Syntax, message)));
        }
        let Parsed { label, start, expr, mut warnings } =
            parse(text, &meaning).map_err(|it| explained(it, &meaning))?;
        let id = match label {
            Label::Fair(strength) => {
                let sets = meaning.fair_sets(&expr, strength);
                fairness.push(sets.map_err(|it| explained(it, &meaning))?);
                clashes.append(&mut meaning.names.clashes);
                continue;
            }
            Label::Name(name) => name,
            Label::None => format!("formula-{}", questions.len() + 1),
        };
        if id.trim().is_empty() || !ids.insert(id.clone()) {
            let message = format!("the name `{id}` is blank, or is used twice");
            return Err(located(Problem::invalid(0, message)));
        }
        let ask = meaning.ask(&expr, Reading::Strict).map_err(|it| explained(it, &meaning))?;
        warnings.extend(hints::warnings(&text[start..], &comments, &meaning.names));
        warnings.append(&mut meaning.names.clashes);
        let words: Vec<_> =
            lines::without_comments(&text[start..]).flat_map(str::split_whitespace).collect();
        questions.push(Question { at, warnings, ..Question::typed(&id, words.join(" "), ask) });
    }
    if let Some(first) = questions.first_mut() {
        first.warnings.append(&mut clashes);
    }
    let fairness: Arc<[_]> = fairness.into();
    questions.iter_mut().for_each(|question| question.fairness = Arc::clone(&fairness));
    Ok(questions)
}

/// The XML does not say which logic it means. The contest's ids and file names do.
fn from_xml(source: &Source, net: &Net) -> Result<Vec<Question>, ReadError> {
    let (tree, mut meaning) = (Tree::parse(source)?, Meaning::new(net));
    let file = Path::new(source.name()).file_name().unwrap_or_default().to_string_lossy();
    let (mut questions, fairness) = (Vec::new(), Arc::from(of_the_net(net)));
    for xml::Property { id, description, formula, at } in xml::properties(&tree)? {
        let is_ltl = id.contains("LTL") || file.contains("LTL");
        let reading = if is_ltl { Reading::LtlIfPossible } else { Reading::CtlIfPossible };
        let ask = meaning.ask(&elements::formula(formula)?, reading);
        let ask = ask.map_err(|it| source.error(it.at, it.kind, &it.message))?;
        let description = description.map(str::to_owned);
        questions.push(Question {
            description,
            at,
            fairness: Arc::clone(&fairness),
            ..Question::of(id, ask)
        });
    }
    Ok(questions)
}
