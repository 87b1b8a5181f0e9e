//! Nets that a person types, and nets that we write as one would type them.

use std::cell::Cell;
use std::fs;

use mcc_unfold::input::{self, ErrorKind, ReadError, ReadOptions};
use mcc_unfold::{language, pnml};
use serde_json::Value;

use crate::random_nets::collected;
use crate::support::command::{failed, files_in, mcc, on_file, on_text, piped, stdout};
use crate::support::corpus::own_rows;
use crate::support::library::{net_in, unfolded};
use crate::support::literal;
use crate::support::random::{self, Style, for_tapes};
use crate::support::read;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const DINERS: &str = include_str!("../examples/diners.mcc");

fn refusal(text: &str) -> ReadError {
    input::read("typed", text.as_bytes(), &ReadOptions::default()).expect_err(text)
}

#[test]
fn files_of_version_1_keep_their_meaning() {
    let folder = format!("{ROOT}/tests/samples/version-1");
    let files = files_in(&folder);
    let stems: Vec<_> = files.iter().filter_map(|name| name.strip_suffix(".mcc")).collect();
    assert!(stems.len() >= 3);
    for stem in stems {
        let known = fs::read_to_string(format!("{folder}/{stem}.net")).unwrap().replace('\r', "");
        assert_eq!(on_file("tina -q", format!("{folder}/{stem}.mcc")), known, "{stem}");
    }
}

#[test]
fn a_random_net_is_typed_and_read_back() {
    let compared = Cell::new(0);
    for style in [Style::Wild, Style::Tame] {
        for_tapes(1500, |tape| {
            let net = random::net(tape, style);
            let Some(expected) = literal::unfold(&net) else { return };
            let text = language::to_string(&net);
            let reread = input::read("typed", text.as_bytes(), &ReadOptions::default())
                .unwrap_or_else(|error| panic!("{error}\n{text}"))
                .net;
            // The reader has one term for several spellings, such as `n != N(1)` and `n != 1`.
            let settled = language::to_string(&reread);
            assert_eq!(language::to_string(&net_in(&settled)), settled);
            // A flattened sum can make one more place stable.
            if literal::stable_places(&net) == literal::stable_places(&reread) {
                let actual = collected(&unfolded(&reread, None).expect(&text));
                assert_eq!(actual.places, expected.places, "{text}");
                assert_eq!(actual.canonical(), expected.canonical(), "{text}");
                compared.set(compared.get() + 1);
            }
        });
    }
    assert!(compared.get() > 1500, "{compared:?}");
}

#[test]
fn a_random_net_in_standard_pnml_has_the_same_transitions() {
    let compared = Cell::new(0);
    for_tapes(1500, |tape| {
        let net = random::net(tape, Style::Tame);
        let Some(expected) = literal::unfold(&net) else { return };
        let Ok(file) = pnml::to_standard_string(&net) else { return };
        let reread = net_in(&file);
        if literal::stable_places(&net) == literal::stable_places(&reread) {
            assert_eq!(
                literal::unfold(&reread).expect(&file).canonical(),
                expected.canonical(),
                "{file}"
            );
            compared.set(compared.get() + 1);
        }
    });
    assert!(compared.get() > 200, "{compared:?}");
}

#[test]
fn an_editors_file_is_typed_with_the_same_unfolding() {
    for row in own_rows() {
        let text = stdout(&mut row.command("text -q"));
        assert_eq!(on_text("tina -q", &text), stdout(&mut row.command("tina -q")), "{}", row.name);
        assert_eq!(on_text("text -q", &text), text);
    }
}

#[test]
fn a_template_stays_a_parameter() {
    let project = format!("{ROOT}/examples/diners.PNPRO");
    let text = on_file("text -q", &project);
    assert!(text.contains("param N = 3\nsort Seat = cyclic s{1..N}\n"), "{text}");
    assert_eq!(on_text("tina --set N=7", text), on_file("tina --set N=7", project));
}

