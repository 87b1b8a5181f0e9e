//! A few places that stand for all the colours of a net, and what a claim implies about them.

use std::ops::Range;

use super::cases::{Condition, refutation};
use super::certificate::Certificate;
use super::equation::{Allowance, Equation, Failure, Row, Sum, sum_of};
use crate::check::invariant::{Invariant, Relation, Summand};
use crate::formula::claim::{Claim, Firing, Junction};
use crate::formula::count::{Count, Selection};
use crate::hlnet::{Net, PlaceId, TransitionId};

pub(super) trait View {
    fn net(&self) -> &Net;

    fn equation(&self) -> &Equation;

    /// The places that hold exactly these tokens, if some do.
    fn members(&self, selection: &Selection) -> Option<Vec<usize>>;

    /// Holds in every marking where it is as `wanted` that one of these bindings is enabled, priorities aside.
    fn enabling(&self, firing: &Firing, wanted: bool) -> Condition;

    /// The coloured place that one of its own is a part of, and the values of each component in that part.
    fn origin(&self, place: usize) -> PlaceId;
    fn colours(&self, place: usize) -> Vec<Vec<Range<u64>>>;
}

/// The invariants that keep every reachable marking from satisfying `claim`.
///
/// A binder that is left in it counts as satisfied.
pub(super) fn refuted(
    claim: &Claim,
    view: &dyn View,
    allowance: &mut Allowance,
) -> Result<Vec<Invariant>, Failure> {
    let invariants = refutation(&implied(claim, true, view), view.equation(), allowance)?;
    Ok(invariants.iter().filter(|it| !it.sum.is_empty()).map(|it| of_the_net(it, view)).collect())
}

/// That a transition with these arcs is enabled, or else that it is not.
pub(super) fn enabled_with(inputs: Sum, inhibitors: Sum, wanted: bool) -> Condition {
    let present = inputs.into_iter().map(|(place, weight)| Row::at_least(&[(place, 1)], weight));
    let absent =
        inhibitors.into_iter().map(|(place, weight)| Row::new(vec![(place, 1)], weight - 1));
    let rows = present.chain(absent).map(|row| if wanted { row } else { row.negated() });
    Condition::joined(Junction::All.when(wanted), rows.map(Condition::of))
}

fn implied(claim: &Claim, wanted: bool, view: &dyn View) -> Condition {
    match claim {
        Claim::Truth(truth) => Condition::constant(*truth == wanted),
        Claim::Colours(how, left, right) => {
            Condition::constant(how.holds(left.shift, right.shift) == wanted)
        }
        Claim::Not(operand) => implied(operand, !wanted, view),
        Claim::Joined(junction, operands) => Condition::joined(
            junction.when(wanted),
            operands.iter().map(|it| implied(it, wanted, view)),
        ),
        Claim::AtMost(count) => match at_most(count, view) {
            Some(row) => Condition::of(if wanted { row } else { row.negated() }),
            None => Condition::TRUE,
        },
        Claim::Deadlock => any_enabled(view.net().transitions(), !wanted, view),
        Claim::Fireable(firings) => Condition::joined(
            Junction::Any.when(wanted),
            firings.iter().map(|it| fireable(it, wanted, view)),
        ),
        Claim::Same(_)
        | Claim::Over(..)
        | Claim::Paths(..)
        | Claim::Temporal(..)
        | Claim::Until(_) => Condition::TRUE,
    }
}

fn at_most(Count { terms, constant }: &Count, view: &dyn View) -> Option<Row> {
    let mut all = Vec::new();
    for (factor, selection) in terms {
        all.extend(view.members(selection)?.into_iter().map(|place| (place, i128::from(*factor))));
    }
    Some(Row::new(sum_of(all)?, -i128::from(*constant)))
}

fn any_enabled(
    transitions: impl Iterator<Item = TransitionId>,
    wanted: bool,
    view: &dyn View,
) -> Condition {
    Condition::joined(
        Junction::Any.when(wanted),
        transitions.map(|id| view.enabling(&Firing::any(id), wanted)),
    )
}

fn fireable(firing: &Firing, wanted: bool, view: &dyn View) -> Condition {
    let net = view.net();
    let rivals = net.transitions().filter(|&id| net[id].priority > net[firing.transition].priority);
    Condition::joined(
        Junction::All.when(wanted),
        [view.enabling(firing, wanted), any_enabled(rivals, !wanted, view)],
    )
}

/// The parts of a place are given as one if they all have one weight.
fn of_the_net(Certificate { sum, relation, value }: &Certificate, view: &dyn View) -> Invariant {
    let sign = if sum.iter().all(|it| it.1 < 0) { -1 } else { 1 };
    let mut terms = Vec::new();
    for parts in sum.chunk_by(|a, b| view.origin(a.0) == view.origin(b.0)) {
        let (place, weight) = (view.origin(parts[0].0), parts[0].1);
        let all = view.members(&Selection::whole(place)).unwrap_or_default();
        if all.len() == parts.len() && parts.iter().all(|it| it.1 == weight) {
            terms.push(Summand { weight: sign * weight, place, colours: Vec::new() });
        } else {
            terms.extend(parts.iter().map(|it| Summand {
                weight: sign * it.1,
                place,
                colours: view.colours(it.0),
            }));
        }
    }
    terms.sort_by_key(|term| term.weight < 0);
    let relation =
        if sign < 0 && *relation == Relation::AtMost { Relation::AtLeast } else { *relation };
    let value = if let Relation::Congruent(modulus) = relation {
        (sign * value).rem_euclid(modulus)
    } else {
        sign * value
    };
    Invariant { terms, relation, value }
}
