//! `mcc check`: from a net and its questions to the answers.

mod arguments;
mod checkers;
mod report;
mod supervise;
mod sweep;

pub(super) use arguments::{Arguments, seconds};

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use super::answers::{Setting, verdict};
use super::args::{Common, Purpose};
use super::asking::{self, Batch};
use super::examinations::{chosen, formula_files, stem, xml_files};
use super::failure::Failure;
use super::files::is_stream;
use super::input::Input;
use super::interrupt::LastWords;
use super::messages::note;
use super::output::{Contents, Outputs, write_report};
use super::run::Replayer;
use super::target::Target;
use crate::check::{Answer, CheckOptions, Outcome};
use crate::draw::{Caption, Form};
use crate::format::quoting::one_line;
use crate::formula::Question;
use crate::formula::examinations::{self, DEADLOCK};
use crate::report::stuck_question;
use checkers::Program;
use report::{Entry, Style};
use supervise::Check;

/// The net for one setting of its parameters, and its questions. The thread that checks is not
/// waited for, so what it reads must last as long as the process.
struct Trial<'t> {
    arguments: &'t Arguments,
    setting: Setting,
    input: &'static Input,
    questions: &'static [Question],
    replayer: Replayer<'static>,
    answers: Vec<Answer>,
}

pub(super) fn check(arguments: &Arguments) -> Result<(), Failure> {
    let settings = sweep::settings(&arguments.common)?;
    let is_sweep = !settings[0].is_empty();
    let files = || arguments.asked.formulas.iter().cloned().chain([arguments.common.input()]);
    if is_sweep
        && (arguments.contest
            || files().any(|it| it == Path::new("-") || !it.is_dir() && is_stream(&it)))
    {
        let message =
            "a range of values needs files that can be read again, and cannot go with --contest";
        return Err(Failure::Usage(message.to_owned()));
    }
    let program =
        || arguments.with.as_ref().map(|it| Program::find(it, arguments.keep.clone())).transpose();
    program()?;
    let trials =
        settings.into_iter().enumerate().map(|(at, it)| Trial::read(arguments, it, at == 0));
    let mut trials = trials.collect::<Result<Vec<_>, _>>()?;

    let to_stdout = matches!(Target::of_report(&arguments.common, trials[0].input), Target::Stdout);
    let is_streamed = !arguments.json && to_stdout && !is_sweep;
    let (last_words, start) = (LastWords::reserve(), Instant::now());
    for (left, trial) in (1..=trials.len() as u32).rev().zip(&mut trials) {
        let mut options = arguments.options();
        options.total_timeout =
            options.total_timeout.map(|it| it.saturating_sub(start.elapsed()) / left);
        trial.answers = trial.answer(options, program()?, &last_words, is_streamed)?;
    }
    finish(&trials, is_streamed)?;
    let outcomes = || trials.iter().flat_map(|trial| &trial.answers).map(|answer| &answer.outcome);
    if arguments.assert && outcomes().any(|outcome| *outcome == Outcome::Holds(false)) {
        return Err(Failure::Violated);
    }
    if outcomes().all(Outcome::is_known) { Ok(()) } else { Err(Failure::Undecided) }
}

/// The file's own queries, or else whether it can get stuck. An assertion must be that it cannot.
fn by_default(
    input: &Input,
    arguments: &Arguments,
    common: &Common,
) -> Result<Vec<Question>, Failure> {
    let stored = Batch::stored(input, common)?.understand(&input.net)?.to_vec();
    if !stored.is_empty() {
        return Ok(stored);
    }
    let (id, text) = match (arguments.contest, arguments.assert) {
        (true, _) => (DEADLOCK, "EF deadlock"),
        (_, true) => ("no_deadlock", "AG !deadlock"),
        _ => ("deadlock", "EF deadlock"),
    };
    match stuck_question(id, arguments.assert, &input.net).filter(|_| !arguments.contest) {
        Some(question) => Ok(vec![question]),
        None => Ok(Question::read(id, format!("{id}: {text}").as_bytes(), &input.net)?),
    }
}

