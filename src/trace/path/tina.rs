//! What TINA's `selt` and `pathto` print. Its scenarios are plain names, so those are read here too.

use super::steps::{Steps, lines};
use crate::source::ReadError;

pub(super) const ADVICE: &str = "ask `selt` for one with -p, -s or -S, or `walk` with -trace";

/// One line of `selt`'s output.
enum Line<'s> {
    /// A banner, a time or a comment.
    Remark,
    Verdict(&'s str),
    /// `# formula |- FALSE`, which a scenario follows.
    Heading,
    /// `# loop`
    Loop,
    /// `state 4: marking`, which has a `*` if the loop starts there.
    State {
        is_starred: bool,
    },
    /// `-t1->`
    Arrow(&'s str),
    Names,
}

fn classify(line: &str) -> Line<'_> {
    if let Some(comment) = line.strip_prefix('#').map(str::trim) {
        return match comment {
            "TRUE" | "FALSE" => Line::Verdict(comment),
            "loop" | "loop accepting" => Line::Loop,
            _ if comment.ends_with("|- FALSE") => Line::Heading,
            _ if comment.ends_with("|- TRUE") => Line::Verdict(comment),
            _ => Line::Remark,
        };
    }
    match line.strip_prefix('-').and_then(|rest| rest.strip_suffix("->")) {
        Some(label) => Line::Arrow(label),
        None if matches!(line, "TRUE" | "FALSE") => Line::Verdict(line),
        None if state(line).is_some() => Line::State { is_starred: line.starts_with('*') },
        None if is_remark(line) => Line::Remark,
        None => Line::Names,
    }
}

/// A banner, or a time like `0.001s`.
pub(super) fn is_remark(line: &str) -> bool {
    let is_time = line.strip_suffix('s').is_some_and(|seconds| seconds.parse::<f64>().is_ok());
    is_time || line.starts_with("ktz loaded") || line.split(' ').nth(1) == Some("version")
}

/// The number in a line like `* [accepting] state 12: p1 p2`.
pub(super) fn state(line: &str) -> Option<u64> {
    let line = line.trim_start_matches(['*', ' ', '\t']);
    let line = line
        .strip_prefix('[')
        .and_then(|rest| rest.split_once(']'))
        .map_or(line, |(_, rest)| rest.trim_start());
    line.strip_prefix("state ")?.split_once(':')?.0.parse().ok()
}

pub(super) fn read(steps: &mut Steps<'_>) -> Result<(), ReadError> {
    let mut words = lines(steps.source)
        .filter(|line| !matches!(classify(line), Line::Remark))
        .flat_map(str::split_whitespace)
        .peekable();
    if words.peek().is_some_and(|first| is_number(first)) {
        return states_and_names(words, steps);
    }
    // Whether a path has begun, whether it is over, and whether a state is due next.
    let (mut has_begun, mut has_ended, mut awaits_state, mut verdict) = (false, false, false, None);
    for line in lines(steps.source) {
        let kind = classify(line);
        let starts_anew = match kind {
            Line::Remark => continue,
            Line::Verdict(word) => {
                (has_ended, verdict) = (has_begun, verdict.or(Some(word)));
                continue;
            }
            Line::Heading => true,
            Line::State { .. } => !std::mem::take(&mut awaits_state),
            Line::Loop | Line::Arrow(_) | Line::Names => false,
        };
        if has_ended || has_begun && starts_anew {
            return Err(steps.second_path(line));
        }
        has_begun = true;
        match kind {
            Line::Loop | Line::State { is_starred: true } => steps.begin_cycle(line)?,
            Line::Arrow(label) => {
                arrow(label, steps)?;
                awaits_state = true;
            }
            Line::Names => steps.add_line(line)?,
            _ => {}
        }
    }
    match verdict {
        Some(verdict) if !has_begun => Err(steps.no_path(verdict, ADVICE)),
        _ => Ok(()),
    }
}

fn arrow(label: &str, steps: &mut Steps<'_>) -> Result<(), ReadError> {
    if label.contains("...") {
        return Err(steps.error(
            label,
            "steps are left out of this path: run `selt` with -p, or tell it `output fullproof;`",
        ));
    }
    match label.split_whitespace().next().unwrap_or(label) {
        // A dead state repeats without a firing.
        "L.deadlock" => Ok(()),
        name => steps.add(name),
    }
}

fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

/// `0 t4 5 t14 40`, from `pathto`.
fn states_and_names<'s>(
    words: impl Iterator<Item = &'s str>,
    steps: &mut Steps<'_>,
) -> Result<(), ReadError> {
    for (index, word) in words.enumerate() {
        match (index % 2 == 0, is_number(word)) {
            (true, true) => {}
            (true, false) => {
                return Err(
                    steps.error(word, "in a path of `pathto`, a state's number must stand here")
                );
            }
            (false, true) => return Err(steps.second_path(word)),
            (false, false) => steps.add(word)?,
        }
    }
    Ok(())
}
