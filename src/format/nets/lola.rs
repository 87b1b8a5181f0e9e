//! LoLA's net format.

use super::Limits;
use crate::format::{Arc, Document, Format, FormatError, Line, Naming, Spares};

use crate::unfold::Unfolding;

/// The format of the model checker LoLA, with places `p0`, `p1`, ...
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Lola {}

impl Format for Lola {
    fn naming(&self) -> Naming {
        Naming::Numbered("p")
    }

    fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        Limits::LOLA.admit(unfolding)
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let (net, unfolding) = (document.net(), document.unfolding());
        // LoLA reads no net without a place or without a transition.
        let spares = match (unfolding.place_count(), unfolding.transition_count()) {
            (_, 0) => Spares::PlaceAndTransition,
            (0, _) => document.spares().max(Spares::Place),
            _ => document.spares(),
        };
        let spare_place = document.names().spare_place.clone();
        document.text("PLACE ");
        document.separated(", ", |list| {
            list.places(unfolding.coloured_places(), |line, place, _| _ = line.place(place))
        });
        if spares.has_place() {
            let separator = if unfolding.place_count() == 0 { "" } else { ", " };
            document.text(format!("{separator}{spare_place}"));
        }
        document.text(";\nMARKING ");
        document.separated(", ", |list| {
            list.marked_places(unfolding.coloured_places(), |line, place, tokens| {
                _ = line.place(place).text(": ").number(tokens)
            });
        });
        document.text(";\n");

        document.transitions(net.transitions(), |line, transition| {
            line.text("TRANSITION ").transition(transition.name()).text("\n  CONSUME");
            arcs(line, transition.inputs());
            line.text(";\n  PRODUCE");
            arcs(line, transition.outputs());
            line.text(";\n");
        });
        if spares.has_transition() {
            let name = &document.names().spare_transition;
            document.text(format!("TRANSITION {name}\n  CONSUME {spare_place}: 1;\n  PRODUCE;\n"));
        }
    }
}

fn arcs(line: &mut Line<'_>, arcs: impl Iterator<Item = Arc>) {
    for (index, arc) in arcs.enumerate() {
        if index > 0 {
            line.text(",");
        }
        line.text(" ").place(arc.place()).text(": ").number(arc.weight());
    }
}
