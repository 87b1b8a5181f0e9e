//! TINA's `.net` format.

use std::borrow::Cow;

use super::{Arc, Document, Format, Line, Naming, Place};
use crate::hlnet::PlaceId;

/// TINA's textual format. By default, with structured names and labelled transitions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tina {
    /// How nodes are named.
    pub naming: Naming,
    /// Whether a transition is labelled with the id of its coloured transition.
    pub labels: bool,
}

impl Default for Tina {
    fn default() -> Self {
        Self { naming: Naming::Structured, labels: true }
    }
}

impl Format for Tina {
    fn naming(&self) -> Naming {
        self.naming
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let (net, unfolding) = (document.net(), document.unfolding());
        document.text(header(net.name(), unfolding.place_count(), unfolding.transition_count()));
        document.marked_places(unfolding.coloured_places(), place);
        transitions(document, self.labels);
    }
}

pub(super) fn header(name: &str, places: u64, transitions: u64) -> String {
    format!(
        "# net {} has {places} places and {transitions} transitions\nnet {}\n",
        one_word(name),
        braced(name)
    )
}

pub(super) fn place(line: &mut Line<'_>, place: Place, tokens: u64) {
    line.text("pl ").place(place);
    if tokens > 0 {
        line.text(" (").number(tokens).text(")");
    }
    line.text("\n");
}

pub(super) fn transitions(document: &mut Document<'_>, labels: bool) {
    let net = document.net();
    for origin in net.transitions() {
        let label = if labels { format!(" : {}", braced(&net[origin].id)) } else { String::new() };
        document.transitions([origin], move |line, transition| {
            line.text("tr ").transition(transition.name()).text(&label);
            transition.inputs().for_each(|input| arc(line, input));
            line.text(" ->");
            transition.outputs().for_each(|output| arc(line, output));
            line.text("\n");
        });
    }
}

fn arc(line: &mut Line<'_>, arc: Arc) {
    line.text(" ").place(arc.place());
    if arc.weight() > 1 {
        line.text("*").number(arc.weight());
    }
}

pub(super) fn marking(tokens: u64) -> String {
    if tokens == 0 { String::new() } else { format!(" ({tokens})") }
}

/// One side of a transition of a net that is held in memory.
pub(super) fn weighted(arcs: &[(PlaceId, u64)], name: impl Fn(PlaceId) -> String) -> String {
    let arc = |&(place, weight): &(PlaceId, u64)| match weight {
        1 => format!(" {}", name(place)),
        _ => format!(" {}*{weight}", name(place)),
    };
    arcs.iter().map(arc).collect()
}

/// Any text as one name or label, on one line.
pub(super) fn braced(text: &str) -> String {
    format!("{{{}}}", escaped(text))
}

pub(super) fn escaped(text: &str) -> String {
    let is_line_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    percent_encoded(text, is_line_break)
        .replace('\\', r"\\")
        .replace('{', r"\{")
        .replace('}', r"\}")
}

/// Any text as one word, for readers that split lines at white space.
pub(crate) fn one_word(text: &str) -> Cow<'_, str> {
    percent_encoded(text, |c| c.is_control() || c.is_whitespace())
}

/// Distinct texts stay distinct, because a `%` that looks like a code is encoded too.
fn percent_encoded(text: &str, is_unsafe: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(|c| c == '%' || is_unsafe(c)) {
        return text.into();
    }
    let looks_like_code = |at: usize| {
        text.get(at + 1..at + 3).is_some_and(|next| next.bytes().all(|b| b.is_ascii_hexdigit()))
    };
    let encode = |(at, c): (usize, char)| match c.to_string() {
        plain if is_unsafe(c) || c == '%' && looks_like_code(at) => {
            plain.bytes().map(|byte| format!("%{byte:02X}")).collect()
        }
        plain => plain,
    };
    text.char_indices().map(encode).collect::<String>().into()
}
