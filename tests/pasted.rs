//! Formulas as people paste them from other tools and from papers, and as editors store them.

use std::fs;
use std::process::Output;

use serde_json::Value;

use crate::support::command::{failed, mcc};

/// Two processes share a key. Two places are idle, and have names that need care.
const MUTEX: &str = r#"<pnml><net id="n" type="ptnet">
<place id="idle"><initialMarking><text>2</text></initialMarking></place><place id="busy"/>
<place id="key"><initialMarking><text>1</text></initialMarking></place>
<place id="p4"><name><text>on-hold</text></name></place><place id="p5"><name><text>été</text></name></place>
<transition id="enter"/><transition id="leave"/>
<arc id="a" source="idle" target="enter"/><arc id="b" source="key" target="enter"/><arc id="c" source="enter" target="busy"/>
<arc id="d" source="busy" target="leave"/><arc id="e" source="leave" target="idle"/><arc id="f" source="leave" target="key"/>
</net></pnml>"#;

fn checked(net: &str, formulas: impl AsRef<[u8]>) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("net"), net).unwrap();
    let mut command = mcc("check --json net");
    if !formulas.as_ref().is_empty() {
        fs::write(folder.path().join("asked.txt"), formulas).unwrap();
        command.args(["--formulas", "asked.txt"]);
    }
    command.current_dir(&folder).output().unwrap()
}

