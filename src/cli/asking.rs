//! The properties that a command is given: `--formulas`, `--formula` and `--queries`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::args::{Asked, Common, Reduce};
use super::input::Input;
use super::{Failure, note, warn};
use crate::formula::question::Lines;
use crate::formula::{self, Audience, PropertySet, Question, question};
use crate::hlnet::Net;
use crate::source::{ErrorKind, Source};
use crate::unfold::UnfoldOptions;

/// The properties that go to one file.
pub(super) struct Batch {
    name: PathBuf,
    source: Source,
    /// `None` for the contest's XML, which can be passed on without being understood.
    questions: Option<Vec<Question>>,
}

pub(super) fn batches(
    asked: &Asked,
    input: &Input,
    common: &Common,
) -> Result<Vec<Batch>, Failure> {
    let mut batches = Vec::new();
    for file in &asked.formulas {
        batches.push(Batch::of_file(file, input)?);
    }
    if asked.formula.iter().any(|text| text.trim().is_empty()) {
        return Err(Failure::Usage("--formula needs a property, such as 'EF deadlock'".to_owned()));
    }
    if !asked.formula.is_empty() {
        let source = Source::of_text("--formula", asked.formula.join("\n"));
        batches.push(Batch {
            name: "formula".into(),
            questions: Some(question::from_text(&source, Lines::GivenOneByOne, &input.net)?),
            source,
        });
    }
    if asked.queries {
        let stored = Batch::stored(input, common)?;
        if stored.questions.as_ref().is_some_and(Vec::is_empty) {
            return Err(stored
                .source
                .error_of_file(ErrorKind::Invalid, "--queries finds no property in this file")
                .into());
        }
        batches.push(stored);
    }
    for question in batches.iter().flat_map(|batch| batch.questions.iter().flatten()) {
        for message in BTreeSet::from_iter(question.warnings()) {
            warn(&format!("property `{}`: {message}", question.id));
        }
    }
    Ok(batches)
}

/// The options under which a reduction keeps the verdicts of `batches`.
pub(super) fn options(
    reduce: &Reduce,
    batches: &mut [Batch],
    net: &Net,
) -> Result<UnfoldOptions, Failure> {
    if reduce.is_for_formulas() {
        if batches.is_empty() {
            let message =
                "--reduce=formulas needs properties: give --formula, --formulas or --queries";
            return Err(Failure::Usage(message.to_owned()));
        }
        batches.iter_mut().try_for_each(|batch| batch.understand(net).map(drop))?;
    }
    let named = batches.iter().flat_map(|batch| batch.questions.iter().flatten());
    Ok(reduce.options().with_questions(net, named))
}

/// Reads the net and the properties of a command that writes none of them.
pub(super) fn shaped(
    common: &Common,
    asked: &Asked,
    reduce: &Reduce,
) -> Result<(Input, UnfoldOptions), Failure> {
    let input = Input::read_for(common, asked.purpose(true))?;
    let mut batches = batches(asked, &input, common)?;
    batches
        .iter()
        .filter(|it| it.questions.is_none())
        .try_for_each(|it| it.set(Audience::Contest, &input.net).map(drop))?;
    let options = options(reduce, &mut batches, &input.net)?;
    Ok((input, options))
}

impl Batch {
    pub fn of_file(file: &Path, input: &Input) -> Result<Self, Failure> {
        let source = input.open(file)?;
        let is_text = !question::is_xml(&source);
        let questions = is_text
            .then(|| question::from_text(&source, Lines::OfAFile, &input.net))
            .transpose()?;
        Ok(Self { name: file.file_name().unwrap_or_default().into(), source, questions })
    }

    /// The contest's XML, whatever the file holds.
    pub fn of_xml(file: &Path, source: Source) -> Self {
        Self { name: file.file_name().unwrap_or_default().into(), source, questions: None }
    }

    pub fn stored(input: &Input, common: &Common) -> Result<Self, Failure> {
        let (source, stored) = input.stored(common)?;
        stored.notes.iter().for_each(|message| note(common, message));
        Ok(Self { name: "queries".into(), source, questions: Some(stored.questions) })
    }

    /// One of the contest's examinations that have no file.
    pub fn of_examination(name: &str, questions: Vec<Question>) -> Self {
        Self {
            name: name.into(),
            source: Source::of_text(name, String::new()),
            questions: Some(questions),
        }
    }

    pub fn understand(&mut self, net: &Net) -> Result<&[Question], Failure> {
        let questions = match self.questions.take() {
            Some(questions) => questions,
            None => question::parse(&self.source, net)?,
        };
        Ok(self.questions.insert(questions))
    }

    pub fn set(&self, audience: Audience, net: &Net) -> Result<PropertySet, Failure> {
        let Some(questions) = &self.questions else {
            return Ok(formula::parse(&self.source, net, audience)?);
        };
        let set = PropertySet::new(questions.iter().cloned(), audience);
        set.map_err(|error| {
            self.source.error(error.at, ErrorKind::Unsupported, &error.to_string()).into()
        })
    }

    /// The name of its file for `audience`.
    pub fn file_name(&self, audience: Audience) -> OsString {
        let extension = match audience {
            Audience::Contest if self.questions.is_none() => return self.name.clone().into(),
            Audience::Contest => "xml",
            Audience::Lola => "formulas",
            Audience::Selt => "ltl",
            Audience::Muse => "mmc",
        };
        self.name.with_extension(extension).into()
    }
}
