//! Turns a binding of a merged net, which names classes, into one that the real marking enables.
//!
//! A variable whose values were merged stands in one taken token, and no guard tells its class apart.
//! So any token of the right class will do. `docs/reductions.md` has the argument.

use rustc_hash::FxHashMap;

use super::Rules;
use crate::budget::{Budget, steps};
use crate::compiled::{Cell, Monomial, PerVar, RangeSet, Rule, wrap};
use crate::firing::{Delta, Marking};
use crate::hlnet::{ArcKind, PlaceId, Radix, TransitionId};

#[derive(Default)]
pub(super) struct Chooser {
    /// The tokens that each transition takes from merged places.
    patterns: FxHashMap<TransitionId, Vec<(PlaceId, Monomial)>>,
    classes: FxHashMap<(PlaceId, u64), Vec<RangeSet>>,
}

impl Chooser {
    /// Where a class has no token, the values stay, and the step then fails. `marking` ends as it began.
    pub fn choose(
        &mut self,
        transition: TransitionId,
        values: &mut PerVar<u64>,
        rules: &Rules<'_>,
        marking: &mut Marking,
    ) {
        if rules.lineage.leaders.is_empty() {
            return;
        }
        let patterns = self
            .patterns
            .entry(transition)
            .or_insert_with(|| merged_tokens(rules.rule(transition), rules));
        let mut chosen = Vec::new();
        for &mut (place, ref pattern) in patterns {
            let radix = &rules.store(place).radix;
            let leader = radix.join(pattern.cells.iter().zip(radix.sizes()).map(
                |(&cell, size)| match cell {
                    Cell::Constant(value) => value,
                    Cell::Variable { variable, shift } => wrap(values[variable] + shift, size),
                    Cell::All => unreachable!("a token has one colour"),
                },
            ));
            let class =
                self.classes.entry((place, leader)).or_insert_with(|| rules.class(place, leader));
            let Some(colour) = first_marked(class, place, radix, marking) else { continue };
            for (&cell, digit) in pattern.cells.iter().zip(radix.digits()) {
                if let Cell::Variable { variable, shift } = cell {
                    values[variable] = wrap(digit.of(colour) + digit.size - shift, digit.size);
                }
            }
            // The next pattern must not choose the same token.
            let taken = Delta { place, colours: colour..colour + 1, by: -1 };
            chosen.extend(marking.change(&taken).map(|_| Delta { by: 1, ..taken }));
        }
        chosen.iter().for_each(|token| _ = marking.change(token));
    }
}

fn merged_tokens(rule: &Rule, rules: &Rules<'_>) -> Vec<(PlaceId, Monomial)> {
    let (mut tokens, mut budget) = (Vec::new(), Budget::new(steps::MERGING));
    for flow in rule.flows_of(ArcKind::Input) {
        if rules.lineage.leaders[flow.place.0].iter().all(|leaders| leaders.merges_nothing()) {
            continue;
        }
        let sum = flow.bag.linear(&rules.store(flow.place).radix, &rule.guard, &mut budget);
        tokens.extend(
            sum.into_iter().flatten().filter(Monomial::is_token).map(|token| (flow.place, token)),
        );
    }
    tokens
}

/// The least colour in `class` that has a token. The marking and the class take turns to skip ahead.
fn first_marked(
    class: &[RangeSet],
    place: PlaceId,
    radix: &Radix,
    marking: &Marking,
) -> Option<u64> {
    let mut colour = 0;
    while colour < radix.size() {
        colour = first_member(class, radix, colour)?;
        match marking.count_from(place, colour) {
            (0, end) => colour = end,
            _ => return Some(colour),
        }
    }
    None
}

/// The least colour, from `start` on, whose components are all in their sets.
fn first_member(class: &[RangeSet], radix: &Radix, start: u64) -> Option<u64> {
    let values: Vec<_> = radix.split(start).collect();
    let Some(stray) = class.iter().zip(&values).position(|(set, &value)| !set.contains(value))
    else {
        return Some(start);
    };
    // The last component that can grow does, and those after it start over.
    (0..=stray).rev().find_map(|position| {
        let grown = class[position].within(values[position] + 1..u64::MAX).next()?.start;
        let later = class[position + 1..].iter().map(|set| set.hull().start);
        Some(radix.join(values[..position].iter().copied().chain([grown]).chain(later)))
    })
}
