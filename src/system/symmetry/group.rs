//! The permutations of colours that leave a net unchanged, and the part of them that a formula leaves.

use std::collections::BTreeMap;

use crate::analysis::{Symmetries, Symmetry};
use crate::budget::Budget;
use crate::compiled::{Program, RangeSet};
use crate::formula::claim::{Ask, Claim};
use crate::formula::count::{Colour, Count, Domain, Entry};
use crate::hlnet::{Net, SortId};
use crate::system::fairness::Fairness;
use crate::tuning::{MOST_PERMUTED, SYMMETRY_STEPS};

/// A product of one group for each sort.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Group(pub(super) BTreeMap<SortId, Factor>);

#[derive(Clone, PartialEq)]
pub(super) struct Factor {
    pub size: u64,
    /// The colours of each may be permuted at will.
    pub classes: Vec<RangeSet>,
    /// The least step of a rotation.
    pub rotation: Option<u64>,
}

impl Group {
    pub fn of(net: &Net, program: &Program) -> Self {
        let factor = |symmetry: Symmetry| {
            let rotation = if symmetry.is_full() { Some(1) } else { symmetry.rotation };
            (
                symmetry.sort,
                Factor { size: net[symmetry.sort].size, classes: symmetry.classes, rotation },
            )
        };
        let all = Symmetries::of_bindings(net, program, &mut Budget::new(SYMMETRY_STEPS))
            .into_iter()
            .map(factor);
        Self(all.filter(|(_, factor)| (2..=MOST_PERMUTED).contains(&factor.size)).collect())
    }

    /// About the logarithm of its order, which is how many bits of a state it can save.
    pub fn bits(&self) -> f64 {
        let factorial = |n: f64| {
            n * (n.log2() - std::f64::consts::LOG2_E) + (std::f64::consts::TAU * n).log2() / 2.0
        };
        let bits = |factor: &Factor| match factor.rotation {
            Some(step) if factor.classes.is_empty() => ((factor.size / step) as f64).log2(),
            _ => factor.classes.iter().map(|class| factorial(class.len() as f64)).sum(),
        };
        self.0.values().map(bits).sum()
    }

    pub fn is_full(&self, Domain { sort, size }: Domain) -> bool {
        size == 1
            || self
                .0
                .get(&sort)
                .is_some_and(|it| it.classes.iter().any(|class| class.len() == size))
    }

    /// One value of each orbit.
    pub fn representatives(&self, Domain { sort, size }: Domain) -> RangeSet {
        match self.0.get(&sort) {
            None => (0..size).into(),
            Some(Factor { classes, rotation: Some(step), .. }) if classes.is_empty() => {
                (0..*step).into()
            }
            Some(Factor { classes, .. }) => {
                classes.iter().fold((0..size).into(), |kept: RangeSet, class| {
                    kept.without(&class.within(class.hull().start + 1..size).collect())
                })
            }
        }
    }

    /// The values that `colour` can be taken to.
    pub fn orbit(&self, Colour { shift: value, domain, .. }: Colour) -> RangeSet {
        match self.0.get(&domain.sort) {
            Some(Factor { classes, rotation: Some(1), .. }) if classes.is_empty() => {
                (0..domain.size).into()
            }
            Some(Factor { classes, rotation: Some(step), .. }) if classes.is_empty() => {
                (value % step..domain.size).step_by(*step as usize).map(|it| it..it + 1).collect()
            }
            factor => {
                let class =
                    factor.and_then(|it| it.classes.iter().find(|class| class.contains(value)));
                class.cloned().unwrap_or((value..value + 1).into())
            }
        }
    }

    /// At least one tuple of each orbit. `None` if that takes more than `most`.
    pub fn representative_tuples(
        &self,
        domains: &[Domain],
        most: usize,
    ) -> Option<Vec<Vec<Colour>>> {
        let Some((&last, earlier)) = domains.split_last() else { return Some(vec![Vec::new()]) };
        let mut tuples = Vec::new();
        for start in self.representative_tuples(earlier, most)? {
            let mut stabiliser = self.clone();
            start.iter().for_each(|&colour| stabiliser.keep_colour(colour));
            let values = stabiliser.representatives(last);
            if tuples.len() as u64 + values.len() > most as u64 {
                return None;
            }
            tuples.extend(
                values.values().map(|it| [&start[..], &[Colour::constant(it, last)]].concat()),
            );
        }
        Some(tuples)
    }

    /// Keeps the permutations that change the value of no atom in `ask`.
    pub fn keep(&mut self, ask: &Ask, net: &Net) {
        ask.for_each_count(|count| self.keep_count(count, net));
        let Some(claim) = ask.claim() else { return };
        claim.for_each_colour(|colour| self.keep_colour(colour));
        claim.visit(|part| match part {
            Claim::Colours(how, left, _) if how.needs_order() => {
                _ = self.0.remove(&left.domain.sort)
            }
            _ => {}
        });
    }

    /// Keeps the permutations that take fair sets to fair sets.
    pub fn keep_fairness(&mut self, fairness: &Fairness) {
        let firings = fairness.lines.iter().flat_map(|line| &line.firings);
        firings.flat_map(|firing| &firing.fixed).for_each(|&(_, colour)| self.keep_colour(colour));
    }

    fn keep_count(&mut self, count: &Count, net: &Net) {
        for (_, selection) in &count.terms {
            for (entry, sort) in selection.entries.iter().zip(net.shape(selection.place)) {
                match entry {
                    Entry::Is(colour) => self.keep_colour(*colour),
                    Entry::Follows { shift: 1.., .. } => {
                        self.0.get_mut(sort).into_iter().for_each(|it| it.classes.clear())
                    }
                    Entry::Follows { .. } | Entry::Any => {}
                }
            }
        }
    }

    fn keep_colour(&mut self, colour: Colour) {
        let Some(factor) = self.0.get_mut(&colour.domain.sort) else { return };
        if colour.binder.is_none() {
            for class in factor.classes.iter_mut().filter(|class| class.contains(colour.shift)) {
                *class = class.without(&colour.values().into());
            }
            factor.classes.retain(|class| class.len() > 1);
            factor.rotation = None;
        } else if colour.shift != 0 {
            factor.classes.clear();
        }
    }
}
