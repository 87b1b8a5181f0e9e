//! What TINA's `walk` prints: a line of names, a verdict, a reason and the last state.

use super::steps::{Steps, lines};
use super::tina::{ADVICE, is_remark, state};
use crate::source::{ReadError, Source};
use crate::trace::Replay;
use crate::unfold::Unfolding;

pub(super) fn printed(source: &Source) -> bool {
    let is_own = |line: &str| {
        line == "OPEN"
            || line.starts_with("firable:")
            || line.starts_with("counter example")
            || numbered_verdict(line).is_some()
    };
    lines(source).any(is_own)
}

/// With several formulas, a verdict like `#3, #1 FALSE` cuts into the line. This gives what precedes
/// it, the verdict, and what follows.
fn numbered_verdict(line: &str) -> Option<[&str; 3]> {
    let (before, rest) = line.split_at(line.find('#')?);
    let verdict =
        rest.trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, '#' | ',' | ' '));
    let word = ["FALSE", "OPEN"].into_iter().find(|word| verdict.starts_with(word))?;
    let (verdict, after) = verdict.split_at(word.len());
    rest[1..].starts_with(|c: char| c.is_ascii_digit()).then_some([before, verdict, after])
}

pub(super) fn read(steps: &mut Steps<'_>) -> Result<(), ReadError> {
    let mut lines = lines(steps.source).filter(|line| !is_remark(line)).peekable();
    let (mut verdict, mut refuted_at) = (None, None);
    while let Some(mut line) =
        lines.next_if(|line| !matches!(*line, "FALSE" | "OPEN") && !is_report(line))
    {
        while let Some([before, word, after]) = numbered_verdict(line) {
            steps.add_line(before)?;
            if word == "FALSE"
                && *refuted_at.get_or_insert(steps.numbers.len()) != steps.numbers.len()
            {
                let message = "this walk holds a path for each of several formulas: run `walk` with one at a time";
                return Err(steps.error(word, message));
            }
            (verdict, line) = (verdict.or(Some(word)), after);
        }
        steps.add_line(line)?;
    }
    if let Some(word) = lines.next_if(|line| matches!(*line, "FALSE" | "OPEN")) {
        verdict = Some(word);
        // Its reason, in words.
        lines.next_if(|line| !is_report(line) && line.contains(' '));
    }
    let mut last_state = None;
    for line in lines {
        if !is_report(line)
            || state(line).is_some_and(|number| last_state.replace(number).is_some())
        {
            return Err(steps.second_path(line));
        }
    }
    match verdict {
        Some(verdict) if steps.numbers.is_empty() && last_state != Some(0) => {
            Err(steps.no_path(verdict, ADVICE))
        }
        // What follows the counterexample was walked for formulas that stayed open.
        _ => {
            steps.numbers.truncate(refuted_at.unwrap_or(usize::MAX));
            Ok(())
        }
    }
}

fn is_report(line: &str) -> bool {
    state(line).is_some() || line.starts_with("firable:") || line.starts_with("counter example")
}

/// `walk` starts again from a dead marking, and does not say where. Returns how often it did.
pub(super) fn keep_last_run(numbers: &mut Vec<u64>, unfolding: &Unfolding<'_>) -> usize {
    let (mut replay, mut start, mut restarts) = (Replay::new(unfolding), 0, 0);
    replay.prepare(numbers);
    for (index, &number) in numbers.iter().enumerate() {
        if replay.fire(number).is_ok() {
            continue;
        }
        // Any other failure is left for the replay that reports it.
        if replay.is_dead() != Ok(true) {
            break;
        }
        replay.restart();
        (start, restarts) = (index, restarts + 1);
        if replay.fire(number).is_err() {
            break;
        }
    }
    numbers.drain(..start);
    restarts
}
