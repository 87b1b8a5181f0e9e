//! Multisets of colours, stored as stretches of equal weight: `all` takes one entry at any size.

use std::ops::Range;

use super::{Fault, RangeSet};

/// The most tokens of one colour.
pub(crate) const MAX_TOKENS: u64 = i64::MAX as u64;
/// The most stretches in a multiset, and the most arcs on one P/T transition.
pub(crate) const MAX_STRETCHES: u64 = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stretch {
    pub start: u64,
    pub end: u64,
    pub weight: u64,
}

/// Sorted, disjoint stretches of positive weight. Those that touch differ in weight.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Multiset(Vec<Stretch>);

/// From this colour on, weights change by this much. A sum of multisets is a list of changes.
pub(super) type Change = (u64, i128);

/// The stretches must be sorted and disjoint, and have positive weights.
impl FromIterator<Stretch> for Multiset {
    fn from_iter<I: IntoIterator<Item = Stretch>>(stretches: I) -> Self {
        let mut joined = Vec::<Stretch>::new();
        for next in stretches {
            match joined.last_mut() {
                Some(last) if last.end == next.start && last.weight == next.weight => {
                    last.end = next.end
                }
                _ => joined.push(next),
            }
        }
        Self(joined)
    }
}

impl Multiset {
    /// `weight` tokens of each of `colours`.
    pub fn uniform(colours: &RangeSet, weight: u64) -> Self {
        Self(colours.ranges().map(|Range { start, end }| Stretch { start, end, weight }).collect())
    }

    /// Becomes the sum of `changes`, with negative weights raised to zero.
    pub(super) fn settle(&mut self, changes: &mut [Change]) -> Result<(), Fault> {
        self.0.clear();
        changes.sort_unstable_by_key(|change| change.0);
        let (mut start, mut level) = (0, 0);
        for at_once in changes.chunk_by(|a, b| a.0 == b.0) {
            let (end, change) = (at_once[0].0, at_once.iter().map(|change| change.1).sum::<i128>());
            if change == 0 {
                continue;
            }
            if level > i128::from(MAX_TOKENS) {
                return Err(Fault::TooManyTokens);
            }
            if level > 0 {
                self.0.push(Stretch { start, end, weight: level as u64 });
            }
            (start, level) = (end, level + change);
        }
        Ok(())
    }

    pub fn stretches(&self) -> &[Stretch] {
        &self.0
    }

    /// Each colour with its weight.
    pub fn tokens(&self) -> impl Iterator<Item = (u64, u64)> {
        self.0
            .iter()
            .flat_map(|stretch| (stretch.start..stretch.end).map(|at| (at, stretch.weight)))
    }

    /// The number of distinct colours.
    pub fn colours(&self) -> u64 {
        self.0.iter().map(|stretch| stretch.end - stretch.start).sum()
    }

    /// The most tokens of one colour.
    pub fn heaviest(&self) -> u64 {
        self.0.iter().map(|stretch| stretch.weight).max().unwrap_or(0)
    }

    pub fn cardinality(&self) -> u128 {
        self.0.iter().map(|s| u128::from(s.end - s.start) * u128::from(s.weight)).sum()
    }

    /// The weight of `colour`, and the first later colour whose weight may differ.
    pub fn weight_from(&self, colour: u64) -> (u64, u64) {
        match self.0.get(self.0.partition_point(|stretch| stretch.end <= colour)) {
            Some(stretch) if stretch.start <= colour => (stretch.weight, stretch.end),
            Some(next) => (0, next.start),
            None => (0, u64::MAX),
        }
    }

    pub fn weight(&self, colour: u64) -> u64 {
        self.weight_from(colour).0
    }

    /// The colours that have at least `weight` tokens, which must be positive.
    pub fn at_least(&self, weight: u64) -> RangeSet {
        self.0.iter().filter(|stretch| stretch.weight >= weight).map(|s| s.start..s.end).collect()
    }

    /// Its weights over the colours of `other`, each beside the weight that `other` has there.
    fn beside<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (u64, u64)> + 'a {
        other.0.iter().flat_map(move |stretch| {
            let mut colour = stretch.start;
            std::iter::from_fn(move || {
                let own;
                (own, colour) = (colour < stretch.end).then(|| self.weight_from(colour))?;
                Some((own, stretch.weight))
            })
        })
    }

    pub fn contains(&self, part: &Self) -> bool {
        self.beside(part).all(|(own, needed)| own >= needed)
    }

    /// Whether a place with these tokens blocks an inhibitor arc with those.
    pub fn blocks(&self, inhibitor: &Self) -> bool {
        self.beside(inhibitor).any(|(own, threshold)| own >= threshold)
    }

    /// For each colour, the lesser of its weights that are not zero.
    pub(super) fn least(&self, other: &Self) -> Self {
        let (mut least, mut start) = (Vec::<Stretch>::new(), 0);
        while start < u64::MAX {
            let ((own, own_end), (others, others_end)) =
                (self.weight_from(start), other.weight_from(start));
            let weight = if own == 0 || others == 0 { own + others } else { own.min(others) };
            let end = own_end.min(others_end);
            least.extend((weight > 0).then_some(Stretch { start, end, weight }));
            start = end;
        }
        least.into_iter().collect()
    }
}
