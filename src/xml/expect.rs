//! Asks an element for what it should have, and words the error when it does not.

use super::Element;
use crate::hlnet::{BuildError, Position};
use crate::source::{ErrorKind, ReadError, no_such};

/// Points a builder's error at an element.
pub(crate) trait Located<T> {
    fn at(self, element: Element<'_>) -> Result<T, ReadError>;
}

impl<T> Located<T> for Result<T, BuildError> {
    fn at(self, element: Element<'_>) -> Result<T, ReadError> {
        self.map_err(|error| {
            let is_limit = matches!(error, BuildError::Limit(_));
            let kind = if is_limit { ErrorKind::Limit } else { ErrorKind::Invalid };
            element.error(kind, &error.to_string())
        })
    }
}

impl<'t> Element<'t> {
    pub fn required(self, name: &str) -> Result<&'t str, ReadError> {
        match self.attribute(name) {
            Some("") => {
                Err(self
                    .invalid(&format!("the attribute `{name}` of `<{}>` is empty", self.name())))
            }
            Some(value) => Ok(value),
            None => Err(self.invalid(&format!("`<{}>` needs the attribute `{name}`", self.name()))),
        }
    }

    /// The child with this name, of which there must be at most one.
    pub fn child(self, name: &str) -> Result<Option<Self>, ReadError> {
        let mut named = self.children().filter(|child| child.name() == name);
        match (named.next(), named.next()) {
            (_, Some(second)) => {
                Err(second.invalid(&format!("a second `<{name}>` is not supported")))
            }
            (first, None) => Ok(first),
        }
    }

    pub fn required_child(self, name: &str) -> Result<Self, ReadError> {
        let missing = || self.invalid(&format!("`<{}>` needs a `<{name}>`", self.name()));
        self.child(name)?.ok_or_else(missing)
    }

    pub fn only_child(self) -> Result<Self, ReadError> {
        let mut children = self.children();
        match (children.next(), children.next()) {
            (Some(only), None) => Ok(only),
            _ => Err(self.invalid(&format!("`<{}>` must hold exactly one element", self.name()))),
        }
    }

    /// Refuses every child whose name is not listed.
    pub fn allow(self, names: &[&str]) -> Result<(), ReadError> {
        match self.children().find(|child| !names.contains(&child.name())) {
            Some(stranger) => Err(stranger.unsupported()),
            None => Ok(()),
        }
    }

    /// The attributes, but for those with which XML itself describes the file.
    pub fn own_attributes(self) -> impl Iterator<Item = (&'t str, &'t str)> {
        self.attributes().filter(|(name, _)| !is_of_xml(name))
    }

    /// Refuses every attribute whose name is not listed.
    pub fn allow_attributes(self, names: &[&str]) -> Result<(), ReadError> {
        match self.own_attributes().find(|(name, _)| !names.contains(name)) {
            Some((name, value)) => Err(self.unsupported_attribute(name, value)),
            None => Ok(()),
        }
    }

    pub fn unsupported_attribute(self, name: &str, value: &str) -> ReadError {
        let element = self.name();
        let message =
            format!("the attribute `{name}` of `<{element}>` is not supported: it is `{value}`");
        self.error(ErrorKind::Unsupported, &message)
    }

    /// The text of an element that must hold nothing else.
    pub fn only_text(self) -> Result<&'t str, ReadError> {
        self.allow(&[]).map(|()| self.text())
    }

    pub fn integer(self, text: &str) -> Result<i64, ReadError> {
        use std::num::IntErrorKind::{NegOverflow, PosOverflow};
        text.parse().map_err(|error: std::num::ParseIntError| match error.kind() {
            PosOverflow | NegOverflow => {
                self.error(ErrorKind::Limit, &format!("{text} is past the limit of 2^63 - 1"))
            }
            _ => self.invalid(&format!("expected an integer, found `{text}`")),
        })
    }

    /// The coordinates in these attributes. Graphics carry no meaning, so faulty ones are no error.
    pub fn position(self, x: &str, y: &str) -> Option<Position> {
        let coordinate =
            |axis| self.attribute(axis)?.parse().ok().filter(|at: &f32| at.abs() < 1e9);
        Some([coordinate(x)?, coordinate(y)?])
    }

    /// The value of an attribute that must be a number, and not negative.
    pub fn natural(self, attribute: &str) -> Result<u64, ReadError> {
        let number = self.integer(self.required(attribute)?)?;
        number.try_into().map_err(|_| self.invalid(&format!("`{attribute}` cannot be {number}")))
    }

    /// An error at this element, which also names the node or declaration around it.
    pub fn error(self, kind: ErrorKind, message: &str) -> ReadError {
        self.point_at(kind, &self.with_node(message))
    }

    /// Like [`Self::error`], but at the byte `offset` of an attribute's value.
    pub fn error_in(
        self,
        attribute: &str,
        offset: usize,
        kind: ErrorKind,
        message: &str,
    ) -> ReadError {
        let Some(start) = self.value_start(attribute) else { return self.error(kind, message) };
        let source = self.source();
        let rest = skip_value(source.text()[start..].trim_ascii_start(), offset);
        source.error(source.text().len() - rest.len(), kind, &self.with_node(message))
    }

    fn with_node(self, message: &str) -> String {
        match self.ancestors().find_map(Self::description) {
            Some(node) => format!("{node}: {message}"),
            None => message.to_owned(),
        }
    }

    pub fn invalid(self, message: &str) -> ReadError {
        self.error(ErrorKind::Invalid, message)
    }

    pub fn unsupported(self) -> ReadError {
        let parent = self.ancestors().nth(1).map(|parent| format!(" in `<{}>`", parent.name()));
        let message = format!("`<{}>` is not supported{}", self.name(), parent.unwrap_or_default());
        self.error(ErrorKind::Unsupported, &message)
    }

    /// Says that there is no `what` called `id`, and suggests the nearest of the `known` ones.
    pub fn unknown<'k>(
        self,
        what: &str,
        id: &str,
        known: impl Iterator<Item = &'k str>,
    ) -> ReadError {
        self.error(ErrorKind::UnknownId, &no_such(what, id, known))
    }

    fn description(self) -> Option<String> {
        let id_child = || self.children().find(|child| child.name() == "id").map(Self::text);
        let id = self
            .attribute("id")
            .or_else(id_child)
            .or(self.attribute("name"))
            .map(|id| format!(" `{id}`"));
        let end = |ours, greatspns| self.attribute(ours).or(self.attribute(greatspns));
        match (self.name(), end("source", "tail"), end("target", "head")) {
            ("net" | "page" | "project" | "gspn" | "colortype", ..) => None,
            (name, Some(source), Some(target)) => {
                Some(format!("{name}{} from `{source}` to `{target}`", id.unwrap_or_default()))
            }
            (name, ..) => Some(format!("{name}{}", id?)),
        }
    }
}

/// What follows the part of `written` that stands for `length` bytes. A reference counts for one.
fn skip_value(mut written: &str, length: usize) -> &str {
    let mut skipped = 0;
    while let Some(next) = written.chars().next().filter(|_| skipped < length) {
        let width = match next {
            '&' => written.find(';').map_or(1, |end| end + 1),
            '\r' if written.starts_with("\r\n") => 2,
            other => other.len_utf8(),
        };
        (written, skipped) = (&written[width..], skipped + next.len_utf8());
    }
    written
}

fn is_of_xml(attribute: &str) -> bool {
    attribute == "xmlns" || matches!(attribute.split_once(':'), Some(("xmlns" | "xml" | "xsi", _)))
}
