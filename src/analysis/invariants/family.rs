//! A family of invariants: one for each value of its indices.
//!
//! A family is a weighted sum of selectors. Given values for the indices, a selector picks the
//! colours of one place that match them, and the sum becomes one invariant of the P/T net.

use std::ops::ControlFlow;

use crate::budget::Budget;
use crate::compiled::{Cell, Monomial, Ranked, Store, normalised, wrap};
use crate::hlnet::{Component, PlaceId, Radix, SortId, Tuple};

/// Invariants that differ only in the values of up to three indices, like `Kept(i) + Lent(i) = 2`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Family {
    pub(crate) indices: Tuple<Index>,
    /// Sorted, so that the terms of one place are together.
    pub(crate) terms: Vec<Summand>,
    /// The initial value of its invariants, if that is known to be the same for all of them.
    pub(crate) value: Option<i64>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Index {
    pub sort: SortId,
    pub size: u64,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Summand {
    pub selector: Selector,
    pub weight: i64,
}

/// The tokens of a place whose colours match a pattern.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Selector {
    pub place: PlaceId,
    /// `None` if any value matches. An index stands at most once.
    pub picks: Tuple<Option<Pick>>,
}

/// The component must equal an index plus a shift.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pick {
    /// Its position in the tuple of indices.
    pub index: Component,
    pub shift: u64,
}

/// What a selector makes of some tokens.
pub(super) struct Selected {
    /// The values of the indices for which they are selected.
    pub indices: Tuple<Cell>,
    pub count: i128,
}

impl Selector {
    pub(super) fn uses(&self, index: Component) -> bool {
        self.picks.iter().flatten().any(|pick| pick.index == index)
    }

    pub(super) fn with_picks(&self, change: impl Fn(Pick) -> Option<Pick>) -> Self {
        Self { place: self.place, picks: self.picks.iter().map(|pick| change((*pick)?)).collect() }
    }

    pub(super) fn selected(&self, tokens: &Monomial, radix: &Radix, indices: usize) -> Selected {
        let mut selected =
            Selected { indices: vec![Cell::All; indices].into(), count: tokens.weight.into() };
        for component in radix.components() {
            let (cell, size) = (tokens.cells[component], radix[component].size);
            match self.picks[component] {
                Some(Pick { index, shift }) => {
                    selected.indices[index] = cell.shifted(wrap(size - shift, size), size);
                }
                None if cell == Cell::All => selected.count *= i128::from(size),
                None => {}
            }
        }
        selected
    }
}

/// A summand, once the indices have values.
struct Instance {
    /// The value that each component must have, if any.
    values: Vec<Option<u64>>,
    weight: i128,
}

impl Instance {
    fn new(summand: &Summand, at: &Tuple<u64>, radix: &Radix) -> Self {
        let value = |(pick, size): (&Option<Pick>, u64)| {
            pick.map(|pick| wrap(at[pick.index] + pick.shift, size))
        };
        let values = summand.selector.picks.iter().zip(radix.sizes()).map(value).collect();
        Self { values, weight: summand.weight.into() }
    }

    fn colours(&self, radix: &Radix) -> impl Iterator<Item = u64> {
        let choices = |(value, size): (&Option<u64>, u64)| if value.is_some() { 1 } else { size };
        let free = Radix::new(self.values.iter().zip(radix.sizes()).map(choices));
        (0..free.size()).map(move |choice| {
            let values = self.values.iter().zip(free.split(choice));
            radix.join(values.map(|(fixed, chosen)| fixed.unwrap_or(chosen)))
        })
    }

    fn has(&self, colour: u64, radix: &Radix) -> bool {
        let mut pairs = self.values.iter().zip(radix.split(colour));
        pairs.all(|(wanted, value)| wanted.is_none_or(|wanted| wanted == value))
    }
}

impl Family {
    /// Numbers the combinations of values of the indices.
    pub(crate) fn radix(&self) -> Radix {
        Radix::new(self.indices.iter().map(|index| index.size))
    }