#[test]
fn the_examples_have_their_known_answers() {
    let answers = |text: &str| {
        let report: Value = serde_json::from_str(&on_text("check --json", text)).unwrap();
        let properties = report["properties"].as_array().unwrap().iter();
        properties
            .map(|it| it["verdict"].to_string().replace('"', ""))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let text = |name: &str| fs::read_to_string(format!("{ROOT}/examples/{name}.mcc")).unwrap();
    for (name, known) in [
        ("diners", "true true"),
        ("peterson", "true true"),
        ("commit", "false true"),
        ("claim", "true"),
        ("readers", "true 4 false"),
        ("jugs", "true"),
    ] {
        assert_eq!(answers(&text(name)), known, "{name}");
    }
    let without = |name, line| text(name).replace(line, &format!("# {line}"));
    assert_eq!(answers(&without("peterson", "weakly fair")), "true false");
    assert_eq!(answers(&without("commit", "transition timeOut")), "true true");
}

#[test]
fn a_file_is_read_as_people_save_it() {
    let expected = on_text("tina", DINERS);
    let windows = format!("\u{feff}{}", DINERS.replace("    ", "\t").replace('\n', "\r\n"));
    let wide: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(on_text("tina", windows), expected);
    assert_eq!(on_text("tina", wide), expected);
}

#[test]
fn several_errors_point_at_their_words() {
    let slips =
        DINERS.replace("Eating: Seat", "Eating: Seet").replace("takes Thinking", "takes Thinkng");
    let errors = failed(piped("tina", slips));
    assert!(errors.contains(":7:24: there is no sort `Seet`; did you mean `Seat`?"), "{errors}");
    assert!(errors.contains(":10:11: there is no place `Thinkng`; did you mean `Thinking`?"));
}

#[test]
fn what_nothing_uses_gets_a_warning() {
    let text = DINERS.replace("putDown(x: Seat)", "putDown(x, spare: Seat)") + "place Attic\n";
    let notes = String::from_utf8(piped("tina", text).stderr).unwrap();
    assert!(notes.contains("`spare`") && notes.contains("`Attic`"), "{notes}");
}

#[test]
fn a_step_off_the_end_has_no_binding() {
    let text = "sort N = 0..2\nplace P: N = 0\ntransition up(n: N) takes P(n) gives P(n + 1)\n";
    assert_eq!(read::tina(&on_text("tina -q", text)).transitions.len(), 2);
}

#[test]
fn what_is_wrong_or_too_large_is_refused() {
    let deep = format!("place P = {}1{}", "(".repeat(100_000), ")".repeat(100_000));
    for (text, kind) in [
        ("version 2\nplace P", ErrorKind::Unsupported),
        ("place P = 99999999999999999999", ErrorKind::Limit),
        (&deep, ErrorKind::Limit),
        ("place P\ntransition t eats P", ErrorKind::Syntax),
        ("sort S = {a, b}\nplace P: S = 1, a", ErrorKind::Invalid),
    ] {
        assert_eq!(refusal(text).kind(), kind, "{text:.60}");
    }
    assert!(
        failed(piped("tina", "place P = 1 / 0"))
            .contains(":1:7: place `P`: a number is divided by zero")
    );
    assert!(failed(piped("tina --set M=2", DINERS)).contains("`M`"));
}

#[test]
fn a_guard_in_standard_pnml_has_only_the_forms_that_tapaal_reads() {
    let net = "sort S = {a, b}\nplace P: S = all\n\
               transition t(x, y: S) if !(x <= y -> y == b || false) takes P(x) gives P(y)";
    let file = on_text("pnml --coloured -q", net);
    assert!(file.contains("<text>x &lt;= y and not y = b</text>"), "{file}");
}

#[test]
fn what_pnml_cannot_say_is_refused_by_name() {
    let output = mcc("pnml --coloured -o -").arg(format!("{ROOT}/examples/peterson.mcc")).output();
    assert!(failed(output.unwrap()).contains("cannot have an inhibitor arc"));
    assert_eq!(on_text("tina", on_text("pnml --coloured -q", DINERS)), on_text("tina", DINERS));
}
