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
    pub transitions: Vec<Member>,
}

/// A coloured transition, as the script has it.
pub(crate) struct Member {
    pub transition: TransitionId,
    pub reach: Reach,
    /// The copy in which its first binding acts, or has its left half.
    first_copy: u64,
    /// The script's number for it, or for its left half. The right half has the next.
    number: u64,
}

/// A node of the script in one copy, like `t2.3`. Copies are counted from 0 here.
#[derive(Clone, Copy, PartialEq)]
struct Instance {
    number: u64,
    copy: u64,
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
        if copies < 3
            || unfolding.reduction().is_some()
            || unfolding.prepared.is_empty()
            || net.has_priorities()
        {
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
        let mut number = 0;
        for id in net.transitions() {
            let rule = unfolding.rule(id);
            let has_one_variable = matches!(rule.variables.raw[..], [only] if only.sort == sort);
            let fires_in_every_copy =
                rule.guard.is_empty() && unfolding.prepared[id.0].count() == copies;
            let is_inhibited = rule.flows_of(ArcKind::Inhibitor).next().is_some();
            if !has_one_variable || !fires_in_every_copy || is_inhibited {
                return None;
            }
            let (first_copy, reach) = reach(&rule, copies)?;
            let halves = if matches!(reach, Reach::Local(_)) { 1 } else { 2 };
            ring.transitions.push(Member { transition: id, reach, first_copy, number });
            number += halves;
        }
        Some(ring)
    }

    /// The coloured place and the colour that TINA calls `name`, like `p0.3`.
    pub fn place_called(&self, name: &str) -> Option<(PlaceId, u64)> {
        let Instance { number, copy } = self.instance(name.strip_prefix('p')?)?;
        Some((self.places.get(number as usize)?.0, copy))
    }

    /// The coloured transition, and the value of its variable, that TINA calls `name`. That is like
    /// `t2.3`, or like `t0.1|t1.2` with the two halves in either order.
    pub fn transition_called(&self, name: &str) -> Option<(TransitionId, u64)> {
        let halves = name.split('|').map(|half| self.instance(half.strip_prefix('t')?));
        let mut halves = halves.collect::<Option<Vec<_>>>()?;
        halves.sort_by_key(|half| half.number);
        let left = halves[0];
        let member = &self.transitions
            [self.transitions.binary_search_by_key(&left.number, |it| it.number).ok()?];
        let right = Instance { number: left.number + 1, copy: (left.copy + 1) % self.copies };
        let is_whole = match member.reach {
            Reach::Local(_) => halves == [left],
            Reach::Shared(..) => halves == [left, right],
        };
        is_whole.then(|| {
            (member.transition, (left.copy + self.copies - member.first_copy) % self.copies)
        })
    }

    fn instance(&self, text: &str) -> Option<Instance> {
        let (number, copy) = text.split_once('.')?;
        let copy = copy.parse::<u64>().ok()?.checked_sub(1).filter(|&copy| copy < self.copies)?;
        Some(Instance { number: number.parse().ok()?, copy })
    }
}

/// With the first copy that the first binding touches.
fn reach(rule: &Rule, copies: u64) -> Option<(u64, Reach)> {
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
        [] => Some((0, Reach::Local(WeightedArcs::default()))),
        [only] => Some((only, Reach::Local(half(only)))),
        [left, right] if right == left + 1 => Some((left, Reach::Shared(half(left), half(right)))),
        [0, last] if last == copies - 1 => Some((last, Reach::Shared(half(last), half(0)))),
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
