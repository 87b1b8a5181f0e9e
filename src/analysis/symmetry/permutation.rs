//! A permutation of one sort's colours, and what it does to P/T places.

use crate::compiled::{RangeSet, wrap};
use crate::hlnet::{Net, PlaceId, SortId};

pub(crate) enum Permutation {
    /// Each of these colours goes to the next one, and the last to the first.
    Cycle(RangeSet),
    Rotation {
        step: u64,
        size: u64,
    },
}

impl Permutation {
    pub(super) fn forward(&self, value: u64) -> u64 {
        match self {
            Self::Rotation { step, size } => wrap(value + step, *size),
            Self::Cycle(set) if set.contains(value) => {
                let next = set.range(set.locate(value + 1)).map(|range| range.start.max(value + 1));
                next.or(set.nth(0)).unwrap_or(value)
            }
            Self::Cycle(_) => value,
        }
    }

    fn backward(&self, value: u64) -> u64 {
        match self {
            Self::Rotation { step, size } => wrap(value + size - step, *size),
            Self::Cycle(set) if set.contains(value) => {
                let (index, count) = (set.locate(value), set.ranges().len());
                match (set.range(index), set.range((index + count - 1) % count)) {
                    (Some(own), Some(earlier)) if own.start == value => earlier.end - 1,
                    _ => value - 1,
                }
            }
            Self::Cycle(_) => value,
        }
    }

    /// The cycle of colours of `place` that starts at `first`, if `first` moves and is the least in it.
    pub fn cycle(
        &self,
        net: &Net,
        sort: SortId,
        place: PlaceId,
        first: u64,
    ) -> Option<impl Iterator<Item = u64>> {
        let moved = move |colour: u64, step: fn(&Self, u64) -> u64| {
            let parts = net.shape(place).iter().zip(net.radix(place).split(colour));
            net.radix(place)
                .join(parts.map(|(&of, value)| if of == sort { step(self, value) } else { value }))
        };
        let orbit = move |step| {
            std::iter::successors(Some(first), move |&at| {
                Some(moved(at, step)).filter(|&next| next != first)
            })
        };
        // Going backward meets a lesser colour at once, for all but a few colours of each cycle.
        let is_start = moved(first, Self::forward) != first
            && orbit(Self::backward).all(|colour| colour >= first);
        is_start.then(|| orbit(Self::forward))
    }
}
