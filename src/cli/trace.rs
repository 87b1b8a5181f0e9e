//! `mcc trace`: a path of the P/T net as a firing sequence of the coloured net.

use std::fmt::Write;

use super::args::Common;
use super::input::Input;
use super::output::write_report;
use super::{Failure, json, note};
use crate::format::quoting::one_line;
use crate::hlnet::Net;
use crate::source::Source;
use crate::trace::{Path, Replay, Step, Tokens, tokens_text};
use crate::unfold::{UnfoldOptions, Unfolding};

/// A path that has been replayed.
pub(super) struct Run {
    pub path: Path,
    /// Whether its cycle ends in the marking in which it starts.
    pub is_closed: bool,
    pub marking: Vec<Tokens>,
}

/// Calls `visit` after each step.
pub(super) fn replay(
    common: &Common,
    file: &std::path::Path,
    unfolding: &Unfolding<'_>,
    mut visit: impl FnMut(Step, &Replay<'_>),
) -> Result<Run, Failure> {
    let source = match file.to_str() {
        Some("-") if common.input() == file => {
            return Err(Failure::Usage(
                "the net and the path cannot both come from stdin".to_owned(),
            ));
        }
        Some("-") => Source::read("<stdin>", std::io::stdin(), 0)?,
        _ => Source::open(file)?,
    };
    let path = Path::parse(&source, unfolding)?;
    if path.steps.is_empty() {
        note(common, "the path has no steps, so it ends in the initial marking");
    }
    let (mut replay, mut before_cycle) = (Replay::new(unfolding), None);
    replay.prepare(&path.steps);
    for (index, &number) in path.steps.iter().enumerate() {
        if path.cycle == Some(index) {
            before_cycle = Some(replay.marking());
        }
        let failed = |error| {
            Failure::Refused(
                one_line(&format!("step {}, t{number}: {error}", index + 1)).into_owned(),
            )
        };
        visit(replay.fire(number).map_err(failed)?, &replay);
    }

    let marking = replay.marking();
    let is_closed = before_cycle.as_ref() == Some(&marking);
    if path.cycle.is_some() && !is_closed {
        let reason = if unfolding.leaders.is_empty() {
            ""
        } else {
            ", which is usual when colours were merged"
        };
        note(common, &format!("the cycle does not end in the marking in which it starts{reason}"));
    }
    Ok(Run { path, is_closed, marking })
}

pub(super) fn trace(
    common: &Common,
    options: &UnfoldOptions,
    file: &std::path::Path,
    as_json: bool,
) -> Result<(), Failure> {
    let input = Input::read(common)?;
    let (net, unfolding) = (&input.net, input.unfold(options, common)?);
    let mut steps = Vec::new();
    let run = replay(common, file, &unfolding, |step, _| {
        steps.push(if as_json { json::step(net, &step) } else { step_text(net, &step) });
    })?;
    let report = if as_json { json::run(net, &steps, &run) } else { run_text(net, &steps, &run) };
    write_report(common, &input, report, Some(file))
}

fn step_text(net: &Net, step: &Step) -> String {
    let binding = step.binding.display(net).to_string();
    format!(
        "{}\n{}{}",
        one_line(&binding),
        lines(net, "takes ", &step.taken),
        lines(net, "gives ", &step.given)
    )
}

fn run_text(net: &Net, steps: &[String], run: &Run) -> String {
    let mut text = String::new();
    for (index, step) in steps.iter().enumerate() {
        if run.path.cycle == Some(index) {
            text += "cycle:\n";
        }
        _ = write!(text, "{}. {step}", index + 1);
    }
    let heading = if run.marking.is_empty() { "marking: empty\n" } else { "marking:\n" };
    text + heading + &lines(net, "", &run.marking)
}

/// One for each place.
fn lines(net: &Net, verb: &str, tokens: &[Tokens]) -> String {
    let mut lines = String::new();
    for same in tokens.chunk_by(|a, b| a.place == b.place) {
        _ = writeln!(
            lines,
            "   {verb}{}: {}",
            one_line(&net[same[0].place].id),
            one_line(&tokens_text(net, same))
        );
    }
    lines
}
