//! Renew's nets whose tokens are all black.

use super::{Counts, Flavour, refusal, type_of, typed_role};
use crate::read::arcs::Role;
use crate::read::draft::LeftOut;
use crate::read::labels::text_of;
use crate::source::ReadError;
use crate::xml::Element;

const EDITOR: &str = "Renew";
const REFERENCE_NET: &str = "RefNet";
const BLACK: &str = "[]";
/// What runs code, or joins the firing to one in another net.
const INSCRIPTIONS: [&str; 6] = ["guard", "uplink", "downlink", "action", "create", "expression"];

pub(super) struct Renew;

impl Flavour for Renew {
    fn editor(&self) -> Option<&'static str> {
        Some(EDITOR)
    }

    /// It gives every arc a type, so a net whose first arc has none is not looked through.
    fn recognises(&self, net: Element<'_>) -> bool {
        let arcs = net.descendants().filter(|element| element.name() == "arc");
        let mut types = arcs.map_while(|arc| text_of(arc, "type").ok()?);
        type_of(net) == REFERENCE_NET
            || types.any(|word| matches!(word, "ordinary" | "both" | "clear"))
    }

    fn labels(&self, parent: &str) -> &'static [&'static str] {
        match parent {
            "transition" => &INSCRIPTIONS,
            "arc" => &["type"],
            _ => &[],
        }
    }

    fn review(&self, element: Element<'_>) -> Result<Option<LeftOut>, ReadError> {
        match element.children().find(|label| INSCRIPTIONS.contains(&label.name())) {
            Some(label) => Err(refusal(EDITOR, label, &format!("`{}` inscriptions", label.name()))),
            None => Ok(None),
        }
    }

    fn classes<'t>(&self, net: Element<'t>) -> Result<Option<Vec<&'t str>>, ReadError> {
        Ok((type_of(net) == REFERENCE_NET).then(Vec::new))
    }

    /// In a reference net, `[];[]` is two tokens, and `3` is a value.
    fn tokens<'t>(&self, node: Element<'t>) -> Result<Counts<'t>, ReadError> {
        let is_arc = node.name() != "place";
        let text = text_of(node, if is_arc { "inscription" } else { "initialMarking" })?;
        let tokens =
            text.unwrap_or_default().split(';').map(str::trim).filter(|token| !token.is_empty());
        match tokens.clone().find(|token| token.replace(' ', "") != BLACK) {
            Some(value) => Err(refusal(EDITOR, node, &format!("values, such as `{value}`,"))),
            None => Ok(vec![(BLACK, tokens.count().max(is_arc.into()) as i64)]),
        }
    }

    fn role(&self, arc: Element<'_>) -> Result<Option<Role>, ReadError> {
        typed_role(
            EDITOR,
            arc,
            &[("ordinary", Role::Normal), ("both", Role::Both), ("test", Role::Both)],
        )
    }
}
