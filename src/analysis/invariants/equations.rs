//! The equations that a family with given indices must satisfy.
//!
//! There is an unknown weight for each way to select tokens from a place by the indices. In each
//! case of each transition, the weighted changes must cancel pattern by pattern. That is more than
//! an invariant needs, so every solution is one. An unknown that the budget does not cover is left
//! out, which only loses solutions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::algebra::{self, System, Vector};
use super::effects::{Change, Effects};
use super::family::{Family, Index, Pick, Selector, Summand};
use crate::budget::Budget;
use crate::compiled::Cell;
use crate::hlnet::{Component, Net, PlaceId, Radix, SortId, Tuple};

/// The widest distance between two shifts of one index, by the number of indices.
const MAX_SHIFT: [u64; 4] = [0, 3, 1, 0];
/// Up to this size, "every value" is spelled out, so that it can cancel against constants.
const MAX_SPELLED: u64 = 16;
/// The most unknowns for one place.
const MAX_SELECTORS: usize = 256;

pub(super) struct Equations {
    pub indices: Tuple<Index>,
    pub unknowns: Vec<Selector>,
    pub system: System,
    /// The position of each of the unknowns.
    numbers: FxHashMap<Selector, usize>,
    /// How many shifts each index has.
    widths: Tuple<u64>,
}

/// How the changes use each sort.
#[derive(Default)]
struct Survey {
    /// The longest shift of a variable, forward or backward.
    reach: FxHashMap<SortId, u64>,
    /// The small sorts of which a case names a constant.
    spelled: FxHashSet<(usize, SortId)>,
}

/// Numbers the equations as they are met: one for each case and each pattern of the indices.
struct Columns<'a> {
    indices: &'a Tuple<Index>,
    survey: &'a Survey,
    equations: FxHashMap<(usize, Tuple<Cell>), usize>,
}

impl Equations {
    pub fn new(sorts: &[SortId], net: &Net, effects: &Effects, budget: &mut Budget) -> Self {
        let survey = Survey::of(net, effects);
        let indices: Tuple<_> =
            sorts.iter().map(|&sort| Index { sort, size: net[sort].size }).collect();
        let widths: Tuple<_> =
            indices.iter().map(|&index| survey.width(index, sorts.len())).collect();

        let mut builder =
            Columns { indices: &indices, survey: &survey, equations: FxHashMap::default() };
        let (mut unknowns, mut columns) = (Vec::new(), Vec::new());
        for (place, changes) in effects.by_place() {
            for selector in selectors(place, net.shape(place), &indices, &widths) {
                if let Some(column) = builder.column(&selector, changes, net.radix(place), budget) {
                    unknowns.push(selector);
                    columns.push(column);
                }
            }
        }

        let mut system = System { equations: builder.equations.len(), rows: Vec::new() };
        for (unknown, mut column) in columns.into_iter().enumerate() {
            column.push((system.equations + unknown, 1));
            system.rows.extend(algebra::vector(column));
        }
        let numbers = unknowns.iter().cloned().zip(0..).collect();
        Self { indices, unknowns, system, numbers, widths }
    }

    /// Its sign is chosen so that most weights, or else the first, are positive.
    pub fn family(&self, solution: &Vector) -> Family {
        let summand = |&(unknown, weight): &(usize, i64)| Summand {
            selector: self.unknowns[unknown].clone(),
            weight,
        };
        let mut terms: Vec<_> = solution.iter().map(summand).collect();
        terms.sort_unstable();
        let negative = terms.iter().filter(|term| term.weight < 0).count();
        let positive = terms.len() - negative;
        if negative > positive || negative == positive && terms[0].weight < 0 {
            terms.iter_mut().for_each(|term| term.weight = -term.weight);
        }
        Family { indices: self.indices.clone(), terms, value: None }
    }

    /// The solutions that say the same as `family`: with its indices shifted, or exchanged.
    pub fn variants(&self, family: &Family, budget: &mut Budget) -> Vec<Vector> {
        if !budget.afford(200 * family.terms.len() as u64) {
            return Vec::new();
        }
        let mut variants = vec![family.terms.clone()];
        for (index, &Index { sort, size }) in self.indices.iter_enumerated() {
            let unshifted = variants.clone();
            for by in (1..self.widths[index]).flat_map(|by| [by, size - by]) {
                let shift = |pick| shifted(pick, index, by, size);
                variants.extend(unshifted.iter().map(|terms| with_picks(terms, shift)));
            }
            let unswapped = variants.clone();
            for other in self.indices.indices().take_while(|&other| other < index) {
                if self.indices[other].sort == sort {
                    let swap = |pick| swapped(pick, index, other);
                    variants.extend(unswapped.iter().map(|terms| with_picks(terms, swap)));
                }
            }
        }
        variants.iter().filter_map(|terms| self.vector(terms)).collect()
    }

