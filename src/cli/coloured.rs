//! `mcc text` and `mcc pnml --coloured`: the coloured net itself, in another form.

use super::args::{Common, Purpose};
use super::input::Input;
use super::output::{Contents, write_only, write_report};
use super::target::Base;
use super::{Failure, note};
use crate::language::{self, Converted};
use crate::pnml;
use crate::unfold::{Cancel, checked_program};

pub(super) fn text(common: &Common) -> Result<(), Failure> {
    let input = Input::read_for(common, Purpose::Queries)?;
    let ((source, options), (_, stored)) = (input.origin()?, input.stored(common)?);
    let Converted { text, notes } = language::convert(
        &source,
        options,
        &input.net,
        &stored.questions,
        common.ignore_priorities,
    )?;
    stored.notes.iter().chain(&notes).for_each(|message| note(common, message));
    write_report(common, &input, Contents::Text(text))
}

pub(super) fn pnml(common: &Common) -> Result<(), Failure> {
    let input = Input::read(common)?;
    checked_program(input.net.counted(), &Cancel::default())
        .map_err(|error| input.locate(&error))?;
    let text = pnml::to_standard_string(&input.net).map_err(|error| {
        let node =
            if error.node.is_empty() { String::new() } else { format!("`{}`: ", error.node) };
        input.point_at(&error.node, format!("{node}{error}"))
    })?;
    let target = Base::of(common, &input, "-COL", Some("pnml")).with_extension("pnml");
    write_only(common, &input, target, Contents::Text(text))
}
