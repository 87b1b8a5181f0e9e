//! `mcc trace`: a path of the P/T net as a firing sequence of the coloured net.

use std::io::Write;
use std::path::Path;

use super::args::Common;
use super::input::Input;
use super::output::{Contents, write_report};
use super::run::Run;
use super::{Failure, json, telling};
use crate::unfold::UnfoldOptions;

pub(super) fn trace(
    common: &Common,
    input: &Input,
    options: &UnfoldOptions,
    file: &Path,
    as_json: bool,
) -> Result<(), Failure> {
    let unfolding = input.unfold(options, common)?;
    let run = Run::read(common, input, file, &unfolding)?;
    let write = |out: &mut dyn Write| {
        if as_json {
            json::run(&run, out).and_then(|()| writeln!(out))
        } else {
            telling::run(&run, telling::Detail::Whole, out)
        }
    };
    write_report(common, input, Contents::Generated(Box::new(write)))
}
