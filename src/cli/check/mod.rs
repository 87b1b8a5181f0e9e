//! `mcc check`: from a net and its questions to the answers.

mod arguments;
mod checkers;
mod report;

pub(super) use arguments::Arguments;

use std::io::Write;
use std::path::Path;

use indicatif::HumanCount;

use super::args::Purpose;
use super::asking::{self, Batch};
use super::examinations::{chosen, formula_files, stem, xml_files};
use super::input::Input;
use super::output::{Contents, Outputs};
use super::progress::Bar;
use super::run::Run;
use super::target::Target;
use super::{Failure, note};
use crate::check::{self, Answer, Delegate, Progress, Surroundings};
use crate::compiled;
use crate::draw::Form;
use crate::formula::Question;
use crate::formula::examinations::{self, DEADLOCK, STATE_SPACE};
use crate::unfold::UnfoldError;
use checkers::Program;
use report::{Entry, Report};

pub(super) fn check(arguments: &Arguments) -> Result<(), Failure> {
    let (common, options) = (&arguments.common, arguments.options());
    let program = arguments
        .with
        .as_ref()
        .map(|choice| Program::find(choice, arguments.keep.clone()))
        .transpose()?;
    let is_unasked = arguments.asked.is_empty() && arguments.examination.is_empty();
    let input = Input::read_for(
        common,
        if is_unasked { Purpose::Queries } else { arguments.asked.purpose(true) },
    )?;
    let questions =
        if is_unasked { by_default(&input, arguments)? } else { asked(&input, arguments)? };
    let (net, located) = (input.net.counted(), |error| input.locate(&error));

    let bar = Bar::spinner(!common.quiet);
    let show = |Progress { answered, markings, steps }| {
        let [markings, steps] = [markings, steps].map(HumanCount);
        bar.say(|| {
            format!(
                "{answered} of {} answered, {markings} markings, {steps} steps walked",
                questions.len()
            )
        });
    };
    let guest = program.as_ref().map(|program| program.on(net));
    let surroundings =
        Surroundings { delegate: guest.as_ref().map(|it| it as &dyn Delegate), report: &show };
    let answers = check::answers_in(net, &questions, &options, &surroundings).map_err(located)?;
    let is_counted = arguments.examination.iter().any(|name| name == STATE_SPACE);
    let space =
        is_counted.then(|| check::state_space(net, &options)).transpose().map_err(located)?;
    drop(bar);

    let has_witness = answers.iter().any(|answer| answer.witness.is_some());
    let stores =
        has_witness.then(|| compiled::stores(net, &compiled::stable_places(net))).transpose();
    let stores = stores.map_err(|fault| located(UnfoldError::of(net, fault)))?.unwrap_or_default();
    let mut entries = Vec::new();
    for (question, answer) in questions.iter().zip(&answers) {
        let run = answer
            .witness
            .as_ref()
            .map(|witness| Run::of_witness(witness, net, &stores))
            .transpose()?;
        entries.push(Entry { question, answer, run });
    }
    let report = Report { entries, space };
    write(&report, &input, arguments)?;
    let is_unknown = |answer: &Answer| answer.verdict.is_none();
    if answers.iter().any(is_unknown) || report.space.is_some_and(|space| space.obstacle.is_some())
    {
        return Err(Failure::Undecided);
    }
    Ok(())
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

fn write(report: &Report<'_>, input: &Input, arguments: &Arguments) -> Result<(), Failure> {
    let common = &arguments.common;
    let mut outputs = Outputs::new(common, input);
    let first_run = report.entries.iter().find_map(|entry| entry.run.as_ref());
    match (&arguments.stepper, first_run) {
        (Some(file), Some(run)) => match run.figure()?.render(Form::Html) {
            Ok(page) => outputs.add(Target::at(file.clone()), Contents::Text(page)),
            Err(error) => note(common, &format!("no stepper is written: {error}")),
        },
        (Some(_), None) => note(common, "no answer has a witness, so no stepper is written"),
        (None, _) => {}
    }
    let tell = |out: &mut dyn Write| match (arguments.json, arguments.contest) {
        (true, _) => report.as_json(out),
        (_, true) => report.for_the_contest(out),
        _ => report.in_words(out),
    };
    outputs.add(Target::of_report(common, input), Contents::Generated(Box::new(tell)));
    outputs.write()?;
    for Entry { answer, .. } in
        report.entries.iter().filter(|it| arguments.contest && it.answer.verdict.is_none())
    {
        note(common, &format!("`{}` is unknown: {}", answer.id, answer.obstacles.join("; ")));
    }
    let is_watched = std::io::IsTerminal::is_terminal(&std::io::stdout());
    if is_watched && arguments.stepper.is_none() && first_run.is_some_and(|run| run.len() > 0) {
        note(common, "to step through a witness in a browser, add --stepper witness.html");
    }
    Ok(())
}
