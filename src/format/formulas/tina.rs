//! The languages of TINA's `selt` and `muse`. Everything goes in brackets, with spaces between symbols.
//!
//! Our names have only letters, digits, `_` and `'`, so they must not go in braces.

use std::borrow::Cow;

use super::notation::{Heading, List, ListKind, Notation, Position};
use crate::format::quoting::one_line;
use crate::formula::Operator;

/// `muse` has no CTL of its own. In a dead state these mean what the contest wants.
const CTL: &str = r"op EX f = <T> f;
op AX f = [T] f;
op EF f = min x | f \/ <T> x;
op AG f = max x | f /\ [T] x;
op AF f = min x | f \/ (<T> T /\ [T] x);
op EG f = max x | f /\ ([T] F \/ <T> x);
op EU f g = min x | g \/ (f /\ <T> x);
op AU f g = min x | g \/ (f /\ <T> T /\ [T] x);
";

const SUM: List = List { open: "(", before: "S.", after: "", separator: " + ", close: ")" };

#[derive(PartialEq)]
pub(super) enum Tina {
    Selt,
    Muse,
}

impl Notation for Tina {
    fn frame(&self) -> [&'static str; 2] {
        [if *self == Self::Muse { CTL } else { "" }, ""]
    }

    /// The rest of a line after `;` would be skipped.
    fn around(&self, Heading { id, is_negated, .. }: Heading<'_>) -> [String; 2] {
        let id = one_line(id).replace('"', "%22").replace('\\', "%5C");
        let [holds, fails] = if is_negated { ["FALSE", "TRUE"] } else { ["TRUE", "FALSE"] };
        ["assert (".to_owned(), format!(") \"{id} {holds}\" \"{id} {fails}\";\n")]
    }

    fn operator(&self, operator: &Operator, position: Position) -> Cow<'static, str> {
        let infix = |symbol| ["(", symbol, ")"];
        let [open, next, close] = match (operator.name, self) {
            ("all-paths", _) => ["(A", "", ")"],
            ("exists-path", _) => ["(E", "", ")"],
            ("globally", Self::Muse) => ["G (", "", ")"],
            ("finally", Self::Muse) => ["F (", "", ")"],
            ("next", Self::Muse) => ["X (", "", ")"],
            ("until", Self::Muse) => ["U (", ") (", ")"],
            ("globally", Self::Selt) => ["([] (", "", "))"],
            ("finally", Self::Selt) => ["(<> (", "", "))"],
            ("next", Self::Selt) => ["(() (", "", "))"],
            ("until", Self::Selt) => infix(" U "),
            ("negation", _) => ["(- (", "", "))"],
            ("conjunction", _) => infix(r" /\ "),
            ("disjunction", _) => infix(r" \/ "),
            ("integer-le", _) => infix(" <= "),
            ("integer-sum", _) => infix(" + "),
            ("integer-product", _) => infix(" * "),
            (other, _) => unreachable!("a question is spelled without `{other}`"),
        };
        match position {
            Position::Open => open.into(),
            Position::Next => next.into(),
            Position::Close => close.into(),
        }
    }

    fn deadlock(&self) -> &'static str {
        if *self == Self::Muse { "([T] F)" } else { "L.dead" }
    }

    fn list(&self, kind: ListKind) -> List {
        match kind {
            ListKind::Tokens | ListKind::Bound => SUM,
            ListKind::Fireable => {
                List { open: "(<(", before: "E.", after: "", separator: r" \/ ", close: ")> T)" }
            }
        }
    }
}
