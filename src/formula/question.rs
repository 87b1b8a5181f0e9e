//! A property that may name colours, checked against one net.

use std::io::Read;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::claim::Ask;
use super::read::property_set;
use super::text::grammar::{self, Language, Parsed};
use super::text::meaning::{Meaning, Reading};
use super::text::syntax::{Expr, Problem};
use super::text::{elements, lines};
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
    pub(crate) ask: Ask,
    /// Where it starts in its file.
    pub(crate) at: usize,
}

impl Question {
    /// Checks a property that was built in code.
    pub fn new(id: &str, property: &Expr, net: &Net) -> Result<Self, ReadError> {
        let ask = Meaning::new(net).ask(property, Reading::Strict);
        let ask = ask
            .map_err(|it| Source::of_text(id, String::new()).error_of_file(it.kind, &it.message))?;
        Ok(Self { id: id.to_owned(), description: None, ask, at: 0 })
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

pub(crate) fn is_xml(source: &Source) -> bool {
    source.text().trim_start().starts_with('<')
}

pub(crate) fn parse(source: &Source, net: &Net) -> Result<Vec<Question>, ReadError> {
    if is_xml(source) { from_xml(source, net) } else { from_text(source, net) }
}

pub(crate) fn from_text(source: &Source, net: &Net) -> Result<Vec<Question>, ReadError> {
    if source.text().len() > MAX_TEXT_BYTES {
        let message = format!(
            "a text of properties is larger than the limit of {} MiB",
            MAX_TEXT_BYTES >> 20
        );
        return Err(source.error_of_file(ErrorKind::Limit, &message));
    }
    let (mut meaning, mut questions, mut ids) =
        (Meaning::new(net), Vec::new(), FxHashSet::default());
    for span in lines::properties(source.text()) {
        let (at, text) = (span.start, &source.text()[span]);
        let located =
            |problem: Problem| source.error(at + problem.at, problem.kind, &problem.message);
        let Parsed { name, start, expr } = grammar::parse(text, Language::Own).map_err(located)?;
        let id = name.unwrap_or_else(|| format!("formula-{}", questions.len() + 1));
        if id.trim().is_empty() || !ids.insert(id.clone()) {
            return Err(located(Problem::invalid(
                0,
                format!("the name `{id}` is blank, or is used twice"),
            )));
        }
        let ask = meaning.ask(&expr, Reading::Strict).map_err(located)?;
        let words: Vec<_> =
            lines::without_comments(&text[start..]).flat_map(str::split_whitespace).collect();
        questions.push(Question { id, description: Some(words.join(" ")), ask, at });
    }
    if questions.is_empty() {
        return Err(source.error_of_file(ErrorKind::Invalid, "there is no property in it"));
    }
    Ok(questions)
}

/// The XML does not say which logic it means. The contest's ids and file names do.
fn from_xml(source: &Source, net: &Net) -> Result<Vec<Question>, ReadError> {
    let (tree, mut meaning) = (Tree::parse(source)?, Meaning::new(net));
    let file = Path::new(source.name()).file_name().unwrap_or_default().to_string_lossy();
    let mut questions = Vec::new();
    for property in property_set(&tree)?.children() {
        property.allow(&["id", "description", "formula"])?;
        let id = property.required_child("id")?.only_text()?.to_owned();
        let description = property.child("description")?.map(|it| it.text().to_owned());
        let reading = if id.contains("LTL") || file.contains("LTL") {
            Reading::LtlIfPossible
        } else {
            Reading::CtlIfPossible
        };
        let ask = meaning.ask(&elements::formula(property.required_child("formula")?)?, reading);
        let ask = ask.map_err(|it| source.error(it.at, it.kind, &it.message))?;
        questions.push(Question { id, description, ask, at: property.offset() });
    }
    Ok(questions)
}
