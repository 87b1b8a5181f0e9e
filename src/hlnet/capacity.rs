//! Places that hold only so many tokens.
//!
//! To be unfolded, such a place gets a companion of plain tokens, one for each that it has room for.

use super::totals::counted;
use super::{Arc, Net, PlaceId, Term, Transition};

/// A bound on the tokens of a place. A firing that would break it is not enabled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Capacity {
    /// The place that it bounds.
    pub place: PlaceId,
    /// The one colour that it counts. Without one, it counts all together.
    pub colour: Option<Term>,
    /// The most tokens.
    pub most: i64,
    /// Whether what a firing gives must fit before anything is taken. Otherwise a loop on a full
    /// place may fire.
    pub is_tested_first: bool,
}

impl Capacity {
    /// The marking of its companion, which has no value if the place starts with too many tokens.
    pub(super) fn initial_room(&self, marking: Option<&Term>) -> Term {
        let whole = Term::DOT.times(self.most);
        match marking {
            Some(marking) => Term::Difference(Box::new(whole), Box::new(self.counted(marking))),
            None => whole,
        }
    }

    /// Gives `transition` its arcs to the companion `room`.
    pub(super) fn link(&self, room: PlaceId, transition: &mut Transition) {
        let moved = |arcs: &[Arc]| {
            let own = arcs.iter().filter(|arc| arc.place == self.place);
            own.map(|arc| self.counted(&arc.inscription)).reduce(|sum, more| sum + more)
        };
        let (used, freed) = match (moved(&transition.outputs), moved(&transition.inputs)) {
            (Some(given), Some(taken)) if !self.is_tested_first => {
                (Some(given.clone() - taken.clone()), Some(taken - given))
            }
            both => both,
        };
        transition.inputs.extend(used.map(|tokens| Arc::new(room, tokens)));
        transition.outputs.extend(freed.map(|tokens| Arc::new(room, tokens)));
    }

    /// As many plain tokens as it counts among `tokens`.
    fn counted(&self, tokens: &Term) -> Term {
        counted(tokens, self.colour.as_ref())
    }
}

impl Net {
    /// Those of the net [as it was drawn](Self::drawn). Any other form of it has them as places,
    /// after all others and in this order.
    pub fn capacities(&self) -> &[Capacity] {
        &self.drawn().capacities
    }

    /// The capacity whose free room `place` holds, if it was added for one.
    pub fn room_of(&self, place: PlaceId) -> Option<&Capacity> {
        let first = self
            .places
            .len()
            .checked_sub(self.capacities().len())
            .filter(|_| !self.is_drawn(place))?;
        self.capacities().get(place.0.checked_sub(first)?)
    }

    /// For a format that has no capacities: as it was drawn, unless that would lose some.
    pub(crate) fn without_capacities(&self) -> &Self {
        if self.capacities().is_empty() { self.drawn() } else { self.counted() }
    }
}
