//! `explain` and `trace`: from the P/T net back to the coloured one.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use mcc_unfold::hlnet::{Comparison, Net, NetBuilder, SortId, Term};
use mcc_unfold::trace::{Origins, Replay, StepError};
use mcc_unfold::unfold::Reduction;
use serde_json::{Value, json};

use crate::random_nets::collected;
use crate::support::command::{example, failed, mcc, stdout, with_input};
use crate::support::library::unfolded;
use crate::support::ptnet::{PtNet, Weights};
use crate::support::random::{self, Style, for_tapes};
use crate::support::xml::*;
use crate::support::{literal, read};

const DINERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/diners.PNPRO");
const LEVELS: [Option<Reduction>; 3] = [None, Some(Reduction::Markings), Some(Reduction::Verdicts)];

fn as_weights(net: &Net, replay: &Replay<'_>) -> Weights {
    let mut weights = Weights::new();
    for tokens in net.places().flat_map(|place| replay.tokens(place)) {
        for colour in tokens.colours.clone() {
            weights.insert(literal::place_name(net, tokens.place, colour), tokens.count as u64);
        }
    }
    weights
}

/// Walks through the P/T net at each level. Each step must be a firing of the literal unfolding, and
/// each transition that cannot fire must be refused.
#[test]
fn random_walks_come_back_as_firing_sequences() {
    let reached = RefCell::new(BTreeMap::<_, u32>::new());
    let note = |what| *reached.borrow_mut().entry(what).or_default() += 1;
    for (style, cases) in [(Style::Wild, 500), (Style::Tame, 2500)] {
        for_tapes(cases, |tape| {
            let net = random::net(tape, style);
            let Some(plain) = literal::unfold(&net) else { return };
            for level in LEVELS {
                let unfolding = unfolded(&net, level).unwrap();
                let (mut walked, mut real) = (collected(&unfolding), plain.clone());
                let (mut replay, mut origins) = (Replay::new(&unfolding), Origins::new(&unfolding));
                for _ in 0..12 {
                    let fireable = walked.fireable();
                    let other = tape.below(walked.transitions.len());
                    if other < walked.transitions.len() && !fireable.contains(&other) {
                        note(match replay.fire(other as u64).unwrap_err() {
                            StepError::Missing { .. } => "missing",
                            StepError::Inhibited { .. } => "inhibited",
                            StepError::Outranked { .. } => "outranked",
                            other => panic!("{other}"),
                        });
                    }
                    let Some(&number) = fireable.get(tape.below(fireable.len())) else { break };
                    let step = replay.fire(number as u64).unwrap();
                    let fired = literal::fired(&net, step.binding.transition, &step.binding.values)
                        .expect("a binding");
                    assert_eq!(fired.label, walked.transitions[number].label);
                    let is_it = |&at: &usize| real.transitions[at].has_arcs_of(&fired);
                    let index = real.fireable().into_iter().find(is_it).expect("it can fire");
                    real.fire(index);
                    walked.fire(number);
                    assert_eq!(as_weights(&net, &replay), real.marking());

                    let explained = origins.transition(number as u64).unwrap().unwrap();
                    assert!(
                        literal::fired(&net, explained.transition, &explained.values).is_some()
                    );
                    note(if explained == step.binding {
                        "as named"
                    } else {
                        "another of the class"
                    });
                }
            }
        });
    }
    let reached = reached.into_inner();
    assert!(reached.len() == 5 && reached.values().all(|&count| count >= 100), "{reached:?}");
}

