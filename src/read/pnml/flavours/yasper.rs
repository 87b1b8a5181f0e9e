//! Yasper, and the many tools that borrow the type of its nets.

use super::{Flavour, refusal, type_of, typed_role};
use crate::read::arcs::Role;
use crate::read::draft::LeftOut;
use crate::read::labels::text_of;
use crate::source::ReadError;
use crate::xml::Element;

const EDITOR: &str = "Yasper";

pub(super) struct Yasper;

impl Flavour for Yasper {
    fn editor(&self) -> Option<&'static str> {
        Some(EDITOR)
    }

    fn recognises(&self, net: Element<'_>) -> bool {
        type_of(net).contains("yasper.org")
    }

    fn labels(&self, parent: &str) -> &'static [&'static str] {
        match parent {
            "place" | "transition" | "arc" => &["description", "type"],
            _ => &["description"],
        }
    }

    fn review(&self, element: Element<'_>) -> Result<Option<LeftOut>, ReadError> {
        match (element.name(), text_of(element, "type")?) {
            (_, None) | ("transition", Some("AND")) | ("place", Some("channel")) => Ok(None),
            (node, Some(kind)) => Err(refusal(EDITOR, element, &format!("`{kind}` {node}s"))),
        }
    }

    fn role(&self, arc: Element<'_>) -> Result<Option<Role>, ReadError> {
        typed_role(
            EDITOR,
            arc,
            &[("normal", Role::Normal), ("inhibitor", Role::Blocks), ("biflow", Role::Both)],
        )
    }
}