    /// The sum over all values of one index.
    pub(super) fn summed_over(&self, summed: Component) -> Option<Self> {
        let mut indices = self.indices.clone();
        let size = i64::try_from(indices.remove(summed).size).ok()?;
        let renumbered = |pick: Pick| match pick.index.cmp(&summed) {
            std::cmp::Ordering::Less => Some(pick),
            std::cmp::Ordering::Equal => None,
            std::cmp::Ordering::Greater => Some(Pick { index: pick.index - 1, ..pick }),
        };
        let mut terms = Vec::new();
        for Summand { selector, weight } in &self.terms {
            let copies = if selector.uses(summed) { 1 } else { size };
            terms.push(Summand {
                selector: selector.with_picks(renumbered),
                weight: weight.checked_mul(copies)?,
            });
        }
        Some(Self { indices, terms, value: None })
    }

    /// Whether every sum of weighted tokens in its invariants fits in an `i128`.
    pub(super) fn is_bounded(&self, places: &[Store]) -> bool {
        let most = self.terms.iter().try_fold(0i128, |most, Summand { selector, weight }| {
            let tokens = i128::try_from(places[selector.place.0].marking.cardinality()).ok()?;
            most.checked_add(tokens.checked_mul(weight.abs().into())?)
        });
        most.is_some()
    }

    /// The initial value of its invariants, if that is plainly the same for all of them.
    pub(super) fn common_value(&self, places: &[Store], budget: &mut Budget) -> Option<i64> {
        let mut sum = Vec::new();
        for Summand { selector, weight } in &self.terms {
            let place = &places[selector.place.0];
            for tokens in place.linear_marking(budget)? {
                let selected = selector.selected(&tokens, &place.radix, self.indices.len());
                let weight = i64::try_from(selected.count).ok()?.checked_mul(*weight)?;
                sum.push(Monomial { cells: selected.indices, weight });
            }
        }
        match &normalised(sum, &self.radix(), budget)?[..] {
            [] => Some(0),
            [only] if only.cells.iter().all(|&cell| cell == Cell::All) => Some(only.weight),
            _ => None,
        }
    }

    /// Every combination of values of the indices.
    pub(crate) fn instances(&self) -> impl Iterator<Item = Tuple<u64>> {
        let radix = self.radix();
        (0..radix.size()).map(move |number| radix.split(number).collect())
    }

    /// How many colours [`Self::expand`] goes through, for all instances together.
    pub(crate) fn length(&self, places: &[Store]) -> u64 {
        let mut in_one = 0u64;
        for Summand { selector, .. } in &self.terms {
            let sizes = places[selector.place.0].radix.sizes().zip(&selector.picks);
            let free = sizes.filter(|(_, pick)| pick.is_none()).map(|(size, _)| size);
            in_one = in_one.saturating_add(free.product());
        }
        in_one.saturating_mul(self.radix().size())
    }

    /// Calls `visit` once with each of the `listed` P/T places that has a weight in the invariant
    /// at these values of the indices.
    pub(crate) fn expand<B>(
        &self,
        at: &Tuple<u64>,
        places: &[Store],
        listed: &[Ranked],
        mut visit: impl FnMut(PlaceId, u64, i128) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for of_one_place in self.terms.chunk_by(|a, b| a.selector.place == b.selector.place) {
            let place = of_one_place[0].selector.place;
            let radix = &places[place.0].radix;
            let terms: Vec<_> =
                of_one_place.iter().map(|term| Instance::new(term, at, radix)).collect();
            for (position, term) in terms.iter().enumerate() {
                let (earlier, later) = (&terms[..position], &terms[position + 1..]);
                for colour in term.colours(radix) {
                    let has_it = |other: &&Instance| other.has(colour, radix);
                    if !listed[place.0].contains(colour)
                        || earlier.iter().any(|other| has_it(&other))
                    {
                        continue;
                    }
                    let more: i128 = later.iter().filter(has_it).map(|other| other.weight).sum();
                    if term.weight + more != 0 {
                        visit(place, colour, term.weight + more)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }
}
