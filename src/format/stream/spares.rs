//! Nodes that stand for nothing, because readers misread an empty sum or an empty list.

use crate::hlnet::{PlaceId, TransitionId};
use crate::unfold::Unfolding;

/// What a file has besides the P/T net. Neither changes its behaviour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spares {
    #[default]
    None,
    /// A place that is always empty.
    Place,
    /// That place, and a transition that needs a token from it.
    PlaceAndTransition,
}

impl Spares {
    /// What it takes to name at least one P/T place for these coloured ones.
    pub fn for_places(places: &[PlaceId], unfolding: &Unfolding<'_>) -> Self {
        let has_place = places.iter().any(|&place| !unfolding.places_of(place).is_empty());
        if has_place { Self::None } else { Self::Place }
    }

    /// Likewise for transitions.
    pub fn for_transitions(transitions: &[TransitionId], unfolding: &Unfolding<'_>) -> Self {
        let has_transition = transitions.iter().any(|&id| !unfolding.transitions_of(id).is_empty());
        if has_transition { Self::None } else { Self::PlaceAndTransition }
    }

    pub fn has_place(self) -> bool {
        self != Self::None
    }

    pub fn has_transition(self) -> bool {
        self == Self::PlaceAndTransition
    }
}
