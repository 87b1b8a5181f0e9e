//! `mcc check`: from a net and its questions to the answers.

mod arguments;
mod checkers;
mod report;
mod supervise;

pub(super) use arguments::Arguments;

use std::io::Write;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::args::Purpose;
use super::asking::{self, Batch};
use super::examinations::{chosen, formula_files, stem, xml_files};
use super::failure::Failure;
use super::input::Input;
use super::interrupt::LastWords;
use super::messages::note;
use super::output::{Contents, Outputs, write_report};
use super::run::Run;
use super::target::Target;
use crate::check::Answer;
use crate::draw::Form;
use crate::firing::Ruleset;
use crate::formula::Question;
use crate::formula::examinations::{self, DEADLOCK};
use crate::unfold::{Cancel, checked_program};
use checkers::Program;
use report::{Entry, Style};
use supervise::Check;

/// What it takes to print answers.
struct Printer<'p> {
    input: &'p Input,
    arguments: &'p Arguments,
    questions: &'p [Question],
    /// For replaying witnesses.
    rules: OnceLock<Arc<Ruleset>>,
}

pub(super) fn check(arguments: &Arguments) -> Result<(), Failure> {
    let common = &arguments.common;
    let program =
        arguments.with.as_ref().map(|it| Program::find(it, arguments.keep.clone())).transpose()?;
    let is_unasked = arguments.asked.is_empty() && arguments.examination.is_empty();
    let purpose = if is_unasked { Purpose::Queries } else { arguments.asked.purpose(true) };
    // The thread that checks is not waited for, so what it reads must last as long as the process.
    let input: &Input = Box::leak(Box::new(Input::read_for(common, purpose)?));
    let questions =
        if is_unasked { by_default(input, arguments)? } else { asked(input, arguments)? }.leak();

    let printer = Printer { input, arguments, questions, rules: OnceLock::new() };
    let is_streamed = !arguments.json && matches!(Target::of_report(common, input), Target::Stdout);
    let (last_words, mut is_first) = (LastWords::reserve(), true);
    let check =
        Check { net: input.net.counted(), questions, options: arguments.options(), program };
    let answers =
        check.supervised(&last_words, !common.quiet, |number, answer| match is_streamed {
            true => printer.print(number, answer, std::mem::take(&mut is_first)),
            false => Ok(()),
        })?;
    let answers = answers.map_err(|error| input.locate(&error))?;
    printer.finish(&answers, is_streamed)?;
    if answers.iter().all(|answer| answer.outcome.is_known()) {
        Ok(())
    } else {
        Err(Failure::Undecided)
    }
}

/// The file's own queries, or else whether it has a deadlock.
fn by_default(input: &Input, arguments: &Arguments) -> Result<Vec<Question>, Failure> {
    let stored = Batch::stored(input, &arguments.common)?.understand(&input.net)?.to_vec();
    if !stored.is_empty() {
        return Ok(stored);
    }
    let id = if arguments.contest { DEADLOCK } else { "deadlock" };
    Ok(Question::read(id, format!("{id}: EF deadlock").as_bytes(), &input.net)?)
}

fn asked(input: &Input, arguments: &Arguments) -> Result<Vec<Question>, Failure> {
    let (common, wanted, mut questions) = (&arguments.common, &arguments.examination, Vec::new());
    let mut batches = Vec::new();
    if !wanted.is_empty() {
        let folder =
            input.file.as_deref().and_then(Path::parent).filter(|it| !it.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let paths = chosen(xml_files(folder)?, wanted, folder)?;
        batches = formula_files(&paths, input, common)?;
        for name in wanted.iter().filter(|&name| paths.iter().all(|path| stem(path) != name)) {
            questions.extend(
                examinations::question(name, &input.net).map_err(|error| input.locate(&error))?,
            );
        }
    }
    for mut batch in batches.into_iter().chain(asking::batches(&arguments.asked, input, common)?) {
        questions.extend_from_slice(batch.understand(&input.net)?);
    }
    Ok(questions)
}

impl Printer<'_> {
    fn style(&self) -> Style {
        match (self.arguments.json, self.arguments.contest) {
            (true, _) => Style::Json,
            (_, true) => Style::Contest,
            _ => Style::Words,
        }
    }

    fn entry<'e>(&'e self, number: usize, answer: &'e Answer) -> Result<Entry<'e>, Failure> {
        let (net, question) = (self.input.net.counted(), &self.questions[number]);
        let Some(witness) = &answer.witness else {
            return Ok(Entry { question, answer, run: None });
        };
        let rules = match self.rules.get() {
            Some(rules) => rules,
            None => {
                let program = checked_program(net, &Cancel::default())
                    .map_err(|it| self.input.locate(&it))?;
                self.rules.get_or_init(|| Arc::new(Ruleset::new(net, program)))
            }
        };
        Ok(Entry { question, answer, run: Some(Run::of_witness(witness, net, rules)?) })
    }

    fn print(&self, number: usize, answer: &Answer, is_first: bool) -> Result<(), Failure> {
        let entry = self.entry(number, answer)?;
        let tell = |out: &mut dyn Write| entry.write(self.style(), is_first, out);
        write_report(&self.arguments.common, self.input, Contents::Generated(Box::new(tell)))
    }

    /// Writes what has not been printed yet.
    fn finish(&self, answers: &[Answer], is_streamed: bool) -> Result<(), Failure> {
        let Arguments { common, stepper, contest, .. } = self.arguments;
        let entries = answers.iter().enumerate().filter(|_| !is_streamed || stepper.is_some());
        let entries: Vec<_> =
            entries.map(|(number, it)| self.entry(number, it)).collect::<Result<_, _>>()?;
        let mut outputs = Outputs::new(common, self.input);
        match (stepper, entries.iter().find_map(|entry| entry.run.as_ref())) {
            (Some(file), Some(run)) => match run.figure()?.render(Form::Html) {
                Ok(page) => outputs.add(Target::at(file.clone()), Contents::Text(page)),
                Err(error) => note(common, &format!("no stepper is written: {error}")),
            },
            (Some(_), None) => note(common, "no answer has a witness, so no stepper is written"),
            (None, _) => {}
        }
        let tell = |out: &mut dyn Write| {
            report::write(if is_streamed { &[] } else { &entries }, answers, self.style(), out)
        };
        outputs.add(Target::of_report(common, self.input), Contents::Generated(Box::new(tell)));
        outputs.write()?;
        for answer in answers.iter().filter(|it| *contest && !it.outcome.is_known()) {
            note(common, &format!("`{}` is unknown: {}", answer.id, answer.obstacles.join("; ")));
        }
        let is_watched = std::io::IsTerminal::is_terminal(&std::io::stdout());
        let has_steps = answers.iter().flat_map(|it| &it.witness).any(|it| !it.steps.is_empty());
        if is_watched && stepper.is_none() && has_steps {
            note(common, "to step through a witness in a browser, add --stepper witness.html");
        }
        Ok(())
    }
}
