//! A marking that changes. It holds stretches of colours, and only for the places that were touched.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Tokens;
use crate::compiled::{MAX_TOKENS, Multiset, Store, Stretch};
use crate::hlnet::PlaceId;

pub(super) struct Marking {
    initial: Vec<Arc<Multiset>>,
    /// The colours at which the count changes, each with the count from there on.
    touched: FxHashMap<PlaceId, BTreeMap<u64, u128>>,
}

impl Marking {
    pub fn new(stores: &[Store]) -> Self {
        Self {
            initial: stores.iter().map(|store| Arc::clone(&store.marking)).collect(),
            touched: FxHashMap::default(),
        }
    }

    /// The count of `colour`, and the first later colour whose count differs.
    pub fn count_from(&self, place: PlaceId, colour: u64) -> (u128, u64) {
        let Some(changes) = self.touched.get(&place) else {
            let (count, end) = self.initial[place.0].weight_from(colour);
            return (count.into(), end);
        };
        let count = changes.range(..=colour).next_back().map_or(0, |(_, &count)| count);
        (count, changes.range(colour + 1..).next().map_or(u64::MAX, |(&end, _)| end))
    }

    /// Cuts `colours` into pieces with one count each, which may be zero.
    pub fn pieces(&self, place: PlaceId, mut colours: Range<u64>) -> impl Iterator<Item = Tokens> {
        std::iter::from_fn(move || {
            let (count, end) =
                (!colours.is_empty()).then(|| self.count_from(place, colours.start))?;
            let start = std::mem::replace(&mut colours.start, end.min(colours.end));
            Some(Tokens { place, colours: start..colours.start, count })
        })
    }

    pub fn tokens(&self, place: PlaceId) -> impl Iterator<Item = Tokens> {
        self.pieces(place, 0..u64::MAX).filter(|piece| piece.count > 0)
    }

    /// No arc weighs enough to tell greater counts from the limit.
    pub fn multiset(&self, place: PlaceId) -> Multiset {
        let stretch = |Tokens { colours, count, .. }| Stretch {
            start: colours.start,
            end: colours.end,
            weight: count.min(MAX_TOKENS.into()) as u64,
        };
        self.tokens(place).map(stretch).collect()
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
        self.change(tokens, |count| count + tokens.count);
    }

    /// They must be there.
    pub fn take(&mut self, tokens: &Tokens) {
        self.change(tokens, |count| count - tokens.count);
    }

    fn change(&mut self, Tokens { place, colours, .. }: &Tokens, change: impl Fn(u128) -> u128) {
        let changes = self.touched.entry(*place).or_insert_with(|| {
            let mut changes = BTreeMap::new();
            for stretch in self.initial[place.0].stretches() {
                changes.extend([(stretch.start, stretch.weight.into()), (stretch.end, 0)]);
            }
            changes
        });
        let before = |changes: &BTreeMap<u64, u128>, end| {
            changes.range(..end).next_back().map_or(0, |(_, &count)| count)
        };
        for cut in [colours.start, colours.end] {
            changes.insert(cut, before(changes, cut + 1));
        }
        for (_, count) in changes.range_mut(colours.clone()) {
            *count = change(*count);
        }
        for cut in [colours.start, colours.end] {
            if changes[&cut] == before(changes, cut) {
                changes.remove(&cut);
            }
        }
    }
}
