//! P/T PNML with the contest's section on nested units.

use std::ops::ControlFlow::{Break, Continue};

use super::{Document, Format, Naming, Pnml};
use crate::analysis::units::Units;

pub(crate) struct Nupn {
    pub pnml: Pnml,
    pub units: Units,
    pub arcs: u128,
}

impl Format for Nupn {
    fn naming(&self) -> Naming {
        self.pnml.naming()
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        self.pnml.lay_out_with(document, |document| self.section(document));
    }
}

impl Nupn {
    /// The root `u0` has no place, and every other unit is directly below it.
    fn section<'a>(&'a self, document: &mut Document<'a>) {
        const END_OF_UNIT: &str = "</places><subunits/></unit>\n";
        let unfolding = document.unfolding();
        let (places, transitions) = (unfolding.place_count(), unfolding.transition_count());
        let (arcs, units) = (self.arcs, self.units.count + 1);
        document.text(format!(
            r#"<toolspecific tool="nupn" version="1.1">
<size places="{places}" transitions="{transitions}" arcs="{arcs}"/>
<structure units="{units}" root="u0" safe="true">
<unit id="u0"><places/><subunits>u1"#
        ));
        document.generated(move |names, out| {
            (2..units).try_for_each(|unit| write!(out, " u{unit}"))?;
            out.write_all(b"</subunits></unit>\n")?;
            let mut current = 0;
            let outcome = self.units.for_each(unfolding, &mut |unit, place, colour| {
                let name = names.place(place, colour);
                let written = match std::mem::replace(&mut current, unit) {
                    same if same == unit => write!(out, " {name}"),
                    0 => write!(out, "<unit id=\"u{unit}\"><places>{name}"),
                    _ => write!(out, "{END_OF_UNIT}<unit id=\"u{unit}\"><places>{name}"),
                };
                written.map_or_else(Break, Continue)
            });
            outcome.break_value().map_or(Ok(()), Err)
        });
        document.text(format!("{END_OF_UNIT}</structure>\n</toolspecific>\n"));
    }
}
