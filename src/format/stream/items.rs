//! What a format sees of a node.
//!
//! Each of these stands for a whole run of nodes, which is why it does not reveal a number: only
//! a [`Line`](super::Line) can write one, and it remembers how that number goes on.

use crate::hlnet::{ArcKind, ByKind, PlaceId, TransitionId};
use crate::unfold::RunArc;

/// A P/T place.
#[derive(Clone, Copy)]
pub struct Place {
    pub(super) origin: PlaceId,
    pub(in crate::format) colour: u64,
    pub(in crate::format) step: u64,
}

impl Place {
    /// The coloured place that it comes from.
    pub fn origin(self) -> PlaceId {
        self.origin
    }
}

/// An arc, seen from its transition.
#[derive(Clone, Copy)]
pub struct Arc(RunArc);

impl Arc {
    /// The other end.
    pub fn place(self) -> Place {
        Place { origin: self.0.place, colour: self.0.colour, step: self.0.step }
    }

    /// At least 1.
    pub fn weight(self) -> u64 {
        self.0.weight
    }
}

/// The identity of a P/T transition.
#[derive(Clone, Copy)]
pub struct TransitionName {
    pub(super) origin: TransitionId,
    pub(in crate::format) number: u64,
}

impl TransitionName {
    /// The coloured transition that it comes from.
    pub fn origin(self) -> TransitionId {
        self.origin
    }
}

/// A P/T transition with its arcs. Each side has at most one arc for each place.
#[derive(Clone, Copy)]
pub struct Transition<'r> {
    pub(super) name: TransitionName,
    pub(super) arcs: &'r ByKind<Vec<RunArc>>,
    /// Of the compiled variables. What is written of them must end the run or keep up with it.
    pub(in crate::format) values: &'r [u64],
    pub(in crate::format) strides: &'r [u64],
}

impl<'r> Transition<'r> {
    /// Which transition it is.
    pub fn name(self) -> TransitionName {
        self.name
    }

    /// The arcs that take tokens.
    pub fn inputs(self) -> impl ExactSizeIterator<Item = Arc> + Clone + 'r {
        self.arcs(ArcKind::Input)
    }

    /// The arcs that give tokens.
    pub fn outputs(self) -> impl ExactSizeIterator<Item = Arc> + Clone + 'r {
        self.arcs(ArcKind::Output)
    }

    /// The arcs that keep it from firing while their place has at least their weight in tokens.
    pub fn inhibitors(self) -> impl ExactSizeIterator<Item = Arc> + Clone + 'r {
        self.arcs(ArcKind::Inhibitor)
    }

    pub(crate) fn arcs(self, kind: ArcKind) -> impl ExactSizeIterator<Item = Arc> + Clone + 'r {
        self.arcs[kind].iter().copied().map(Arc)
    }
}
