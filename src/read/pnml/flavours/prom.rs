//! ProM and pm4py. Their files do not say who wrote them, so this takes every net that is left.

use super::{Flavour, labelled_role};
use crate::read::arcs::Role;
use crate::read::draft::LeftOut;
use crate::read::pnml::toolspecific::{STOCHASTIC, property, refuse_guard};
use crate::source::ReadError;
use crate::xml::Element;

pub(super) struct Prom;

impl Flavour for Prom {
    fn editor(&self) -> Option<&'static str> {
        None
    }

    /// Final markings say when a run is complete, and variables matter only to guards.
    fn labels(&self, parent: &str) -> &'static [&'static str] {
        match parent {
            "net" => &["finalmarkings", "variables"],
            "place" => &["finalMarking"],
            "transition" => &["readVariable", "writeVariable"],
            "arc" => &["arctype"],
            _ => &[],
        }
    }

    /// An invisible step is one that no event shows.
    fn attributes(&self, parent: &str) -> &'static [&'static str] {
        if parent == "transition" { &["guard", "invisible"] } else { &[] }
    }

    fn review(&self, element: Element<'_>) -> Result<Option<LeftOut>, ReadError> {
        refuse_guard(element, element.attribute("guard").unwrap_or_default()).map(|()| None)
    }

    /// Only an immediate transition has one.
    fn priority<'t>(
        &self,
        transition: Element<'t>,
    ) -> Result<Option<(u32, Element<'t>)>, ReadError> {
        let is_stochastic = |block: &Element<'_>| block.attribute("tool") == Some(STOCHASTIC);
        let find = |key| {
            transition.children().filter(is_stochastic).find_map(|block| property(block, key))
        };
        let is_immediate = find("distributionType")
            .is_some_and(|kind| kind.text().eq_ignore_ascii_case("immediate"));
        let Some(level) = find("priority").filter(|_| is_immediate) else { return Ok(None) };
        let problem = |_| level.invalid("a priority must be a number from 0 to 2^32 - 1");
        Ok(Some((level.text().parse().map_err(problem)?, level)))
    }

    fn role(&self, arc: Element<'_>) -> Result<Option<Role>, ReadError> {
        labelled_role(arc, "arctype", Role::TestsTotal)
    }
}
