//! What transitions do to places, as sums of patterns in which the guard's equalities are applied.

use crate::budget::Budget;
use crate::compiled::{Cell, Cond, Monomial, PerVar, Rule, Store, wrap};
use crate::hlnet::{ArcKind, Comparison, PlaceId};
use crate::unfold::Unfolding;

/// A guard is split into at most this many alternatives.
const MAX_CASES: usize = 64;

/// What each place gains and loses. `None` for a place that is left out: it is stable, or an
/// inscription is not a sum of patterns.
pub(super) struct Effects(Vec<Option<Vec<Change>>>);

pub(super) struct Change {
    /// The number of a transition together with one alternative of its guard.
    pub case: usize,
    /// With a negative weight if they are taken.
    pub tokens: Monomial,
}

/// What each variable is known to equal.
type Substitution = PerVar<Cell>;

impl Effects {
    pub fn of(unfolding: &Unfolding<'_>, budget: &mut Budget) -> Self {
        let places = &unfolding.stores;
        let takes_part = |place: &Store| !place.is_stable && !place.colours.is_empty();
        let mut effects: Vec<_> =
            places.iter().map(|place| takes_part(place).then(Vec::new)).collect();
        let mut first_case = 0;
        for prepared in unfolding.prepared.iter().filter(|prepared| prepared.count() > 0) {
            let rule = prepared.rule(places);
            let cases = cases(&rule, budget);
            for flow in &rule.flows {
                let sign = match flow.kind {
                    ArcKind::Input => -1,
                    ArcKind::Output => 1,
                    ArcKind::Inhibitor => continue,
                };
                let radix = &places[flow.place.0].radix;
                let sum = flow.bag.linear(radix, &rule.guard, budget);
                let sum = sum.filter(|sum| budget.afford(30 * (sum.len() * cases.len()) as u64));
                let (Some(sum), Some(changes)) = (sum, &mut effects[flow.place.0]) else {
                    effects[flow.place.0] = None;
                    continue;
                };
                for (known, case) in cases.iter().zip(first_case..) {
                    for Monomial { cells, weight } in &sum {
                        let cells = cells.iter().zip(radix.sizes());
                        let cells =
                            cells.map(|(&cell, size)| resolved(cell, known, size)).collect();
                        changes.push(Change {
                            case,
                            tokens: Monomial { cells, weight: sign * weight },
                        });
                    }
                }
            }
            first_case += cases.len();
        }
        Self(effects)
    }

    /// The places that take part.
    pub fn by_place(&self) -> impl Iterator<Item = (PlaceId, &[Change])> {
        let places = self.0.iter().enumerate();
        places.filter_map(|(place, changes)| Some((PlaceId(place), changes.as_deref()?)))
    }
}

/// Every binding of the rule is an instance of one of these.
fn cases(rule: &Rule, budget: &mut Budget) -> Vec<Substitution> {
    let free = rule.variables.indices().map(|variable| Cell::Variable { variable, shift: 0 });
    let mut cases = vec![free.collect()];
    for conjunct in &rule.guard {
        cases = assume(conjunct, cases, budget);
    }
    cases
}

fn resolved(cell: Cell, known: &Substitution, size: u64) -> Cell {
    match cell {
        Cell::Variable { variable, shift } => known[variable].shifted(shift, size),
        Cell::Constant(_) | Cell::All => cell,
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
        Cond::Or(_) | Cond::In { .. } | Cond::Compare(..) | Cond::Test(..) => return cases,
    };

    distinct.sort_unstable();
    distinct.dedup();
    if distinct.len() <= MAX_CASES { distinct } else { cases }
}

/// `None` if the two cannot be equal.
fn unified(known: Substitution, a: Cell, b: Cell, size: u64) -> Option<Substitution> {
    let (a, b) = (resolved(a, &known, size), resolved(b, &known, size));
    if a.variable() == b.variable() {
        return (a == b).then_some(known);
    }
    // The later variable is replaced, since constants sort before variables.
    let Cell::Variable { variable: replaced, shift } = a.max(b) else { return Some(known) };
    let by = a.min(b).shifted(wrap(size - shift, size), size);
    let replace = |cell| match cell {
        Cell::Variable { variable, shift } if variable == replaced => by.shifted(shift, size),
        other => other,
    };
    Some(known.into_iter().map(replace).collect())
}
