//! Fits terms and names into the short lines of a picture.

use crate::format::quoting::one_line;
use crate::hlnet::cut_short;

/// The most characters in a line.
const LINE: usize = 32;

#[derive(Clone)]
pub(super) struct Line {
    pub role: Role,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Name,
    Sort,
    Marking,
    Guard,
    Inscription,
    /// Only a page has these.
    Finding,
}

impl Role {
    /// The name of its class in CSS, and of its style in TikZ.
    pub fn style(self) -> &'static str {
        match self {
            Self::Name => "node-name",
            Self::Sort => "sort",
            Self::Marking => "marking",
            Self::Finding => "found",
            Self::Guard => "guard",
            Self::Inscription => "inscription",
        }
    }
}

/// A name is never broken, so it may be longer than a line.
pub(super) fn name_line(name: &str) -> Line {
    Line { role: Role::Name, text: cut_short(&one_line(name), 2 * LINE) }
}

/// Breaks before the outermost and loosest operator, or else at a space. The last line is cut short.
pub(super) fn wrapped(role: Role, text: &str, most_lines: usize) -> Vec<Line> {
    let text = cut_short(text, 2 * LINE * most_lines);
    let (mut rest, mut lines) = (&*one_line(&text), Vec::new());
    while let Some((end, _)) =
        rest.char_indices().nth(LINE).filter(|_| lines.len() + 1 < most_lines)
    {
        let merit = |&at: &usize| {
            let operator = [" and ", " or ", " - ", " + "]
                .iter()
                .position(|word| rest[at..].starts_with(word));
            let closed =
                rest[..at].matches(')').count() as isize - rest[..at].matches('(').count() as isize;
            (3 * at > end, operator.is_some(), closed, operator.map(|operator| operator > 0))
        };
        let spaces = rest.match_indices(' ').map(|space| space.0).take_while(|&at| at <= end);
        let Some(at) = spaces.max_by_key(merit) else { break };
        lines.push(rest[..at].to_owned());
        rest = &rest[at + 1..];
    }
    lines.push(cut_short(rest, LINE));
    lines.into_iter().map(|text| Line { role, text }).collect()
}

/// With a comma between thousands.
pub(super) fn grouped(number: u64) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", grouped(number / 1000), number % 1000)
    }
}
