//! A position in a text, for the readers of P/T nets.

use crate::hlnet::cut_short;
use crate::source::{ErrorKind, ReadError, Source};

#[derive(Clone)]
pub(super) struct Scanner<'t> {
    pub source: &'t Source,
    pub rest: &'t str,
}

impl<'t> Scanner<'t> {
    pub fn new(source: &'t Source) -> Self {
        Self { source, rest: source.text() }
    }

    pub fn offset(&self) -> usize {
        self.source.span(self.rest).start as usize
    }

    pub fn take(&mut self, bytes: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        self.take(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()))
    }

    pub fn skip_blanks(&mut self) -> &'t str {
        self.take_while(|c| c.is_whitespace() || c == '\u{feff}')
    }

    pub fn take_line(&mut self) -> &'t str {
        self.take_while(|c| c != '\n' && c != '\r')
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    pub fn error(&self, kind: ErrorKind, message: &str) -> ReadError {
        self.source.error(self.offset(), kind, message)
    }

    pub fn expected(&self, what: &str) -> ReadError {
        let found = match self.rest.split_whitespace().next() {
            Some(word) => format!("found `{}`", cut_short(word, 30)),
            None => "but there is no more".to_owned(),
        };
        self.error(ErrorKind::Syntax, &format!("expected {what}, {found}"))
    }

    /// Digits, which may end in one of `suffixes`. Each of those is a thousand times the one before.
    pub fn number(&mut self, suffixes: &str) -> Result<i64, ReadError> {
        let start = self.clone();
        let digits = self.take_while(|c| c.is_ascii_digit());
        if digits.is_empty() {
            return Err(self.expected("a number"));
        }
        let power = suffixes.find(|suffix| self.rest.starts_with(suffix)).map_or(0, |at| at + 1);
        self.take(power.min(1));
        if self.rest.starts_with(|c: char| c.is_alphanumeric() || c == '_' || c == '.') {
            return Err(start.expected("a whole number"));
        }
        let value =
            digits.parse::<i64>().ok().and_then(|it| it.checked_mul(1000i64.pow(power as u32)));
        value.ok_or_else(|| {
            start.error(ErrorKind::Limit, "this number is past the limit of 2^63 - 1")
        })
    }
}
