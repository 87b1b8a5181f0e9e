//! XML as people's tools save it: bytes to a tree whose elements know where they stand.

mod attributes;
mod entities;

mod expect;

mod parse;
mod tree;

pub(crate) use expect::Located;
pub(crate) use tree::{Element, Tree};

use std::borrow::Cow;
use std::fmt::Write;

/// `text`, safe as the content of an element or of an attribute.
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    let is_plain = |c: char| {
        !matches!(c, '<' | '>' | '&' | '"' | ..' ' | '\x7f'..='\u{9f}' | '\u{fffe}' | '\u{ffff}')
    };
    if text.chars().all(is_plain) {
        return text.into();
    }
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            _ if is_plain(c) => escaped.push(c),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '"' => escaped.push_str("&quot;"),
            '\t' | '\n' | '\r' | '\x7f'..='\u{9f}' => _ = write!(escaped, "&#{};", u32::from(c)),
            // XML 1.0 has no way to write the others.
            _ => _ = write!(escaped, "%{:02X}", u32::from(c)),
        }
    }
    escaped.into()
}
