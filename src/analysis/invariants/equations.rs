//! The equations that a family with given indices must satisfy.
//!
//! There is an unknown weight for each way to select tokens from a place by the indices. In each
//! case of each transition, the weighted changes must cancel pattern by pattern.

use rustc_hash::{FxHashMap, FxHashSet};

use super::algebra::{self, System, Vector};
use super::effects::Effects;
use super::family::{Family, Pick, Selector};
use crate::budget::Budget;
use crate::compiled::Cell;
use crate::hlnet::{PlaceId, SortId};
use crate::unfold::Unfolding;

/// The widest distance between two shifts of one index, by the number of indices.
const MAX_SHIFT: [u64; 4] = [0, 3, 1, 0];
/// Up to this size, "every value" is spelled out, so that it can cancel against constants.
const MAX_SPELLED: u64 = 16;

pub(super) struct Equations {
    pub indices: Vec<(SortId, u64)>,
    pub unknowns: Vec<Selector>,
    pub system: System,
    numbers: FxHashMap<Selector, usize>,
    /// How many shifts each index has.
    widths: Vec<u64>,
}

impl Equations {
    pub fn new(
        sorts: &[SortId],
        unfolding: &Unfolding<'_>,
        effects: &Effects,
        budget: &mut Budget,
    ) -> Self {
        let net = unfolding.net();
        let changes = || {
            net.places()
                .zip(effects)
                .filter_map(|(place, changes)| Some((place, changes.as_ref()?)))
        };
        let (mut reach, mut has_constant) = (FxHashMap::<_, u64>::default(), FxHashSet::default());
        for (place, (case, tokens)) in
            changes().flat_map(|(place, changes)| changes.iter().map(move |change| (place, change)))
        {
            for (&cell, &sort) in tokens.cells.iter().zip(net.shape(place)) {
                match cell {
                    Cell::Variable { shift, .. } => {
                        let reach = reach.entry(sort).or_default();
                        *reach = shift.min(net[sort].size - shift).max(*reach);
                    }
                    Cell::Constant(_) if net[sort].size <= MAX_SPELLED => {
                        _ = has_constant.insert((*case, sort))
                    }
                    _ => {}
                }
            }
        }
        let indices: Vec<_> = sorts.iter().map(|&sort| (sort, net[sort].size)).collect();
        let width = |&(sort, size): &(SortId, u64)| {
            ((2 * reach.get(&sort).unwrap_or(&0)).min(MAX_SHIFT[sorts.len()]) + 1).min(size)
        };
        let widths: Vec<_> = indices.iter().map(width).collect();

        let (mut unknowns, mut columns, mut equations) =
            (Vec::new(), Vec::new(), FxHashMap::default());
        for (place, changes) in changes() {
            for selector in selectors(place, net.shape(place), sorts, &widths) {
                let mut column = Vec::new();
                for (case, tokens) in changes {
                    if budget.is_spent() {
                        break;
                    }
                    let (cells, count) = selector.selected(
                        tokens,
                        &unfolding.program.places[place.0].sizes,
                        sorts.len(),
                    );
                    for cells in
                        spelled_out(cells, &indices, |sort| has_constant.contains(&(*case, sort)))
                    {
                        budget.spend(50);
                        let next = equations.len();
                        column.push((*equations.entry((*case, cells)).or_insert(next), count));
                    }
                }
                budget.spend(100);
                if !budget.is_spent() {
                    unknowns.push(selector);
                    columns.push(column);
                }
            }
        }
        let equations = equations.len();
        let row = |(unknown, column): (usize, Vec<_>)| {
            algebra::vector(column.into_iter().chain([(equations + unknown, 1)]))
        };
        let system =
            System { equations, rows: columns.into_iter().enumerate().filter_map(row).collect() };
        Self {
            indices,
            numbers: unknowns.iter().cloned().zip(0..).collect(),
            unknowns,
            system,
            widths,
        }
    }

    pub fn family(&self, solution: &Vector) -> Family {
        let mut terms: Vec<_> = solution
            .iter()
            .map(|&(unknown, weight)| (self.unknowns[unknown].clone(), weight))
            .collect();
        terms.sort_unstable();
        let negative = terms.iter().filter(|term| term.1 < 0).count();
        if (2 * negative, terms[0].1 < 0) > (terms.len(), false) {
            terms.iter_mut().for_each(|term| term.1 = -term.1);
        }
        Family { indices: self.indices.clone(), terms, value: None }
    }

