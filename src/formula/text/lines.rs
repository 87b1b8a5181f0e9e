//! Cuts a text into its properties. One ends with its line, unless a bracket is open.

use std::ops::Range;

/// Where each property stands, without the blanks and comments around it.
pub(crate) fn properties(text: &str) -> Vec<Range<usize>> {
    let (mut all, mut current) = (Vec::new(), None::<Range<usize>>);
    let (mut open, mut in_quotes, mut in_comment, mut is_escaped) = (0usize, false, false, false);
    for (at, character) in text.char_indices() {
        match character {
            '\n' | '\r' => {
                (in_quotes, in_comment, is_escaped) = (false, false, false);
                all.extend(current.take_if(|_| open == 0));
            }
            _ if in_comment || std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = in_quotes,
            '"' => in_quotes = !in_quotes,
            _ if in_quotes => {}
            '#' => in_comment = true,
            '(' | '[' => open += 1,
            ')' | ']' => open = open.saturating_sub(1),
            _ => {}
        }
        // Files that were joined have a byte-order mark where each began.
        if !in_comment && !character.is_whitespace() && character != '\u{feff}' {
            current.get_or_insert(at..at).end = at + character.len_utf8();
        }
    }
    all.extend(current);
    all
}

/// What is left of each line.
pub(crate) fn without_comments(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r']).filter_map(|line| Some(&line[properties(line).pop()?]))
}
