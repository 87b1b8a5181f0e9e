//! `mcc check`, as people and scripts see it.

use std::collections::HashMap;
use std::fs;
use std::process::Command;

use mcc_unfold::formula::examinations::{GENERATED, WITH_A_FILE};
use serde_json::{Value, json};

use crate::support::command::{failed, mcc, stdout};
use crate::support::corpus::{self, rows};

pub const DINERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/diners.PNPRO");

/// Its two places grow without end.
pub const UNBOUNDED: &str = r#"<pnml><net id="n" type="ptnet"><place id="a"/><place id="b"/><transition id="t"/><transition id="u"/>
<arc id="1" source="t" target="a"/><arc id="2" source="u" target="b"/></net></pnml>"#;

/// The exit code must say whether all have a verdict.
pub fn properties(command: &mut Command) -> Vec<Value> {
    let output = command.output().unwrap();
    let report: Value =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    let properties = report["properties"].as_array().unwrap().clone();
    let is_whole = properties.iter().all(|property| !property["verdict"].is_null());
    assert_eq!(output.status.code(), Some(if is_whole { 0 } else { 3 }));
    properties
}

/// How many published verdicts it gives, on the instances with at most so many states. None may differ.
pub fn reproduced(arguments: &str, most_states: u64) -> usize {
    let mut count = 0;
    for row in rows(&["contest"], |row| {
        row.is_at_most("states", most_states) && row.path.join("verdicts.txt").exists()
    }) {
        let published = fs::read_to_string(row.path.join("verdicts.txt")).unwrap();
        let published: HashMap<_, _> =
            published.lines().filter_map(|line| line.split_once(' ')).collect();
        let mut command = mcc(&format!("check --json {arguments}"));
        let names = [&WITH_A_FILE[..], &GENERATED, &["ReachabilityDeadlock"]].concat();
        command.arg(&row.path).args(names.iter().map(|name| format!("--examination={name}")));
        for answer in properties(&mut command) {
            let (id, verdict) =
                (answer["id"].as_str().unwrap(), answer["verdict"].to_string().to_uppercase());
            if verdict == "NULL" {
                assert!(!arguments.is_empty(), "{answer}");
            } else if let Some(&expected) = published.get(id).filter(|&&it| it != "?") {
                assert_eq!(verdict, expected, "{} {id}", row.name);
                count += 1;
            }
        }
    }
    count
}

#[test]
fn the_contests_verdicts_are_reproduced() {
    assert!(corpus::root().is_none() || reproduced("", 100_000) > 1500);
}

#[test]
fn the_contests_state_spaces_are_reproduced() {
    for row in rows(&["contest"], |row| row.is_at_most("states", 50_000)) {
        let printed = stdout(&mut row.command("check --contest --examination StateSpace"));
        let figures: Vec<_> = printed.lines().map(|line| line.split(' ').nth(2)).collect();
        for (figure, column) in
            figures.into_iter().zip(["states", "edges", "most_in_place", "most_in_marking"])
        {
            assert!(
                row.text(column).is_none() || figure == row.text(column),
                "{} {column}: {printed}",
                row.name
            );
        }
    }
}

#[test]
fn json_has_the_verdict_and_the_trace() {
    let asked = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/diners.txt");
    let answers = properties(mcc("check --json --set N=4 --formulas").args([
        asked,
        DINERS,
        "--formula",
        "AG Eating",
    ]));
    let verdicts: Vec<_> =
        answers.iter().map(|answer| json!([answer["id"], answer["verdict"]])).collect();
    assert_eq!(
        json!(verdicts),
        json!([
            ["apart", true],
            ["stuck", true],
            ["served", false],
            ["first", false],
            ["most", 2],
            ["formula-1", false]
        ])
    );
    assert_eq!(
        (&answers[1]["by"], &answers[1]["trace"]["steps"][3]["binding"]),
        (&json!("explorer"), &json!({"x": "s4"}))
    );
    assert_eq!((&answers[0]["trace"], &answers[5]["trace"]["steps"]), (&Value::Null, &json!([])));
}

#[test]
fn without_a_property_it_asks_the_files_own_or_for_a_deadlock() {
    assert_eq!(
        stdout(mcc("check --contest").arg(DINERS)),
        "FORMULA ReachabilityDeadlock TRUE TECHNIQUES EXPLICIT\n"
    );
    let Some(folder) = corpus::root().map(|root| root.join("dialects/queries")) else { return };
    let table = fs::read_to_string(folder.join("verdicts.tsv")).unwrap();
    for row in table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let answers = properties(mcc("check --json").arg(folder.join(row[0])));
        let answer = answers.iter().find(|answer| answer["id"] == row[1]).unwrap();
        assert_eq!(answer["verdict"].to_string(), row[2].to_lowercase(), "{row:?}");
    }
}

#[test]
fn what_cannot_be_decided_says_why_and_how_far() {
    let folder = tempfile::tempdir().unwrap();
    let net = folder.path().join("net.pnml");
    fs::write(&net, UNBOUNDED).unwrap();
    for (arguments, formula, expected) in [
        ("--only explorer --memory 2", "AG EF a >= 1", "memory ran out"),
        ("--only walks --timeout 0.3", "bound(a)", "the bound is at least"),
        ("--timeout 0.3", "AG EF a == b + 1", "time ran out"),
        ("--total-timeout 0.3", "G F a > b", "time ran out"),
    ] {
        let answer =
            &properties(mcc(&format!("check --json {arguments} --formula")).arg(formula).arg(&net))
                [0];
        assert!(
            answer["by"].is_null() && answer["obstacles"].to_string().contains(expected),
            "{answer}"
        );
    }
    let output = mcc("check -q --contest --timeout 0.2 --formula")
        .arg("G F a > b")
        .arg(&net)
        .output()
        .unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(3), &b"CANNOT_COMPUTE\n"[..]));
}

#[test]
fn a_wrong_command_line_is_refused() {
    for arguments in [
        "--timeout 0",
        "--timeout soon",
        "--with smpt",
        "--keep here",
        "--json --contest",
        "--examination Speed",
    ] {
        let output = mcc(&format!("check {arguments}")).arg(DINERS).output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{arguments}");
    }
    assert!(
        failed(mcc("check --examination UpperBounds").arg(DINERS).output().unwrap())
            .contains("has no `UpperBounds.xml`")
    );
    assert_eq!(
        mcc("tina --stats --reduce=formulas").arg(DINERS).output().unwrap().status.code(),
        Some(2)
    );
}

#[test]
fn a_path_of_a_sliced_net_comes_back_whole() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("net.pnml"), crate::questions::BALLOT).unwrap();
    fs::write(folder.path().join("path"), "t0 t0").unwrap();
    let run = |words: &str| {
        stdout(
            mcc(words).args(["--reduce=formulas", "--formula", "EF p1 == 2"]).current_dir(&folder),
        )
    };
    assert!(run("tina --stats net.pnml").starts_with("1 place(s), 1 transition(s)"));
    assert!(run("trace net.pnml path").ends_with("p2 \"Voted\": k1 + k2\n"));
}
