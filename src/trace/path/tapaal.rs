//! The `<trace>` of verifypn, among whatever else it printed.

use super::steps::{Steps, lines};
use crate::source::{ErrorKind, ReadError, Source};
use crate::xml::Tree;

pub(super) fn printed(source: &Source) -> bool {
    source.text().contains("<trace") || verdict(source).is_some()
}

fn verdict(source: &Source) -> Option<&str> {
    lines(source).find(|line| line.starts_with("FORMULA "))
}

pub(super) fn read(steps: &mut Steps<'_>) -> Result<(), ReadError> {
    let text = steps.source.text();
    let mut starts = text
        .match_indices("<trace")
        .map(|(at, _)| at)
        .filter(|&at| !text[at..].starts_with("<trace-"));
    let Some(start) = starts.next() else {
        let advice = "run verifypn with --trace, and give what it prints on stderr";
        return Err(steps.no_path(verdict(steps.source).unwrap_or(text), advice));
    };
    if let Some(second) = starts.next() {
        return Err(steps.second_path(&text[second..]));
    }
    let end = text.find("</trace>").map_or(text.len(), |at| at + "</trace>".len());
    let part = steps.source.only(start..end.max(start));
    let tree = Tree::parse(&part)?;
    for element in tree.root().children() {
        match element.name() {
            "transition" => steps
                .add_named(element.required("id")?)
                .map_err(|message| element.point_at(ErrorKind::UnknownId, &message))?,
            "loop" if steps.cycle.is_none() => steps.cycle = Some(steps.numbers.len()),
            "deadlock" | "delay" | "marking" => {}
            _ => return Err(element.unsupported()),
        }
    }
    Ok(())
}
