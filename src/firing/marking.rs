//! A marking that changes. Only how it differs from the initial one takes room.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::Tokens;
use crate::compiled::{Multiset, Store};
use crate::hlnet::PlaceId;

/// What it costs to look at one stretch of a marking.
const STRETCH_STEPS: u64 = 4;

/// The tokens in each place, stretch by stretch.
pub(crate) trait Marked {
    /// The count of `colour`, and a later colour before which no count differs.
    fn count_from(&self, place: PlaceId, colour: u64) -> (u128, u64);

    /// The first of `colours` that has at least `count` tokens. `work` grows by what that takes.
    fn first_with(
        &self,
        place: PlaceId,
        mut colours: Range<u64>,
        count: u64,
        work: &mut u64,
    ) -> Option<u64> {
        while !colours.is_empty() {
            *work += STRETCH_STEPS;
            match self.count_from(place, colours.start) {
                (there, _) if there >= count.into() => return Some(colours.start),
                (_, end) => colours.start = end,
            }
        }
        None
    }

    /// Whether each of `colours` has at least `count` tokens.
    fn has_all(&self, place: PlaceId, mut colours: Range<u64>, count: u64, work: &mut u64) -> bool {
        while !colours.is_empty() {
            *work += STRETCH_STEPS;
            match self.count_from(place, colours.start) {
                (there, _) if there < count.into() => return false,
                (_, end) => colours.start = end,
            }
        }
        true
    }
}

#[derive(Clone)]
pub(crate) struct Marking(Vec<Contents>);

#[derive(Clone)]
struct Contents {
    initial: Arc<Multiset>,
    /// The colours at which the gain changes, each with the gain from there on.
    gains: BTreeMap<u64, i128>,
}

impl Marked for Marking {
    fn count_from(&self, place: PlaceId, colour: u64) -> (u128, u64) {
        let Contents { initial, gains } = &self.0[place.0];
        let (initially, end) = initial.weight_from(colour);
        let next_change = gains.range(colour + 1..).next().map_or(u64::MAX, |(&at, _)| at);
        (
            u128::from(initially).saturating_add_signed(gain_before(gains, colour + 1)),
            end.min(next_change),
        )
    }
}

/// Whether each place has the same tokens.
impl PartialEq for Marking {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, others)| own.gains == others.gains)
    }
}

impl Marking {
    pub fn new(stores: &[Store]) -> Self {
        let contents = |store: &Store| Contents {
            initial: Arc::clone(&store.marking),
            gains: BTreeMap::new(),
        };
        Self(stores.iter().map(contents).collect())
    }

    /// Cuts `colours` into the longest pieces with one count each, which may be zero.
    pub fn pieces(&self, place: PlaceId, mut colours: Range<u64>) -> impl Iterator<Item = Tokens> {
        std::iter::from_fn(move || {
            let start = colours.start;
            let (count, mut end) = (!colours.is_empty()).then(|| self.count_from(place, start))?;
            while end < colours.end {
                match self.count_from(place, end) {
                    (same, later) if same == count => end = later,
                    _ => break,
                }
            }
            colours.start = end.min(colours.end);
            Some(Tokens { place, colours: start..colours.start, count })
        })
    }

    pub fn tokens(&self, place: PlaceId) -> impl Iterator<Item = Tokens> {
        self.pieces(place, 0..u64::MAX).filter(|piece| piece.count > 0)
    }

    /// The first of `needed` that are not there, and how many are missing.
    pub fn lacks(&self, needed: &Tokens) -> Option<Tokens> {
        let short = self
            .pieces(needed.place, needed.colours.clone())
            .find(|piece| piece.count < needed.count)?;
        Some(Tokens { count: needed.count - short.count, ..short })
    }

    /// The first tokens that reach the threshold of an inhibitor.
    pub fn blocks(&self, threshold: &Tokens) -> Option<Tokens> {
        self.pieces(threshold.place, threshold.colours.clone())
            .find(|piece| piece.count >= threshold.count)
    }

    pub fn give(&mut self, tokens: &Tokens) {
        self.change(tokens, tokens.count as i128);
    }

    /// They must be there.
    pub fn take(&mut self, tokens: &Tokens) {
        self.change(tokens, -(tokens.count as i128));
    }

    fn change(&mut self, Tokens { place, colours, .. }: &Tokens, by: i128) {
        let gains = &mut self.0[place.0].gains;
        for cut in [colours.start, colours.end] {
            gains.insert(cut, gain_before(gains, cut + 1));
        }
        for (_, gain) in gains.range_mut(colours.clone()) {
            *gain += by;
        }
        for cut in [colours.start, colours.end] {
            if gains[&cut] == gain_before(gains, cut) {
                gains.remove(&cut);
            }
        }
    }
}

/// The gain of the colour just before `end`.
fn gain_before(gains: &BTreeMap<u64, i128>, end: u64) -> i128 {
    gains.range(..end).next_back().map_or(0, |(_, &gain)| gain)
}
