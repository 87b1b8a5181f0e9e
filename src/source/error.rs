//! Errors that point into a file.

use std::fmt;

/// Why a file was refused, and where in it.
#[derive(Clone, Debug)]
pub struct ReadError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    file: String,
    message: String,
    location: Option<Location>,
    further: Vec<ReadError>,
}

/// The kinds of [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be read.
    Io,
    /// The bytes are not well-formed XML, or an expression in them cannot be parsed.
    Syntax,
    /// An element or attribute is unknown, or means something that is not supported.
    Unsupported,
    /// An id refers to nothing.
    UnknownId,
    /// The parts do not fit together: a type error, a missing attribute, an id used twice.
    Invalid,
    /// One of the limits in the manual is exceeded.
    Limit,
}

/// A position in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// A short piece of the line.
    pub excerpt: String,
    /// How many characters of the excerpt come before the position.
    caret: usize,
}

impl Location {
    pub(crate) fn new(text: &str, offset: usize) -> Self {
        const BEFORE: usize = 30;
        const AFTER: usize = 60;
        let offset = (0..=offset).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let (past, ahead) = text.split_at(offset);
        let before = past.rsplit(['\n', '\r']).next().unwrap_or("");
        let after = ahead.split(['\n', '\r']).next().unwrap_or("");
        let shown = before.trim_start();
        let (head, shown) = match shown.char_indices().nth_back(BEFORE) {
            Some((start, _)) => ("...", &shown[start..]),
            None => ("", shown),
        };
        let tail = if after.chars().nth(AFTER).is_some() { "..." } else { "" };
        let after: String = after.chars().take(AFTER).collect();
        Self {
            line: past.matches(['\n', '\r']).count() - past.matches("\r\n").count() + 1,
            column: before.chars().count() + 1,
            excerpt: printable(&format!("{head}{shown}{after}{tail}")),
            caret: head.len() + shown.chars().count(),
        }
    }
}

/// Keeps a file's control characters away from the terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

impl ReadError {
    pub(super) fn new(
        kind: ErrorKind,
        file: &str,
        message: &str,
        location: Option<Location>,
    ) -> Self {
        let message = printable(&crate::hlnet::cut_short(message, 600));
        Self(Box::new(Details {
            kind,
            file: file.to_owned(),
            message,
            location,
            further: Vec::new(),
        }))
    }

    pub(crate) fn followed_by(mut self, further: Vec<Self>) -> Self {
        self.0.further = further;
        self
    }

    /// The other errors that were found in the same file. They are displayed after this one.
    pub fn further(&self) -> &[Self] {
        &self.0.further
    }

    /// What kind of problem it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The path of the file, or the name that was given to the input.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// What is wrong, and in which node.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is, unless it concerns the whole file.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, message) = (printable(self.file()), self.message());
        match self.location() {
            None => write!(f, "{file}: {message}"),
            Some(Location { line, column, excerpt, caret }) => {
                write!(f, "{file}:{line}:{column}: {message}\n  | {excerpt}\n  | {:caret$}^", "")
            }
        }?;
        self.further().iter().try_for_each(|error| write!(f, "\nerror: {error}"))
    }
}

impl std::error::Error for ReadError {}
