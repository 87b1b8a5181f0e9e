//! A permutation of one sort's colours, and what it does to P/T places.

use crate::compiled::{RangeSet, wrap};
use crate::hlnet::{Net, PlaceId, SortId};

/// A permutation of the colours of one sort, under which the net is unchanged.
pub struct Permutation {
    pub(super) sort: SortId,
    pub(super) mapping: Mapping,
}

pub(super) enum Mapping {
    /// Each of these colours goes to the next one, and the last to the first.
    Cycle(RangeSet),
    Rotation {
        step: u64,
        size: u64,
    },
}

impl Mapping {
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
}

impl Permutation {
    /// The sort whose colours it permutes.
    pub fn sort(&self) -> SortId {
        self.sort
    }

    /// What a colour of `place` becomes. Every component of the permuted sort moves.
    pub fn apply(&self, net: &Net, place: PlaceId, colour: u64) -> u64 {
        self.moved(net, place, colour, Mapping::forward)
    }

    fn moved(&self, net: &Net, place: PlaceId, colour: u64, step: fn(&Mapping, u64) -> u64) -> u64 {
        let radix = net.radix(place);
        let image =
            |(&sort, value)| if sort == self.sort { step(&self.mapping, value) } else { value };
        radix.join(net.shape(place).iter().zip(radix.split(colour)).map(image))
    }

    /// The cycle of colours of `place` that starts at `first`, if `first` moves and is the least in it.
    pub(crate) fn cycle(
        &self,
        net: &Net,
        place: PlaceId,
        first: u64,
    ) -> Option<impl Iterator<Item = u64>> {
        let orbit = move |step| {
            let next = move |&at: &u64| {
                Some(self.moved(net, place, at, step)).filter(|&next| next != first)
            };
            std::iter::successors(Some(first), next)
        };
        // Going backward meets a lesser colour at once, for all but a few colours of each cycle.
        let is_start = self.apply(net, place, first) != first
            && orbit(Mapping::backward).all(|colour| colour >= first);
        is_start.then(|| orbit(Mapping::forward))
    }
}
