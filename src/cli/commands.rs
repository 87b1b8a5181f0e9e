//! What each command does.

use std::io::{self, Write};
use std::time::Instant;

use clap::CommandFactory;

use super::Failure;
use super::args::{Cli, Command, Common, Unfold};
use super::input::Input;
use super::output::{Contents, Outputs};
use super::target::{Base, Target};
use crate::analysis::ring::Ring;
use crate::analysis::skeleton::Skeleton;
use crate::format::{self, Document, Format, Lola, Naming, Pnml, Smpt, Tina};
use crate::unfold::Unfolding;

pub(super) fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Hlnet { unfold, debug: true, .. } | Command::Info { unfold, debug: true }
            if !unfold.stats =>
        {
            let input = Input::read(&unfold.common.input())?;
            write_text(&unfold.common, &input, "net", format::debug::text(&input.net))
        }
        Command::Tina(unfold) => unfolded(&unfold, |job| job.write(&Tina::default(), NET)),
        Command::Smpt(unfold) => unfolded(&unfold, |job| job.write(&Smpt, NET)),
        Command::Lola(unfold) => unfolded(&unfold, |job| job.write(&Lola, NET)),
        Command::Info { unfold, .. } => unfolded(&unfold, |job| {
            job.write(&Tina { naming: Naming::Spelled, labels: false }, NET)
        }),
        Command::Pnml { unfold, properties, .. } => {
            unfolded(&unfold, |job| job.write(&Pnml { properties }, PT_PNML))
        }
        Command::Hlnet { unfold, sliced, verbose, .. } => unfolded(&unfold, |job| {
            if let Some(ring) = Ring::of(job.unfolding) {
                return write_text(
                    &unfold.common,
                    job.input,
                    "tpn",
                    format::tpn::script(&job.input.net, &ring),
                );
            }
            let naming = if sliced { Naming::Structured } else { Naming::Numbered("p_") };
            job.write(&Tina { naming, labels: verbose }, NET)
        }),
        Command::Skeleton(common) => {
            let input = Input::read(&common.input())?;
            let skeleton = Skeleton::of(&input.net).map_err(|error| input.locate(&error))?;
            write_text(&common, &input, "net", format::skeleton::text(&input.net, &skeleton))
        }
        Command::Version => print(Cli::command().render_version().as_bytes()),
    }
}

/// What follows a default base name, and the extension.
type FileKind = (&'static str, &'static str);
const NET: FileKind = ("", "net");
const PT_PNML: FileKind = ("-PT", "pnml");

/// A command that has read and planned its net.
struct Job<'a> {
    args: &'a Unfold,
    input: &'a Input,
    unfolding: &'a Unfolding<'a>,
}

/// Reads and plans the net. Then prints its size, or else calls `write`.
fn unfolded(
    args: &Unfold,
    write: impl FnOnce(Job<'_>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let start = Instant::now();
    let input = Input::read(&args.common.input())?;
    let unfolding = Unfolding::new(&input.net).map_err(|error| input.locate(&error))?;
    if !args.stats {
        return write(Job { args, input: &input, unfolding: &unfolding });
    }
    let (places, transitions) = (unfolding.place_count(), unfolding.transition_count());
    let arcs = unfolding.arc_count().map_err(|error| input.locate(&error))?;
    let seconds = start.elapsed().as_secs_f64();
    print(
        format!("{places} place(s), {transitions} transition(s), {arcs} arc(s), {seconds:.3}s\n")
            .as_bytes(),
    )
}

impl Job<'_> {
    fn write(&self, format: &dyn Format, (suffix, extension): FileKind) -> Result<(), Failure> {
        let base = Base::of(&self.args.common, self.input, suffix, extension);
        let mut outputs = Outputs::new(&self.args.common, self.input);
        outputs.add(
            base.with_extension(extension),
            Contents::Streamed(Document::of(format, self.unfolding).measured()),
        );
        outputs.write()
    }
}

fn write_text(
    common: &Common,
    input: &Input,
    extension: &str,
    text: String,
) -> Result<(), Failure> {
    let mut outputs = Outputs::new(common, input);
    outputs.add(
        Base::of(common, input, "", extension).with_extension(extension),
        Contents::Text(text),
    );
    outputs.write()
}

fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout();
    stdout
        .write_all(bytes)
        .and_then(|()| stdout.flush())
        .map_err(|error| Failure::writing(Target::Stdout, error))
}
