//! The 23 rows of the paper's Table 1.

use std::{fs, io};

use super::chart;
use super::process::{Run, median_of_peer, medians};
use super::report::{COMPARISON, against, compare, heading, row, summarise};
use super::setup::Setup;

const ROWS: [&str; 23] = [
    "GlobalResAllocation-COL-07",
    "GlobalResAllocation-COL-11",
    "DrinkVendingMachine-COL-16",
    "DrinkVendingMachine-COL-24",
    "PhilosophersDyn-COL-50",
    "PhilosophersDyn-COL-80",
    "Diffusion-COL-D050",
    "Diffusion-COL-D100",
    "TokenRing-COL-100",
    "TokenRing-COL-200",
    "SafeBus-COL-50",
    "SafeBus-COL-80",
    "Table-Dist",
    "Table-DistStop",
    "BART-COL-002",
    "BART-COL-060",
    "SharedMemory-COL-000200",
    "SharedMemory-COL-001000",
    "SharedMemory-COL-002000",
    "FamilyReunion-COL-L00800",
    "FamilyReunion-COL-L03000",
    "Swap-COL-P010000",
    "Swap-COL-P100000",
];

/// Larger files are left out, to spare the disk.
const MAX_FILE_BYTES: u64 = 12_000_000_000;

pub fn against_peers(setup: &Setup) -> io::Result<()> {
    heading("Table 1: `tina`, to a file", &COMPARISON);
    let mut rows = Vec::new();
    for name in ROWS {
        let model = setup.model(name)?;
        let first = setup.ours("tina", model)?;
        let [ours, limit] =
            medians([&|| setup.ours("tina", model), &|| setup.limit(&first, true)])?;
        let original = median_of_peer(|| setup.original(&setup.options.original, "tina", model))?;
        let tapaal = median_of_peer(|| setup.tapaal(model, false))?;
        compare(name, &ours, &limit, [&original, &tapaal]);
        rows.push((name, [Some(limit), Some(ours), original, tapaal]));
    }
    for (peer, column) in [("The original", 2), ("TAPAAL", 3)] {
        let ratio = |(_, runs): &(_, [Option<Run>; 4])| {
            Some(runs[column].as_ref()?.seconds / runs[1].as_ref()?.seconds)
        };
        summarise(peer, &rows.iter().filter_map(ratio).collect::<Vec<_>>());
    }
    fs::write(&setup.options.chart, chart::svg(["limit", "mcc", "original", "TAPAAL"], &rows))?;

    heading("A ring: `hlnet`", &["Instance", "mcc, s", "Original 1.5, s", "times"]);
    let (name, model) = (ROWS[22], setup.model(ROWS[22])?);
    let [ours] = medians([&|| setup.ours("hlnet", model)])?;
    let original = median_of_peer(|| setup.original(&setup.options.original_1_5, "hlnet", model))?;
    row(name, &[&[ours.time()], &against(&original, &ours)[..]].concat());
    Ok(())
}

pub fn against_the_limit(setup: &Setup) -> io::Result<()> {
    heading("Files over 100 MB: times as long as the limit", &["Instance", "tina", "lola", "pnml"]);
    for name in ROWS {
        let model = setup.model(name)?;
        let cell = |format: &str| -> io::Result<String> {
            let size = setup.ours(&format!("{format} -o /dev/null"), model)?;
            if !(100_000_000..MAX_FILE_BYTES).contains(&size.bytes) {
                return Ok(String::new());
            }
            // The first run that fills the page cache is slow, on a virtual machine above all.
            setup.limit(&size, true)?;
            let [ours, limit] =
                medians([&|| setup.ours(format, model), &|| setup.limit(&size, true)])?;
            Ok(format!("{:.2}", ours.seconds / limit.seconds))
        };
        let cells = [cell("tina")?, cell("lola")?, cell("pnml")?];
        if cells.iter().any(|cell| !cell.is_empty()) {
            row(name, &cells);
        }
    }
    Ok(())
}
