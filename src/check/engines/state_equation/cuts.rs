//! Facts that the state equation misses. Each rules out a solution that is no reachable marking.

use super::certificate::Certificate;
use super::equation::{Equation, Row, Sum};
use crate::check::invariant::Relation;

/// Every reachable marking meets one of the rows, and the solution meets none.
pub(super) struct Cut {
    pub rows: Vec<Row>,
    pub certificate: Certificate,
}

/// Whatever takes from a trap gives to it, so one that starts with a token keeps one (Esparza and Melzer 2000,
/// *Verification of Safety Properties Using Integer Programming: Beyond the State Equation*).
pub(super) fn by_a_trap(equation: &Equation, solution: &[f64]) -> Option<Cut> {
    let arcs = equation.arcs.as_ref()?;
    let mut is_inside: Vec<_> = solution.iter().map(|&tokens| tokens < 1e-6).collect();
    let mut givers = vec![Vec::new(); solution.len()];
    let mut gifts = vec![0; arcs.len()];
    for (transition, [_, outputs]) in arcs.iter().enumerate() {
        for &place in outputs.iter().filter(|&&place| is_inside[place]) {
            givers[place].push(transition);
            gifts[transition] += 1;
        }
    }
    let mut leaks: Vec<_> = (0..arcs.len()).filter(|&transition| gifts[transition] == 0).collect();
    while let Some(leak) = leaks.pop() {
        for &place in &arcs[leak][0] {
            is_inside[place] = false;
            for giver in std::mem::take(&mut givers[place]) {
                gifts[giver] -= 1;
                leaks.extend((gifts[giver] == 0).then_some(giver));
            }
        }
    }
    let sum: Sum =
        (0..solution.len()).filter(|&place| is_inside[place]).map(|place| (place, 1)).collect();
    let is_marked = sum.iter().any(|&(place, _)| equation.initial[place] > 0);
    is_marked.then(|| Cut {
        rows: vec![Row::at_least(&sum, 1)],
        certificate: Certificate { sum, relation: Relation::AtLeast, value: 1 },
    })
}

/// A sum that every firing changes by a multiple of some number keeps its remainder. The sums that are tried are
/// those of the rows, and single places.
pub(super) fn by_a_modulus(equation: &Equation, rows: &[Row], solution: &[f64]) -> Option<Cut> {
    let mut of_places = vec![0; solution.len()];
    equation
        .effects
        .iter()
        .flatten()
        .for_each(|&(place, gain)| of_places[place] = num_integer::gcd(of_places[place], gain));
    let singles = (0..solution.len())
        .filter(|&place| of_places[place] > 1)
        .map(|place| Some((vec![(place, 1)], of_places[place])));
    let sums = rows.iter().filter(|row| row.sum.len() > 1).map(|Row { sum, .. }| {
        let modulus = equation
            .effects
            .iter()
            .try_fold(0, |all, it| Some(num_integer::gcd(all, product(sum, it)?)))?;
        Some((sum.clone(), modulus)).filter(|_| modulus > 1)
    });
    sums.chain(singles).flatten().find_map(|(sum, modulus)| {
        let value = product(&sum, &Sum::from_iter(equation.initial.iter().copied().enumerate()))?;
        let found: f64 = sum.iter().map(|&(place, factor)| factor as f64 * solution[place]).sum();
        let below = value.checked_add(
            (((found - value as f64) / modulus as f64).floor() as i128).checked_mul(modulus)?,
        )?;
        let rows =
            vec![Row::at_least(&sum, below.checked_add(modulus)?), Row::new(sum.clone(), below)];
        let certificate = Certificate { sum, relation: Relation::Congruent(modulus), value };
        (!rows.iter().any(|row| row.is_met_by(solution))).then_some(Cut { rows, certificate })
    })
}

/// `None` if it does not fit.
fn product(first: &Sum, second: &Sum) -> Option<i128> {
    second.iter().try_fold(0i128, |total, &(place, factor)| {
        let other = first.binary_search_by_key(&place, |it| it.0).map_or(0, |at| first[at].1);
        total.checked_add(other.checked_mul(factor)?).filter(|&total| total != i128::MIN)
    })
}
