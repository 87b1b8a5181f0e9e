//! What one tool adds to PNML. A new one is a file that implements this, and a row in `FLAVOURS`.

use crate::read::arcs::Role;
use crate::source::ReadError;
use crate::xml::Element;

/// Each default is the standard's, and anything that a flavour does not claim is refused.
pub(super) trait Flavour {
    fn recognises(&self, net: Element<'_>) -> bool;

    /// The labels that it knows in a `net`, `place`, `transition` or `arc`.
    fn labels(&self, _parent: &str) -> &'static [&'static str] {
        &[]
    }

    /// The attributes that it knows on one of those.
    fn attributes(&self, _parent: &str) -> &'static [&'static str] {
        &[]
    }

    /// Refuses what its labels and attributes say that a P/T net cannot do.
    fn check_transition(&self, _transition: Element<'_>) -> Result<(), ReadError> {
        Ok(())
    }

    /// The level of a transition, and the element that says so.
    fn priority<'t>(
        &self,
        _transition: Element<'t>,
    ) -> Result<Option<(u32, Element<'t>)>, ReadError> {
        Ok(None)
    }

    fn role(&self, _arc: Element<'_>) -> Result<Option<Role>, ReadError> {
        Ok(None)
    }
}

/// The role that the label `name` of an arc gives it.
pub(super) fn labelled_role(
    arc: Element<'_>,
    name: &str,
    inhibitor: Role,
) -> Result<Option<Role>, ReadError> {
    let Some(label) = arc.child(name)? else { return Ok(None) };
    let word = label.attribute("value").unwrap_or(label.child("text")?.unwrap_or(label).text());
    Role::named(word, inhibitor, label).map(Some)
}
