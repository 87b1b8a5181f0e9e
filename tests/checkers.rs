//! `mcc check --with`: real checkers where they are installed, their recorded outputs, and bad ones.
#![cfg(unix)]

use std::cell::Cell;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use mcc_unfold::pnml;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::check_command::{DINERS, properties, reproduced};
use crate::support::command::{MCC, failed, files_in, is_on_path, mcc, with_input};
use crate::support::oracle::Oracle;
use crate::support::properties::Generator;
use crate::support::random::{self, Style, for_tapes};

const LASSO: &str = "G(F(Eating(s1)) || F G Waiting == 3)";

/// A shell script that stands in for a checker, and an empty folder for temporary files.
struct Fake {
    folder: TempDir,
    name: &'static str,
}

impl Fake {
    fn new(name: &'static str, script: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("tmp")).unwrap();
        // A file that this process had open for writing may still be open in another test's child.
        let mut copy = Command::new("sh");
        copy.args(["-c", r#"printf '#!/bin/sh\n%s\n' "$0" > fake"#, script]).current_dir(&folder);
        assert!(copy.status().unwrap().success());
        fs::set_permissions(folder.path().join("fake"), fs::Permissions::from_mode(0o755)).unwrap();
        Self { folder, name }
    }

    fn command(&self, formulas: &[&str]) -> Command {
        let mut command = mcc(&format!("check --json --with {}=./fake", self.name));
        command.arg(DINERS).args(formulas.iter().flat_map(|formula| ["--formula", formula]));
        command.current_dir(&self.folder).env("TMPDIR", self.folder.path().join("tmp"));
        command.env("HERE", self.folder.path());
        command
    }

    fn answer(&self, formula: &str) -> Value {
        properties(&mut self.command(&[formula])).remove(0)
    }

    fn has_left_nothing(&self) {
        assert_eq!(files_in(self.folder.path().join("tmp")), [""; 0]);
        self.has_ended();
    }

    fn has_ended(&self) {
        let Ok(pid) = fs::read_to_string(self.folder.path().join("pid")) else { return };
        let is_running = || {
            let listed =
                Command::new("ps").args(["-o", "stat=", "-p", pid.trim()]).output().unwrap();
            listed.status.success() && !listed.stdout.trim_ascii().starts_with(b"Z")
        };
        eventually(|| !is_running());
    }
}

fn eventually(is_so: impl Fn() -> bool) {
    assert!((0..3000).any(|_| is_so() || {
        std::thread::sleep(Duration::from_millis(10));
        false
    }));
}

#[test]
fn the_recorded_outputs_are_read() {
    let cases = [
        ("deadlock", "EF deadlock", json!(true), true),
        ("safe", "AG Eating <= 1", json!(true), false),
        ("branching", "AG EF Eating", json!(false), true),
        ("lasso", LASSO, json!(false), true),
        ("bound", "bound(Waiting)", json!(3), false),
    ];
    for (name, cases) in [("verifypn", &cases[..]), ("lola", &cases[..4])] {
        for (case, formula, verdict, has_trace) in cases {
            let sample = format!("{}/tests/samples/{name}-{case}", env!("CARGO_MANIFEST_DIR"));
            let fake = Fake::new(name, &format!("cp '{sample}'/* ."));
            let answer = fake.answer(formula);
            assert_eq!((&answer["verdict"], &answer["by"]), (verdict, &json!(name)), "{answer}");
            assert_eq!(answer["trace"].is_object(), *has_trace, "{answer}");
            fake.has_left_nothing();
        }
    }
}

#[test]
fn a_checker_that_goes_wrong_gives_no_verdict() {
    let says = |verdict: &str, path: &str| {
        format!("echo 'FORMULA property {verdict}'; echo '<trace>{path}</trace>' >&2")
    };
    let (left, right) = (r#"<transition id="t0"/>"#, r#"<transition id="t3"/>"#);
    let cases = [
        ("echo oops >&2; exit 255".to_owned(), "EF deadlock", "oops"),
        ("echo FORMULA property TRUE; kill -9 $$".to_owned(), "AG EF Eating", "failed"),
        ("echo FORMULA other TRUE".to_owned(), "EF deadlock", "gave no verdict"),
        (
            "echo FORMULA property TRUE; echo FORMULA property FALSE".to_owned(),
            "EF deadlock",
            "gave no verdict",
        ),
        ("head -c 999 /dev/urandom".to_owned(), "EF deadlock", "gave no verdict"),
        ("yes".to_owned(), "EF deadlock", "wrote too much"),
        (says("7", ""), "EF deadlock", "cannot be right"),
        (says("2", ""), "bound(Forks)", "cannot be right"),
        (says("TRUE", right), "EF deadlock", "does not replay: step 1"),
        (says("TRUE", r#"<transition id="t99"/>"#), "EF deadlock", "does not replay"),
        (says("TRUE", left), "EF deadlock", "does not show its verdict"),
        (says("FALSE", left), "G F Eating", "does not show its verdict"),
        (says("FALSE", &format!("<loop/>{left}")), "G F Eating", "does not end where it starts"),
    ];
    for (script, formula, expected) in cases {
        let fake = Fake::new("verifypn", &script);
        let output = fake.command(&[formula]).args(["--only", "checker"]).output().unwrap();
        let answer = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["properties"][0];
        assert!(
            answer["verdict"].is_null() && answer["obstacles"].to_string().contains(expected),
            "{script}: {answer}"
        );
        let alone = properties(mcc("check --json --formula").args([formula, DINERS])).remove(0);
        assert!(!alone["verdict"].is_null() && fake.answer(formula)["verdict"] == alone["verdict"]);
        fake.has_left_nothing();
    }
}

#[test]
fn a_missing_path_is_found_another_way() {
    for (verdict, formula) in [("TRUE", "EF deadlock"), ("FALSE", LASSO)] {
        let answer =
            Fake::new("verifypn", &format!("echo FORMULA property {verdict}")).answer(formula);
        assert!(
            answer["verdict"] == (verdict == "TRUE") && answer["trace"]["steps"][0].is_object(),
            "{answer}"
        );
    }
}

#[test]
fn lolas_ltl_is_not_believed_without_a_run() {
    let fake = Fake::new("lola", r#"echo '{"analysis": {"result": true}}' > result.json"#);
    let answer = properties(fake.command(&[LASSO]).args(["--only", "checker"])).remove(0);
    assert!(answer["obstacles"].to_string().contains("known to go wrong"), "{answer}");
    assert_eq!(fake.answer(LASSO)["verdict"], false);
}

#[test]
fn a_verdict_without_a_run_needs_a_proof_that_the_counts_fit() {
    let fake = Fake::new("verifypn", "echo FORMULA property FALSE");
    let verdict = |tokens: u64, weight: u64, formula: &str| {
        let net = format!(
            r#"<pnml><net id="n"><place id="p"><initialMarking><text>{tokens}</text></initialMarking></place>
            <place id="q"/><transition id="t"/><arc id="a" source="p" target="t"/>
            <arc id="b" source="t" target="q"><inscription><text>{weight}</text></inscription></arc></net></pnml>"#
        );
        let mut command = mcc("check --contest --only checker --with verifypn=./fake - --formula");
        command.arg(formula).current_dir(&fake.folder);
        with_input(command, net).status.success()
    };
    assert!(verdict(3, 1000, "EF q == 7"));
    assert!(!verdict(3, 1000, "EF(q == 7 && p <= 3000000000)"), "a constant is too large");
    assert!(!verdict(3, 1_000_000_000, "EF q == 7"), "a count gets too large");
    assert!(!verdict(3, 1000, "EF 1000000 * q == 7 + p"), "a product gets too large");
}

#[test]
fn a_checker_that_the_built_in_means_contradict_is_not_believed() {
    let output = Fake::new("verifypn", "echo FORMULA property FALSE")
        .command(&["EF deadlock"])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("that checker is not believed"));
    assert_eq!(
        serde_json::from_slice::<Value>(&output.stdout).unwrap()["properties"][0]["verdict"],
        true
    );
}

#[test]
fn a_bare_name_is_not_looked_for_in_the_current_folder() {
    let fake = Fake::new("verifypn", "echo FORMULA property FALSE");
    let mut command = mcc("check --with verifypn=fake");
    let message =
        failed(command.arg(DINERS).env("PATH", ":.").current_dir(&fake.folder).output().unwrap());
    assert!(message.contains("there is no program `fake`"), "{message}");
}

#[test]
#[cfg(target_os = "linux")]
fn limits_are_only_lowered_and_a_full_disk_is_named() {
    let fake = Fake::new("verifypn", "sleep 0.2; ulimit -v >&2; exit 1");
    let obstacles = |limit: &str| {
        let script = format!(
            r#"ulimit {limit}; exec "$0" check --json --only checker --with verifypn=./fake "$1""#
        );
        let mut command = Command::new("sh");
        properties(command.args(["-c", &script, MCC, DINERS]).current_dir(&fake.folder))[0]["obstacles"].to_string()
    };
    assert!(obstacles("-S -v 3000000").contains(": 3000000"));
    assert!(obstacles("-f 1").contains("cannot be written for verifypn"));
}

const HANGS: &str = r#"sleep 300 & echo $! > "$HERE/new"; mv "$HERE/new" "$HERE/pid"; wait"#;

#[test]
fn a_checker_that_hangs_is_ended_and_the_others_go_on() {
    let fake = Fake::new(
        "verifypn",
        &format!("grep -q deadlock formula.xml || exec echo FORMULA property FALSE\n{HANGS}"),
    );
    let answers = properties(fake.command(&["EF deadlock", "AG EF Eating"]).args([
        "--timeout",
        "1",
        "--only",
        "checker",
    ]));
    assert!(
        answers[0]["obstacles"].to_string().contains("time ran out")
            && answers[1]["verdict"] == false
    );
    fake.has_left_nothing();
    assert_eq!(
        properties(fake.command(&["EF deadlock"]).args(["--timeout", "2"]))[0]["verdict"],
        true
    );
    fake.has_left_nothing();
}

#[test]
fn a_signal_ends_the_checker() {
    for signal in ["-TERM", "-KILL"] {
        let fake = Fake::new("lola", &format!("sleep 0.2; {HANGS}"));
        let mut command = fake.command(&["EF deadlock"]);
        let mut child = command.args(["--only", "checker"]).stdout(Stdio::null()).spawn().unwrap();
        eventually(|| fake.folder.path().join("pid").exists());
        assert!(
            Command::new("kill")
                .args([signal, &child.id().to_string()])
                .status()
                .unwrap()
                .success()
        );
        assert!(!child.wait().unwrap().success());
        if signal == "-KILL" { fake.has_ended() } else { fake.has_left_nothing() }
    }
}

#[test]
fn the_files_can_be_kept_and_a_missing_checker_is_explained() {
    let fake = Fake::new("verifypn", "echo FORMULA property FALSE");
    properties(fake.command(&["\"../x; y\": AG EF Eating"]).args(["--keep", "kept"]));
    let kept = fake.folder.path().join("kept/1");
    assert_eq!(
        files_in(&kept),
        ["command.txt", "formula.xml", "model.pnml", "stderr.txt", "stdout.txt"]
    );
    assert!(
        fs::read_to_string(kept.join("command.txt"))
            .unwrap()
            .ends_with("fake' -n -x 1 model.pnml formula.xml\n")
    );
    let message =
        failed(mcc("check --with verifypn").arg(DINERS).env("PATH", "").output().unwrap());
    assert!(message.contains("https://github.com/TAPAAL/verifypn"), "{message}");
}

fn round_trip(name: &str) {
    if !is_on_path(name) {
        return;
    }
    let (folder, answered) = (tempfile::tempdir().unwrap(), Cell::new(0));
    let file: &Path = &folder.path().join("net.pnml");
    for_tapes(1000, |tape| {
        let net = random::net(tape, Style::Tame);
        let Some(oracle) = Oracle::new(&net, 300) else { return };
        let mut generator = Generator::new(tape, &net);
        let asked = [
            generator.reachability(),
            generator.ctl(),
            generator.ctl(),
            generator.ltl(),
            generator.ltl(),
            generator.bound(),
        ];
        fs::write(file, pnml::to_string(&net)).unwrap();
        let mut command = mcc(&format!("check --json --only checker --timeout 2 --with {name}"));
        command.arg(file).args(asked.iter().map(|property| format!("--formula={property}")));
        for (property, answer) in
            asked.iter().zip(properties(&mut command)).filter(|it| !it.1["verdict"].is_null())
        {
            assert_eq!(
                answer["verdict"].to_string().to_uppercase(),
                oracle.verdict(property),
                "{property} on {}",
                pnml::to_string(&net)
            );
            answered.set(answered.get() + u32::from(answer["by"] == name));
        }
    });
    assert!(answered.get() > 100, "{answered:?}");
    assert!(reproduced(&format!("--with {name} --timeout 1"), 2000) > 300);
}

#[test]
fn verifypn_is_not_misled_by_a_net_without_places() {
    for place in ["", "<place id='p'><initialMarking><text>1</text></initialMarking></place>"] {
        if is_on_path("verifypn") {
            let net = format!("<pnml><net id='n'>{place}<transition id='t'/></net></pnml>");
            let answer = crate::support::command::on_text(
                "check --with verifypn --formula=EX(EX(!deadlock))",
                net,
            );
            assert!(answer.starts_with("formula-1: true"), "{answer}");
        }
    }
}

#[test]
fn verifypn_makes_the_round_trip() {
    round_trip("verifypn");
}

#[test]
fn lola_makes_the_round_trip() {
    round_trip("lola");
}
