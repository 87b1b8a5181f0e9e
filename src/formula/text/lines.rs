//! Cuts a text into its properties. One ends with its line, unless a bracket is open.

use std::ops::Range;

pub(crate) struct Statement<'t> {
    /// Without the blanks and comments around it.
    pub span: Range<usize>,
    /// Those that follow a part of it on a line, each with its `#`.
    pub comments: Vec<&'t str>,
}

pub(crate) fn statements(text: &str) -> Vec<Statement<'_>> {
    let (mut all, mut current) = (Vec::new(), None::<Statement<'_>>);
    let (mut open, mut in_quotes, mut in_comment, mut is_escaped) = (0usize, false, false, false);
    let mut line_start = 0;
    for (at, character) in text.char_indices() {
        match character {
            '\n' | '\r' => {
                (in_quotes, in_comment, is_escaped, line_start) = (false, false, false, at);
                all.extend(current.take_if(|_| open == 0));
            }
            _ if in_comment || std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = in_quotes,
            '"' => in_quotes = !in_quotes,
            _ if in_quotes => {}
            '#' => {
                in_comment = true;
                if let Some(statement) = current.as_mut().filter(|it| it.span.end > line_start) {
                    statement.comments.extend(text[at..].split(['\n', '\r']).next());
                }
            }
            '(' | '[' | '{' => open += 1,
            ')' | ']' | '}' => open = open.saturating_sub(1),
            _ => {}
        }
        // Files that were joined have a byte-order mark where each began.
        if !in_comment && !character.is_whitespace() && character != '\u{feff}' {
            let statement = current.get_or_insert(Statement { span: at..at, comments: Vec::new() });
            statement.span.end = at + character.len_utf8();
        }
    }
    all.extend(current);
    all
}

/// What is left of each line.
pub(crate) fn without_comments(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r']).filter_map(|line| Some(&line[statements(line).pop()?.span]))
}
