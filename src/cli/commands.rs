//! What each command does.

use clap::CommandFactory;

use super::args::{Cli, Command};
use super::input::Input;
use super::job::{NET, PT_PNML, unfolded};
use super::output::{print, write_text};
use super::{Failure, instance};
use crate::analysis::ring::Ring;
use crate::analysis::skeleton::Skeleton;
use crate::format::{self, Lola, Naming, Pnml, Smpt};
use crate::formula::Audience::{Contest, Lola as ForLola};

pub(super) fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Hlnet { unfold, debug: true, .. } | Command::Info { unfold, debug: true }
            if !unfold.stats =>
        {
            let input = Input::read(&unfold.common.input())?;
            write_text(&unfold.common, &input, "net", format::debug::text(&input.net))
        }
        Command::Tina(args) => {
            unfolded(&args, Contest, |job| job.write_tina(Naming::Structured, true))
        }
        Command::Info { unfold, .. } => {
            unfolded(&unfold, Contest, |job| job.write_tina(Naming::Spelled, false))
        }
        Command::Smpt(args) => unfolded(&args, Contest, |job| job.write(&Smpt, NET)),
        Command::Lola(args) => unfolded(&args, ForLola, |job| job.write(&Lola, NET)),
        Command::Pnml { unfold, properties, .. } => {
            unfolded(&unfold, Contest, |job| job.write(&Pnml { properties }, PT_PNML))
        }
        Command::Hlnet { unfold, sliced, verbose, .. } => unfolded(&unfold, Contest, |job| {
            // A script's places have no names for a formula to use, and its copies are not reduced.
            let may_be_ring =
                unfold.formulas.is_empty() && unfold.reduce.options().reduce.is_none();
            if may_be_ring && let Some(ring) = Ring::of(job.unfolding) {
                let script = format::tpn::script(&job.input.net, &ring);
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
            write_text(&common, &input, "net", format::skeleton::text(&input.net, &skeleton))
        }
        Command::Instance { common, reduce } => instance::convert(&common, &reduce.options()),
        Command::Version => print(Cli::command().render_version().as_bytes()),
    }
}