    /// The sums that are zero in every marking: all shifts of an index, less "any value".
    pub fn identities(&self) -> Vec<Vector> {
        let mut identities = Vec::new();
        for (index, &Index { size, .. }) in self.indices.iter_enumerated() {
            if self.widths[index] < size {
                continue;
            }
            let unshifted = Some(Pick { index, shift: 0 });
            for selector in self.unknowns.iter().filter(|it| it.picks.contains(&unshifted)) {
                let any_value = selector.with_picks(|pick| (pick.index != index).then_some(pick));
                let mut terms = vec![Summand { selector: any_value, weight: -1 }];
                for by in 0..size {
                    let selector = selector.with_picks(|pick| Some(shifted(pick, index, by, size)));
                    terms.push(Summand { selector, weight: 1 });
                }
                identities.extend(self.vector(&terms));
            }
        }
        identities
    }

    /// `None` if a term has no unknown.
    fn vector(&self, terms: &[Summand]) -> Option<Vector> {
        let mut entries = Vec::new();
        for Summand { selector, weight } in terms {
            entries.push((*self.numbers.get(selector)?, i128::from(*weight)));
        }
        algebra::vector(entries)
    }
}

impl Survey {
    fn of(net: &Net, effects: &Effects) -> Self {
        let mut survey = Self::default();
        for (place, changes) in effects.by_place() {
            for Change { case, tokens } in changes {
                for (&cell, &sort) in tokens.cells.iter().zip(net.shape(place)) {
                    survey.note(*case, cell, Index { sort, size: net[sort].size });
                }
            }
        }
        survey
    }

    fn note(&mut self, case: usize, cell: Cell, Index { sort, size }: Index) {
        match cell {
            Cell::Variable { shift, .. } => {
                let reach = self.reach.entry(sort).or_default();
                *reach = shift.min(size - shift).max(*reach);
            }
            Cell::Constant(_) if size <= MAX_SPELLED => _ = self.spelled.insert((case, sort)),
            Cell::Constant(_) | Cell::All => {}
        }
    }

    fn width(&self, index: Index, indices: usize) -> u64 {
        let reach = self.reach.get(&index.sort).copied().unwrap_or(0);
        let distance = (2 * reach).min(MAX_SHIFT[indices]);
        (distance + 1).min(index.size)
    }
}

impl Columns<'_> {
    /// The coefficients of one unknown, by equation. `None` if the budget runs out.
    fn column(
        &mut self,
        selector: &Selector,
        changes: &[Change],
        radix: &Radix,
        budget: &mut Budget,
    ) -> Option<Vec<(usize, i128)>> {
        let mut column = Vec::new();
        for Change { case, tokens } in changes {
            if budget.is_spent() {
                return None;
            }
            let selected = selector.selected(tokens, radix, self.indices.len());
            for pattern in self.spelled_out(selected.indices, *case) {
                budget.spend(50);
                let next = self.equations.len();
                let equation = *self.equations.entry((*case, pattern)).or_insert(next);
                column.push((equation, selected.count));
            }
        }
        budget.spend(100);
        (!budget.is_spent()).then_some(column)
    }

    fn spelled_out(&self, pattern: Tuple<Cell>, case: usize) -> Vec<Tuple<Cell>> {
        let mut patterns = vec![pattern];
        for (index, &Index { sort, size }) in self.indices.iter_enumerated() {
            if patterns[0][index] != Cell::All || !self.survey.spelled.contains(&(case, sort)) {
                continue;
            }
            for mut pattern in std::mem::take(&mut patterns) {
                for value in 0..size {
                    pattern[index] = Cell::Constant(value);
                    patterns.push(pattern.clone());
                }
            }
        }
        patterns
    }
}

/// The ways to put each index, with each of its shifts, on at most one component of its sort.
fn selectors(
    place: PlaceId,
    shape: &[SortId],
    indices: &Tuple<Index>,
    widths: &Tuple<u64>,
) -> Vec<Selector> {
    let mut selectors = vec![Selector { place, picks: shape.iter().map(|_| None).collect() }];
    for (index, &Index { sort, .. }) in indices.iter_enumerated() {
        for without in selectors.clone() {
            for ((component, pick), &of) in without.picks.iter_enumerated().zip(shape) {
                if of != sort || pick.is_some() {
                    continue;
                }
                for shift in 0..widths[index] {
                    let mut with = without.clone();
                    with.picks[component] = Some(Pick { index, shift });
                    selectors.push(with);
                }
            }
        }
        selectors.truncate(MAX_SELECTORS);
    }
    selectors
}

fn with_picks(terms: &[Summand], change: impl Fn(Pick) -> Pick) -> Vec<Summand> {
    let changed = |term: &Summand| Summand {
        selector: term.selector.with_picks(|pick| Some(change(pick))),
        weight: term.weight,
    };
    terms.iter().map(changed).collect()
}

fn shifted(pick: Pick, index: Component, by: u64, size: u64) -> Pick {
    if pick.index == index { Pick { index, shift: (pick.shift + by) % size } } else { pick }
}

fn swapped(pick: Pick, first: Component, second: Component) -> Pick {
    if pick.index == first {
        Pick { index: second, ..pick }
    } else if pick.index == second {
        Pick { index: first, ..pick }
    } else {
        pick
    }
}
