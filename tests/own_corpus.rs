//! Every command, reader and reduction on the nets of `tests/models`, which need nothing else.

use std::fs;

use serde_json::Value;

use crate::invariants::checked;
use crate::support::checker::Checker;
use crate::support::command::{failed, files_in, mcc, stdout, succeeded, with_input};
use crate::support::corpus::{Row, own_rows};
use crate::support::explore::Graph;
use crate::support::read;

/// Each flag, with its column of sizes.
const LEVELS: [(&str, &str); 3] =
    [("", "plain"), ("--reduce=markings", "markings"), ("--reduce", "verdicts")];

/// Each command, with its reader and what it cannot write.
const WRITERS: [(&str, read::Reader, &[&str]); 6] = [
    ("tina", read::tina, &[]),
    ("hlnet", read::tina, &[]),
    ("info", read::tina, &[]),
    ("pnml", read::pnml, &["priority"]),
    ("lola", read::lola, &["priority", "inhibitor"]),
    ("smpt", read::tina, &["priority", "inhibitor"]),
];

fn printed(row: &Row, arguments: &str) -> String {
    stdout(&mut row.command(arguments))
}

fn dead_markings(graph: &Graph) -> u64 {
    graph.edges.iter().filter(|edges| edges.is_empty()).count() as u64
}

#[test]
fn every_format_at_every_level_has_the_known_behaviour() {
    for row in own_rows() {
        for (command, read, lacks) in WRITERS {
            if let Some(feature) = row.text("beyond_arcs").filter(|feature| lacks.contains(feature))
            {
                assert!(failed(row.command(command).output().unwrap()).contains(feature));
                continue;
            }
            let [plain, by_markings, by_verdicts] = LEVELS.map(|(flag, _)| {
                Graph::of(&read(&printed(&row, &format!("{command} {flag}"))), 100).unwrap()
            });
            let found = [
                plain.summary()[0],
                plain.summary()[1],
                by_markings.summary()[0],
                dead_markings(&plain),
                dead_markings(&by_verdicts),
            ];
            let expected =
                ["states", "edges", "states", "dead", "dead"].map(|column| row.number(column));
            assert_eq!(found.map(Some), expected, "{command} {}", row.name);
        }
    }
}

#[test]
fn every_level_has_the_known_size() {
    for row in own_rows() {
        for (flag, column) in LEVELS {
            let stats = printed(&row, &format!("info --stats {flag}"));
            let sizes = stats.split(' ').step_by(2).take(2).collect::<Vec<_>>().join("/");
            assert!(
                row.text(column).is_none_or(|known| known == sizes),
                "{} {flag}: {stats}",
                row.name
            );
        }
    }
}

#[test]
fn the_instance_has_its_verdicts_at_every_level() {
    let folder = &own_rows()[0].path;
    let known = fs::read_to_string(folder.join("verdicts.txt")).unwrap();
    for (flag, _) in LEVELS {
        let out = tempfile::tempdir().unwrap();
        stdout(mcc(&format!("instance {flag} -o")).arg(out.path()).arg(folder));
        let text = |name: &str| fs::read_to_string(out.path().join(name)).unwrap();
        let checker = Checker::new(&read::pnml(&text("model.pnml")), 100);
        let mut verdicts = Vec::new();
        for name in files_in(&out).iter().filter(|name| name.ends_with(".xml")) {
            verdicts.extend(
                checker.verdicts(&text(name)).iter().map(|(id, verdict)| format!("{id} {verdict}")),
            );
        }
        verdicts.sort();
        assert_eq!(verdicts, known.lines().collect::<Vec<_>>(), "{flag}");
    }
}

#[test]
fn the_analyses_give_the_known_answers() {
    let rows = own_rows();
    for row in &rows {
        let invariants = checked(&printed(row, "invariants"), &read::tina(&printed(row, "tina")));
        assert!(!invariants.is_empty(), "{}", row.name);
    }
    let symmetries: Vec<_> = rows.iter().map(|row| printed(row, "symmetries")).collect();
    assert_eq!(
        symmetries,
        [
            "Process: all\n",
            "Digit: within classes {6, 7}\n",
            "",
            "Reader: all\n",
            "",
            "Guest: all\n"
        ]
    );
    let mutex = &rows[0];
    assert!(printed(mutex, "skeleton").contains("\ntr enter Idle Lock -> Busy\n"));
}

#[test]
fn every_picture_names_every_transition() {
    for row in own_rows() {
        let net = read::tina(&printed(&row, "tina"));
        for form in ["html", "svg", "tikz", "dot"] {
            let picture = printed(&row, &format!("draw --format {form}"));
            assert!(
                net.transitions.iter().all(|it| picture.contains(&it.label)),
                "{} {form}",
                row.name
            );
        }
    }
}

#[test]
fn a_walk_comes_back_in_colours_at_every_level() {
    for row in own_rows() {
        for (flag, _) in LEVELS {
            let mut net = read::tina(&printed(&row, &format!("tina {flag}")));
            let (mut names, mut labels) = (Vec::new(), Vec::new());
            while let Some(&next) = net.fireable().last().filter(|_| names.len() < 6) {
                names.push(net.transitions[next].name.clone());
                labels.push(net.transitions[next].label.clone());
                net.fire(next);
            }
            let explained = stdout(row.command(&format!("explain {flag}")).args(&names));
            assert!(explained.lines().map(|line| line.split(' ').next().unwrap()).eq(&labels));

            let mut trace = row.command(&format!("trace --json {flag}"));
            trace.arg("-");
            let run: Value =
                serde_json::from_str(&succeeded(with_input(trace, names.join(" ")))).unwrap();
            let steps = run["steps"].as_array().unwrap();
            assert!(steps.len() >= 4 && steps.iter().map(|step| &step["transition"]).eq(&labels));
        }
    }
}
