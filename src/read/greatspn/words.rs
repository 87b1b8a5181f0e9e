//! The text of one attribute, word by word.

use crate::hlnet::BuildError;
use crate::source::{ErrorKind, ReadError, Span};
use crate::xml::Element;

/// Longer ones come first.
const SYMBOLS: [&str; 28] = [
    "<->", "->", "++", "--", "&&", "||", "==", "!=", "<=", ">=", "..", "<", ">", "+", "-", "*",
    "/", "!", "(", ")", "[", "]", "{", "}", ",", ":", ";", "@",
];

/// An attribute that holds an expression.
#[derive(Clone, Copy)]
pub(super) struct Site<'t> {
    pub element: Element<'t>,
    pub attribute: &'static str,
    pub text: &'t str,
    pub subject: Subject,
}

/// What an expression is part of, which decides the words that it may use.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Net,
    /// It may count tokens, read tables and call functions.
    Rate,
    /// It may also be a distribution, and `x` is its argument.
    Density,
}

impl<'t> Site<'t> {
    /// `None` if the attribute is absent or blank.
    pub fn of(element: Element<'t>, attribute: &'static str) -> Option<Self> {
        let text = element.attribute(attribute).filter(|text| !text.is_empty())?;
        Some(Self { element, attribute, text, subject: Subject::Net })
    }

    pub fn required(element: Element<'t>, attribute: &'static str) -> Result<Self, ReadError> {
        Ok(Self { element, attribute, text: element.required(attribute)?, subject: Subject::Net })
    }

    /// Where a slice of the text stands in it.
    pub fn span(self, word: &str) -> Span {
        Span::of(word, self.text)
    }

    pub fn text_at(self, span: Span) -> &'t str {
        &self.text[span.start as usize..span.end as usize]
    }

    pub fn error(self, at: Span, kind: ErrorKind, message: &str) -> ReadError {
        self.element.error_in(self.attribute, at.start as usize, kind, message)
    }

    pub fn invalid(self, at: Span, message: &str) -> ReadError {
        self.error(at, ErrorKind::Invalid, message)
    }

    pub fn unclear_division(self, at: Span) -> ReadError {
        let message = "it is not clear whether these integers are divided exactly, or how GreatSPN groups them: write a number like `2.0`, or add parentheses";
        self.error(at, ErrorKind::Unsupported, message)
    }

    pub fn too_deep(self, at: Span) -> ReadError {
        self.error(at, ErrorKind::Limit, &BuildError::too_deep().to_string())
    }
}

/// A position among the words of a site.
pub(super) struct Words<'t> {
    pub site: Site<'t>,
    /// Those that are left, the next one last.
    left: Vec<&'t str>,
}

impl<'t> Words<'t> {
    pub fn of(site: Site<'t>) -> Result<Self, ReadError> {
        let (mut left, mut rest) = (Vec::new(), site.text);
        while let Some(first) = rest.chars().next() {
            let Some(length) = word_length(rest) else {
                return Err(site.error(
                    site.span(rest),
                    ErrorKind::Syntax,
                    &format!("`{first}` has no meaning here"),
                ));
            };
            left.push(&rest[..length]);
            rest = rest[length..].trim_ascii_start();
        }
        left.reverse();
        Ok(Self { site, left })
    }

    /// The next word, which is empty at the end.
    pub fn peek(&self) -> &'t str {
        self.left.last().copied().unwrap_or(&self.site.text[self.site.text.len()..])
    }

    /// Where the next word stands.
    pub fn here(&self) -> Span {
        self.site.span(self.peek())
    }

    pub fn upcoming(&self) -> impl Iterator<Item = &'t str> {
        self.left.iter().rev().copied()
    }

    pub fn take(&mut self) -> &'t str {
        let word = self.peek();
        self.left.pop();
        word
    }

    pub fn take_any(&mut self, choices: &[&str]) -> Option<&'t str> {
        choices.contains(&self.peek()).then(|| self.take())
    }

    pub fn expect(&mut self, word: &str) -> Result<&'t str, ReadError> {
        self.take_any(&[word]).ok_or_else(|| self.unexpected(&format!("`{word}`")))
    }

    pub fn name(&mut self) -> Result<&'t str, ReadError> {
        if is_name(self.peek()) { Ok(self.take()) } else { Err(self.unexpected("a name")) }
    }

    pub fn finish(&self) -> Result<(), ReadError> {
        if self.left.is_empty() { Ok(()) } else { Err(self.unexpected("an operator or the end")) }
    }

    pub fn unexpected(&self, expected: &str) -> ReadError {
        let message = match self.peek() {
            "" => format!("expected {expected}, but the expression ends"),
            found => format!("expected {expected}, found `{found}`"),
        };
        self.site.error(self.here(), ErrorKind::Syntax, &message)
    }
}

pub(super) fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

pub(super) fn is_literal(word: &str) -> bool {
    word.strip_prefix('.').unwrap_or(word).starts_with(|first: char| first.is_ascii_digit())
}

fn word_length(text: &str) -> Option<usize> {
    let name_length = |text: &str| {
        text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count()
    };
    if is_name(text) {
        Some(name_length(text))
    } else if is_literal(text) {
        Some(literal_length(text))
    } else if let Some(place) = text.strip_prefix('#') {
        Some(1 + name_length(place))
    } else if let Some(quoted) = text.strip_prefix('"') {
        let end = quoted.find(|c: char| c == '"' || c == '\\' || c.is_control())?;
        quoted[end..].starts_with('"').then_some(end + 2)
    } else if text.starts_with("!in") && name_length(&text[1..]) == 2 {
        Some(3)
    } else {
        SYMBOLS.iter().find(|&symbol| text.starts_with(symbol)).map(|symbol| symbol.len())
    }
}

/// A point needs digits after it, so `1..3` is three words. Only a fraction has an exponent.
fn literal_length(text: &str) -> usize {
    let digits_from =
        |start: usize| start + text[start..].bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits_from(0);
    if !text[whole..].starts_with('.') || digits_from(whole + 1) == whole + 1 {
        return whole;
    }
    let fraction = digits_from(whole + 1);
    let Some(signed) = text[fraction..].strip_prefix(['e', 'E']) else { return fraction };
    let exponent = text.len() - signed.strip_prefix(['+', '-']).unwrap_or(signed).len();
    if digits_from(exponent) > exponent { digits_from(exponent) } else { fraction }
}
