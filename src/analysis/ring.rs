//! Recognises a net that is copies of one component, in which only neighbours interact.
//!
//! All places have one sort and an even marking, and each transition has one variable of that
//! sort. If the next binding always gives the same arcs one copy further on, the first binding
//! describes them all.

use super::{WeightedArc, WeightedArcs};
use crate::compiled::{Bag, Machine, Number, Rule, Source};
use crate::hlnet::{ArcKind, PlaceId, TransitionId};
use crate::unfold::Unfolding;

use std::collections::BTreeMap;

pub(crate) struct Ring {
    pub copies: u64,
    /// The places of one copy, with their tokens.
    pub places: Vec<(PlaceId, u64)>,
    pub transitions: Vec<(TransitionId, Reach)>,
}

pub(crate) enum Reach {
    Local(WeightedArcs),
    /// What it does in one copy, and what it does in the next.
    Shared(WeightedArcs, WeightedArcs),
}

impl Ring {
    pub fn of(unfolding: &Unfolding<'_>) -> Option<Self> {
        let net = unfolding.net();
        let &[sort] = net.shape(net.places().next()?) else { return None };
        let copies = net[sort].size;
        // A script has no known way to give priorities or inhibitors to its copies.
        if copies < 3 || unfolding.prepared.is_empty() || net.has_priorities() {
            return None;
        }

        let mut ring = Self { copies, places: Vec::new(), transitions: Vec::new() };
        for (id, place) in net.places().zip(&unfolding.stores) {
            let (tokens, next_change) = place.marking.weight_from(0);
            if net.shape(id) != [sort] || next_change < copies {
                return None;
            }
            if !place.colours.is_empty() {
                ring.places.push((id, tokens));
            }
        }
        for id in net.transitions() {
            let rule = unfolding.rule(id);
            let has_one_variable = matches!(rule.variables.raw[..], [only] if only.sort == sort);
            let fires_in_every_copy =
                rule.guard.is_empty() && unfolding.prepared[id.0].count() == copies;
            let is_inhibited = rule.flows_of(ArcKind::Inhibitor).next().is_some();
            if !has_one_variable || !fires_in_every_copy || is_inhibited {
                return None;
            }
            ring.transitions.push((id, reach(&rule, copies)?));
        }
        Some(ring)
    }
}

fn reach(rule: &Rule, copies: u64) -> Option<Reach> {
    if !rule.flows_and_needs().all(|flow| turns_with_the_variable(&flow.bag)) {
        return None;
    }
    let mut by_copy = BTreeMap::<u64, WeightedArcs>::new();
    for flow in &rule.flows {
        let in_first_binding = Machine::new(1).evaluate(&flow.bag).ok()?;
        for (copy, weight) in in_first_binding.tokens() {
            by_copy.entry(copy).or_default()[flow.kind]
                .push(WeightedArc { place: flow.place, weight });
        }
    }

    let touched: Vec<u64> = by_copy.keys().copied().collect();
    let mut half = |copy| by_copy.remove(&copy).unwrap_or_default();
    match touched[..] {
        [] => Some(Reach::Local(WeightedArcs::default())),
        [only] => Some(Reach::Local(half(only))),
        [left, right] if right == left + 1 => Some(Reach::Shared(half(left), half(right))),
        [0, last] if last == copies - 1 => Some(Reach::Shared(half(last), half(0))),
        _ => None,
    }
}

/// Whether the next binding gives the same tokens, each moved to the next copy.
fn turns_with_the_variable(bag: &Bag) -> bool {
    match bag {
        Bag::Token(colour) => colour.iter().all(|part| matches!(part.source, Source::Variable(_))),
        Bag::Constant(tokens) => tokens.colours() == 0,
        Bag::Sum(bags) => bags.iter().all(turns_with_the_variable),
        Bag::Times(count, bag) => {
            matches!(**count, Number::Constant(_)) && turns_with_the_variable(bag)
        }
        Bag::Subtract(first, second) => {
            turns_with_the_variable(first) && turns_with_the_variable(second)
        }
        Bag::Product(_) | Bag::Least(_) | Bag::Only(..) | Bag::Difference(..) | Bag::Filter(..) => {
            false
        }
    }
}
