//! The most tokens of one colour that each place can hold, where its own arcs show that.

use std::collections::BTreeMap;

use crate::budget::Budget;
use crate::compiled::{MAX_TOKENS, Monomial, Program, Store};

/// A place that is never given more than is taken from it has at most its initial tokens: colour by
/// colour, or else all together.
pub(super) fn ceilings(Program { places, rules }: &Program, budget: &mut Budget) -> Vec<u64> {
    let (mut gains_colour, mut gains_total) =
        (vec![false; places.len()], vec![false; places.len()]);
    for rule in rules {
        for given in &rule.outputs {
            let (place, sizes) = (given.place.0, &places[given.place.0].sizes);
            let taken = rule.inputs.iter().find(|taken| taken.place == given.place);
            let sums = taken.and_then(|taken| {
                taken.bag.linear(sizes, &rule.guard, budget).zip(given.bag.linear(
                    sizes,
                    &rule.guard,
                    budget,
                ))
            });
            let Some((taken, given)) = sums else {
                (gains_colour[place], gains_total[place]) = (true, true);
                continue;
            };
            let mut gains = BTreeMap::<_, i128>::new();
            for (sum, sign) in [(&given, 1), (&taken, -1)] {
                sum.iter().for_each(|tokens| {
                    *gains.entry(&tokens.cells).or_default() += sign * i128::from(tokens.weight)
                });
            }
            let totals = Monomial::total(&given, sizes).zip(Monomial::total(&taken, sizes));
            gains_colour[place] |= gains.values().any(|&gain| gain > 0);
            gains_total[place] |= totals.is_none_or(|(given, taken)| given > taken);
        }
    }
    let ceiling = |(index, place): (usize, &Store)| match (gains_colour[index], gains_total[index])
    {
        (false, _) => {
            place.marking.stretches().iter().map(|stretch| stretch.weight).max().unwrap_or(0)
        }
        (true, false) => place.marking.cardinality().min(MAX_TOKENS.into()) as u64,
        (true, true) => MAX_TOKENS,
    };
    places.iter().enumerate().map(ceiling).map(|ceiling| ceiling.max(1)).collect()
}
