//! A TINA net with the table from coloured to P/T nodes that the model checker SMPT reads.

use super::quoting::one_word;
use super::{Document, Format, Naming, tina};

/// The net that SMPT asks for, with places `p0`, `p1`, ...
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Smpt;

impl Format for Smpt {
    fn naming(&self) -> Naming {
        Naming::Numbered("p")
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let (net, unfolding) = (document.net(), document.unfolding());
        document.text(tina::header(
            &one_word(net.name()),
            unfolding.place_count(),
            unfolding.transition_count(),
        ));
        for origin in unfolding.coloured_places() {
            document.text(format!("# pl {}", one_word(&net[origin].id)));
            document.places([origin], |line, place, _| _ = line.text(" ").place(place));
            document.text("\n");
        }
        for origin in net.transitions() {
            document.text(format!("# tr {}", one_word(&net[origin].id)));
            document.transition_names([origin], |line, name| _ = line.text(" ").transition(name));
            document.text("\n");
        }
        tina::all_places(
            document,
            Some(|line, place, _| _ = line.text("# inv ").place(place).text(" == 0\n")),
        );
        tina::transitions(document, false);
    }
}
