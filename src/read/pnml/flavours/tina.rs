//! TINA's time Petri nets.

use super::{Flavour, type_of, typed_role};
use crate::read::arcs::Role;
use crate::source::ReadError;
use crate::xml::Element;

const EDITOR: &str = "TINA";

pub(super) struct Tina;

impl Flavour for Tina {
    fn editor(&self) -> Option<&'static str> {
        Some(EDITOR)
    }

    fn recognises(&self, net: Element<'_>) -> bool {
        type_of(net).contains("laas.fr/tina")
    }

    fn labels(&self, parent: &str) -> &'static [&'static str] {
        match parent {
            "transition" => &["label", "delay"],
            "arc" => &["type"],
            _ => &["label"],
        }
    }

    fn delay<'t>(&self, element: Element<'t>) -> Result<Option<Element<'t>>, ReadError> {
        let Some(delay) = element.child("delay")? else { return Ok(None) };
        delay.allow(&["interval", "graphics"])?;
        let interval = delay.required_child("interval")?;
        let is_any_time = interval.attribute("closure") == Some("closed-open")
            && interval.children().map(Element::text).eq(["0", "infty"]);
        Ok((!is_any_time).then_some(delay))
    }

    fn role(&self, arc: Element<'_>) -> Result<Option<Role>, ReadError> {
        typed_role(
            EDITOR,
            arc,
            &[("normal", Role::Normal), ("inhibitor", Role::TestsTotal), ("test", Role::Needs)],
        )
    }
}
