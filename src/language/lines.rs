//! Cuts a typed net into its declarations and its properties.

use std::ops::Range;

use crate::formula::text::declarations::Declaration;
use crate::formula::text::lines::statements;
use crate::formula::text::syntax::Problem;
use crate::formula::text::{grammar, is_in_word};
use crate::read::is_plain_text;
use crate::source::{ErrorKind, Source, no_such};

pub(super) const KEYWORDS: [&str; 14] = [
    "version",
    "net",
    "param",
    "sort",
    "subset",
    "place",
    "transition",
    "final",
    "takes",
    "gives",
    "reads",
    "unless",
    "if",
    "priority",
];
/// A line that ends so goes on with the next.
const OPEN_ENDS: [&str; 4] = [",", "&&", "||", "="];

pub(super) struct Line {
    pub span: Range<usize>,
    pub content: Content,
}

pub(super) enum Content {
    Declaration(Declaration),
    Property,
    Wrong(Problem),
}

fn first_word(text: &str) -> &str {
    text.split(|c| !is_in_word(c)).next().unwrap_or_default()
}

pub(crate) fn recognises(source: &Source) -> bool {
    if source.is_xml() || is_plain_text(source) {
        return false;
    }
    let mut lines = source.text().split(['\n', '\r']).map(str::trim_start);
    lines.any(|line| KEYWORDS[..7].contains(&first_word(line)))
}

/// One by one, since a file may be large.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Line> {
    let mut spans = statements(text).into_iter().map(|statement| statement.span);
    std::iter::from_fn(move || {
        let mut span = spans.next()?;
        let word = first_word(&text[span.clone()]);
        if grammar::has_label(&text[span.clone()]) || starts_a_property(word) {
            return Some(Line { span, content: Content::Property });
        }
        if !KEYWORDS.contains(&word) {
            let message = no_such("declaration or clause", word, KEYWORDS.into_iter());
            let hint = if message.ends_with('?') {
                ""
            } else {
                "; a property needs a name, as in `safe: AG ...`"
            };
            let problem = Problem::new(0, ErrorKind::Syntax, message + hint);
            return Some(Line { span, content: Content::Wrong(problem) });
        }
        while OPEN_ENDS.iter().any(|end| text[..span.end].ends_with(end))
            && let Some(next) = spans.next()
        {
            span.end = next.end;
        }
        let content = grammar::declaration(&text[span.clone()])
            .map_or_else(Content::Wrong, Content::Declaration);
        Some(Line { span, content })
    })
}

/// A property without a name must start with an operator or a bracket.
fn starts_a_property(word: &str) -> bool {
    word.len() <= 4 && word.chars().all(|letter| "AEFGX".contains(letter))
        || matches!(word, "forall" | "exists" | "bound" | "not")
}
