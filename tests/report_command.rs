//! `mcc report`, and what `check` has for scripts and for long runs.

use std::process::Output;

use serde_json::{Value, json};

use crate::check_command::{DINERS, UNBOUNDED};
use crate::support::command::{example, mcc, piped, stdout, succeeded};
use crate::support::workflows::Workflow;

fn parsed(output: Output, code: i32) -> Value {
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn sound_workflow(tokens: u32) -> String {
    Workflow::random(1, 0, &mut |bound| bound / 2).pnml(tokens)
}

#[test]
fn json_has_every_finding_with_its_run() {
    let report = parsed(mcc("report --json").arg(DINERS).output().unwrap(), 0);
    let verdicts =
        ["bounded", "deadlock", "reversible", "terminates"].map(|key| &report[key]["verdict"]);
    assert_eq!(json!(verdicts), json!([true, true, false, false]));
    assert_eq!(report["deadlock"]["trace"]["steps"].as_array().unwrap().len(), 3);
    assert_eq!(report["terminates"]["trace"]["cycle"]["closed"], true);
    let (place, transition) = (&report["places"][0], &report["transitions"][0]);
    assert_eq!(
        json!([place["id"], place["bound"]["verdict"], place["bound_per_colour"]["verdict"]]),
        json!(["Thinking", 3, 1])
    );
    assert_eq!(
        json!([transition["can_fire"]["verdict"], transition["live"]["verdict"]]),
        json!([true, false])
    );
    assert_eq!(json!([report["workflow"], report["state_space"]["markings"]]), json!([null, 14]));

    let again = mcc("check --json --formula")
        .arg(transition["live"]["text"].as_str().unwrap())
        .arg(DINERS)
        .output();
    assert_eq!(parsed(again.unwrap(), 0)["properties"][0]["verdict"], false);
}

#[test]
fn growth_is_a_problem_and_what_stays_unknown_says_so() {
    let text = String::from_utf8(piped("report --timeout 2", UNBOUNDED).stdout).unwrap();
    assert!(
        text.contains("tokens can pile up without end in `a`, `b`\n      again and again: t"),
        "{text}"
    );
    let output = mcc("report --set N=100000 --timeout 0.001").arg(DINERS).output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8(output.stdout).unwrap().contains("unknown: the number of markings"));
}

#[test]
fn a_proper_end_is_no_deadlock() {
    let is_stuck =
        |net: &str| parsed(piped("check --json", net), 0)["properties"][0]["verdict"].clone();
    let ending_in = |tokens| {
        let marking = format!("<marking><place idref='p1'><text>{tokens}</text></place></marking>");
        sound_workflow(2)
            .replace("</net>", &format!("<finalmarkings>{marking}</finalmarkings></net>"))
    };
    let nets = [sound_workflow(1), sound_workflow(2), ending_in(2), ending_in(0), ending_in(1)];
    assert_eq!(json!(nets.map(|net| is_stuck(&net))), json!([false, false, false, false, true]));
    assert!(
        succeeded(piped("check --contest", sound_workflow(1)))
            .contains("ReachabilityDeadlock TRUE")
    );

    let text = succeeded(piped("report --assert", sound_workflow(0)));
    assert!(
        text.contains("problems: none found")
            && text.contains("it is a sound workflow from `p0` to `p1`"),
        "{text}"
    );
    let report = parsed(mcc("report --json --assert").arg(example("order")).output().unwrap(), 4);
    let conditions = ["sound", "option_to_complete", "proper_completion", "no_dead_transitions"];
    assert_eq!(
        json!(conditions.map(|key| &report["workflow"][key]["verdict"])),
        json!([false, true, false, true])
    );
    assert_eq!(report["workflow"]["sound"]["trace"]["steps"][1]["transition"], "refuse");
}

#[test]
fn an_assertion_fails_before_an_unknown_does() {
    let code =
        |arguments: &str| mcc(arguments).arg(DINERS).output().unwrap().status.code().unwrap();
    let codes =
        ["--formula false", "--assert --formula true", "--assert --formula false", "--assert"];
    assert_eq!(codes.map(|arguments| code(&format!("check {arguments}"))), [0, 0, 4, 4]);
    let open = "check --assert --only proofs --formula EF(deadlock)";
    assert_eq!([code(open), code(&format!("{open} --formula false"))], [3, 4]);
    assert_eq!(["N=3..2", "N=1..5000"].map(|range| code(&format!("check --set {range}"))), [2, 2]);
}

#[test]
fn a_range_gives_each_answer_with_its_value_and_text() {
    let output = mcc("check --json --assert --set N=2..5 --formula")
        .args(["AG Eating <= 1", DINERS])
        .output();
    let report = parsed(output.unwrap(), 4);
    let entries = report["properties"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["set"], it["verdict"], it["text"]]));
    let expected = (2..=5).map(|seats| json!([{"N": seats}, seats < 4, "AG Eating <= 1"]));
    assert_eq!(Vec::from_iter(entries), Vec::from_iter(expected));
}

#[test]
fn the_text_of_a_formula_in_xml_means_the_same() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models/Mutex-COL-3");
    let examinations = ["CTLCardinality", "CTLFireability", "UpperBounds"]
        .map(|name| format!("--examination={name}"));
    let first = parsed(mcc("check --json").arg(folder).args(examinations).output().unwrap(), 0);
    for property in first["properties"].as_array().unwrap() {
        let again = mcc("check --json --formula")
            .args([property["text"].as_str().unwrap(), folder])
            .output();
        assert_eq!(
            parsed(again.unwrap(), 0)["properties"][0]["verdict"],
            property["verdict"],
            "{property}"
        );
    }
}

#[test]
fn a_long_run_is_folded_unless_it_is_wanted_whole() {
    let shown = |flags: &str| stdout(mcc(&format!("check --set N=4000 {flags}")).arg(DINERS));
    let brief = shown("");
    assert!(brief.contains("1-4000. takeLeft for x = s") && brief.lines().count() < 20, "{brief}");
    assert_eq!(shown("--whole-run").matches(". takeLeft x=").count(), 4000);
}
