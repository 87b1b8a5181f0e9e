//! What `mcc check` promises of time, memory and signals, and nets on which a means once gave up.
//!
//! Nothing here is timed. Each case is one in which the wrong way would not end, or would meet a limit.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::check_command::{DINERS, UNBOUNDED, properties};
use crate::liveness::LOCK;
use crate::support::command::{MCC, mcc, stdout};
use crate::support::corpus;

const HARD: &str = "hard: AG EF a == b + 1";

fn saved(net: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("net.pnml");
    fs::write(&file, net).unwrap();
    (folder, file)
}

#[test]
fn an_easy_answer_is_printed_while_a_hard_one_is_open() {
    let (_folder, net) = saved(UNBOUNDED);
    for (flag, expected) in [("", "easy: true"), ("--contest", "FORMULA easy TRUE")] {
        let mut command = mcc(&format!("check --timeout 9999 --memory 64 {flag} --formula"));
        command.args([HARD, "--formula", "easy: EF a == 3"]).arg(&net);
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(first.starts_with(expected), "{first}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_leaves_a_whole_object() {
    let (_folder, net) = saved(UNBOUNDED);
    let mut command = mcc("check --json --timeout 9999 --memory 64 --formula");
    let child = command
        .args([HARD, "--formula", "EF a == 3"])
        .arg(&net)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let user_ticks = || {
        let stat = fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        stat.split(' ').nth(13).unwrap().parse::<u64>().unwrap()
    };
    while user_ticks() < 40 {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert!(Command::new("kill").arg(child.id().to_string()).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    let answers = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["properties"];
    assert_eq!((output.status.code(), &answers[1]["verdict"]), (None, &json!(true)));
    assert_eq!(answers[0]["obstacles"], json!(["the check was interrupted"]));
}

#[test]
#[cfg(unix)]
fn the_contests_entry_follows_its_protocol() {
    let run = |net: &str, examination: &str| {
        let (folder, file) = saved(net);
        fs::rename(file, folder.path().join("model.pnml")).unwrap();
        let mut script = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/BenchKit_head.sh"));
        script
            .env("BK_BIN_PATH", PathBuf::from(MCC).parent().unwrap())
            .env("BK_TIME_CONFINEMENT", "20");
        let output =
            script.env("BK_EXAMINATION", examination).current_dir(&folder).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    assert!(run(UNBOUNDED, "StateSpace").starts_with("STATE_SPACE STATES +inf TECHNIQUES "));
    assert!(run(UNBOUNDED, "OneSafe").starts_with("FORMULA OneSafe FALSE TECHNIQUES "));
    assert_eq!(run(UNBOUNDED, "Speed"), "DO_NOT_COMPETE\n");
    assert_eq!(run("<pnml>", "OneSafe"), "CANNOT_COMPUTE\n");
}

#[test]
fn an_id_is_one_field_for_the_contest() {
    let printed =
        stdout(mcc("check --contest --formula").args(["\"a FALSE\": EF deadlock", DINERS]));
    assert!(printed.starts_with("FORMULA a_FALSE TRUE TECHNIQUES"), "{printed}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_chain_stays_within_time_and_memory() {
    let link = |at: u32| {
        let arcs = format!(
            r#"<arc id="a{at}" source="p{}" target="t{at}"/><arc id="b{at}" source="t{at}" target="p{at}"/>"#,
            at - 1
        );
        format!(r#"<place id="p{at}"/><transition id="t{at}"/>{arcs}"#)
    };
    let links: String = (1..100_000).map(link).collect();
    let first = r#"<place id="p0"><initialMarking><text>1</text></initialMarking></place>"#;
    let (_folder, net) = saved(&format!(r#"<pnml><net id="n">{first}{links}</net></pnml>"#));
    let script = r#"ulimit -d 400000 -t 12; exec "$0" check --json -j 1 --timeout 1 --memory 64 --formula 'AG p7 + p9 <= 1' "$1""#;
    let answer = properties(Command::new("sh").args(["-c", script, MCC]).arg(net)).remove(0);
    assert_ne!(answer["verdict"], false);
}

#[test]
fn a_proof_holds_for_any_number_of_tokens() {
    for tokens in [100_000_000u64, 1 << 61] {
        let (_folder, net) = saved(&format!(
            r#"<pnml><net id="n"><place id="A"><initialMarking><text>{tokens}</text></initialMarking></place>
            <place id="B"/><place id="C"/><transition id="t"/><transition id="u"/>
            <arc id="1" source="A" target="t"/><arc id="2" source="t" target="B"/><arc id="4" source="u" target="C"/>
            <arc id="3" source="B" target="u"><inscription><text>3</text></inscription></arc></net></pnml>"#
        ));
        let verdict = |formula: String| {
            properties(mcc("check --json --only proofs --formula").arg(formula).arg(&net)).remove(0)
                ["verdict"]
                .take()
        };
        assert_eq!(verdict(format!("AG A + B + 3 * C <= {tokens}")), true);
        assert_eq!(verdict(format!("AG B <= {tokens}")), true);
        assert!(verdict(format!("AG B < {tokens}")).is_null());
    }
}

#[test]
fn a_transition_is_known_to_fire_however_many_tokens_it_needs() {
    let answer = |weight: u64, arguments: &str| {
        let arc = format!(
            r#"<transition id="big"/><arc id="3" source="a" target="big"><inscription><text>{weight}</text></inscription></arc></net>"#
        );
        let (_folder, net) = saved(&UNBOUNDED.replace("</net>", &arc));
        properties(
            mcc(&format!("check --json {arguments} --formula")).arg("EF fireable(big)").arg(net),
        )
        .remove(0)
    };
    assert_eq!(answer(1 << 40, "--only coverability")["verdict"], true);
    assert!(answer(3000, "")["trace"]["steps"].as_array().unwrap().len() >= 3000);
}

#[test]
fn an_unbounded_workflow_can_always_finish_unless_it_leaves_junk() {
    let verdict = |last_arc: &str| {
        let (_folder, net) = saved(&format!(
            r#"<pnml><net id="n"><place id="start"><initialMarking><text>1</text></initialMarking></place>
            <place id="case"/><place id="done"/><transition id="open"/><transition id="arrive"/><transition id="close"/>
            <arc id="1" source="start" target="open"/><arc id="2" source="arrive" target="case"/>
            <arc id="3" source="close" target="done"/>{last_arc}</net></pnml>"#
        ));
        let mut command = mcc("check --json --timeout 20 --memory 64 --formula");
        properties(command.arg("AG EF(done && start + case == 0)").arg(net)).remove(0)["verdict"]
            .take()
    };
    assert_eq!(verdict(r#"<arc id="4" source="case" target="close"/>"#), true);
    assert_eq!(verdict(""), false);
}

#[test]
fn a_trap_is_shown_as_an_invariant() {
    // One token goes between `a` and `b`. `v` needs one in both, which the state equation does not see.
    let arc = |(number, (source, target))| {
        format!(r#"<arc id="a{number}" source="{source}" target="{target}"/>"#)
    };
    let arcs = [
        ("a", "t"),
        ("t", "b"),
        ("b", "u"),
        ("u", "a"),
        ("a", "v"),
        ("b", "v"),
        ("v", "a"),
        ("v", "c"),
        ("c", "w"),
        ("w", "b"),
    ];
    let arcs: String = arcs.into_iter().enumerate().map(arc).collect();
    let (_folder, net) = saved(&format!(
        r#"<pnml><net id="n"><place id="a"><initialMarking><text>1</text></initialMarking></place><place id="b"/><place id="c"/>
        <transition id="t"/><transition id="u"/><transition id="v"/><transition id="w"/>{arcs}</net></pnml>"#
    ));
    let answer =
        properties(mcc("check --json --only proofs --formula").arg("AG c == 0").arg(net)).remove(0);
    assert!(
        answer["verdict"] == true && answer["invariants"].to_string().contains("a + b >= 1"),
        "{answer}"
    );
}

#[test]
fn an_automaton_that_would_explode_gives_up() {
    let formula = "exists s in Proc: G F Inside(s) && F G !Wants(s) || G F (Idle(s) && X Wants(s++)) || F G Key";
    let mut command = mcc("check --json --only explorer --timeout 0.5 --set N=200 --formula");
    assert!(!properties(command.args([formula, LOCK]))[0]["obstacles"][0].is_null());
}

#[test]
fn the_published_faults_have_their_right_answers() {
    let Some(folder) = corpus::root().map(|root| root.join("faults")) else { return };
    for (file, formula, verdict) in [
        ("three-tokens.pnml", "EF(Q == 1 && P <= 3000000000)", json!(true)),
        ("three-tokens.pnml", "AG Q <= 3000000000", json!(true)),
        ("sum-over-31-bits.pnml", "EF Bytes >= 2100000000", json!(true)),
        ("stuck-idle.pnml", "(X Idle U Served)", json!(false)),
        ("two-exits.PNPRO", "AF deadlock", json!(true)),
        ("retry-loop.PNPRO", "F Out", json!(false)),
        (
            "sorts-of-one-size.PNPRO",
            "AG forall x in Seat: !(Eating(x) && Eating(x++))",
            json!(true),
        ),
        ("hundred-million.pnml", "AG A + B + 3 * C <= 100000000", json!(true)),
        ("commit.PNPRO", "AG !(Committed && Aborted)", json!(true)),
        ("odd.pnml", "AG Socks >= 1", json!(true)),
        ("junk-grows.PNPRO", "bound(Junk)", json!("unbounded")),
        ("junk-grows.PNPRO", "bound(Work + Out)", json!(1)),
        ("lock.PNPRO", "G(Wants(p1) -> F Inside(p1))", json!(false)),
    ] {
        let checkers = ["verifypn", "lola"]
            .into_iter()
            .filter(|name| crate::support::command::is_on_path(name));
        for with in checkers.map(|name| format!("--with {name}")).chain([String::new()]) {
            let answer = properties(
                mcc(&format!("check --json {with} --formula")).arg(formula).arg(folder.join(file)),
            );
            assert_eq!(answer[0]["verdict"], verdict, "{file} {with}");
        }
    }
    let mut endless = mcc("check --examination StateSpace --timeout 0.3");
    assert_eq!(
        endless.arg(folder.join("bad-too-many-steps.PNPRO")).output().unwrap().status.code(),
        Some(3)
    );
}
