//! Keeps ids and names from breaking out of a word, a line or a pair of braces.

use std::borrow::Cow;

/// Any text as one name or label, on one line.
pub(super) fn braced(text: &str) -> String {
    format!("{{{}}}", escaped(text))
}

pub(super) fn escaped(text: &str) -> Cow<'_, str> {
    match one_line(text) {
        line if line.contains(['\\', '{', '}']) => {
            line.replace('\\', r"\\").replace('{', r"\{").replace('}', r"\}").into()
        }
        plain => plain,
    }
}

/// Any text without a line break or a tab.
pub(crate) fn one_line(text: &str) -> Cow<'_, str> {
    percent_encoded(text, |c| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'))
}

/// Any text as one word, for readers that split lines at white space.
pub(super) fn one_word(text: &str) -> Cow<'_, str> {
    percent_encoded(text, |c| c.is_control() || c.is_whitespace())
}

/// JSON allows these control characters as they are, but a terminal would act on them.
#[cfg(feature = "cli")]
pub(crate) fn without_controls(json: String) -> String {
    let is_control = |c: char| ('\x7f'..='\u{9f}').contains(&c);
    if !json.contains(is_control) {
        return json;
    }
    json.chars()
        .map(|c| if is_control(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() })
        .collect()
}

/// Distinct texts stay distinct, because a `%` that looks like a code is encoded too.
fn percent_encoded(text: &str, is_unsafe: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(|c| c == '%' || is_unsafe(c)) {
        return text.into();
    }
    let looks_like_code = |at: usize| {
        text.get(at + 1..at + 3).is_some_and(|next| next.bytes().all(|b| b.is_ascii_hexdigit()))
    };
    let mut encoded = String::new();
    for (at, character) in text.char_indices() {
        if is_unsafe(character) || character == '%' && looks_like_code(at) {
            encoded.extend(character.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        } else {
            encoded.push(character);
        }
    }
    encoded.into()
}
