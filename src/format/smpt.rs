//! A TINA net with the table from coloured to P/T nodes that the model checker SMPT reads.

use super::tina::{self, one_word};
use super::{Document, Format, Naming};
use crate::analysis::untouched;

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
        // SMPT must meet every place of the table. Where the idle ones are not known, all are declared.
        for (origin, idle) in net.places().zip(untouched::colours(unfolding)) {
            let Some(idle) = idle else {
                document.places([origin], tina::place);
                continue;
            };
            document.some_places([(origin, idle.clone())], |line, place, _| {
                line.text("# inv ").place(place).text(" == 0\n");
            });
            document.some_places([(origin, idle)], tina::place);
            document.marked_places([origin], tina::place);
        }
        tina::transitions(document, false);
    }
}