    /// The solutions that say the same as `family`: with its indices shifted, or exchanged.
    pub fn variants(&self, family: &Family, budget: &mut Budget) -> Vec<Vector> {
        if !budget.afford(200 * family.terms.len() as u64) {
            return Vec::new();
        }
        let mut variants = vec![family.terms.clone()];
        for (index, &(sort, size)) in self.indices.iter().enumerate() {
            let changed = |variants: &[Vec<(Selector, i64)>], change: &dyn Fn(Pick) -> Pick| {
                let term = |(selector, weight): &(Selector, i64)| {
                    (selector.with_picks(|pick| Some(change(pick))), *weight)
                };
                variants.iter().map(|terms| terms.iter().map(term).collect()).collect::<Vec<_>>()
            };
            let before = variants.clone();
            for by in (1..self.widths[index]).flat_map(|by| [by, size - by]) {
                let shift = |pick: Pick| {
                    if pick.index == index { (pick.shift + by) % size } else { pick.shift }
                };
                variants.extend(changed(&before, &|pick| Pick { shift: shift(pick), ..pick }));
            }
            let before = variants.clone();
            for other in (0..index).filter(|&other| self.indices[other].0 == sort) {
                let swap = |at| {
                    if at == index {
                        other
                    } else if at == other {
                        index
                    } else {
                        at
                    }
                };
                variants.extend(changed(&before, &|pick| Pick { index: swap(pick.index), ..pick }));
            }
        }
        variants.iter().filter_map(|terms| self.vector(terms)).collect()
    }

    /// The sums that are zero in every marking: all shifts of an index, less "any value".
    pub fn identities(&self) -> Vec<Vector> {
        let mut identities = Vec::new();
        for (index, &(_, size)) in self
            .indices
            .iter()
            .enumerate()
            .filter(|&(index, &(_, size))| self.widths[index] == size)
        {
            for selector in self
                .unknowns
                .iter()
                .filter(|selector| selector.picks.contains(&Some(Pick { index, shift: 0 })))
            {
                let with = |shift: Option<u64>| {
                    selector.with_picks(|pick| {
                        if pick.index == index {
                            Some(Pick { index, shift: shift? })
                        } else {
                            Some(pick)
                        }
                    })
                };
                let terms: Vec<_> = (0..size)
                    .map(|shift| (with(Some(shift)), 1))
                    .chain([(with(None), -1)])
                    .collect();
                identities.extend(self.vector(&terms));
            }
        }
        identities
    }

    fn vector(&self, terms: &[(Selector, i64)]) -> Option<Vector> {
        let entry = |(selector, weight): &(Selector, i64)| {
            Some((*self.numbers.get(selector)?, i128::from(*weight)))
        };
        algebra::vector(terms.iter().map(entry).collect::<Option<Vec<_>>>()?)
    }
}

fn selectors(place: PlaceId, shape: &[SortId], sorts: &[SortId], widths: &[u64]) -> Vec<Selector> {
    const MOST: usize = 256;
    let mut selectors = vec![Selector { place, picks: vec![None; shape.len()] }];
    for (index, &sort) in sorts.iter().enumerate() {
        for without in selectors.clone() {
            for position in
                (0..shape.len()).filter(|&at| shape[at] == sort && without.picks[at].is_none())
            {
                selectors.extend((0..widths[index]).map(|shift| {
                    let mut with = without.clone();
                    with.picks[position] = Some(Pick { index, shift });
                    with
                }));
            }
        }
        selectors.truncate(MOST);
    }
    selectors
}

fn spelled_out(
    cells: Vec<Cell>,
    indices: &[(SortId, u64)],
    is_spelled: impl Fn(SortId) -> bool,
) -> Vec<Vec<Cell>> {
    let mut patterns = vec![cells];
    for (index, &(sort, size)) in indices.iter().enumerate() {
        if patterns[0][index] == Cell::All && is_spelled(sort) {
            let with = |cells: &Vec<Cell>, value| {
                [&cells[..index], &[Cell::Constant(value)], &cells[index + 1..]].concat()
            };
            patterns = patterns
                .iter()
                .flat_map(|cells| (0..size).map(move |value| with(cells, value)))
                .collect();
        }
    }
    patterns
}
