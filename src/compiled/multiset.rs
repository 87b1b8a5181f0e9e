//! Multisets of colours, stored as stretches of equal weight: `all` takes one entry at any size.

use std::ops::Range;
use std::sync::Arc;

use super::{Fault, Grid, MAX_STRETCHES, MAX_TOKENS, RangeSet};
use crate::hlnet::{Digit, Radix};

/// A grid is kept only if it stands for more stretches than this, and for many more than its blocks.
const MOST_LISTED: u64 = 1 << 16;
const STRETCHES_PER_BLOCK: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stretch {
    pub start: u64,
    pub end: u64,
    pub weight: u64,
}

/// Sorted, disjoint stretches of positive weight.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Multiset {
    /// Those that touch differ in weight. The value of a bag always has this form, so values can be compared.
    Listed(Vec<Stretch>),
    /// A marking whose stretches repeat, and are too many to list.
    Tiled(Arc<Tiled>),
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tiled {
    pub grid: Grid,
    radix: Radix,
    stretches: u64,
    blocks: u64,
    heaviest: u64,
    cardinality: u128,
}

impl Tiled {
    fn new(grid: Grid, radix: &Radix) -> Self {
        let mut tiled = Self {
            grid: grid.clone(),
            radix: radix.clone(),
            stretches: 0,
            blocks: 0,
            heaviest: 0,
            cardinality: 0,
        };
        grid.for_each_block(radix.digits(), &mut |leading, weight| {
            let tuples =
                |values: &[Range<u64>]| values.iter().map(|it| it.end - it.start).product::<u64>();
            let whole_digits: u64 = radix.sizes().skip(leading.len()).product();
            tiled.blocks += 1;
            tiled.stretches += tuples(&leading[..leading.len().saturating_sub(1)]);
            tiled.heaviest = tiled.heaviest.max(weight);
            tiled.cardinality += u128::from(tuples(leading) * whole_digits) * u128::from(weight);
        });
        tiled
    }

    pub fn digits(&self) -> &[Digit] {
        self.radix.digits()
    }
}

impl Default for Multiset {
    fn default() -> Self {
        Self::Listed(Vec::new())
    }
}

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
        Self::Listed(joined)
    }
}

impl Multiset {
    /// `weight` tokens of each of `colours`.
    pub fn uniform(colours: &RangeSet, weight: u64) -> Self {
        Self::Listed(
            colours.ranges().map(|Range { start, end }| Stretch { start, end, weight }).collect(),
        )
    }

    pub(super) fn of_grid(grid: Grid, radix: &Radix) -> Result<Self, Fault> {
        let tiled = Tiled::new(grid, radix);
        let Tiled { stretches, blocks, .. } = tiled;
        let tiled = Self::Tiled(Arc::new(tiled));
        if stretches > MOST_LISTED.max(blocks * STRETCHES_PER_BLOCK) {
            Ok(tiled)
        } else if stretches > MAX_STRETCHES {
            Err(Fault::TooManyColours)
        } else {
            Ok(tiled.stretches().collect())
        }
    }

    /// Becomes the sum of `changes`, with negative weights raised to zero.
    pub(super) fn settle(&mut self, changes: &mut [Change]) -> Result<(), Fault> {
        let Self::Listed(stretches) = self else { unreachable!("only values are settled") };
        stretches.clear();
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
                stretches.push(Stretch { start, end, weight: level as u64 });
            }
            (start, level) = (end, level + change);
        }
        Ok(())
    }

    pub fn stretches(&self) -> impl Iterator<Item = Stretch> {
        let (listed, mut colour) = match self {
            Self::Listed(stretches) => (&stretches[..], u64::MAX),
            Self::Tiled(_) => (&[][..], 0),
        };
        let tiled = std::iter::from_fn(move || {
            while colour < u64::MAX {
                let (weight, end) = self.weight_from(colour);
                let start = std::mem::replace(&mut colour, end);
                if weight > 0 {
                    return Some(Stretch { start, end, weight });
                }
            }
            None
        });
        listed.iter().copied().chain(tiled)
    }

    /// How many stretches or blocks it stores.
    pub fn entries(&self) -> u64 {
        match self {
            Self::Listed(stretches) => stretches.len() as u64,
            Self::Tiled(tiled) => tiled.blocks,
        }
    }

    /// Each colour with its weight.
    pub fn tokens(&self) -> impl Iterator<Item = (u64, u64)> {
        self.stretches()
            .flat_map(|stretch| (stretch.start..stretch.end).map(move |at| (at, stretch.weight)))
    }

    /// The number of distinct colours.
    pub fn colours(&self) -> u64 {
        match self {
            Self::Listed(stretches) => stretches.iter().map(|it| it.end - it.start).sum(),
            Self::Tiled(tiled) => tiled.grid.marked(tiled.digits()),
        }
    }

    /// The most tokens of one colour.
    pub fn heaviest(&self) -> u64 {
        match self {
            Self::Listed(stretches) => stretches.iter().map(|it| it.weight).max().unwrap_or(0),
            Self::Tiled(tiled) => tiled.heaviest,
        }
    }

    pub fn cardinality(&self) -> u128 {
        match self {
            Self::Listed(stretches) => stretches
                .iter()
                .map(|it| u128::from(it.end - it.start) * u128::from(it.weight))
                .sum(),
            Self::Tiled(tiled) => tiled.cardinality,
        }
    }

    /// The weight of `colour`, and the first later colour whose weight may differ.
    pub fn weight_from(&self, colour: u64) -> (u64, u64) {
        let stretches = match self {
            Self::Listed(stretches) => stretches,
            Self::Tiled(tiled) => return tiled.grid.weight_from(colour, tiled.digits()),
        };
        match stretches.get(stretches.partition_point(|stretch| stretch.end <= colour)) {
            Some(stretch) if stretch.start <= colour => (stretch.weight, stretch.end),
            Some(next) => (0, next.start),
            None => (0, u64::MAX),
        }
    }

    pub fn weight(&self, colour: u64) -> u64 {
        self.weight_from(colour).0
    }

    /// The colours that have at least `weight` tokens, which must be positive. `None` if they are
    /// too many to list.
    pub fn at_least(&self, weight: u64) -> Option<RangeSet> {
        let Self::Listed(stretches) = self else { return None };
        Some(stretches.iter().filter(|it| it.weight >= weight).map(|it| it.start..it.end).collect())
    }

    /// Its weights over the colours of `other`, each beside the weight that `other` has there.
    fn beside<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (u64, u64)> + 'a {
        other.stretches().flat_map(move |stretch| {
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

/// Whether the sum of `changes` has a negative weight.
pub(super) fn goes_below_zero(changes: &mut [Change]) -> bool {
    changes.sort_unstable_by_key(|change| change.0);
    let mut level = 0;
    changes.chunk_by(|a, b| a.0 == b.0).any(|at_once| {
        level += at_once.iter().map(|change| change.1).sum::<i128>();
        level < 0
    })
}
