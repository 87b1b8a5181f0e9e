//! How many of the contest's questions get an answer in a given time, on one core.

use std::io;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use super::instances::{CATEGORIES, Question, verdicts};
use super::process;
use super::report::{heading, row};
use super::setup::{MCC, Setup};

const COLUMNS: [&str; 7] =
    ["Category", "Way", "Asked", "Answered", "Without a consensus", "Confirmed", "Against it"];
/// For each engine that can work alone, a word that the contest's lines have if it took part.
const ENGINES: [(&str, &str); 4] = [
    ("diagrams", "DECISION_DIAGRAMS"),
    ("quotient", "EXPLICIT"),
    ("walks", "RANDOM_WALK"),
    ("proofs", "STATE_EQUATION"),
];

#[derive(Clone, Copy)]
enum Way<'w> {
    BuiltIn,
    Only(&'static str),
    Earlier(&'w Path),
    Peer(&'w Path, &'static str),
}

pub fn against_peers(setup: &Setup) -> io::Result<()> {
    let Some(folder) = instances(setup) else { return Ok(()) };
    heading("Answers in 2 s on one core", &COLUMNS);
    for (category, flags) in CATEGORIES.iter().zip(["-C -s RDFS", "", "-ltl", ""]) {
        let questions = category.questions(setup, folder)?;
        let earlier = setup.options.earlier.as_deref().map(Way::Earlier);
        let peer = setup.options.tapaal.as_deref().map(|program| Way::Peer(program, flags));
        for way in [Way::BuiltIn].into_iter().chain(earlier).chain(peer) {
            way.count(setup, category.name, &questions, |_| 2.0)?;
        }
    }
    Ok(())
}

pub fn scores(setup: &Setup) -> io::Result<()> {
    let Some(folder) = instances(setup) else { return Ok(()) };
    heading("The contest, with 1 s for a formula and 10 s for another examination", &COLUMNS);
    for category in CATEGORIES.iter().filter(|it| it.name.starts_with(&setup.options.category)) {
        let seconds = |question: &Question| if question.file.is_some() { 1.0 } else { 10.0 };
        Way::BuiltIn.count(setup, category.name, &category.questions(setup, folder)?, seconds)?;
    }
    Ok(())
}

fn instances(setup: &Setup) -> Option<&Path> {
    if setup.options.instances.is_none() {
        println!("\nThe contest's answers need --instances.");
    }
    setup.options.instances.as_deref()
}

impl Way<'_> {
    fn name(self) -> String {
        match self {
            Self::BuiltIn => "`mcc check`".to_owned(),
            Self::Only(engine) => format!("`--only {engine}`"),
            Self::Earlier(_) => "An earlier `mcc check`".to_owned(),
            Self::Peer(_, flags) => format!("`{}`", format!("verifypn {flags}").trim_end()),
        }
    }

    fn count(
        self,
        setup: &Setup,
        category: &str,
        questions: &[Question],
        seconds: impl Fn(&Question) -> f64,
    ) -> io::Result<()> {
        let [mut asked, mut answered, mut new, mut confirmed, mut wrong] = [0; 5];
        for question in questions {
            let output = self.output(setup, question, seconds(question))?;
            let (found, mut own) = (verdicts(&output), 0);
            asked += if question.examination == "StateSpace" { 4 } else { 1 };
            answered += found.len();
            if found.is_empty() {
                eprintln!("{}: {} is open", self.name(), question.name);
            }
            for (index, verdict) in found.iter().enumerate() {
                match question.consensus.get(index).filter(|&it| it != "?" && it != "-1") {
                    None => own += 1,
                    Some(consensus) if consensus == verdict => {}
                    Some(_) => {
                        eprintln!("{}: {} differs from the consensus", self.name(), question.name);
                        wrong += 1;
                    }
                }
            }
            new += own;
            if own > 0 && matches!(self, Self::BuiltIn) && is_confirmed(setup, question, &output)? {
                confirmed += own;
            }
        }
        let counts = [asked, answered, new, confirmed, wrong].map(|count| count.to_string());
        row(category, &[&[self.name()], &counts[..]].concat());
        Ok(())
    }

    /// A late answer does not count.
    fn output(
        self,
        setup: &Setup,
        Question { model, examination, file, .. }: &Question,
        seconds: f64,
    ) -> io::Result<String> {
        let mut command = Command::new("taskset");
        command.args(["--cpu-list", &setup.options.core.to_string()]);
        match self {
            Self::Peer(program, flags) => {
                command
                    .arg(program)
                    .args(flags.split_whitespace())
                    .args(["-n", "-x", "1"])
                    .arg(model)
                    .args(file);
            }
            Self::BuiltIn | Self::Only(_) | Self::Earlier(_) => {
                command.arg(if let Self::Earlier(program) = self {
                    program
                } else {
                    Path::new(MCC)
                });
                command.args(["check", "--contest", "--timeout", &seconds.to_string()]).arg(model);
                if let Self::Only(engine) = self {
                    command.args(["--only", engine]);
                }
                match file {
                    Some(file) => command.arg("--formulas").arg(file),
                    None => command.args(["--examination", examination]),
                };
            }
        }
        Ok(process::run(&mut command, Duration::from_secs_f64(seconds), Some(16 << 30))?.stdout)
    }
}

/// Whether an engine that had no part in the answer gives it too. One that disagrees ends the benchmark.
fn is_confirmed(setup: &Setup, question: &Question, output: &str) -> io::Result<bool> {
    let seconds = setup.options.confirm_seconds;
    for (engine, _) in ENGINES.iter().filter(|it| seconds > 0.0 && !output.contains(it.1)) {
        let second = verdicts(&Way::Only(engine).output(setup, question, seconds)?);
        if second == verdicts(output) {
            return Ok(true);
        } else if !second.is_empty() {
            return Err(io::Error::other(format!("`{engine}` disagrees on {}", question.name)));
        }
    }
    Ok(false)
}
