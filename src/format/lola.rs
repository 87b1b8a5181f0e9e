//! LoLA's net format.

use super::{Arc, Document, Format, Line, Naming};

/// The format of the model checker LoLA, with places `p0`, `p1`, ...
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Lola {
    /// Whether to add an empty place after the others, for a formula that needs one.
    pub(crate) spare_place: bool,
}

impl Format for Lola {
    fn naming(&self) -> Naming {
        Naming::Numbered("p")
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let (net, unfolding) = (document.net(), document.unfolding());
        // LoLA reads no net without a place or without a transition. Such a net gets an empty
        // place, and if need be a transition that waits on it for ever.
        let (places, has_transition) = (unfolding.place_count(), unfolding.transition_count() > 0);
        document.text("PLACE ");
        document.separated(", ", |list| {
            list.places(unfolding.coloured_places(), |line, place, _| _ = line.place(place))
        });
        if places == 0 || !has_transition || self.spare_place {
            document.text(format!("{}p{places}", if places == 0 { "" } else { ", " }));
        }
        document.text(";\nMARKING ");
        document.separated(", ", |list| {
            list.marked_places(unfolding.coloured_places(), |line, place, tokens| {
                _ = line.place(place).text(": ").number(tokens)
            });
        });
        document.text(";\n");
        if !has_transition {
            document.text(format!("TRANSITION t0\n  CONSUME p{places}: 1;\n  PRODUCE;\n"));
        }
        document.transitions(net.transitions(), |line, transition| {
            line.text("TRANSITION ").transition(transition.name()).text("\n  CONSUME");
            arcs(line, transition.inputs());
            line.text(";\n  PRODUCE");
            arcs(line, transition.outputs());
            line.text(";\n");
        });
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
