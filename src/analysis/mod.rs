//! Facts about a coloured net. Each answer may be incomplete, but is never false.

pub(crate) mod idle;
pub(crate) mod invariants;
pub(crate) mod ring;

pub(crate) mod skeleton;
pub(crate) mod symmetry;
pub(crate) mod units;

pub use invariants::{Family, Invariant, Invariants};
pub use symmetry::{Permutation, Symmetries, Symmetry};
pub use units::NotProvedSafe;

use crate::hlnet::{ByKind, PlaceId};

/// An arc of a P/T net that has one place for each coloured place.
#[derive(Clone, Copy)]
pub(crate) struct WeightedArc {
    pub place: PlaceId,
    pub weight: u64,
}

/// The arcs of one transition of such a net.
pub(crate) type WeightedArcs = ByKind<Vec<WeightedArc>>;
