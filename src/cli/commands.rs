//! What each command does.

use clap::CommandFactory;

use super::args::{Cli, Command, Common};
use super::input::Input;
use super::job::{Job, NET, PT_PNML, unfolded};
use super::output::{Contents, print, write_only, write_text};
use super::target::Target;
use super::{Failure, instance, manual, note, note_shortfalls, picture};
use crate::analysis::invariants::Invariants;
use crate::analysis::ring::Ring;
use crate::analysis::skeleton::Skeleton;
use crate::analysis::symmetry::Symmetries;
use crate::analysis::units::Units;
use crate::format::nets::nupn::Nupn;
use crate::format::reports::invariants::InvariantList;
use crate::format::reports::symmetries::Generators;
use crate::format::{self, Naming, Pnml, Smpt};
use crate::formula::Audience::{Contest, Lola};
use crate::unfold::{UnfoldOptions, Unfolding};

pub(super) fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Hlnet { unfold, debug: true, .. } | Command::Info { unfold, debug: true }
            if !unfold.stats =>
        {
            let input = Input::read(&unfold.common.input())?;
            write_text(&unfold.common, &input, "net", format::nets::debug::text(&input.net))
        }
        Command::Tina(args) => {
            unfolded(&args, Contest, |job| job.write_tina(Naming::Structured, true))
        }
        Command::Info { unfold, .. } => {
            unfolded(&unfold, Contest, |job| job.write_tina(Naming::Spelled, false))
        }
        Command::Smpt(args) => unfolded(&args, Contest, |job| job.write(&Smpt, NET)),
        Command::Lola(args) => {
            unfolded(&args, Lola, |job| job.write(&format::Lola::default(), NET))
        }
        Command::Pnml { unfold, properties, nupn, .. } => {
            unfolded(&unfold, Contest, |job| pnml(&job, Pnml { properties }, nupn))
        }
        Command::Hlnet { unfold, sliced, verbose, .. } => unfolded(&unfold, Contest, |job| {
            // A script's places have no names for a formula to use, and its copies are not reduced.
            let may_be_ring =
                unfold.formulas.is_empty() && unfold.reduce.options().reduce.is_none();
            if may_be_ring && let Some(ring) = Ring::of(job.unfolding) {
                let script = format::nets::tpn::script(&job.input.net, &ring);
                return write_text(&unfold.common, job.input, "tpn", script);
            }
            job.write_tina(
                if sliced { Naming::Structured } else { Naming::Numbered("p_") },
                verbose,
            )
        }),
        Command::Skeleton(common) => {
            let input = Input::read(&common.input())?;
            let skeleton = Skeleton::of(&input.net).map_err(|error| input.locate(&error))?;
            write_text(&common, &input, "net", format::nets::skeleton::text(&input.net, &skeleton))
        }
        Command::Instance { common, reduce, examination } => {
            instance::convert(&common, &reduce.options(), &examination)
        }
        Command::Invariants { common, families: only_families } => {
            report(&common, |unfolding, write| {
                let Invariants { families, shortfall, .. } = &Invariants::of(unfolding);
                note_shortfalls(&common, *shortfall);
                write(Contents::of(
                    &InvariantList { families, is_expanded: !only_families },
                    unfolding,
                ))
            })
        }
        Command::Symmetries { common, generators } => report(&common, |unfolding, write| {
            let Symmetries { of_sorts, shortfall } = Symmetries::of(unfolding);
            note_shortfalls(&common, shortfall);
            if generators {
                write(Contents::of(&Generators(&of_sorts), unfolding))
            } else {
                write(Contents::Text(format::reports::symmetries::report(
                    unfolding.net(),
                    &of_sorts,
                )))
            }
        }),
        Command::Draw { common, format, unfolded, reduce } => {
            picture::draw(&common, format, unfolded.then(|| reduce.options()))
        }
        Command::Completions { shell } => print(&manual::completions(shell)),
        Command::Man => {
            print(&manual::man_page().map_err(|error| Failure::writing(Target::Stdout, error))?)
        }
        Command::Version => print(Cli::command().render_version().as_bytes()),
    }
}

fn pnml(job: &Job<'_>, pnml: Pnml, wants_units: bool) -> Result<(), Failure> {
    match wants_units.then(|| Units::of(job.unfolding)) {
        None => job.write(&pnml, PT_PNML),
        Some(Ok(units)) => {
            let arcs = job.unfolding.arc_count().map_err(|error| job.input.locate(&error))?;
            job.write(&Nupn { pnml, units, arcs }, PT_PNML)
        }
        Some(Err(reason)) => {
            note(
                &job.args.common,
                &format!("the net is not proved safe, so it has no `nupn` section: {reason}"),
            );
            job.write(&pnml, PT_PNML)
        }
    }
}

type Writer<'a> = &'a dyn Fn(Contents<'_>) -> Result<(), Failure>;

/// Runs an analysis, whose result goes to stdout unless a file is asked for.
fn report(
    common: &Common,
    analyse: impl FnOnce(&Unfolding<'_>, Writer<'_>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let input = Input::read(&common.input())?;
    analyse(&input.unfold(&UnfoldOptions::default(), common)?, &|contents| {
        write_only(common, &input, Target::of_report(common, &input), contents)
    })
}
