//! What the commands that write an unfolded net have in common: `--stats`, `--formulas`, `--reduce`.

use std::ffi::OsString;
use std::mem::ManuallyDrop;

use std::time::Instant;

use super::args::Unfold;
use super::input::Input;
use super::output::{Outputs, print};
use super::overflow::note_overflow;
use super::target::{Base, Target};
use super::{Failure, asking};
use crate::format::{Format, Naming, Tina, WithFormulas};
use crate::formula::{Audience, PropertySet};
use crate::unfold::Unfolding;

/// What follows a default base name, and the extension.
type FileKind = (&'static str, &'static str);
pub(super) const NET: FileKind = ("", "net");
pub(super) const PT_PNML: FileKind = ("-PT", "pnml");

/// A command that has read its files and planned its net.
pub(super) struct Job<'a> {
    pub input: &'a Input,
    pub unfolding: &'a Unfolding<'a>,
    pub args: &'a Unfold,
    /// What follows the base in the name of each set of formulas.
    names: Vec<OsString>,
    formulas: Vec<PropertySet>,
}

/// Reads and plans the net. Then prints its size, or else calls `write`.
pub(super) fn unfolded(
    args: &Unfold,
    audience: Audience,
    write: impl FnOnce(Job<'_>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let start = Instant::now();
    // Freeing millions of nodes one by one takes long, and the process is about to end.
    let input = ManuallyDrop::new(Input::read_for(&args.common, args.asked.purpose(false))?);
    let audience = args.formulas_as.map_or(audience, Audience::from);
    let mut batches = asking::batches(&args.asked, &input, &args.common)?;
    let options = asking::options(&args.reduce, &mut batches, &input.net)?;
    let formulas =
        batches.iter().map(|batch| batch.set(audience, &input.net)).collect::<Result<_, _>>()?;
    let names = batches.iter().map(|batch| batch.file_name(audience)).collect();

    drop(batches);
    let unfolding = ManuallyDrop::new(input.unfold(&options, &args.common)?);
    if !args.stats {
        return write(Job { input: &input, unfolding: &unfolding, args, names, formulas });
    }
    print_size(&unfolding, &input, start)
}

pub(super) fn print_size(
    unfolding: &Unfolding<'_>,
    input: &Input,
    start: Instant,
) -> Result<(), Failure> {
    let (places, transitions) = (unfolding.place_count(), unfolding.transition_count());
    let arcs = unfolding.arc_count().map_err(|error| input.locate(&error))?;
    let seconds = start.elapsed().as_secs_f64();
    print(
        format!("{places} place(s), {transitions} transition(s), {arcs} arc(s), {seconds:.3}s\n")
            .as_bytes(),
    )
}

impl Job<'_> {
    pub fn write_tina(&self, naming: Naming, labels: bool) -> Result<(), Failure> {
        self.write(&Tina { naming, labels, idle_places: false }, NET)
    }

    /// Like [`Self::write`], for a checker that counts in 31 bits.
    pub fn write_for(
        &self,
        reader: &str,
        format: &dyn Format,
        kind: FileKind,
    ) -> Result<(), Failure> {
        self.write(format, kind)?;
        note_overflow(reader, self.unfolding, &self.formulas, &self.args.common);
        Ok(())
    }

    /// Writes the net, and beside it the formulas.
    pub fn write(&self, format: &dyn Format, (suffix, extension): FileKind) -> Result<(), Failure> {
        let base = Base::of(&self.args.common, self.input, suffix, Some(extension));
        if !self.formulas.is_empty() && !matches!(base.0, Target::File(_)) {
            let message = "--formulas writes files beside the net, so -o must name a file";
            return Err(Failure::Usage(message.to_owned()));
        }
        let net = WithFormulas::new(format, &self.formulas);
        let formulas: Vec<_> = net.formulas().collect();

        let mut outputs = Outputs::new(&self.args.common, self.input);
        outputs.add_net(base.with_extension(extension), &net, self.unfolding)?;
        for (name, format) in self.names.iter().zip(&formulas) {
            let target = base.with_extension(name);
            outputs.add_net(target, format, self.unfolding)?;
        }
        outputs.write()
    }
}
