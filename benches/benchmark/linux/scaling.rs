//! How time and memory change with the number of threads, and with the size of the net.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::process::medians;
use super::report::{heading, megabytes, rounded, row};
use super::setup::Setup;

/// In the first two, one coloured transition makes nearly the whole net.
const THREADED: [&str; 5] = [
    "TokenRing-COL-500",
    "GlobalResAllocation-COL-11",
    "DrinkVendingMachine-COL-48",
    "SharedMemory-COL-010000",
    "FamilyReunion-COL-L12000",
];

/// Pairs in which the second has ten times the parameter of the first.
const GROWING: [&str; 6] = [
    "SharedMemory-COL-002000",
    "SharedMemory-COL-020000",
    "TokenRing-COL-050",
    "TokenRing-COL-500",
    "FamilyReunion-COL-L01200",
    "FamilyReunion-COL-L12000",
];

pub fn threads(setup: &Setup) -> io::Result<()> {
    heading("Threads: `tina`, to /dev/null", &["Instance", "MB", "One, s", "Two, s", "times"]);
    for name in THREADED {
        let model = setup.model(name)?;
        let with = |jobs: u32| move || setup.ours(&format!("tina -o /dev/null -j {jobs}"), model);
        let [one, two] = medians([&with(1), &with(2)])?;
        row(name, &[megabytes(one.bytes), one.time(), two.time(), one.times(&two)]);
    }
    Ok(())
}

pub fn growth(setup: &Setup) -> io::Result<()> {
    heading("Growth: `tina`, to /dev/null", &["Instance", "MB written", "ns for each byte", "MiB"]);
    for name in GROWING {
        let [run] = medians([&|| setup.ours("tina -o /dev/null", setup.model(name)?)])?;
        row(
            name,
            &[megabytes(run.bytes), rounded(1e9 * run.seconds / run.bytes as f64), run.mebibytes()],
        );
    }
    heading(
        "Reading: `info --stats`",
        &["Constants, all marked one by one", "MB read", "ns for each byte", "MiB"],
    );
    for constants in [100_000, 1_000_000] {
        let model = setup.scratch_file("long.pnml");
        write_long_model(&model, constants)?;
        let ([run], bytes) =
            (medians([&|| setup.ours("info --stats", &model)])?, model.metadata()?.len());
        let cost =
            if run.is_done() { rounded(1e9 * run.seconds / bytes as f64) } else { run.time() };
        row(&constants.to_string(), &[megabytes(bytes), cost, run.mebibytes()]);
    }
    Ok(())
}

/// Written piece by piece, because a child's peak memory starts from that of its parent.
fn write_long_model(path: &Path, constants: u32) -> io::Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    out.write_all(br#"<pnml><net id="long"><declaration><structure><declarations><namedsort id="S"><cyclicenumeration>"#)?;
    (0..constants).try_for_each(|at| writeln!(out, r#"<feconstant id="c{at}" name="{at}"/>"#))?;
    out.write_all(b"</cyclicenumeration></namedsort></declarations></structure></declaration><page id='g'><place id='p'>")?;
    out.write_all(b"<type><structure><usersort declaration='S'/></structure></type><hlinitialMarking><structure><add>")?;
    (0..constants).try_for_each(|at| {
        writeln!(out, r#"<subterm><useroperator declaration="c{at}"/></subterm>"#)
    })?;
    out.write_all(b"</add></structure></hlinitialMarking></place></page></net></pnml>")?;
    out.flush()
}
