//! How many formulas of large instances get an answer in two seconds on one core.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use super::process;
use super::report::{heading, row};
use super::setup::{MCC, Setup};

const LIMIT: Duration = Duration::from_secs(2);

/// Each examination, and its short name in the files of verdicts.
type Examinations = &'static [(&'static str, &'static str)];

const REACHABILITY: Examinations =
    &[("ReachabilityCardinality", "RC"), ("ReachabilityFireability", "RF")];
const OTHERS: [(&str, Examinations); 3] = [
    ("CTL", &[("CTLCardinality", "CTLC"), ("CTLFireability", "CTLF")]),
    ("LTL", &[("LTLCardinality", "LTLC"), ("LTLFireability", "LTLF")]),
    ("Bounds", &[("UpperBounds", "UB")]),
];

#[derive(Clone, Copy)]
enum Way<'w> {
    BuiltIn,
    With(&'w Path),
    Peer(&'w Path, &'static str),
}

struct Formula {
    model: PathBuf,
    id: String,
    /// A file with this property alone.
    file: PathBuf,
    consensus: Option<String>,
}

pub fn count(setup: &Setup) -> io::Result<()> {
    let (Some(folder), Some(peer)) = (&setup.options.instances, &setup.options.tapaal) else {
        println!("\nThe answers need --instances and --tapaal.");
        return Ok(());
    };
    heading("Answers in 2 s on one core", &["Formulas", "Way", "Asked", "Answered", "Wrong"]);
    let ways = [Way::BuiltIn, Way::With(peer), Way::Peer(peer, "-C -s RDFS")];
    compare("Reachability", &formulas(setup, folder, REACHABILITY)?, &ways)?;
    for (kind, examinations) in OTHERS {
        let alone = Way::Peer(peer, if kind == "LTL" { "-ltl" } else { "" });
        compare(kind, &formulas(setup, folder, examinations)?, &[Way::With(peer), alone])?;
    }
    Ok(())
}

fn compare(kind: &str, formulas: &[Formula], ways: &[Way<'_>]) -> io::Result<()> {
    for way in ways {
        let (mut answered, mut wrong) = (0, 0);
        for formula in formulas {
            let Some(verdict) = way.verdict(formula)? else {
                eprintln!("{}: {} is open", way.name(), formula.id);
                continue;
            };
            answered += 1;
            if formula.consensus.as_ref().is_some_and(|consensus| *consensus != verdict) {
                eprintln!("{}: {} differs from the consensus", way.name(), formula.id);
                wrong += 1;
            }
        }
        let counts = [formulas.len(), answered, wrong].map(|count| count.to_string());
        row(kind, &[&[way.name()], &counts[..]].concat());
    }
    Ok(())
}

impl Way<'_> {
    fn name(self) -> String {
        match self {
            Self::BuiltIn => "`mcc check`".to_owned(),
            Self::With(_) => "`mcc check --with verifypn`".to_owned(),
            Self::Peer(_, flags) => format!("`{}`", format!("verifypn {flags}").trim_end()),
        }
    }

    fn verdict(self, Formula { model, id, file, .. }: &Formula) -> io::Result<Option<String>> {
        let mut command = Command::new("taskset");
        command.args(["--cpu-list", "0"]);
        let mut patience = LIMIT;
        if let Self::Peer(program, flags) = self {
            command.arg(program).args(flags.split_whitespace()).args(["-n", "-x", "1"]).arg(model);
        } else {
            // It ends its own checker, so it is left to end by itself. A late answer does not count.
            patience *= 30;
            command.args([MCC, "check", "--contest", "--timeout", "1.9"]).arg(model);
            if let Self::With(program) = self {
                command.arg(format!("--with=verifypn={}", program.display()));
            }
            command.arg("--formulas");
        }
        let run = process::run(command.arg(file), patience, Some(16 << 30))?;
        let verdict = verdicts(&run.stdout).remove(id);
        Ok(verdict.filter(|_| run.seconds <= LIMIT.as_secs_f64()))
    }
}

/// From lines in the contest's form.
fn verdicts(text: &str) -> HashMap<String, String> {
    let of_line = |line: &str| {
        let mut words = line.strip_prefix("FORMULA ")?.split_whitespace().map(str::to_owned);
        words.next().zip(words.next().filter(|verdict| verdict != "?"))
    };
    text.lines().filter_map(of_line).collect()
}

fn formulas(setup: &Setup, folder: &Path, examinations: Examinations) -> io::Result<Vec<Formula>> {
    let mut formulas = Vec::new();
    for (name, model) in super::setup::models(folder)?.into_iter().filter(|it| it.1.exists()) {
        for (examination, short) in examinations {
            let oracle = fs::read_to_string(folder.join(format!("oracle/{name}-{short}.out")))?;
            let mut consensus = verdicts(&oracle);
            let all = fs::read_to_string(model.with_file_name(format!("{examination}.xml")))?;
            for property in all.split("<property>").skip(1).step_by(setup.options.every) {
                let id = between(property, "<id>", "</id>").to_owned();
                let (file, body) = (setup.scratch_file(&id), between(property, "", "</property>"));
                fs::write(
                    &file,
                    format!("<property-set><property>{body}</property></property-set>"),
                )?;
                // The verdicts' ids leave out the year.
                let number = id.rsplit('-').next().unwrap_or_default();
                let consensus = consensus.remove(&format!("{name}-{examination}-{number}"));
                formulas.push(Formula { model: model.clone(), id, file, consensus });
            }
        }
    }
    Ok(formulas)
}

fn between<'t>(text: &'t str, start: &str, end: &str) -> &'t str {
    let rest = text.split_once(start).unwrap_or_default().1;
    rest.split_once(end).unwrap_or_default().0
}
