//! The contest's XML.

use std::borrow::Cow;

use super::notation::{Heading, List, ListKind, Notation, Position};
use crate::formula::Operator;
use crate::xml::escape;

pub(super) struct Xml;

impl Notation for Xml {
    fn frame(&self) -> [&'static str; 2] {
        [
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<property-set xmlns=\"http://mcc.lip6.fr/\">\n",
            "</property-set>\n",
        ]
    }

    fn around(&self, Heading { id, description, .. }: Heading<'_>) -> [String; 2] {
        let description =
            description.map(|text| format!("<description>{}</description>\n", escape(text)));
        [
            format!(
                "<property>\n<id>{}</id>\n{}<formula>\n",
                escape(id),
                description.unwrap_or_default()
            ),
            "</formula>\n</property>\n".to_owned(),
        ]
    }

    fn operator(&self, operator: &Operator, position: Position) -> Cow<'static, str> {
        let name = operator.name;
        match (position, operator.wrappers()) {
            (Position::Open, None) => ["<", name, ">\n"].concat().into(),
            (Position::Next, None) => "".into(),
            (Position::Close, None) => ["</", name, ">\n"].concat().into(),
            (Position::Open, Some([first, _])) => format!("<{name}>\n<{first}>\n").into(),
            (Position::Next, Some([first, second])) => format!("</{first}>\n<{second}>\n").into(),
            (Position::Close, Some([_, second])) => format!("</{second}>\n</{name}>\n").into(),
        }
    }

    fn deadlock(&self) -> &'static str {
        "<deadlock/>\n"
    }

    fn integer(&self, value: i128) -> String {
        format!("<integer-constant>{value}</integer-constant>\n")
    }

    fn list(&self, kind: ListKind) -> List {
        let places = |open, close| List {
            open,
            before: "<place>",
            after: "</place>\n",
            separator: "",
            close,
        };
        match kind {
            ListKind::Tokens => places("<tokens-count>\n", "</tokens-count>\n"),
            ListKind::Bound => places("<place-bound>\n", "</place-bound>\n"),
            ListKind::Fireable => List {
                before: "<transition>",
                after: "</transition>\n",
                ..places("<is-fireable>\n", "</is-fireable>\n")
            },
        }
    }
}
