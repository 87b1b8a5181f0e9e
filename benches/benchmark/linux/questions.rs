//! What single questions cost: the explorer's speed, a very large net, and a very large formula.

use std::path::Path;
use std::process::Command;
use std::{fs, io};

use super::process::{median_of_peer, medians};
use super::report::{against, heading, megabytes, rounded, row};
use super::setup::{MCC, Setup};

/// For each model, its largest instance of 50,000 to a million states.
pub const EXPLORED: [&str; 9] = [
    "AirplaneLD-COL-0020",
    "BridgeAndVehicles-COL-V10P10N10",
    "NeoElection-COL-3",
    "PermAdmissibility-COL-01",
    "Philosophers-COL-000010",
    "PhilosophersDyn-COL-10",
    "Referendum-COL-0010",
    "TokenRing-COL-010",
    "UtilityControlRoom-COL-Z2T4N04",
];

pub fn costs(setup: &Setup) -> io::Result<()> {
    // A child's peak memory is at least ours, which the long witnesses raise. So they come last.
    explorer(setup)?;
    large_formula(setup)?;
    large_net(setup)
}

/// Both look for a marking that does not exist, with their proofs and reductions off.
fn explorer(setup: &Setup) -> io::Result<()> {
    let columns = [
        "Instance",
        "States",
        "mcc, s",
        "Bytes a state",
        "`verifypn -C`, s",
        "times",
        "Earlier, s",
        "times",
    ];
    heading("Every state, on one thread", &columns);
    let file = setup.scratch_file("unreachable.xml");
    for name in EXPLORED {
        let model = setup.model(name)?;
        let goal = impossible(&fs::read_to_string(model)?);
        fs::write(
            &file,
            property(&format!("<exists-path><finally>{goal}</finally></exists-path>")),
        )?;
        let states = states(setup, model)?;
        let asked = format!("--formulas={}", file.display());
        let [ours, at_rest] =
            medians([&|| setup.check(model, &["-j1", "--only=explorer", &asked]), &|| {
                setup.check(model, &["--formula=true"])
            }])?;
        let peer = median_of_peer(|| {
            let Some(program) = &setup.options.tapaal else { return Ok(None) };
            let mut command = Command::new(program);
            command.args(["-C", "-q", "0", "-R", "0", "-x", "1"]).arg(model).arg(&file);
            // It exits with 1 for a false formula.
            setup.peer(&mut command).map(|run| Some(run.done_if_it_says("FORMULA q FALSE")))
        })?;
        let earlier = median_of_peer(|| {
            let run = |program| {
                setup.peer(
                    Command::new(program)
                        .args(["check", "-j1", "--only=explorer", &asked])
                        .arg(model),
                )
            };
            setup.options.earlier.as_ref().map(run).transpose()
        })?;
        let bytes = ours.peak_bytes.saturating_sub(at_rest.peak_bytes) / states;
        let cells = [states.to_string(), ours.time(), bytes.to_string()];
        row(name, &[&cells[..], &against(&peer, &ours), &against(&earlier, &ours)].concat());
    }
    Ok(())
}

pub fn states(setup: &Setup, model: &Path) -> io::Result<u64> {
    let counted = setup.check(model, &["--contest", "--examination=StateSpace"])?.stdout;
    let states = counted.split(' ').nth(2).and_then(|word| word.parse().ok());
    states.ok_or_else(|| io::Error::other(format!("{} was not counted", model.display())))
}

/// The first place has a billion tokens.
pub fn impossible(pnml: &str) -> String {
    let place = pnml.split("<place id=\"").nth(1).and_then(|rest| rest.split('"').next());
    format!(
        "<integer-le><integer-constant>1000000000</integer-constant>\
         <tokens-count><place>{}</place></tokens-count></integer-le>",
        place.unwrap_or_default()
    )
}

/// A file with one property, whose id is `q`.
pub fn property(formula: &str) -> String {
    format!(
        "<property-set><property><id>q</id><formula>{formula}</formula></property></property-set>"
    )
}

fn large_net(setup: &Setup) -> io::Result<()> {
    heading("SharedMemory-100000, built in", &["Property", "Answer", "s", "MiB"]);
    let model = setup.model("SharedMemory-COL-100000")?;
    for formula in [
        "AG Ext_Mem_Acc <= 1",
        "AG !(Queue(pId77) && Active(pId77))",
        "EF Ext_Mem_Acc(pId77, _)",
        "EF Queue >= 50000",
    ] {
        let [run] = medians([&|| setup.check(model, &["--formula", formula])])?;
        let answer = run.stdout.lines().next().unwrap_or_default().replace("formula-1: ", "");
        row(&format!("`{formula}`"), &[answer, run.time(), run.mebibytes()]);
    }
    Ok(())
}

fn large_formula(setup: &Setup) -> io::Result<()> {
    const APART: &str = "AG forall x in Seat: !(Eating(x) && Eating(x++))";
    let columns = ["Seats", "MB", "s", "ns for each byte", "MiB"];
    heading("`pnml` with a `forall` over the diners' seats, to files", &columns);
    let model = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/diners.PNPRO");
    for seats in [100_000, 1_000_000] {
        let [run] = medians([&|| {
            let mut command = Command::new(MCC);
            command.args(["pnml", model, "--formula", APART, &format!("--set=N={seats}"), "-o"]);
            setup.peer(command.arg(setup.scratch_file("out")))
        }])?;
        let each = rounded(run.seconds * 1e9 / run.bytes as f64);
        row(&seats.to_string(), &[megabytes(run.bytes), run.time(), each, run.mebibytes()]);
    }
    Ok(())
}
