//! LoLA's syntax: on each line an id, a tab and a formula.

use std::borrow::Cow;

use super::notation::{Heading, List, ListKind, Notation, Position};
use crate::format::quoting::one_line;
use crate::formula::Operator;

pub(super) struct Lola;

impl Notation for Lola {
    fn around(&self, heading: Heading<'_>) -> [String; 2] {
        [format!("{}\t", one_line(heading.id)), "\n".to_owned()]
    }

    /// Everything that is made of parts goes in brackets, so no precedence matters.
    fn operator(&self, operator: &Operator, position: Position) -> Cow<'static, str> {
        match position {
            Position::Open if operator.is_unary() => [operator.symbol, " ("].concat().into(),
            Position::Open => "(".into(),
            Position::Next => [" ", operator.symbol, " "].concat().into(),
            Position::Close => ")".into(),
        }
    }

    fn deadlock(&self) -> &'static str {
        "DEADLOCK"
    }

    fn never(&self, name: &str) -> String {
        format!("FIREABLE({name})")
    }

    fn list(&self, kind: ListKind) -> List {
        let sum = List { open: "(", before: "", after: "", separator: " + ", close: ")" };
        match kind {
            ListKind::Tokens => sum,
            ListKind::Bound => List { open: "MAX(", ..sum },
            ListKind::Fireable => {
                List { before: "FIREABLE(", after: ")", separator: " OR ", ..sum }
            }
        }
    }
}
