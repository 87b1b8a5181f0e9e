//! What each command does.

use clap::CommandFactory;

use super::args::{Cli, Command, Common, Purpose, Reduce};
use super::input::Input;
use super::job::{Job, NET, PT_PNML, unfolded};
use super::output::{Contents, print, write_listing, write_report, write_text};
use super::picture::Subject;
use super::target::Target;
use super::{
    Failure, asking, check, coloured, explain, greatspn, instance, manual, note, note_shortfalls,
    picture, report, trace,
};
use crate::analysis::{Invariants, Symmetries};
use crate::format::{self, Generators, InvariantList, Limits, Naming, Nupn, Pnml, Smpt};
use crate::formula::Audience::{Contest, Lola};
use crate::unfold::UnfoldOptions;

pub(super) fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Check(arguments) => check::check(&arguments),
        Command::Report(arguments) => report::report(&arguments),
        Command::Hlnet { unfold, debug: true, .. } | Command::Info { unfold, debug: true }
            if !unfold.stats =>
        {
            let input = Input::read(&unfold.common)?;
            write_text(&unfold.common, &input, "net", format::coloured_net(&input.net))
        }
        Command::Tina(args) => {
            unfolded(&args, Contest, |job| job.write_tina(Naming::Structured, true))
        }
        Command::Info { unfold, .. } => unfolded(&unfold, Contest, |job| {
            if let Err(problem) = Limits::TINA.admit(job.unfolding) {
                note(&unfold.common, &problem.to_string());
            }
            job.write_tina(Naming::Spelled, false)
        }),
        Command::Smpt(args) => unfolded(&args, Contest, |job| job.write(&Smpt, NET)),
        Command::Lola(args) => {
            unfolded(&args, Lola, |job| job.write_for("LoLA", &format::Lola::default(), NET))
        }
        Command::Text(common) => coloured::text(&common),
        Command::Pnml { unfold, coloured: true, .. } => coloured::pnml(&unfold.common),
        Command::Pnml { unfold, properties, nupn, .. } => {
            unfolded(&unfold, Contest, |job| pnml(&job, Pnml { properties }, nupn))
        }
        Command::Hlnet { unfold, sliced, verbose, .. } => unfolded(&unfold, Contest, |job| {
            // A script's places have no names for a formula to use.
            if unfold.asked.is_empty()
                && let Some(script) = format::ring_script(job.unfolding)
            {
                return write_text(&unfold.common, job.input, "tpn", script);
            }
            job.write_tina(
                if sliced { Naming::Structured } else { Naming::Numbered("p_") },
                verbose,
            )
        }),
        Command::Greatspn { common, legacy, stats, reduce } => {
            greatspn::unfold(&common, legacy, stats, &reduce)
        }
        Command::Skeleton(common) => {
            let input = Input::read(&common)?;
            let skeleton = format::skeleton(&input.net).map_err(|error| input.locate(&error))?;
            write_text(&common, &input, "net", skeleton)
        }
        Command::Instance { common, asked, reduce, examination } => {
            instance::convert(&common, &asked, &reduce, &examination)
        }
        Command::Invariants { common, families } => invariants(&common, families),
        Command::Symmetries { common, generators } => symmetries(&common, generators),
        Command::Draw { common, format, unfolded, graph, trace, asked, reduce } => {
            let subject = match trace {
                Some(path) => Subject::Path(path),
                None if unfolded => Subject::Unfolded,
                None if graph => Subject::Graph,
                None => Subject::Coloured,
            };
            picture::draw(&common, format, &subject, &asked, &reduce)
        }
        Command::Explain { common, nodes, names, asked, reduce } => {
            let first = common.displaced().map(|word| word.to_string_lossy().into_owned());
            let nodes: Vec<_> = first.into_iter().chain(nodes).collect();
            if nodes.is_empty() {
                return Err(Failure::Usage("name the P/T nodes after the net".to_owned()));
            }
            let (input, options) = asking::shaped(&common, &asked, &reduce)?;
            explain::explain(&common, &input, &options, &nodes, names)
        }
        Command::Trace { common, path, json, asked, reduce } => match (common.displaced(), path) {
            (Some(path), None) | (None, Some(path)) => {
                let (input, options) = asking::shaped(&common, &asked, &reduce)?;
                trace::trace(&common, &input, &options, &path, json)
            }
            _ => Err(Failure::Usage("name one path after the net".to_owned())),
        },
        Command::Completions { shell } => print(&manual::completions(shell)),
        Command::Man => {
            print(&manual::man_page().map_err(|error| Failure::writing(Target::Stdout, error))?)
        }
        Command::Version => print(Cli::command().render_version().as_bytes()),
    }
}

fn pnml(job: &Job<'_>, pnml: Pnml, wants_units: bool) -> Result<(), Failure> {
    if wants_units {
        match Nupn::new(pnml.clone(), job.unfolding) {
            Ok(with_units) => return job.write_for("verifypn", &with_units, PT_PNML),
            Err(reason) => {
                let message =
                    format!("the net is not proved safe, so it has no `nupn` section: {reason}");
                note(&job.args.common, &message);
            }
        }
    }
    job.write_for("verifypn", &pnml, PT_PNML)
}

fn invariants(common: &Common, only_families: bool) -> Result<(), Failure> {
    let input = Input::read_for(common, Purpose::Names)?;
    let unfolding = input.unfold(
        &UnfoldOptions { is_unnumbered: only_families, ..Reduce::default().options() },
        common,
    )?;
    let invariants = Invariants::of(&unfolding);
    note_shortfalls(common, invariants.shortfall());
    let list = if only_families {
        InvariantList::of_families(invariants.families())
    } else {
        InvariantList::new(invariants.families())
    };
    write_listing(common, &input, &list, &unfolding)
}

fn symmetries(common: &Common, as_generators: bool) -> Result<(), Failure> {
    let input = Input::read(common)?;
    let unfolding = input.unfold(
        &UnfoldOptions { is_unnumbered: !as_generators, ..Reduce::default().options() },
        common,
    )?;
    let Symmetries { of_sorts, shortfall } = Symmetries::of(&unfolding);
    note_shortfalls(common, shortfall);
    if as_generators {
        return write_listing(common, &input, &Generators(&of_sorts), &unfolding);
    }
    write_report(common, &input, Contents::Text(format::symmetries_in_words(&input.net, &of_sorts)))
}