#[test]
fn a_variable_that_the_reduction_dropped_gets_a_value() {
    let mut net = NetBuilder::new("n");
    let sort = net.range("N", 1, 5).unwrap();
    let [x, y] = ["x", "y"].map(|name| net.variable(name, sort));
    let (place, take) = (net.place("P", sort).unwrap(), net.transition("take").unwrap());
    net.marking(place, Term::All(sort)).unwrap();
    net.input(take, place, x).unwrap();
    net.guard(take, Term::from(y).is(Comparison::Equal, Term::from(x).successor())).unwrap();
    let net = net.finish();
    let unfolding = unfolded(&net, Some(Reduction::Verdicts)).unwrap();
    let mut replay = Replay::new(&unfolding);
    let steps: Vec<_> =
        (0..5).map(|_| replay.fire(0).unwrap().binding.display(&net).to_string()).collect();
    assert_eq!(
        steps,
        ["take x=1 y=2", "take x=2 y=3", "take x=3 y=4", "take x=4 y=5", "take x=5 y=1"]
    );
}

/// The rival has too many bindings to be listed, so it is searched for.
#[test]
fn a_rival_among_many_bindings_is_found() {
    let mut net = NetBuilder::new("n");
    let sort = net.range("N", 1, 1000).unwrap();
    let x = Term::from(net.variable("x", sort));
    let [queue, seen] = ["Queue", "Seen"].map(|id| net.place(id, sort).unwrap());
    let turn = net.place("Turn", SortId::DOT).unwrap();
    net.marking(seen, Term::Constant(sort, 3)).unwrap();
    let [put, rush] = ["put", "rush"].map(|id| net.transition(id).unwrap());
    net.output(put, queue, x.clone()).unwrap();
    net.output(put, turn, Term::DOT).unwrap();
    net.input(rush, queue, x.clone()).unwrap();
    net.output(rush, seen, x.clone()).unwrap();
    net.inhibitor(rush, seen, x).unwrap();
    net.priority(rush, 1);
    let net = net.finish();
    let unfolding = unfolded(&net, None).unwrap();
    let mut replay = Replay::new(&unfolding);
    for number in [3, 3, 700] {
        replay.fire(number).unwrap();
    }
    let error = replay.fire(5).unwrap_err().to_string();
    assert_eq!(error, "`put x=6` cannot fire: `rush x=701` is enabled, and has a higher priority");
    replay.fire(1700).unwrap();
    replay.fire(5).unwrap();
}

#[test]
fn every_name_of_every_scheme_is_explained() {
    let model = example("train-stop");
    let explained = |command: &str, scheme: &str, read: read::Reader| {
        let net: PtNet = read(&stdout(mcc(command).args(["-o", "-", &model])));
        let names = net.transitions.iter().flat_map(|t| [&t.name].into_iter().chain(t.places()));
        let lines = stdout(mcc("explain --names").args([scheme, &model]).args(names));
        lines.lines().map(str::to_owned).collect::<BTreeSet<_>>()
    };
    let structured = explained("tina", "structured", read::tina);
    assert!(
        structured.contains("Trains (red,0,0)") && structured.contains("brake t=blue v=1 d=1 e=0"),
        "{structured:?}"
    );
    assert_eq!(explained("pnml", "structured", read::pnml), structured);
    assert_eq!(explained("lola", "numbered", read::lola), structured);
    assert_eq!(explained("hlnet", "numbered", read::tina), structured);
    assert_eq!(explained("info", "spelled", read::tina), structured);
}

#[test]
fn explaining_seeks_and_gives_the_range() {
    let huge =
        |names| mcc("explain --set N=1000000000000 -i").arg(DINERS).args(names).output().unwrap();
    let printed = huge(["t2999999999999", "Forks_s77"]).stdout;
    assert_eq!(String::from_utf8(printed).unwrap(), "putDown x=s1000000000000\nForks s77\n");
    let error = failed(huge(["t0", "t3000000000000"]));
    assert!(
        error.contains("t0 to t2999999999999") && error.contains("p0 to p3999999999999"),
        "{error}"
    );
}

#[test]
fn a_merged_place_shows_its_class() {
    let file = mover("", &op("inequality", &[X, &call("b", &[])]), X);
    let printed = with_input(mcc("explain --reduce - from_1 from_2 to_1"), file).stdout;
    assert_eq!(String::from_utf8(printed).unwrap(), "from {a, c}\nfrom b\nto {a, b, c}\n");
}

