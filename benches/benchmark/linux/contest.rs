//! All the coloured instances of the contest.

use std::io;

use super::process::Run;
use super::report::{COMPARISON, against, compare, heading, row, summarise};
use super::setup::Setup;

/// Says how many of `runs` finished, and which took the most time and the most memory.
fn extremes(what: &str, runs: &[(&str, Run)]) {
    let done = || runs.iter().filter(|(_, run)| run.is_done());
    let slowest = done().max_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
    if let Some(((slow, time), (large, memory))) =
        slowest.zip(runs.iter().max_by_key(|(_, run)| run.peak_bytes))
    {
        println!(
            "\n{what}: {} of {} finish. The slowest is {slow}, {} s. The largest is {large}, {} MiB.",
            done().count(),
            runs.len(),
            time.time(),
            memory.mebibytes()
        );
    }
}

pub fn unfold(setup: &Setup) -> io::Result<()> {
    heading("The contest: `tina`, to /dev/null", &COMPARISON);
    let mut runs = [Vec::new(), Vec::new(), Vec::new()];
    for (name, model) in &setup.contest {
        let ours = setup.ours("tina -o /dev/null", model)?;
        let limit = setup.limit(&ours, false)?;
        let (original, tapaal) =
            (setup.original(&setup.options.original, "tina", model)?, setup.tapaal(model, false)?);
        compare(name, &ours, &limit, [&original, &tapaal]);
        runs.iter_mut()
            .zip([Some(ours), original, tapaal])
            .for_each(|(runs, run)| runs.extend(run.map(|run| (&**name, run))));
    }
    ["mcc", "The original", "TAPAAL"]
        .into_iter()
        .zip(&runs)
        .for_each(|(who, runs)| extremes(who, runs));
    Ok(())
}

pub fn analyse(setup: &Setup) -> io::Result<()> {
    println!("\n## The contest: other commands");
    for command in ["info --stats", "invariants --families", "symmetries", "draw"] {
        let runs =
            setup.contest.iter().map(|(name, model)| Ok((&**name, setup.ours(command, model)?)));
        extremes(&format!("`{command}`"), &runs.collect::<io::Result<Vec<_>>>()?);
    }
    Ok(())
}

pub fn reduce(setup: &Setup) -> io::Result<()> {
    let columns =
        ["Instance", "Plain", "`markings`", "`verdicts`", "mcc, s", "MiB", "TAPAAL, s", "times"];
    heading("`tina --reduce`, to /dev/null; sizes are places / transitions", &columns);
    let (mut runs, mut ratios) = (Vec::new(), Vec::new());
    for (name, model) in &setup.contest {
        let size = |flag: &str| -> io::Result<String> {
            let stats = setup.ours(&format!("info --stats{flag}"), model)?.stdout;
            Ok(stats.split(' ').step_by(2).take(2).collect::<Vec<_>>().join(" / "))
        };
        let (ours, tapaal) =
            (setup.ours("tina --reduce -o /dev/null", model)?, setup.tapaal(model, true)?);
        let cells = [
            size("")?,
            size(" --reduce=markings")?,
            size(" --reduce")?,
            ours.time(),
            ours.mebibytes(),
        ];
        row(name, &[&cells[..], &against(&tapaal, &ours)].concat());
        ratios.extend(
            tapaal
                .filter(|run| run.is_done() && run.seconds > 0.1)
                .map(|run| run.seconds / ours.seconds),
        );
        runs.push((&**name, ours));
    }
    extremes("mcc", &runs);
    summarise("Where it finishes in over 0.1 s, TAPAAL", &ratios);
    Ok(())
}
