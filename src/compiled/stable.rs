//! Stable places: those whose marking no transition can change.

use std::ops::Range;

use super::{Bag, Cell, Cond, Flow, Grid, Monomial, Multiset, Need, RangeSet, Rule, Store, Test};

use crate::hlnet::{Arc, Digit, Net, PlaceId, Term};

/// For each place, whether every transition takes from it and gives to it the same terms, as
/// written.
pub(crate) fn stable_places(net: &Net) -> Vec<bool> {
    let (mut stable, mut taken, mut given) =
        (vec![true; net.places().len()], Vec::new(), Vec::new());
    for transition in net.transitions() {
        sort_into(&net[transition].inputs, &mut taken);
        sort_into(&net[transition].outputs, &mut given);
        for (side, other) in [(&taken, &given), (&given, &taken)] {
            for terms in side.chunk_by(|a, b| a.0 == b.0) {
                let place = terms[0].0;
                let start = other.partition_point(|arc| arc.0 < place);
                stable[place.0] &= other[start..].starts_with(terms);
            }
        }
    }
    stable
}

/// Makes an inhibitor on a stable place a constraint on the bindings of `rule`.
pub(crate) fn require_unblocked(rule: &mut Rule, inhibitor: Flow, place: &Store) {
    let mut budget = inhibitor.bag.budget_for_patterns();
    let sum = inhibitor.bag.linear(&place.radix, &rule.guard, &mut budget).filter(|sum| {
        sum.iter().all(|tokens| tokens.weight > 0) && !Monomial::any_may_meet(sum, &rule.guard)
    });
    let is_unblocked = |tokens: Bag| {
        Cond::Test(false, Box::new(Test::Blocks(Bag::Constant(place.marking.clone()), tokens)))
    };
    let Some(sum) = sum else { return rule.guard.push(is_unblocked(inhibitor.bag)) };
    // A pattern passes where the place has fewer tokens than its weight. Stated as a need for those
    // colours, it gives the search a table, so that the bindings need not be tried.
    for tokens in sum {
        let (weight, bag) = (tokens.weight as u64, tokens.bag(&place.radix));
        match (&*place.marking, place.marking.at_least(weight)) {
            (_, Some(blocking)) => {
                let available =
                    Multiset::uniform(&blocking.complement(place.size()), weight).into();
                rule.needs.push(Need { flow: Flow { bag, ..inhibitor }, available });
            }
            (Multiset::Tiled(tiled), _) if tokens.is_token() => {
                rule.guard.push(tiled.grid.has(&tokens.cells.raw, weight, tiled.digits()).negated())
            }
            _ => rule.guard.push(is_unblocked(bag)),
        }
    }
}

fn sort_into<'n>(arcs: &'n [Arc], sorted: &mut Vec<(PlaceId, &'n Term)>) {
    sorted.clear();
    sorted.extend(arcs.iter().map(|arc| (arc.place, &arc.inscription)));
    sorted.sort_unstable();
}

impl Grid {
    /// The condition that the token `cells` is there at least `weight` times.
    pub fn has(&self, cells: &[Cell], weight: u64, digits: &[Digit]) -> Cond {
        if let Self::Even(there) = self {
            return Cond::constant(*there >= weight);
        }
        let size = digits[0].size;
        let is_among = |values: Range<u64>| match cells[0] {
            Cell::Constant(value) => Cond::constant(values.contains(&value)),
            Cell::Variable { variable, shift } => {
                Cond::within(variable, size, RangeSet::from(values).rotated(size - shift, size))
            }
            Cell::All => unreachable!("a token has one colour"),
        };
        Cond::any(self.bands(digits[0]).map(|(values, rest)| {
            Cond::all([is_among(values), rest.has(&cells[1..], weight, &digits[1..])])
        }))
    }
}
