//! `mcc greatspn`: the P/T net with its rates.

use std::time::Instant;

use super::args::{Common, Purpose, Reduce};
use super::input::Input;
use super::job::print_size;
use super::output::Outputs;
use super::target::{Base, Target};
use super::{Failure, note};
use crate::format::{Format, LegacyDef, LegacyNet, Project};
use crate::rates::Rates;

pub(super) fn unfold(
    common: &Common,
    legacy: bool,
    stats: bool,
    reduce: &Reduce,
) -> Result<(), Failure> {
    let refuse = |message: &str| Err(Failure::Usage(message.to_owned()));
    if reduce.options().reduce.is_some() {
        return refuse("--reduce does not keep rates, so `mcc greatspn` does not take it");
    }
    if common.ignore_priorities {
        return refuse("--ignore-priorities would change what the rates mean");
    }
    let (start, input) = (Instant::now(), Input::read_for(common, Purpose::Rates)?);
    let rates =
        Rates::new(&input.net).map_err(|error| input.point_at(error.node(), error.to_string()))?;
    if stats {
        return print_size(rates.unfolding(), &input, start);
    }
    rates.notes().iter().for_each(|message| note(common, message));
    let write = |base: Base, files: &[(&str, &dyn Format)]| {
        let mut outputs = Outputs::new(common, &input);
        for &(extension, format) in files {
            outputs.add_net(base.with_extension(extension), format, rates.unfolding())?;
        }
        outputs.write()
    };
    if !legacy {
        return write(
            Base::of(common, &input, "-PT", Some("PNPRO")),
            &[("PNPRO", &Project::new(&rates))],
        );
    }
    match Base::of(common, &input, "", Some("net")) {
        base @ Base(Target::File(_)) => {
            write(base, &[("net", &LegacyNet::new(&rates)), ("def", &LegacyDef::new(&rates))])
        }
        _ => refuse("--legacy writes two files, so -o must name a file"),
    }
}
