//! A family of invariants: one for each value of its indices.

use std::ops::ControlFlow;

use crate::budget::Budget;
use crate::compiled::{Cell, Monomial, RangeSet, Store, normalised, wrap};
use crate::hlnet::{PlaceId, SortId};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Family {
    /// The sort of each index, with its size.
    pub indices: Vec<(SortId, u64)>,
    /// Sorted, so that the terms of one place are together.
    pub terms: Vec<(Selector, i64)>,
    /// The initial value of its invariants, if that is known to be the same for all of them.
    pub value: Option<i64>,
}

/// The tokens of a place whose colours match a pattern.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Selector {
    pub place: PlaceId,
    /// For each component, `None` if any value matches. An index stands at most once.
    pub picks: Vec<Option<Pick>>,
}

/// The component must equal an index plus a shift.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pick {
    pub index: usize,
    pub shift: u64,
}

impl Selector {
    pub(super) fn uses(&self, index: usize) -> bool {
        self.picks.iter().flatten().any(|pick| pick.index == index)
    }

    pub(super) fn with_picks(&self, change: impl Fn(Pick) -> Option<Pick>) -> Self {
        Self { place: self.place, picks: self.picks.iter().map(|pick| change((*pick)?)).collect() }
    }

    /// The values of the indices for which `tokens` are selected, and how many of them are.
    pub(super) fn selected(
        &self,
        tokens: &Monomial,
        sizes: &[u64],
        indices: usize,
    ) -> (Vec<Cell>, i128) {
        let (mut cells, mut count) = (vec![Cell::All; indices], i128::from(tokens.weight));
        for ((pick, &cell), &size) in self.picks.iter().zip(&tokens.cells).zip(sizes) {
            match pick {
                Some(Pick { index, shift }) => {
                    cells[*index] = cell.shifted(wrap(size - shift, size), size)
                }
                None if cell == Cell::All => count *= i128::from(size),
                None => {}
            }
        }
        (cells, count)
    }

    /// The value that each component must have, if any.
    fn values(&self, at: &[u64], sizes: &[u64]) -> Vec<Option<u64>> {
        let value = |(pick, &size): (&Option<Pick>, _)| {
            pick.map(|pick| wrap(at[pick.index] + pick.shift, size))
        };
        self.picks.iter().zip(sizes).map(value).collect()
    }
}

impl Family {
    /// The sum over all values of one index.
    pub(super) fn summed_over(&self, index: usize) -> Option<Self> {
        let mut indices = self.indices.clone();
        let size = i64::try_from(indices.remove(index).1).ok()?;
        let lowered = |pick: Pick| {
            (pick.index != index)
                .then(|| Pick { index: pick.index - usize::from(pick.index > index), ..pick })
        };
        let term = |(selector, weight): &(Selector, i64)| {
            Some((
                selector.with_picks(lowered),
                weight.checked_mul(if selector.uses(index) { 1 } else { size })?,
            ))
        };
        Some(Self {
            indices,
            terms: self.terms.iter().map(term).collect::<Option<_>>()?,
            value: None,
        })
    }

    /// Whether every sum of weighted tokens in its invariants fits in an `i128`.
    pub(super) fn is_bounded(&self, places: &[Store]) -> bool {
        let most = self.terms.iter().try_fold(0i128, |most, (selector, weight)| {
            let tokens = i128::try_from(places[selector.place.0].marking.cardinality()).ok()?;
            most.checked_add(tokens.checked_mul(weight.abs().into())?)
        });
        most.is_some()
    }

    /// The initial value of its invariants, if that is plainly the same for all of them.
    pub(super) fn common_value(&self, places: &[Store], budget: &mut Budget) -> Option<i64> {
        let mut sum = Vec::new();
        for (selector, weight) in &self.terms {
            let place = &places[selector.place.0];
            for tokens in place.linear_marking(budget)? {
                let (cells, count) = selector.selected(&tokens, &place.sizes, self.indices.len());
                sum.push(Monomial {
                    cells,
                    weight: i64::try_from(count).ok()?.checked_mul(*weight)?,
                });
            }
        }
        match &normalised(
            sum,
            &self.indices.iter().map(|index| index.1).collect::<Vec<_>>(),
            budget,
        )?[..]
        {
            [] => Some(0),
            [only] => only.cells.iter().all(|&cell| cell == Cell::All).then_some(only.weight),
            _ => None,
        }
    }

    /// Every combination of values of the indices.
    pub fn instances(&self) -> impl Iterator<Item = Vec<u64>> {
        std::iter::successors(Some(vec![0; self.indices.len()]), |at| {
            let last = (0..at.len()).rfind(|&index| at[index] + 1 < self.indices[index].1)?;
            Some([&at[..last], &[at[last] + 1], &vec![0; at.len() - last - 1]].concat())
        })
    }

    /// How many colours [`Self::expand`] goes through, for all instances together.
    pub fn length(&self, places: &[Store]) -> u64 {
        let each = self.terms.iter().map(|(selector, _)| {
            let sizes = places[selector.place.0].sizes.iter().zip(&selector.picks);
            sizes.filter(|(_, pick)| pick.is_none()).map(|(size, _)| size).product()
        });
        self.indices
            .iter()
            .fold(each.fold(0, u64::saturating_add), |length, index| length.saturating_mul(index.1))
    }

    /// Calls `visit` once with each of the `listed` P/T places that has a weight in the invariant
    /// at these values of the indices.
    pub fn expand<B>(
        &self,
        at: &[u64],
        places: &[Store],
        listed: &[RangeSet],
        mut visit: impl FnMut(PlaceId, u64, i128) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for terms in self.terms.chunk_by(|a, b| a.0.place == b.0.place) {
            let (place, sizes) = (terms[0].0.place, &places[terms[0].0.place.0].sizes);
            let terms: Vec<_> = terms
                .iter()
                .map(|(selector, weight)| (selector.values(at, sizes), i128::from(*weight)))
                .collect();
            for (position, (values, own)) in terms.iter().enumerate() {
                for colour in
                    matching(values, sizes).filter(|&colour| listed[place.0].contains(colour))
                {
                    let has_it = |term: &&(Vec<_>, _)| matches(&term.0, colour, sizes);
                    let weight = own
                        + terms[position + 1..]
                            .iter()
                            .filter(has_it)
                            .map(|term| term.1)
                            .sum::<i128>();
                    if weight != 0 && !terms[..position].iter().any(|term| has_it(&term)) {
                        visit(place, colour, weight)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }
}

fn matching<'a>(values: &'a [Option<u64>], sizes: &'a [u64]) -> impl Iterator<Item = u64> + 'a {
    let parts = move || values.iter().zip(sizes);
    let count = parts().filter(|(value, _)| value.is_none()).map(|(_, size)| size).product();
    (0..count).map(move |mut rest: u64| {
        let (mut colour, mut stride) = (0, 1);
        for (value, size) in parts().rev() {
            colour += stride * value.unwrap_or(rest % size);
            (rest, stride) = (if value.is_none() { rest / size } else { rest }, stride * size);
        }
        colour
    })
}

fn matches(values: &[Option<u64>], mut colour: u64, sizes: &[u64]) -> bool {
    values.iter().zip(sizes).rev().all(|(value, size)| {
        let digit = colour % size;
        colour /= size;
        value.is_none_or(|value| value == digit)
    })
}
