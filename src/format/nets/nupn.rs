//! P/T PNML with the contest's section on nested units.

use std::ops::ControlFlow::{Break, Continue};

use super::pnml::net_id;
use crate::analysis::units::{NotProvedSafe, Units};
use crate::format::{Document, Extensions, Format, FormatError, Naming, Pnml};
use crate::unfold::Unfolding;
use std::io::Write;

/// P/T PNML with the contest's section on units, for one net that is proved safe.
pub struct Nupn<'u> {
    unfolding: &'u Unfolding<'u>,
    pnml: Pnml,
    units: Units,
    arcs: u128,
}

impl Format for Nupn<'_> {
    fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        if !std::ptr::addr_eq(unfolding, self.unfolding) {
            return Err("the units were found for another unfolding".into());
        }
        self.pnml.admit(unfolding)
    }

    fn extensions(&self) -> Extensions {
        self.pnml.extensions()
    }

    fn naming(&self) -> Naming {
        self.pnml.naming()
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        self.pnml.lay_out_with(document, |document| self.section(document));
    }
}

impl<'u> Nupn<'u> {
    /// Finds the units. The result can write only this `unfolding`.
    pub fn new(pnml: Pnml, unfolding: &'u Unfolding<'u>) -> Result<Self, NotProvedSafe> {
        let units = Units::of(unfolding)?;
        let arcs = unfolding.arc_count().map_err(|error| NotProvedSafe(error.to_string()))?;
        Ok(Self { unfolding, pnml, units, arcs })
    }

    /// The root `u0` has no place, and every other unit is directly below it.
    fn section<'a>(&'a self, document: &mut Document<'a>) {
        const END_OF_UNIT: &str = "</places><subunits/></unit>\n";
        let unfolding = document.unfolding();
        let (spares, u) = (document.spares(), unit_prefix(document));
        let places = unfolding.place_count() + u64::from(spares.has_place());
        let transitions = unfolding.transition_count() + u64::from(spares.has_transition());
        let (arcs, units) = (self.arcs + u128::from(spares.has_transition()), self.units.count + 1);
        document.text(format!(
            r#"<toolspecific tool="nupn" version="1.1">
<size places="{places}" transitions="{transitions}" arcs="{arcs}"/>
<structure units="{units}" root="{u}0" safe="true">
<unit id="{u}0"><places/><subunits>{u}1"#
        ));
        document.generated(move |out| {
            let names = out.names;
            (2..units).try_for_each(|unit| write!(out, " {u}{unit}"))?;
            out.write_all(b"</subunits></unit>\n")?;
            let mut current = 0;
            let outcome = self.units.for_each(unfolding, &mut |unit, place, colour| {
                let name = names.place(place, colour);
                let written = match std::mem::replace(&mut current, unit) {
                    same if same == unit => write!(out, " {name}"),
                    0 => write!(out, "<unit id=\"{u}{unit}\"><places>{name}"),
                    _ => write!(out, "{END_OF_UNIT}<unit id=\"{u}{unit}\"><places>{name}"),
                };
                written.map_or_else(Break, Continue)
            });
            outcome.break_value().map_or(Ok(()), Err)
        });
        // A place that is always empty fits in any unit.
        if spares.has_place() {
            document.text(format!(" {}", document.names().spare_place));
        }
        document.text(format!("{END_OF_UNIT}</structure>\n</toolspecific>\n"));
    }
}

/// Units share their ids with the nodes and the net, none of which has a `.` in its own.
fn unit_prefix(document: &Document<'_>) -> &'static str {
    let is_like_a_unit =
        |id: &str| id.strip_prefix('u').is_some_and(|rest| rest.parse::<u64>().is_ok());
    let mut stems = document.names().places.iter().map(|place| &place.stem);
    if stems.any(|stem| is_like_a_unit(stem)) || is_like_a_unit(&net_id(document)) {
        "unit."
    } else {
        "u"
    }
}
