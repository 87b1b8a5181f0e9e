//! The permutations of each sort's colours that leave the net and its marking unchanged.
//!
//! A permutation acts on every component of that sort in every place, and must map the P/T
//! transitions of each coloured transition onto themselves.

mod demands;
mod permutation;
mod table;

pub use permutation::Permutation;

use std::collections::BTreeMap;

use crate::budget::{Budget, Shortfall, steps};
use crate::compiled::{Classes, Program, RangeSet};
use crate::hlnet::{Net, SortId};
use crate::unfold::Unfolding;
use demands::Demands;
use permutation::Mapping;
use table::Table;

/// A rotation by more than one colour is looked for only in sorts up to this size.
const MAX_STEP: u64 = 1 << 20;

/// How the colours of one sort may be permuted.
#[non_exhaustive]
pub struct Symmetry {
    /// A sort that is no product.
    pub sort: SortId,
    size: u64,
    /// The sets of two or more colours that may be permuted at will.
    pub(crate) classes: Vec<RangeSet>,
    /// The least step of a rotation, if there is one that the classes do not give.
    pub rotation: Option<u64>,
}

/// The symmetries of a P/T net that permute colours.
#[non_exhaustive]
pub struct Symmetries {
    /// One for each scalar sort that has a name or is a component of a place, `dot` aside.
    pub of_sorts: Vec<Symmetry>,
    /// Set if the search was cut short, so that there may be more.
    pub shortfall: Option<Shortfall>,
}

impl Symmetries {
    /// Finds them on the coloured net. A reduced net keeps only some of the colours and bindings that a
    /// permutation would exchange, so it gets none.
    pub fn of(unfolding: &Unfolding<'_>) -> Self {
        let mut budget = Budget::new(steps::SYMMETRIES);
        let of_sort = |sort| {
            budget.share(steps::SYMMETRY_OF_ONE, |budget| {
                let demands =
                    unfolding.reduction().is_none().then(|| Demands::of(sort, unfolding, budget));
                Symmetry::under(demands.flatten(), sort, unfolding.net(), budget)
            })
        };
        let of_sorts = scalar_sorts(unfolding.net()).into_iter().map(of_sort).collect();
        Self { of_sorts, shortfall: budget.shortfall(Shortfall::Symmetries) }
    }

    /// Those that map bindings to bindings, as a search of the coloured markings needs.
    pub(crate) fn of_bindings(net: &Net, program: &Program, budget: &mut Budget) -> Vec<Symmetry> {
        let of_sort = |sort| {
            budget.share(budget.left() / 2, |budget| {
                Symmetry::under(Demands::of_bindings(sort, net, program, budget), sort, net, budget)
            })
        };
        scalar_sorts(net).into_iter().map(of_sort).collect()
    }
}

fn scalar_sorts(net: &Net) -> Vec<SortId> {
    let named =
        net.sorts().filter(|&sort| net[sort].name.is_some()).flat_map(|sort| &net[sort].components);
    let mut sorts: Vec<_> =
        named.chain(net.places().flat_map(|place| net.shape(place))).copied().collect();
    sorts.sort_unstable();
    sorts.dedup();
    sorts.retain(|&sort| sort != SortId::DOT);
    sorts
}

impl Symmetry {
    fn under(demands: Option<Demands<'_>>, sort: SortId, net: &Net, budget: &mut Budget) -> Self {
        let size = net[sort].size;
        let mut symmetry = Self { sort, size, classes: Vec::new(), rotation: None };
        let Some(demands) = demands else { return symmetry };
        let mut steps = (1..size.min(MAX_STEP)).filter(|&step| size.is_multiple_of(step));
        let ranges: usize = demands.sets.iter().map(|set| set.ranges().len()).sum();
        budget.spend(size.min(MAX_STEP));
        let rotation = budget.share(budget.left() / 2, |budget| {
            steps.find(|&step| {
                budget.afford(4 * ranges as u64)
                    && demands.sets.iter().all(|set| set.rotated(step, size) == *set)
                    && demands.table.survives(&Mapping::Rotation { step, size }, budget)
            })
        });
        if !demands.keeps_neighbours || size == 2 && rotation.is_some() {
            symmetry.classes = if rotation == Some(1) && demands.table.colours().next().is_some() {
                classes_of_a_cycle(&demands.table, size, budget)
            } else {
                classes(&demands, size, budget)
            };
        }
        let stays_in_classes = |step| {
            symmetry.classes.iter().map(RangeSet::len).sum::<u64>() == size
                && symmetry.classes.iter().all(|class| class.rotated(step, size) == *class)
        };
        symmetry.rotation = rotation.filter(|&step| !stays_in_classes(step));
        symmetry
    }

    /// The sets of two or more colours that may be permuted at will.
    pub fn classes(&self) -> impl Iterator<Item = impl Iterator<Item = u64>> {
        self.classes.iter().map(RangeSet::values)
    }

    /// Whether every permutation is a symmetry.
    pub fn is_full(&self) -> bool {
        self.size == 1 || self.classes.first().is_some_and(|class| class.len() == self.size)
    }

    /// Permutations that generate all the others: a swap and a cycle for each class, and a rotation.
    pub fn generators(&self) -> impl Iterator<Item = Permutation> {
        let of_class = |class: &RangeSet| {
            let swap = Mapping::Cycle(class.values().take(2).collect());
            [swap].into_iter().chain((class.len() > 2).then(|| Mapping::Cycle(class.clone())))
        };
        let rotation = self.rotation.map(|step| Mapping::Rotation { step, size: self.size });
        let mappings = self.classes.iter().flat_map(of_class).chain(rotation);
        mappings.map(|mapping| Permutation { sort: self.sort, mapping })
    }
}

/// If rotating by one is a symmetry, so that the table mentions every colour, then whether two
/// colours can be swapped depends only on their distance. The least such distance divides `size`.
fn classes_of_a_cycle(table: &Table<'_>, size: u64, budget: &mut Budget) -> Vec<RangeSet> {
    let mut divisors = (1..size).filter(|&distance| size.is_multiple_of(distance));
    let Some(distance) = divisors.find(|&distance| table.survives_swap(0, distance, budget)) else {
        return Vec::new();
    };
    (0..distance).map(|first| (first..size).step_by(distance as usize).collect()).collect()
}

/// Two colours are in one class if swapping them is a symmetry, which is a transitive relation.
fn classes(
    Demands { sets, table, .. }: &Demands<'_>,
    size: u64,
    budget: &mut Budget,
) -> Vec<RangeSet> {
    let mut apart = Classes::new(size);
    sets.iter().for_each(|set| _ = apart.split(set));
    let mentioned: RangeSet = table.colours().collect();
    let mut classes = Vec::new();
    for candidates in apart.sets() {
        classes.push(candidates.without(&mentioned));
        let mut by_profile = BTreeMap::<_, Vec<Vec<u64>>>::new();
        for colour in candidates.intersection(&mentioned).values() {
            let is_spent = budget.is_spent();
            let found = by_profile.entry(table.profile(colour)).or_default();
            let can_join = |class: &&mut Vec<u64>| {
                !budget.is_spent() && table.survives_swap(class[0], colour, budget)
            };
            let tried = if is_spent { 0 } else { found.len() };
            match found[..tried].iter_mut().find(can_join) {
                Some(class) => class.push(colour),
                None => found.push(vec![colour]),
            }
        }
        classes.extend(by_profile.into_values().flatten().map(RangeSet::from_iter));
    }
    classes.retain(|class| class.len() > 1);
    classes.sort_unstable();
    classes
}
