//! The published results for the contest's, the paper's and other tools' files.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::command::{failed, is_installed, mcc, on_file, stdout};
use crate::support::corpus::{Row, root, rows};
use crate::support::explore::Graph;
use crate::support::ptnet::digest;
use crate::support::read::FORMATS;

const MODELS: [&str; 2] = ["contest", "paper-models"];
const SAMPLES: [&str; 2] = ["cases", "other-tools"];

fn check_digest(row: &Row) {
    let mut child = mcc("tina -o -").arg(&row.path).stdout(Stdio::piped()).spawn().unwrap();
    let (digest, arcs) =
        digest(BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap));
    assert!(child.wait().unwrap().success());
    assert_eq!(
        (Some(&*digest), Some(arcs)),
        (row.text("digest"), row.number("arcs")),
        "{}",
        row.name
    );
}

#[test]
fn digests_up_to_a_million_transitions() {
    rows(&MODELS, |row| row.text("digest").is_some() && row.is_at_most("transitions", 1_000_000))
        .iter()
        .for_each(check_digest);
}

#[test]
#[ignore = "reads 7 GB of output"]
fn digests_of_larger_instances() {
    rows(&MODELS, |row| row.text("digest").is_some() && !row.is_at_most("transitions", 1_000_000))
        .iter()
        .for_each(check_digest);
}

#[test]
fn counts_of_every_instance() {
    for row in rows(&MODELS, |_| true) {
        let stats = stdout(mcc("info --stats").arg(&row.path));
        for (counted, column) in stats.split(' ').step_by(2).zip(["places", "transitions", "arcs"])
        {
            assert!(
                row.text(column).is_none_or(|expected| expected == counted),
                "{}: {stats}",
                row.name
            );
        }
    }
}

#[test]
fn state_spaces_through_each_format() {
    for row in rows(&["contest", "cases", "other-tools"], |row| row.is_at_most("states", 60_000)) {
        for (command, read) in FORMATS {
            let graph = Graph::of(&read(&on_file(command, &row.path)), 60_000).expect(&row.name);
            assert_eq!(
                graph.summary().map(Some),
                Graph::COLUMNS.map(|column| row.number(column)),
                "{command} {}",
                row.name
            );
        }
    }
}

#[test]
fn bad_files_are_refused_by_name() {
    for row in rows(&SAMPLES, |row| row.text("refusal_names").is_some()) {
        for (command, _) in FORMATS {
            let error = failed(mcc(command).args(["-o", "-"]).arg(&row.path).output().unwrap());
            let message = error.lines().next().unwrap().split_once(".pnml:").unwrap().1;
            assert!(message.contains(row.text("refusal_names").unwrap()), "{error}");
        }
    }
}

#[test]
fn pnml_is_valid_against_the_grammar() {
    let Some(root) = root().filter(|_| is_installed("jing")) else { return };
    let folder = tempfile::tempdir().unwrap();
    let mut jing = Command::new("jing");
    jing.arg("-i").arg(root.join("grammar/ptnet.pntd"));
    let mut inputs: Vec<_> = rows(&SAMPLES, |row| row.text("states").is_some())
        .into_iter()
        .map(|row| row.path)
        .collect();
    inputs.push(folder.path().join("hostile"));
    std::fs::write(folder.path().join("hostile"), crate::names::hostile_net()).unwrap();
    for (index, input) in inputs.iter().enumerate() {
        for command in ["pnml", "pnml --properties"] {
            let file = folder.path().join(format!("{index} {command}"));
            std::fs::write(&file, on_file(command, input)).unwrap();
            jing.arg(file);
        }
    }
    let output = jing.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}
