//! `mcc greatspn` on an epidemic, against GreatSPN's unfolder and against the disk.

use std::{fs, io};

use super::process::medians;
use super::report::{against, heading, megabytes, rounded, row};
use super::setup::Setup;

/// The variables are sorted, so `z` varies fastest.
const RATES: [(&str, &str); 5] = [
    ("A constant", "k"),
    ("By the first colour", "If[x == g1, k, 0.5 * CN[x]]"),
    ("From a table", "FromTable[&quot;contacts&quot;, CN[y] - 1, CN[z] - 1]"),
    ("By the marking", "k * #Alert + 1.0"),
    ("By all colours", "0.5 * CN[x] + 1.0 / CN[y] + 0.001 * CN[z]"),
];

/// Someone of the group `x` is infected by one of `y`, in the place of `z`.
fn epidemic(groups: u32, rate: &str) -> String {
    format!(
        r#"<project name="epidemic" version="121"><gspn name="epidemic"><nodes>
        <constant name="k" consttype="REAL" value="0.25" x="1" y="1"/>
        <color-class name="Group" definition="g{{1..{groups}}}" x="1" y="1"/>
        <color-class name="Pair" definition="Group * Group" x="1" y="1"/>
        <color-var name="x" domain="Group" x="1" y="1"/><color-var name="y" domain="Group" x="1" y="1"/>
        <color-var name="z" domain="Group" x="1" y="1"/>
        <place name="Well" domain="Pair" marking="100&lt;All, All>" x="1" y="1"/>
        <place name="Ill" domain="Pair" x="1" y="1"/><place name="Alert" x="1" y="1"/>
        <transition name="Infect" type="EXP" guard="x != y" delay="{rate}" x="1" y="1"/></nodes><edges>
        <arc tail="Well" head="Infect" kind="INPUT" mult="&lt;x, z>"/>
        <arc tail="Ill" head="Infect" kind="INPUT" mult="&lt;y, z>"/>
        <arc tail="Infect" head="Ill" kind="OUTPUT" mult="&lt;x, z> + &lt;y, z>"/>
        </edges></gspn></project>"#
    )
}

pub fn epidemics(setup: &Setup) -> io::Result<()> {
    against_greatspn(setup)?;
    against_the_limit(setup)
}

fn against_greatspn(setup: &Setup) -> io::Result<()> {
    heading("`greatspn`, to a file", &["Rate", "Groups", "mcc, s", "GreatSPN, s", "times"]);
    let model = setup.scratch_file("page.PNPRO");
    for (name, rate) in [RATES[0], RATES[2], RATES[4]] {
        const GROUPS: u32 = 24;
        fs::write(&model, epidemic(GROUPS, rate))?;
        let [ours] = medians([&|| setup.ours("greatspn", &model)])?;
        let peer = setup.greatspn()?;
        row(name, &[&[GROUPS.to_string(), ours.time()][..], &against(&peer, &ours)].concat());
    }
    Ok(())
}

fn against_the_limit(setup: &Setup) -> io::Result<()> {
    const GROUPS: u32 = 150;
    let columns = [
        "Rate",
        "Project, MB",
        "times the limit",
        "MiB",
        "`--legacy`, MB",
        "times the limit",
        "MiB",
    ];
    heading(&format!("`greatspn` on {GROUPS} groups, to files"), &columns);
    let model = setup.scratch_file("page.PNPRO");
    for (name, rate) in RATES {
        fs::write(&model, epidemic(GROUPS, rate))?;
        let mut cells = Vec::new();
        for command in ["greatspn", "greatspn --legacy"] {
            let first = setup.ours(command, &model)?;
            let [ours, limit] =
                medians([&|| setup.ours(command, &model), &|| setup.limit(&first, true)])?;
            cells.extend([
                megabytes(ours.bytes),
                rounded(ours.seconds / limit.seconds),
                ours.mebibytes(),
            ]);
        }
        row(name, &cells);
    }
    Ok(())
}