fn asked(input: &Input, arguments: &Arguments, common: &Common) -> Result<Vec<Question>, Failure> {
    let (wanted, mut questions) = (&arguments.examination, Vec::new());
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

impl<'t> Trial<'t> {
    /// Only the first has notes, since those of the others would be the same.
    fn read(arguments: &'t Arguments, setting: Setting, is_first: bool) -> Result<Self, Failure> {
        let mut common = sweep::with_setting(&arguments.common, &setting);
        common.quiet |= !is_first;
        let is_unasked = arguments.asked.is_empty() && arguments.examination.is_empty();
        let purpose = if is_unasked { Purpose::Queries } else { arguments.asked.purpose(true) };
        let input: &Input = Box::leak(Box::new(Input::read_for(&common, purpose)?));
        let questions =
            if is_unasked { by_default } else { asked }(input, arguments, &common)?.leak();
        Ok(Self {
            arguments,
            setting,
            input,
            questions,
            replayer: Replayer::new(&input.net),
            answers: Vec::new(),
        })
    }

    fn answer(
        &self,
        options: CheckOptions,
        program: Option<Program>,
        last_words: &LastWords,
        is_streamed: bool,
    ) -> Result<Vec<Answer>, Failure> {
        let (common, mut is_first) = (&self.arguments.common, true);
        let print = |number, answer: &Answer| {
            if !is_streamed {
                return Ok(());
            }
            let (entry, is_first) = (self.entry(number, answer)?, std::mem::take(&mut is_first));
            let tell = |out: &mut dyn Write| entry.write(self.arguments.style(), is_first, out);
            write_report(common, self.input, Contents::Generated(Box::new(tell)))
        };
        let check =
            Check { net: self.input.net.counted(), questions: self.questions, options, program };
        check
            .supervised(last_words, !common.quiet, print)?
            .map_err(|error| self.input.locate(&error))
    }

    fn entry<'e>(&'e self, number: usize, answer: &'e Answer) -> Result<Entry<'e>, Failure> {
        Ok(Entry {
            question: &self.questions[number],
            answer,
            run: self.replayer.run(answer)?,
            net: &self.input.net,
            setting: &self.setting,
            detail: self.arguments.detail(),
        })
    }
}

/// Writes what has not been printed yet.
fn finish(trials: &[Trial<'_>], is_streamed: bool) -> Result<(), Failure> {
    let (arguments, input) = (trials[0].arguments, trials[0].input);
    let (Arguments { common, stepper, contest, .. }, style) = (arguments, arguments.style());
    let rows: Vec<_> = trials.iter().map(|trial| (&trial.setting, &trial.answers[..])).collect();
    let has_table = style == Style::Words && !trials[0].setting.is_empty();
    let (mut entries, mut failures) = (Vec::new(), Vec::new());
    if has_table {
        for number in 0..trials[0].answers.len() {
            let Some((row, sentence)) = sweep::first_failure(&rows, number) else { continue };
            entries.push(trials[row].entry(number, &trials[row].answers[number])?);
            failures.push(sentence);
        }
    } else if !is_streamed || stepper.is_some() {
        for trial in trials {
            for (number, answer) in trial.answers.iter().enumerate() {
                entries.push(trial.entry(number, answer)?);
            }
        }
    }
    let answers = || trials.iter().flat_map(|trial| &trial.answers);
    let tell = |out: &mut dyn Write| {
        if !has_table {
            let has_an_answer = answers().any(|answer| answer.outcome.is_known());
            return report::write(
                if is_streamed { &[] } else { &entries },
                has_an_answer,
                style,
                out,
            );
        }
        sweep::write_table(&rows, out)?;
        failures.iter().zip(&entries).try_for_each(|(sentence, entry)| {
            writeln!(out, "\n{}", one_line(sentence))?;
            entry.write(style, true, out)
        })
    };
    let mut outputs = Outputs::new(common, input);
    if let Some(file) = stepper {
        match stepper_page(&entries)? {
            Ok(page) => outputs.add(Target::at(file.clone()), Contents::Text(page)),
            Err(reason) => note(common, &reason),
        }
    }
    outputs.add(Target::of_report(common, input), Contents::Generated(Box::new(tell)));
    outputs.write()?;
    for answer in answers().filter(|it| *contest && !it.outcome.is_known()) {
        note(common, &format!("`{}` is unknown: {}", answer.id, answer.obstacles.join("; ")));
    }
    let is_watched = std::io::IsTerminal::is_terminal(&std::io::stdout());
    let has_steps = answers().flat_map(|it| &it.witness).any(|it| !it.steps.is_empty());
    if is_watched && stepper.is_none() && has_steps {
        note(common, "to step through a witness in a browser, add --stepper witness.html");
    }
    Ok(())
}

/// For the first witness. The inner error says why there is none.
fn stepper_page(entries: &[Entry<'_>]) -> Result<Result<String, String>, Failure> {
    let Some((entry, run)) = entries.iter().find_map(|entry| Some((entry, entry.run.as_ref()?)))
    else {
        return Ok(Err("no answer has a witness, so no stepper is written".to_owned()));
    };
    let Entry { answer, question, net, .. } = entry;
    let caption = Caption {
        title: format!("{}: {}", answer.id, verdict(answer, "unbounded").unwrap_or_default()),
        property: question.description().map_or_else(|| question.text(net), str::to_owned),
        ending: answer.witness.iter().flat_map(|witness| witness.ending.clone()).collect(),
    };
    let page = run.figure(caption, entry.detail)?.render(Form::Html);
    Ok(page.map_err(|error| format!("no stepper is written: {error}")))
}
