//! The P/T net, one node at a time, for programs that want it in their own data structures.

use super::{Names, Naming, RunArc, Runs, Unfolding};
use crate::hlnet::{ArcKind, ByKind, PlaceId, TransitionId};

/// A P/T place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PtPlace {
    /// Its structured name, as `mcc tina` writes it.
    pub name: String,
    /// The coloured place that it comes from.
    pub origin: PlaceId,
    /// Its colour, as a number in the sort of that place.
    pub colour: u64,
    /// Its initial marking.
    pub tokens: u64,
}

/// A P/T transition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PtTransition {
    /// The coloured transition that it comes from.
    pub origin: TransitionId,
    /// What it takes, with at most one arc for each place.
    pub inputs: Vec<PtArc>,
    /// What it gives, with at most one arc for each place.
    pub outputs: Vec<PtArc>,
    /// It cannot fire while any of these places has at least the weight in tokens.
    pub inhibitors: Vec<PtArc>,
    /// It may fire only if no transition with a greater one is enabled.
    pub priority: u32,
}

impl PtTransition {
    /// Its arcs of one kind.
    pub fn arcs_of(&self, kind: ArcKind) -> &[PtArc] {
        match kind {
            ArcKind::Input => &self.inputs,
            ArcKind::Output => &self.outputs,
            ArcKind::Inhibitor => &self.inhibitors,
        }
    }
}

/// A P/T arc, seen from its transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PtArc {
    /// The position of its place in [`Unfolding::places`].
    pub place: u64,
    /// At least 1.
    pub weight: u64,
}

impl Unfolding<'_> {
    /// The P/T places, in the order of their numbers.
    pub fn places(&self) -> impl Iterator<Item = PtPlace> {
        let names = Names::new(self, Naming::Structured);
        let colours =
            |origin: PlaceId| self.stores[origin.0].colours.values().map(move |at| (origin, at));
        self.coloured_places().flat_map(colours).map(move |(origin, colour)| PtPlace {
            name: names.place(origin, colour),
            origin,
            colour,
            tokens: self.stores[origin.0].marking.weight(colour),
        })
    }

    /// The P/T transitions, in the order of their numbers.
    pub fn transitions(&self) -> impl Iterator<Item = PtTransition> {
        let arc = |arc: &RunArc| PtArc {
            place: self.number_of(arc.place, arc.colour).0,
            weight: arc.weight,
        };
        self.net.transitions().flat_map(move |origin| {
            let mut runs = Runs::new(&self.prepared[origin.0]);
            (0..self.prepared[origin.0].count()).map(move |index| {
                runs.seek(index);
                let ByKind { inputs, outputs, inhibitors } = &runs.current().arcs;
                let side = |arcs: &[RunArc]| arcs.iter().map(arc).collect();
                PtTransition {
                    origin,
                    inputs: side(inputs),
                    outputs: side(outputs),
                    inhibitors: side(inhibitors),
                    priority: self.net[origin].priority,
                }
            })
        })
    }
}
