//! A P/T net that only passes through, beside a program that only parses its XML.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use super::process::{median_of_peer, medians};
use super::report::{heading, megabytes, rounded, row};
use super::setup::Setup;

pub fn rings(setup: &Setup) -> io::Result<()> {
    let columns = ["Places", "MB read", "mcc, s", "`xmllint`, s", "times", "MiB", "times the file"];
    heading("A P/T ring with as many transitions as places: `tina`, to a file", &columns);
    for places in [300_000, 1_000_000, 3_100_000] {
        let model = setup.scratch_file("ring.pnml");
        write_ring(&model, places)?;
        let bytes = model.metadata()?.len();
        let [ours] = medians([&|| setup.ours("tina", &model)])?;
        let parser = median_of_peer(|| {
            Ok(setup.peer(Command::new("xmllint").args(["--stream", "--noout"]).arg(&model)).ok())
        })?;
        let [parsing, times] =
            parser.map(|parser| [parser.time(), ours.times(&parser)]).unwrap_or_default();
        let memory = rounded(ours.peak_bytes as f64 / bytes as f64);
        row(
            &places.to_string(),
            &[megabytes(bytes), ours.time(), parsing, times, ours.mebibytes(), memory],
        );
    }
    Ok(())
}

/// With as little text as PNML allows, which is the worst case for both ratios.
fn write_ring(path: &Path, places: u32) -> io::Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    writeln!(out, r#"<pnml><net id="ring"><page id="page">"#)?;
    writeln!(out, r#"<place id="p0"><initialMarking><text>1</text></initialMarking></place>"#)?;
    for at in 1..places {
        writeln!(out, r#"<place id="p{at}"/>"#)?;
    }
    for at in 0..places {
        let next = (at + 1) % places;
        writeln!(out, r#"<transition id="t{at}"/>"#)?;
        writeln!(out, r#"<arc id="in{at}" source="p{at}" target="t{at}"/>"#)?;
        writeln!(out, r#"<arc id="out{at}" source="t{at}" target="p{next}"/>"#)?;
    }
    writeln!(out, "</page></net></pnml>")?;
    out.flush()
}
