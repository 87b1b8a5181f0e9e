//! How a checker's language spells the pieces of a formula.

use std::borrow::Cow;

use crate::formula::Operator;

pub(super) trait Notation: Sync {
    /// What the file starts and ends with.
    fn frame(&self) -> [&'static str; 2] {
        ["", ""]
    }

    /// What comes before and after one formula.
    fn around(&self, heading: Heading<'_>) -> [String; 2];

    fn operator(&self, operator: &Operator, position: Position) -> Cow<'static, str>;

    fn deadlock(&self) -> &'static str;

    fn integer(&self, value: i128) -> String {
        value.to_string()
    }

    fn list(&self, kind: ListKind) -> List;

    /// That the spare transition with this name is fireable.
    fn never(&self, name: &str) -> String {
        let List { open, before, after, close, .. } = self.list(ListKind::Fireable);
        [open, before, name, after, close].concat()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Heading<'p> {
    pub id: &'p str,
    pub description: Option<&'p str>,
    /// The formula is the opposite of the property.
    pub is_negated: bool,
}

/// Before the first operand, between two, or after the last.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Open,
    Next,
    Close,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ListKind {
    Tokens,
    Bound,
    Fireable,
}

/// A list of names.
#[derive(Clone, Copy)]
pub(super) struct List {
    pub open: &'static str,
    /// Around each name.
    pub before: &'static str,
    pub after: &'static str,
    pub separator: &'static str,
    pub close: &'static str,
}
