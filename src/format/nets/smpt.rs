//! A TINA net with the table from coloured to P/T nodes that the model checker SMPT reads.

use super::{Limits, tina};
use crate::format::quoting::one_word;
use crate::format::{Document, Format, FormatError, Naming, Spares};
use crate::unfold::Unfolding;

/// The net that SMPT asks for, with places `p0`, `p1`, ...
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Smpt;

impl Format for Smpt {
    fn naming(&self) -> Naming {
        Naming::Numbered("p")
    }

    fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        Limits::TINA.admit(unfolding)
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let (net, unfolding) = (document.net(), document.unfolding());
        // SMPT builds a sum or a disjunction from each row, and gets an empty one wrong.
        let for_places =
            unfolding.drawn_places().map(|place| Spares::for_places(&[place], unfolding));
        let for_transitions = net.transitions().map(|id| Spares::for_transitions(&[id], unfolding));
        let spares = for_places.chain(for_transitions).fold(document.spares(), Spares::max);
        let spare_place = document.names().spare_place.clone();
        tina::begin(document, &one_word(net.name()), spares);
        for origin in unfolding.drawn_places() {
            document.text(format!("# pl {}", one_word(&net[origin].id)));
            document.places([origin], |line, place, _| _ = line.text(" ").place(place));
            if unfolding.places_of(origin).is_empty() {
                document.text(format!(" {spare_place}"));
            }
            document.text("\n");
        }
        for origin in net.transitions() {
            document.text(format!("# tr {}", one_word(&net[origin].id)));
            document.transition_names([origin], |line, name| _ = line.text(" ").transition(name));
            if unfolding.transitions_of(origin).is_empty() {
                document.text(format!(" {}", document.names().spare_transition));
            }
            document.text("\n");
        }
        tina::all_places(
            document,
            Some(|line, place, _| _ = line.text("# inv ").place(place).text(" == 0\n")),
        );
        tina::transitions(document, false);
        if spares == Spares::Place {
            document.text(format!("# inv {spare_place} == 0\n"));
        }
        tina::spare_nodes(document, spares);
    }
}
