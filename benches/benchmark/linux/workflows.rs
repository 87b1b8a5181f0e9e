//! IBM's workflows (Fahland et al. 2009), as p-offtermatt/FastForward keeps them: can each always finish, and is it safe?

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use super::instances::verdicts;
use super::report::{heading, rounded, row};
use super::setup::Setup;

/// What one tool took for all nets.
#[derive(Default)]
struct Total {
    verdicts: Vec<Option<bool>>,
    seconds: f64,
    slowest: f64,
}

pub fn soundness(setup: &Setup) -> io::Result<()> {
    let Some(folder) = &setup.options.workflows else {
        println!("\nThe workflows need --workflows.");
        return Ok(());
    };
    heading(
        "IBM's workflows",
        &["Question", "Tool", "Asked", "Answered", "True", "Differ", "In all, s", "Slowest, s"],
    );
    let (file, result) = (setup.scratch_file("formula.txt"), setup.scratch_file("result.json"));
    for (title, task, [ours, theirs]) in
        [("Can always finish", "fin", ["AG EF", "AGEF"]), ("Is not safe", "safe", ["EF", "EF"])]
    {
        let (mut own, mut peer) = (Total::default(), Total::default());
        for net in nets(folder)? {
            let condition = fs::read_to_string(net.with_extension(format!("lola.{task}.task")))?
                .replace("FORMULA", "");
            let name = format!("{}.pnml", net.file_name().unwrap_or_default().display());
            let model = net.parent().unwrap_or(folder).with_file_name("pnml").join(name);
            fs::write(&file, format!("{ours} ({})", quoted(&condition)))?;
            let run = setup.check(
                &model,
                &["-j1", "--contest", "--timeout=1", &format!("--formulas={}", file.display())],
            )?;
            own.add(verdicts(&run.stdout).first().map(|verdict| verdict == "TRUE"), run.seconds);
            if let Some(lola) = &setup.options.lola {
                fs::write(&result, "")?;
                fs::write(&file, format!("{theirs} ({condition})"))?;
                let run = setup.peer(
                    Command::new(lola)
                        .arg(&net)
                        .args(["--nolog", &format!("--json={}", result.display())])
                        .arg(format!("--formula={}", file.display())),
                )?;
                let said: serde_json::Value =
                    serde_json::from_slice(&fs::read(&result)?).unwrap_or_default();
                peer.add(said["analysis"]["result"].as_bool(), run.seconds);
            }
        }
        let differ = own
            .verdicts
            .iter()
            .zip(&peer.verdicts)
            .filter(|(a, b)| a.is_some() && b.is_some() && a != b)
            .count();
        own.print(title, "`mcc check`", differ);
        setup.options.lola.iter().for_each(|_| peer.print(title, "LoLA", differ));
    }
    Ok(())
}

fn nets(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut nets = Vec::new();
    for library in fs::read_dir(folder.join("ibm"))? {
        let Ok(files) = fs::read_dir(library?.path().join("data")) else { continue };
        nets.extend(
            files
                .flatten()
                .map(|file| file.path())
                .filter(|it| it.extension().is_some_and(|it| it == "lola")),
        );
    }
    nets.sort();
    Ok(nets)
}

/// The names of places have dots and hashes.
fn quoted(condition: &str) -> String {
    let is_name = |word: &str| {
        word.starts_with(char::is_alphabetic)
            && !matches!(word, "AND" | "OR" | "NOT" | "TRUE" | "FALSE")
    };
    let words = condition
        .split_whitespace()
        .map(|word| if is_name(word) { format!("\"{word}\"") } else { word.to_owned() });
    words.collect::<Vec<_>>().join(" ")
}

impl Total {
    fn add(&mut self, verdict: Option<bool>, seconds: f64) {
        self.verdicts.push(verdict);
        (self.seconds, self.slowest) = (self.seconds + seconds, self.slowest.max(seconds));
    }

    fn print(&self, question: &str, tool: &str, differ: usize) {
        let known = self.verdicts.iter().flatten();
        let counts =
            [self.verdicts.len(), known.clone().count(), known.filter(|&&it| it).count(), differ]
                .map(|it| it.to_string());
        row(
            question,
            &[&[tool.to_owned()], &counts[..], &[self.seconds, self.slowest].map(rounded)].concat(),
        );
    }
}
