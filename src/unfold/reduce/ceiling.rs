//! The most tokens of one colour that each place can hold, where its own arcs show that.
//!
//! A place that is never given more than is taken from it has at most its initial tokens: colour by
//! colour, or else all together.

use std::collections::BTreeMap;

use crate::budget::Budget;
use crate::compiled::{Flow, MAX_TOKENS, Monomial, Program, Rule, Store};
use crate::hlnet::ArcKind;

/// What one firing may add to a place.
#[derive(Clone, Copy)]
struct Gain {
    of_a_colour: bool,
    in_all: bool,
}

impl Gain {
    const NONE: Self = Self { of_a_colour: false, in_all: false };
    const ANY: Self = Self { of_a_colour: true, in_all: true };
}

/// For each place, and at least 1.
pub(super) fn ceilings(Program { places, rules }: &Program, budget: &mut Budget) -> Vec<u64> {
    let mut gains = vec![Gain::NONE; places.len()];
    for rule in rules {
        for given in rule.flows_of(ArcKind::Output) {
            let place = given.place.0;
            let gain = gain(given, rule, &places[place], budget).unwrap_or(Gain::ANY);
            gains[place].of_a_colour |= gain.of_a_colour;
            gains[place].in_all |= gain.in_all;
        }
    }
    places.iter().zip(gains).map(|(place, gain)| ceiling(place, gain).max(1)).collect()
}

/// `None` if it cannot be told.
fn gain(given: &Flow, rule: &Rule, place: &Store, budget: &mut Budget) -> Option<Gain> {
    let taken = rule.flows_of(ArcKind::Input).find(|taken| taken.place == given.place)?;
    let taken = taken.bag.linear(&place.radix, &rule.guard, budget)?;
    let given = given.bag.linear(&place.radix, &rule.guard, budget)?;

    let mut by_pattern = BTreeMap::<_, i128>::new();
    for tokens in &given {
        *by_pattern.entry(&tokens.cells).or_default() += i128::from(tokens.weight);
    }
    for tokens in &taken {
        *by_pattern.entry(&tokens.cells).or_default() -= i128::from(tokens.weight);
    }
    let totals = Monomial::total(&given, &place.radix).zip(Monomial::total(&taken, &place.radix));
    Some(Gain {
        of_a_colour: by_pattern.values().any(|&gain| gain > 0),
        in_all: totals.is_none_or(|(given, taken)| given > taken),
    })
}

fn ceiling(place: &Store, gain: Gain) -> u64 {
    if !gain.of_a_colour {
        place.marking.heaviest()
    } else if !gain.in_all {
        place.marking.cardinality().min(MAX_TOKENS.into()) as u64
    } else {
        MAX_TOKENS
    }
}
