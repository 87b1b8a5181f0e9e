//! What the README, the help and the library's examples show must work.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::command::{MCC, example, files_in, is_available, mcc, on_file, stdout};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn page(name: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(name)).unwrap().replace('\r', "")
}

fn pages() -> Vec<String> {
    let docs =
        files_in(Path::new(ROOT).join("docs")).into_iter().filter(|name| name.ends_with(".md"));
    docs.map(|name| format!("docs/{name}")).chain(["README.md".to_owned()]).collect()
}

fn blocks<'p>(page: &'p str, language: &str) -> Vec<&'p str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// A folder like a fresh clone, as far as the manual's commands care.
fn clone() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in ["examples", "tests/models/Mutex-COL-3"] {
        let (from, to) = (Path::new(ROOT).join(name), folder.path().join(name));
        fs::create_dir_all(&to).unwrap();
        for file in files_in(&from).iter().filter(|file| from.join(file).is_file()) {
            fs::copy(from.join(file), to.join(file)).unwrap();
        }
    }
    folder
}

/// In a `console` block, what follows a command is its output, and `...` stands for the rest.
#[test]
fn the_commands_that_the_manual_shows_work() {
    let (folder, mut checked) = (clone(), 0);
    let run = |line: &str| {
        let line = line.split(" #").next().unwrap();
        let arguments =
            line.strip_prefix("cargo run --release -- ").or(line.strip_prefix("mcc "))?;
        // Every second piece stands in quotes, and is one word.
        let mut command = mcc("");
        for (index, piece) in arguments.split('\'').enumerate() {
            if index % 2 == 0 {
                command.args(piece.split_whitespace())
            } else {
                command.arg(piece)
            };
        }
        Some(stdout(command.current_dir(&folder)))
    };
    let readme = page("README.md");
    for line in blocks(&readme, "sh").into_iter().flat_map(str::lines) {
        // `.ci/run` runs the other two.
        assert!(
            run(line).is_some()
                || line.starts_with("cargo test")
                || line.starts_with("cargo install"),
            "{line}"
        );
    }
    for page in pages().iter().map(|name| page(name)) {
        for exchange in
            blocks(&page, "console").into_iter().flat_map(|block| block.split("$ ").skip(1))
        {
            let (command, shown) = exchange.split_once('\n').unwrap();
            let printed = run(command).unwrap();
            assert!(
                shown
                    .strip_suffix("...\n")
                    .map_or(printed == shown, |start| printed.starts_with(start)),
                "{command}\n{printed}"
            );
            checked += 1;
        }
    }
    assert!(checked >= 14, "{checked}");
    assert_eq!(on_file("draw --format svg", example("train-stop-dist")), page("docs/train.svg"));
}

#[test]
fn the_nets_that_the_manual_shows_are_those_of_the_examples() {
    let names = files_in(Path::new(ROOT).join("examples"));
    let typed = names.iter().filter(|name| name.ends_with(".mcc") || name.ends_with(".txt"));
    let examples: Vec<_> = typed.map(|name| page(&format!("examples/{name}"))).collect();
    let pages: Vec<_> = pages().iter().map(|name| page(name)).collect();
    let shown: Vec<_> = pages.iter().flat_map(|page| blocks(page, "mcc")).collect();
    assert!(shown.len() >= 7);
    for block in shown {
        assert!(examples.iter().any(|example| example.contains(block)), "{block}");
    }
}

#[test]
fn every_command_has_an_example_a_man_section_and_completions() {
    let (help, man, completions) =
        (stdout(&mut mcc("--help")), stdout(&mut mcc("man")), stdout(&mut mcc("completions fish")));
    let listed = completions.lines().filter(|line| line.contains("needs_command"));
    let commands: Vec<_> = listed
        .filter_map(|line| line.split_once(" -a \"")?.1.split('"').next())
        .filter(|&name| name != "help")
        .collect();
    assert!(commands.len() > 10);
    for command in commands {
        assert!(
            stdout(&mut mcc(&format!("{command} --help")))
                .contains(&format!("Example:\n  mcc {command}"))
        );
        assert!(man.contains(&format!(".SH \"MCC {}\"", command.to_uppercase())), "{command}");
        assert!(
            help.contains(&format!("\n  {command} ")) && help.contains(&format!("  mcc {command}")),
            "{command}"
        );
        assert!(page("docs/commands.md").contains(&format!("| `{command}")), "{command}");
    }
}

#[test]
fn the_librarys_examples_run() {
    for (name, expected) in [
        ("list_sorts", "State = Train * Speed * Distance, with 56 colours\n"),
        ("build_net", "tr t2 : {start} Forks_3 Forks_1 -> Eating_3\n"),
        (
            "new_format",
            "  \"t9\": {\"takes\": {\"Kept_5\": 1}, \"gives\": {\"Lent_5\": 1}}\n}\n}\n",
        ),
        ("collect", "10 transitions reach 243 markings\n"),
        (
            "formulas",
            "all-lent counts the places [5..10]\nalways-lends tests the transitions [5..10]\nPLACE",
        ),
        ("analyses", "1*p4 + 1*p9 = 2\na symmetry takes colour 0 of Kept to colour 1\n"),
        (
            "replay",
            "t7 is takeRight x=s4\ntakeLeft x=s1 fires\ntakeLeft x=s2 fires\n`takeRight x=s1` cannot fire",
        ),
        ("questions", "assert "),
        ("check", "stuck: true, by the explorer\n  takeLeft x=s1\n"),
        ("progress", " bytes are enough\nunfolding was cancelled\n"),
        ("errors", "kind: Invalid\nfile: examples/swap-properties.xml\nline: 2\ncolumn: 1\n"),
        ("failing_format", "not written: a place starts with 2 tokens\n"),
    ] {
        // A plain `cargo test` builds them.
        let binary = Path::new(MCC)
            .with_file_name("examples")
            .join(name)
            .with_extension(std::env::consts::EXE_EXTENSION);
        if is_available("a build of the examples", binary.exists()) {
            let printed = stdout(Command::new(binary).current_dir(ROOT));
            assert!(printed.contains(expected), "{printed}");
        }
    }
    assert!(page("examples/new_format.rs").lines().count() < 100);
}

#[test]
fn every_link_leads_somewhere() {
    for name in pages() {
        let (text, own) = (page(&name), Path::new(ROOT).join(&name));
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { own.clone() } else { own.with_file_name(file) };
            let target = fs::read_to_string(target).expect(link).to_lowercase().replace('`', "");
            let mut headings = target.lines().filter_map(|line| line.strip_prefix("## "));
            assert!(
                anchor.is_empty() || headings.any(|it| it.replace(' ', "-") == anchor),
                "{name}: {link}"
            );
        }
    }
}
