//! What inhibitor arcs and priorities cost for each byte, beside plain arcs.

use std::{fs, io};

use super::process::{Run, medians};
use super::report::{heading, megabytes, rounded, row};
use super::setup::Setup;

/// Nine million bindings of each of two transitions. The arcs from `Q` are of the given kind.
fn project(kind: &str, timing: &str) -> String {
    let arcs = |transition: &str| {
        format!(
            r#"<arc tail="P" head="{transition}" kind="INPUT" mult="&lt;x>"/>
               <arc tail="Q" head="{transition}" kind="{kind}" mult="&lt;y>"/>
               <arc tail="{transition}" head="Q" kind="OUTPUT" mult="&lt;x>"/>"#
        )
    };
    format!(
        r#"<project><gspn name="n"><nodes>
           <color-class name="C" definition="c{{1..3000}}"/>
           <color-var name="x" domain="C"/><color-var name="y" domain="C"/>
           <place name="P" domain="C" marking="&lt;All>"/><place name="Q" domain="C"/>
           <transition name="slow" type="EXP"/><transition name="fast" type="{timing}"/>
           </nodes><edges>{}{}</edges></gspn></project>"#,
        arcs("slow"),
        arcs("fast")
    )
}

pub fn cost(setup: &Setup) -> io::Result<()> {
    heading(
        "Inhibitors and priorities, to a file",
        &["Net", "MB", "mcc, s", "MiB", "Per byte, times plain arcs"],
    );
    let [plain, extended] = ["plain.PNPRO", "extended.PNPRO"].map(|name| setup.scratch_file(name));
    fs::write(&plain, project("INPUT", "EXP"))?;
    for (name, command, text) in [
        ("Inhibitors", "tina", project("INHIBITOR", "EXP")),
        ("Inhibitors", "pnml -o /dev/null", project("INHIBITOR", "EXP")),
        ("Priorities", "tina", project("INPUT", "IMM")),
    ] {
        fs::write(&extended, text)?;
        let [ours, plain] =
            medians([&|| setup.ours(command, &extended), &|| setup.ours(command, &plain)])?;
        let per_byte = |run: &Run| run.seconds / run.bytes as f64;
        let cells = [
            megabytes(ours.bytes),
            ours.time(),
            ours.mebibytes(),
            rounded(per_byte(&ours) / per_byte(&plain)),
        ];
        row(&format!("{name}, `{command}`"), &cells);
    }
    Ok(())
}