fn traced(flags: &str, path: &str) -> std::process::Output {
    let mut command = mcc("trace");
    command.args([DINERS, "-"]).args(flags.split_whitespace());
    with_input(command, path)
}

#[test]
fn each_checkers_path_is_read_with_its_cycle() {
    let json =
        |path: &str| serde_json::from_slice::<Value>(&traced("--json", path).stdout).unwrap();
    let lasso = json("t2\n===begin of cycle===\nt0\nt3\nt6\n===end of cycle===\n");
    assert_eq!(lasso["cycle"], json!({"start": 1, "closed": true}));
    assert_eq!(lasso["steps"][2]["transition"], "takeRight");
    assert_eq!(lasso["steps"][2]["binding"], json!({"x": "s1"}));
    assert_eq!(
        lasso["steps"][2]["given"],
        json!([{"place": "Eating", "colour": "s1", "count": 1}])
    );
    for path in [
        "FALSE\n  state 0: p\n  -t2->\n* [accepting] state 4: q\n  -t0->\n  state 5:\n  -t3->\n  state 6:\n  -t6->\n  state 4: q\n0.001s",
        "Trace:\n<trace>\n<transition id='t2'><token age='0' place='p'/></transition><loop/>\
         <transition id='t0'/><transition id='t3'/><transition id='t6'/></trace>\nQuery is satisfied.",
    ] {
        assert_eq!(json(path), lasso, "{path}");
    }
    for path in ["t2 t0\r\n\tt3 t6", "\u{feff}takeLeft_2 {t0} t3$0 $2 t6"] {
        assert_eq!(
            (&json(path)["steps"], &json(path)["cycle"]),
            (&lasso["steps"], &Value::Null),
            "{path}"
        );
    }
    assert_eq!(json("t2\r===begin of cycle===\rt0\rt3\rt6\r===end of cycle==="), lasso);
    assert!(String::from_utf8(traced("", "").stderr).unwrap().contains("the path has no steps"));
    let dead = json(
        "state 0: p\n-t0->\nstate 1: L.dead\n-L.deadlock->\n* [accepting] state 2: L.dead\n-L.deadlock->\nstate 2: L.dead",
    );
    assert_eq!((dead["steps"].as_array().unwrap().len(), &dead["cycle"]), (1, &Value::Null));
}

#[test]
fn a_path_that_is_no_run_is_refused_at_its_step() {
    for (path, words) in [
        ("t0 t1 t3", "step 3, t3: `takeRight x=s1` cannot fire: `Forks` lacks s2"),
        (
            "t0\nt9",
            "<stdin>:2:1: step 2: there is no transition `t9`: the transitions are t0 to t8",
        ),
        ("state 0: p\n-t0 ... (preserving T)->\nstate 3: q", "fullproof"),
        ("===begin of cycle===\nt0\n===end of cycle===\nt1", "goes on after its cycle"),
    ] {
        let error = failed(traced("", path));
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn values_in_json_have_their_types() {
    let pair = named_sort("Pair", &format!("<productsort>{}<bool/></productsort>", range(-1, 0)));
    let sort = r#"<usersort declaration="Pair"/>"#;
    let declarations =
        pair + &format!(r#"<variabledecl id="var.p" name="p">{sort}</variabledecl>"#);
    let nodes = [place("q", sort, ""), transition("put", ""), arc("put", "q", &variable("var.p"))];
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("path"), "t1").unwrap();
    let mut command = mcc("trace --json - path");
    command.current_dir(&folder);
    let printed: Value =
        serde_json::from_slice(&with_input(command, file(&declarations, &nodes.concat())).stdout)
            .unwrap();
    assert_eq!(printed["steps"][0]["binding"], json!({"var.p": [-1, true]}));
}
