//! Place invariants of the P/T net, found as families on the coloured net.
//!
//! Each list of sorts that could index a family gives one system of equations. A solution is stated
//! only if it lies outside the span of what is known already.

mod algebra;
mod effects;
mod equations;
mod family;
mod instances;

pub use family::Family;
pub(crate) use family::{Selector, Summand};
pub use instances::Invariant;

use std::collections::{BTreeMap, BTreeSet};

use crate::budget::{Budget, Shortfall, steps};
use crate::hlnet::{Net, SortId};
use crate::unfold::Unfolding;
use algebra::Span;
use effects::Effects;
use equations::Equations;

const MAX_INDICES: usize = 3;
const MAX_SIGNATURES: usize = 128;

/// The place invariants of a P/T net, as families.
///
/// Stable places are in no family: each of their colours is an invariant by itself.
#[derive(Default)]
pub struct Invariants {
    /// Those with fewer indices come first.
    pub(crate) families: Vec<Family>,
    /// Those that follow from them, but may have a smaller value.
    pub(crate) implied: Vec<Family>,
    pub(crate) shortfall: Option<Shortfall>,
}

impl Invariants {
    /// Finds them on the coloured net, in a time that hardly depends on the size of the P/T net.
    pub fn of(unfolding: &Unfolding<'_>) -> Self {
        Self::within(unfolding, Budget::new(steps::INVARIANTS))
    }

    pub(crate) fn within(unfolding: &Unfolding<'_>, mut budget: Budget) -> Self {
        let mut invariants = Self::default();
        let effects = budget.share(budget.left() / 4, |budget| Effects::of(unfolding, budget));
        let signatures = signatures(unfolding.net(), &mut budget);
        let changes: usize = effects.by_place().map(|(_, changes)| changes.len()).sum();
        // A family summed over an index gives one with fewer, so the most indices go first.
        let mut sums = BTreeMap::<_, BTreeSet<Family>>::new();
        for (left, sorts) in signatures.iter().enumerate().rev() {
            if !budget.afford(changes as u64) {
                break;
            }
            let mut stated = sums.remove(sorts).unwrap_or_default();
            budget.share(budget.left() / (left as u64 + 1).min(4), |budget| {
                let equations = budget.share(budget.left() / 4, |budget| {
                    Equations::new(sorts, unfolding.net(), &effects, budget)
                });
                stated.extend(invariants.solve(&equations, &stated, budget));
            });
            for family in &stated {
                for sum in family.indices.indices().filter_map(|index| family.summed_over(index)) {
                    let sorts: Vec<_> = sum.indices.iter().map(|index| index.sort).collect();
                    sums.entry(sorts).or_default().insert(sum);
                }
            }
        }
        let mut valuing = Budget::new(steps::VALUES_OF_INVARIANTS);
        for families in [&mut invariants.families, &mut invariants.implied] {
            families.retain(|family| family.is_bounded(&unfolding.stores));
            families.sort_by_cached_key(|family| (family.indices.len(), family.indices.clone()));
            for family in families {
                family.value = family.common_value(&unfolding.stores, &mut valuing);
            }
        }
        invariants.shortfall = budget.shortfall(Shortfall::Invariants);
        invariants
    }

    /// Adds the solutions of `equations`, and returns those that do not follow from `stated`.
    fn solve(
        &mut self,
        equations: &Equations,
        stated: &BTreeSet<Family>,
        budget: &mut Budget,
    ) -> Vec<Family> {
        let Equations { system, unknowns, indices, .. } = equations;
        let mut basis =
            budget.share(budget.left() / 3, |budget| system.solutions(|_| true, budget));
        let used: BTreeSet<_> = basis.iter().flatten().map(|entry| entry.0).collect();
        let mut positive = budget.share(budget.left() / 2, |budget| {
            system.positive_solutions(|unknown| used.contains(&unknown), budget)
        });
        positive.sort_by_key(Vec::len);
        basis.sort_by_key(Vec::len);

        // A solution that ignores an index is found with fewer indices.
        let mut known = equations.identities();
        for index in indices.indices() {
            known.extend(system.solutions(
                |unknown| used.contains(&unknown) && !unknowns[unknown].uses(index),
                budget,
            ));
        }
        known.extend(stated.iter().flat_map(|family| equations.variants(family, budget)));
        let mut span = Span::default();
        span.extend(known, budget);

        let first = self.families.len();
        for (rank, solution) in positive.iter().chain(&basis).enumerate() {
            let family = equations.family(solution);
            let is_used = |index| family.terms.iter().any(|term| term.selector.uses(index));
            if span.insert(solution.clone(), budget) {
                span.extend(equations.variants(&family, budget), budget);
                self.families.push(family);
            } else if rank < positive.len() && indices.indices().all(is_used) {
                self.implied.push(family);
            }
        }
        self.families[first..].to_vec()
    }
}

/// The lists of sorts that some place has among its components, shortest first.
fn signatures(net: &Net, budget: &mut Budget) -> Vec<Vec<SortId>> {
    let mut signatures = BTreeSet::from([Vec::new()]);
    for shape in net.places().map(|place| net.shape(place)).collect::<BTreeSet<_>>() {
        let mut sorts: Vec<_> = shape.iter().copied().filter(|&sort| net[sort].size > 1).collect();
        sorts.sort_unstable();
        if !budget.afford(50 * (sorts.len() as u64).pow(3)) {
            continue;
        }
        let mut subsets = BTreeSet::from([Vec::new()]);
        for sort in sorts {
            let short = subsets.iter().filter(|subset| subset.len() < MAX_INDICES);
            subsets.extend(short.map(|subset| [&subset[..], &[sort]].concat()).collect::<Vec<_>>());
        }
        signatures.extend(subsets);
    }
    let mut signatures: Vec<_> = signatures.into_iter().collect();
    signatures.sort_by_key(Vec::len);
    if signatures.len() > MAX_SIGNATURES {
        budget.fall_short();
        signatures.truncate(MAX_SIGNATURES);
    }
    signatures
}
