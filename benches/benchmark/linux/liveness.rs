//! What LTL costs when it holds, so that the whole product is searched.

use std::path::Path;
use std::process::Command;
use std::{fs, io};

use super::process::{median_of_peer, medians};
use super::questions::{EXPLORED, impossible, property, states};
use super::report::{against, heading, row};
use super::setup::Setup;

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");

pub fn costs(setup: &Setup) -> io::Result<()> {
    whole_product(setup)?;
    fairness(setup)
}

/// Both ask `F G !p` of a `p` that never holds, with their proofs and reductions off.
fn whole_product(setup: &Setup) -> io::Result<()> {
    heading(
        "True LTL, on one thread",
        &["Instance", "States", "mcc, s", "`verifypn -ltl`, s", "times"],
    );
    let file = setup.scratch_file("stable.xml");
    for name in EXPLORED {
        let model = setup.model(name)?;
        let never = format!(
            "<globally><negation>{}</negation></globally>",
            impossible(&fs::read_to_string(model)?)
        );
        fs::write(&file, property(&format!("<all-paths><finally>{never}</finally></all-paths>")))?;
        let asked = format!("--formulas={}", file.display());
        let [ours] = medians([&|| setup.check(model, &["-j1", "--only=explorer", &asked])])?;
        let peer = median_of_peer(|| {
            let flags =
                "-ltl -n -q 0 -r 0 -R 0 --ltl-por none --disable-partitioning -x 1".split(' ');
            let run = |program| setup.peer(Command::new(program).args(flags).arg(model).arg(&file));
            setup.options.tapaal.as_ref().map(run).transpose()
        })?;
        row(
            name,
            &[&[states(setup, model)?.to_string(), ours.time()][..], &against(&peer, &ours)]
                .concat(),
        );
    }
    Ok(())
}

fn fairness(setup: &Setup) -> io::Result<()> {
    heading("No process starves, under strong fairness", &["Processes", "Answer", "s", "MiB"]);
    let (model, asked) =
        (Path::new(EXAMPLES).join("mutex.PNPRO"), format!("--formulas={EXAMPLES}/mutex.txt"));
    for processes in [12, 15] {
        let [run] =
            medians([&|| setup.check(&model, &["-j1", &asked, &format!("--set=N={processes}")])])?;
        let answer = run.stdout.lines().next().unwrap_or_default().replace("served: ", "");
        row(&processes.to_string(), &[answer, run.time(), run.mebibytes()]);
    }
    Ok(())
}
