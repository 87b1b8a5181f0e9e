//! The invariants of the P/T net that the families stand for.

use std::ops::ControlFlow::Continue;

use super::{Family, Invariants};
use crate::hlnet::{PlaceId, Tuple};
use crate::unfold::Unfolding;

/// A weighted sum of P/T places that has the same value in every reachable marking.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invariant {
    /// The number of each P/T place in it, with a weight that is not zero.
    pub weights: Vec<(u64, i128)>,
    /// The value of the sum.
    pub value: i128,
}

impl Invariants {
    /// The families. None follows from the others in a plain way.
    pub fn families(&self) -> &[Family] {
        &self.families
    }

    /// Set if the search was cut short, so that there may be more.
    pub fn shortfall(&self) -> Option<crate::unfold::Shortfall> {
        self.shortfall
    }
}

impl Family {
    /// Its invariants, one at a time. `unfolding` must be the one in which it was found.
    pub fn invariants(&self, unfolding: &Unfolding<'_>) -> impl Iterator<Item = Invariant> {
        let places = &unfolding.stores;
        let kept: Vec<_> = places.iter().map(|place| place.colours.clone()).collect();
        let instance = move |at: Tuple<u64>| {
            let mut invariant = Invariant { weights: Vec::new(), value: 0 };
            _ = self.expand::<()>(&at, places, &kept, |place: PlaceId, colour, weight| {
                invariant.weights.push((unfolding.number_of(place, colour).0, weight));
                invariant.value += weight * i128::from(places[place.0].marking.weight(colour));
                Continue(())
            });
            invariant
        };
        self.instances().map(instance).filter(|invariant| !invariant.weights.is_empty())
    }
}
