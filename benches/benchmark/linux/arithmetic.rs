//! What arithmetic guards cost: to count, and to write, beside a guard that only compares colours.

use std::path::PathBuf;
use std::{fs, io};

use mcc_unfold::hlnet::Comparison;
use mcc_unfold::pnml;

use super::process::{Run, medians};
use super::report::{heading, megabytes, rounded, row};
use super::setup::Setup;
use crate::equations::{self, ROWS, Row};

/// Larger nets are only counted.
const MOST_WRITTEN: u64 = 300_000_000;
const PLAIN: Row = Row {
    name: "x <= y",
    variables: 2,
    first: 0,
    last: 0,
    guard: |[x, y, _], _| x.is(Comparison::LessOrEqual, y),
};

fn model(setup: &Setup, name: &str, row: &Row, last: i64) -> io::Result<PathBuf> {
    let path = setup.scratch_file(name);
    fs::write(&path, pnml::to_string(&equations::net(row, last).map_err(io::Error::other)?))?;
    Ok(path)
}

pub fn guards(setup: &Setup) -> io::Result<()> {
    let columns = [
        "Guard",
        "Up to",
        "Transitions",
        "`--stats`, s",
        "MB",
        "`tina`, s",
        "Per byte, times `x <= y`",
    ];
    heading("Arithmetic guards: counted, and written to a file", &columns);
    for guard in &ROWS {
        for last in [guard.last, 10 * guard.last] {
            let solved = model(setup, "solved.pnml", guard, last)?;
            let [counted] = medians([&|| setup.ours("info --stats", &solved)])?;
            let count =
                counted.stdout.split(' ').nth(2).and_then(|count| count.parse::<u64>().ok());
            let count =
                count.ok_or_else(|| io::Error::other(format!("{} was not counted", guard.name)))?;
            let mut cells = vec![last.to_string(), count.to_string(), counted.time()];
            if count <= MOST_WRITTEN {
                // About as many transitions.
                let plain = model(setup, "plain.pnml", &PLAIN, (2 * count).isqrt() as i64)?;
                let [ours, plain] =
                    medians([&|| setup.ours("tina", &solved), &|| setup.ours("tina", &plain)])?;
                let per_byte = |run: &Run| run.seconds / run.bytes as f64;
                cells.extend([
                    megabytes(ours.bytes),
                    ours.time(),
                    rounded(per_byte(&ours) / per_byte(&plain)),
                ]);
            }
            cells.resize(columns.len() - 1, String::new());
            row(&format!("`{}`", guard.name), &cells);
        }
    }
    Ok(())
}
