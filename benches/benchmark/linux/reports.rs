//! `mcc report`: its time, and its soundness beside that of pm4py's Woflan.

#[path = "../../../tests/support/workflows.rs"]
mod generator;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use serde_json::Value;

use super::process::{Run, medians};
use super::report::{heading, rounded, row};
use super::setup::{MCC, Setup, models};

const WORKFLOWS: usize = 60;
/// Prints the verdict, and the seconds that it took once Python had started and the file was read.
const WOFLAN: &str = "import sys, time, pm4py
from pm4py.algo.analysis.woflan import algorithm
net, _, _ = pm4py.read_pnml(sys.argv[1])
first = pm4py.Marking({place: 1 for place in net.places if not place.in_arcs})
last = pm4py.Marking({place: 1 for place in net.places if not place.out_arcs})
start: float = time.perf_counter()
flags: dict[str, bool] = {'return_asap_when_not_sound': True, 'print_diagnostics': False}
print(bool(algorithm.apply(net, first, last, parameters=flags)), time.perf_counter() - start)";

pub fn costs(setup: &Setup) -> io::Result<()> {
    times(setup)?;
    let Some(python) = &setup.options.pm4py else {
        println!("\nSoundness against Woflan needs --pm4py.");
        return Ok(());
    };
    let columns =
        ["Nets", "All", "Sound", "Woflan finishes", "Differ", "mcc, s", "Woflan, s", "times"];
    heading("Soundness", &columns);
    let (mut random, mut generated) = (fastrand::Rng::with_seed(0), Vec::new());
    for number in 0..WORKFLOWS {
        let flow =
            generator::Workflow::random(5 + number / 3, number % 3, &mut |it| random.usize(..it));
        generated.push(setup.scratch_file(&format!("flow-{number}.pnml")));
        fs::write(&generated[number], flow.pnml(1))?;
    }
    soundness(setup, python, "Generated", &generated)?;
    let Some(folder) = &setup.options.woped else { return Ok(()) };
    soundness(
        setup,
        python,
        "WoPeD's samples",
        &Vec::from_iter(models(folder)?.into_iter().map(|it| it.1)),
    )
}

fn report(setup: &Setup, model: &Path, arguments: &[&str]) -> io::Result<Run> {
    setup.peer(Command::new(MCC).arg("report").arg(model).args(arguments))
}

fn times(setup: &Setup) -> io::Result<()> {
    heading("A report", &["Net", "Markings", "s", "MiB"]);
    for name in [
        "PermAdmissibility-COL-01",
        "Philosophers-COL-000010",
        "Referendum-COL-0010",
        "TokenRing-COL-010",
    ] {
        let model = setup.model(name)?;
        let [run] = medians([&|| report(setup, model, &[])])?;
        row(
            name,
            &[super::questions::states(setup, model)?.to_string(), run.time(), run.mebibytes()],
        );
    }
    Ok(())
}

fn soundness(setup: &Setup, python: &Path, title: &str, files: &[PathBuf]) -> io::Result<()> {
    let ([mut sound, mut finished, mut differ], [mut ours, mut theirs]) = ([0; 3], [0.0; 2]);
    for file in files {
        let run = report(setup, file, &["--json"])?;
        let found: Value = serde_json::from_str(&run.stdout).unwrap_or_default();
        // What is no workflow is not sound.
        let verdict = match &found["workflow"] {
            Value::Null => found.is_object().then_some(false),
            workflow => workflow["sound"]["verdict"].as_bool(),
        };
        sound += usize::from(verdict == Some(true));
        let said = setup.peer(Command::new(python).args(["-c", WOFLAN]).arg(file))?.stdout;
        let Some((word, Ok(seconds))) = said
            .lines()
            .last()
            .and_then(|it| it.split_once(' '))
            .map(|it| (it.0, it.1.parse::<f64>()))
        else {
            continue;
        };
        if verdict != Some(word == "True") {
            eprintln!("{}: Woflan says {word}, and mcc {verdict:?}", file.display());
            differ += 1;
        }
        (finished, ours, theirs) = (finished + 1, ours + run.seconds, theirs + seconds);
    }
    let counts = [files.len(), sound, finished, differ].map(|count| count.to_string());
    row(title, &[&counts[..], &[ours, theirs, theirs / ours].map(rounded)].concat());
    Ok(())
}
