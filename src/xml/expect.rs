//! Asks an element for what it should have, and words the error when it does not.

use super::Element;
use crate::source::{ErrorKind, ReadError, no_such};

impl<'t> Element<'t> {
    pub fn required(self, name: &str) -> Result<&'t str, ReadError> {
        let missing = || self.invalid(&format!("`<{}>` needs the attribute `{name}`", self.name()));
        self.attribute(name).filter(|value| !value.is_empty()).ok_or_else(missing)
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

    /// The value of an attribute that must be a number, and not negative.
    pub fn natural(self, attribute: &str) -> Result<u64, ReadError> {
        let number = self.integer(self.required(attribute)?)?;
        number.try_into().map_err(|_| self.invalid(&format!("`{attribute}` cannot be {number}")))
    }

    /// An error at this element, which also names the node or declaration around it.
    pub fn error(self, kind: ErrorKind, message: &str) -> ReadError {
        match self.ancestors().find_map(Self::description) {
            Some(node) => self.point_at(kind, &format!("{node}: {message}")),
            None => self.point_at(kind, message),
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
        let id = self.attribute("id").or_else(id_child).map(|id| format!(" `{id}`"));
        match (self.name(), self.attribute("source"), self.attribute("target")) {
            ("net" | "page", ..) => None,
            (name, Some(source), Some(target)) => {
                Some(format!("{name}{} from `{source}` to `{target}`", id.unwrap_or_default()))
            }
            (name, ..) => Some(format!("{name}{}", id?)),
        }
    }
}

fn is_of_xml(attribute: &str) -> bool {
    attribute == "xmlns" || matches!(attribute.split_once(':'), Some(("xmlns" | "xml" | "xsi", _)))
}