/// Each id with its verdict, and then what is on stderr.
fn verdicts(net: &str, formulas: impl AsRef<[u8]>) -> (Vec<String>, String) {
    let output = checked(net, formulas);
    let report: Value =
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    let line = |it: &Value| format!("{} {}", it["id"].as_str().unwrap(), it["verdict"]);
    let lines = report["properties"].as_array().unwrap().iter().map(line).collect();
    (lines, String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_spelling_with_one_meaning_is_read() {
    let true_ones = [
        "A (G (busy <= 1))",
        "E (F (tokens-count(\"busy\", \"key\") >= 1 && is-fireable(\"leave\")))",
        "AG(busy ≤ 1 ∧ idle ≥ 1 ∧ idle ≠ 0 ∧ idle <> 7)",
        "□(¬busy ∨ ¬key)",
        "[](busy => ~key);",
        "A[] (busy | key) ",
        "E<> (busy & idle)",
        "□(busy ↔ ¬key)",
        "AG((busy /\\ idle) \\/ key)",
        "AG(NOT busy OR NOT key AND TRUE)",
        "ALLPATH ALWAYS NOT DEADLOCK",
        "EXPATH EVENTUALLY FIREABLE(leave)",
        "AGEF initial",
        "!EF e\u{301}te\u{301}",
        "key U busy",
        "□(busy → ◇key)",
        "<> busy",
        "A (G (F (busy)))",
        "GF busy",
        "(G F busy -> G F key) -> G F idle",
        "(idle W false)",
        "A(idle W false)",
        "E(false R idle)",
    ];
    for formula in true_ones {
        for (text, verdict) in [(formula.to_owned(), true), (opposite(formula), false)] {
            let expected = (vec![format!("formula-1 {verdict}")], String::new());
            assert_eq!(verdicts(MUTEX, &text), expected, "{text}");
        }
    }
    assert_eq!(verdicts(MUTEX, b"# Pr\xfcfung\nEF busy # d\xe9j\xe0").0, ["formula-1 true"]);
}

fn opposite(formula: &str) -> String {
    match formula {
        "A (G (F (busy)))" => "A (F (G (busy)))".to_owned(),
        _ => format!("!({})", formula.trim_end_matches(';')),
    }
}

#[test]
fn a_place_keeps_its_name_against_another_tools_keyword() {
    let net = MUTEX.replace("\"busy\"", "\"TRUE\"").replace("\"key\"", "\"NOT\"");
    let (found, _) = verdicts(&net, "a: TRUE\nb: NOT - TRUE == 1");
    assert_eq!(found, ["a false", "b true"]);
}

#[test]
fn any_other_spelling_is_refused_with_ours() {
    for (formula, expected) in [
        ("AG (-busy || -key)", "not TINA's negation: write `!`"),
        ("AG - busy", "write `!`"),
        ("- [] busy", "write `!`"),
        ("AG idle + busy\n- key >= 1", "go on with the line above"),
        ("AG busy\n&& key", "a property ends with its line"),
        ("EF #busy == 2", "`#busy == 2` is a comment"),
        ("AG (idle # 1)", "\"not equal\" is `!=`"),
        ("EF enter", "write `fireable(enter)`"),
        ("EF “busy”", "straight double quotes"),
        ("ef deadlock", "`EF`, not `ef`"),
        ("EF on-hold", "write `\"on-hold\"`"),
        ("EF dead", "write `deadlock`"),
        ("AG(busy => 1)", "write `>=`"),
        ("AG busy =< 1", "write `<=`"),
        ("G busy -> F key", "in two ways"),
        ("idle && key U busy", "in two ways"),
    ] {
        let message = failed(checked(MUTEX, formula));
        assert!(message.contains(expected), "{formula}: {message}");
    }
}

#[test]
fn what_may_be_meant_otherwise_gets_a_warning() {
    let clash = MUTEX.replace("on-hold", "busy");
    let difference = MUTEX.replace("on-hold", "idle-busy");
    for (net, formula, expected) in [
        (MUTEX, "AG idle # 1", "`# 1` is a comment"),
        (&clash, "EF busy", "drawn as `busy`, write its id, `p4`"),
        (&difference, "EF idle-busy", "write `\"idle-busy\"`"),
        (MUTEX, "(key && idle U idle)", "unlike in most papers"),
    ] {
        let (found, said) = verdicts(net, formula);
        assert!(found == ["formula-1 true"] && said.contains(expected), "{formula}: {said}");
    }
    let quiet = verdicts(MUTEX, "AG idle # idle is never empty\nAG idle >= 1\n-key <= 0");
    assert_eq!((quiet.0.len(), &*quiet.1), (3, ""));
    let message = failed(checked(&MUTEX.replace("on-hold", "été"), "EF été"));
    assert!(message.contains("use its id, `p4` or `p5`"), "{message}");
}

fn tapaal(feature: &str, player: u8, engine: &str) -> String {
    let query =
        |name, text| format!(r#"<query name="{name}" query="{text}" reductionOption="{engine}"/>"#);
    format!(
        r#"<pnml><net active="true" id="N" type="P/T net">
<place id="P" name="P" initialMarking="1" invariant="&lt; inf"/><place id="Q" name="Q" initialMarking="0" invariant="&lt; inf"/>
<transition id="t" name="t" player="{player}"/>
<arc id="a" inscription="[0,inf)" source="P" target="t" type="timed" weight="1"/>
<arc id="b" inscription="1" source="t" target="Q" type="normal" weight="1"/></net>{}{}{feature}</pnml>"#,
        query("may", "EF N.Q = 1"),
        query("must", "AF N.Q = 1"),
    )
}

#[test]
fn a_query_of_tapaal_is_left_out_where_a_feature_changes_it() {
    let feature = |timed, game| format!(r#"<feature isTimed="{timed}" isGame="{game}"/>"#);
    let (both, first, none) = (["may true", "must true"], ["may true"], ["deadlock false"]);
    for (file, expected, reason) in [
        (tapaal(&feature(false, false), 0, "VerifyDTAPN"), &both[..], ""),
        (tapaal("", 0, "VerifyPN"), &both, ""),
        (tapaal(&feature(true, false), 0, "VerifyDTAPN"), &first, "may wait for ever"),
        (tapaal("", 0, "VerifyTAPNdiscreteVerification"), &first, "may wait for ever"),
        (tapaal(&feature(false, true), 0, "VerifyPN"), &none, "asks for a strategy"),
        (tapaal("", 1, "VerifyPN"), &none, "asks for a strategy"),
    ] {
        let (found, notes) = verdicts(&file, "");
        assert!(found == expected && notes.contains(reason), "{file}\n{found:?} {notes}");
    }
}

#[test]
fn a_query_of_greatspn_is_left_out_where_it_means_something_else() {
    let project = |formulas: &[(&str, &str)]| {
        let formula = |(language, text): &(_, _)| {
            format!(r#"<formula language="{language}" expr="{text}"/>"#)
        };
        format!(
            r#"<project><gspn name="m"><nodes><place name="P" marking="1"/><transition name="t" type="EXP"/></nodes>
<edges><arc tail="P" head="t" kind="INPUT"/></edges></gspn><measures gspn-name="m" name="M"><formulas>{}</formulas></measures></project>"#,
            String::from_iter(formulas.iter().map(formula))
        )
    };
    let (found, notes) = verdicts(
        &project(&[
            ("CTLSTAR", "A X X (#P == 1)"),
            ("CTLSTAR", "A X A X (#P == 1)"),
            ("LTL", "X X (#P == 1)"),
            ("CTLSTAR", "A F G (#P == 0)"),
            ("CTLSTAR", "E F (G E X (#P == 0))"),
        ]),
        "",
    );
    assert_eq!(found, ["M-2 true", "M-3 false", "M-4 true"]);
    assert!(notes.contains("`M-1` is left out") && notes.contains("`M-5` is left out"), "{notes}");
    let (found, notes) = verdicts(&project(&[("FAIRNESS", "#P == 1"), ("CTL", "AF deadlock")]), "");
    assert!(found == ["deadlock true"] && notes.contains("FAIRNESS"), "{notes}");
}
