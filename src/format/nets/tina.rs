//! TINA's `.net` format.

use super::Limits;
use crate::compiled::Ranked;
use crate::format::quoting::{braced, escaped, one_word};
use crate::format::{Arc, Document, Extensions, Format, FormatError, Line, Naming, Place, Spares};
use crate::unfold::Unfolding;

use crate::analysis::WeightedArc;
use crate::hlnet::{Constants, PlaceId};

/// TINA's textual format. By default, with structured names and labelled transitions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tina {
    /// How nodes are named.
    pub naming: Naming,
    /// Whether a transition is labelled with the id of its coloured transition.
    pub labels: bool,
    /// Whether to declare the places that have neither tokens nor arcs, which formulas may name.
    pub idle_places: bool,
}

impl Default for Tina {
    fn default() -> Self {
        Self { naming: Naming::Structured, labels: true, idle_places: false }
    }
}

impl Format for Tina {
    fn naming(&self) -> Naming {
        self.naming
    }

    fn extensions(&self) -> Extensions {
        Extensions::INHIBITORS_AND_PRIORITIES
    }

    fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        // Spelled names are for people, who can read any number.
        if self.naming == Naming::Spelled { Ok(()) } else { Limits::TINA.admit(unfolding) }
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let (unfolding, spares) = (document.unfolding(), document.spares());
        document.brace_places(is_keyword);
        begin(document, unfolding.net().name(), spares);
        if self.idle_places || document.has_formulas() {
            all_places(document, None);
        } else {
            document.marked_places(unfolding.coloured_places(), place);
        }
        transitions(document, self.labels);
        spare_nodes(document, spares);
        priorities(document);
    }
}

/// Such a name goes in braces. Some readers ignore the case of keywords.
pub(super) fn is_keyword(name: &str) -> bool {
    ["net", "pl", "tr", "pr", "lb", "nt"].iter().any(|keyword| keyword.eq_ignore_ascii_case(name))
}

pub(super) fn begin(document: &mut Document<'_>, name: &str, spares: Spares) {
    let places = document.unfolding().place_count() + u64::from(spares.has_place());
    let transitions = document.unfolding().transition_count() + u64::from(spares.has_transition());
    document.text(header(name, places, transitions));
}

pub(super) fn spare_nodes(document: &mut Document<'_>, spares: Spares) {
    let place = document.names().spare_place.clone();
    if spares.has_place() {
        document.text(format!("pl {place}\n"));
    }
    if spares.has_transition() {
        document.text(format!("tr {} {place} ->\n", document.names().spare_transition));
    }
}

pub(super) fn header(name: &str, places: u64, transitions: u64) -> String {
    format!(
        "# net {} has {places} places and {transitions} transitions\nnet {}\n",
        one_word(name),
        braced(name)
    )
}

/// Declares enough places for a reader to meet them all. `remark` is written for each idle one.
pub(super) fn all_places(
    document: &mut Document<'_>,
    remark: Option<fn(&mut Line<'_>, Place, u64)>,
) {
    for (origin, idle) in document.net().places().zip(document.idle_places().colours) {
        let Some(idle) = idle else {
            document.places([origin], place);
            continue;
        };
        let idle = Ranked::new(idle);
        if let Some(remark) = remark {
            document.some_places([(origin, idle.clone())], remark);
        }
        document.some_places([(origin, idle)], place);
        document.marked_places([origin], place);
    }
}

fn place(line: &mut Line<'_>, place: Place, tokens: u64) {
    line.text("pl ").place(place);
    if tokens > 0 {
        line.text(" (").number(tokens).text(")");
    }
    line.text("\n");
}

pub(super) fn transitions(document: &mut Document<'_>, labels: bool) {
    let net = document.net();
    let labels: Constants =
        net.transitions().filter(|_| labels).map(|origin| escaped(&net[origin].id)).collect();
    document.transitions(net.transitions(), move |line, transition| {
        let name = transition.name();
        line.text("tr ").transition(name);
        if let Some(label) = labels.get(name.origin().0 as u64) {
            line.text(" : {").text(label).text("}");
        }
        transition.inputs().for_each(|input| arc(line, input));
        for inhibitor in transition.inhibitors() {
            line.text(" ").place(inhibitor.place()).text("?-").number(inhibitor.weight());
        }
        line.text(" ->");
        transition.outputs().for_each(|output| arc(line, output));
        line.text("\n");
    });
}

/// TINA's priorities are transitive, so neighbouring levels are enough.
fn priorities(document: &mut Document<'_>) {
    for neighbours in document.unfolding().priority_levels().windows(2) {
        for (lead, level) in ["pr", " >"].into_iter().zip(neighbours) {
            document.text(lead);
            document.transition_names(level.iter().copied(), |line, name| {
                _ = line.text(" ").transition(name)
            });
        }
        document.text("\n");
    }
}

fn arc(line: &mut Line<'_>, arc: Arc) {
    line.text(" ").place(arc.place());
    if arc.weight() > 1 {
        line.text("*").number(arc.weight());
    }
}

pub(super) fn marking(tokens: u64) -> String {
    if tokens == 0 { String::new() } else { format!(" ({tokens})") }
}

/// One side of a transition of a net that is held in memory.
pub(super) fn weighted(arcs: &[WeightedArc], name: impl Fn(PlaceId) -> String) -> String {
    let arc = |&WeightedArc { place, weight }: &WeightedArc| match weight {
        1 => format!(" {}", name(place)),
        _ => format!(" {}*{weight}", name(place)),
    };
    arcs.iter().map(arc).collect()
}
