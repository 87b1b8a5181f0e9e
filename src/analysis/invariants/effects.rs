//! What transitions do to places, as sums of patterns in which the guard's equalities are applied.

use crate::budget::Budget;
use crate::compiled::{Cell, Cond, Monomial, wrap};
use crate::hlnet::{ArcKind, Comparison};
use crate::unfold::Unfolding;

/// A guard is split into at most this many alternatives.
const MAX_CASES: usize = 64;

/// For each place, the tokens that it gains or loses, each with the number of the case in which
/// that happens. A case is a transition and one alternative of its guard. `None` for a place that
/// is left out: it is stable, or an inscription is not a sum of patterns.
pub(super) type Effects = Vec<Option<Vec<(usize, Monomial)>>>;

/// What each variable is known to equal.
type Substitution = Vec<Cell>;

pub(super) fn effects(unfolding: &Unfolding<'_>, budget: &mut Budget) -> Effects {
    let places = &unfolding.program.places;
    let mut effects: Effects = places
        .iter()
        .map(|place| (!place.is_stable && !place.colours.is_empty()).then(Vec::new))
        .collect();
    let mut first_case = 0;
    let rules = unfolding.program.rules.iter().zip(&unfolding.planned);
    for (rule, _) in rules.filter(|(_, planned)| planned.count() > 0) {
        let free = (0..rule.variables.len()).map(|variable| Cell::Variable { variable, shift: 0 });
        let cases = rule
            .guard
            .iter()
            .fold(vec![free.collect()], |cases, conjunct| assume(conjunct, cases, budget));
        for flow in &rule.flows {
            let sign = match flow.kind {
                ArcKind::Input => -1,
                ArcKind::Output => 1,
            };
            let sizes = &places[flow.place.0].sizes;
            let sum = flow.bag.linear(sizes, &rule.guard, budget);
            let sum = sum.filter(|sum| budget.afford(30 * (sum.len() * cases.len()) as u64));
            let (Some(sum), Some(changes)) = (sum, &mut effects[flow.place.0]) else {
                effects[flow.place.0] = None;
                continue;
            };
            for (case, known) in cases.iter().enumerate() {
                changes.extend(sum.iter().map(|Monomial { cells, weight }| {
                    let cells =
                        cells.iter().zip(sizes).map(|(&cell, &size)| resolved(cell, known, size));
                    (first_case + case, Monomial { cells: cells.collect(), weight: sign * weight })
                }));
            }
        }
        first_case += cases.len();
    }
    effects
}

fn resolved(cell: Cell, known: &[Cell], size: u64) -> Cell {
    match cell {
        Cell::Variable { variable, shift } => known[variable].shifted(shift, size),
        other => other,
    }
}

/// Cases that cover every binding of `cases` that satisfies `condition`. Ignoring it is always right.
fn assume(condition: &Cond, cases: Vec<Substitution>, budget: &mut Budget) -> Vec<Substitution> {
    if !budget.afford(cases.iter().map(|known| 20 + known.len() as u64).sum()) {
        return cases;
    }
    let equate = |cases: Vec<_>, a, b, size| {
        cases.into_iter().filter_map(move |known| unified(known, a, b, size))
    };
    let mut distinct: Vec<_> = match condition {
        Cond::And(parts) => {
            return parts.iter().fold(cases, |cases, part| assume(part, cases, budget));
        }
        Cond::Or(parts) if parts.len() <= MAX_CASES => {
            parts.iter().flat_map(|part| assume(part, cases.clone(), budget)).collect()
        }
        &Cond::In { variable, size, ref values } if values.len() == 1 => {
            let (variable, value) =
                (Cell::Variable { variable, shift: 0 }, values.nth(0).unwrap_or(0));
            equate(cases.clone(), variable, Cell::Constant(value), size).collect()
        }
        Cond::Compare(Comparison::Equal, left, right) => {
            match Cell::of(left).zip(Cell::of(right)) {
                Some((a, b)) => equate(cases.clone(), a, b, left.size).collect(),
                None => return cases,
            }
        }
        _ => return cases,
    };

    distinct.sort_unstable();
    distinct.dedup();
    if distinct.len() <= MAX_CASES { distinct } else { cases }
}

/// `None` if the two cannot be equal.
fn unified(known: Substitution, a: Cell, b: Cell, size: u64) -> Option<Substitution> {
    let (a, b) = (resolved(a, &known, size), resolved(b, &known, size));
    let (replaced, by) = match (a.max(b), a.min(b)) {
        _ if a.variable() == b.variable() => return (a == b).then_some(known),
        (Cell::Variable { variable, shift }, other) => {
            (variable, other.shifted(wrap(size - shift, size), size))
        }
        _ => return Some(known),
    };
    let replace = |cell| match cell {
        Cell::Variable { variable, shift } if variable == replaced => by.shifted(shift, size),
        other => other,
    };
    Some(known.into_iter().map(replace).collect())
}
