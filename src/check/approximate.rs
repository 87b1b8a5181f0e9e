//! Conditions on one marking that imply a formula of CTL, or follow from it (Bønneland et al. 2018,
//! *Simplification of CTL Formulae for Efficient Model Checking of Petri Nets*).
//!
//! With them a walk or a proof can settle `EF p` whatever `p` is. A deadlock refutes liveness in this way.

use crate::formula::claim::{Claim, Junction, Quantifier, Temporal};

/// A condition under which `claim` is sure to be as `wanted`.
pub(super) fn sufficient(claim: &Claim, wanted: bool) -> Claim {
    Claim::joined(Junction::Any, [whatever_follows(claim, wanted), if_dead(claim, wanted)])
}

fn if_dead(claim: &Claim, wanted: bool) -> Claim {
    Claim::joined(Junction::All, [Claim::Deadlock, when_dead(claim).being(wanted)])
}

/// A condition without which `claim` cannot hold.
pub(super) fn necessary(claim: &Claim) -> Claim {
    !whatever_follows(claim, false)
}

/// A formula of LTL such that one run that satisfies it makes `claim` as `wanted`.
pub(super) fn on_one_run(claim: &Claim, wanted: bool) -> Claim {
    let inner = |operand| on_one_run(operand, wanted);
    match claim {
        _ if claim.is_of_a_marking() => claim.clone().being(wanted),
        Claim::Not(operand) => on_one_run(operand, !wanted),
        Claim::Joined(junction, operands) => {
            Claim::joined(junction.when(wanted), operands.iter().map(inner))
        }
        Claim::Paths(quantifier, path) if (*quantifier == Quantifier::Some) == wanted => {
            let path = path.map(|operand| on_one_run(operand, wanted).being(wanted));
            let must_move = matches!(path, Claim::Temporal(Temporal::Next, _));
            Claim::joined(
                Junction::All,
                must_move.then_some(!Claim::Deadlock).into_iter().chain([path.being(wanted)]),
            )
        }
        // What must hold on all paths does so if it is settled where they start.
        Claim::Paths(_, path) => {
            let at_once = match (&**path, wanted) {
                (Claim::Temporal(Temporal::Finally, operand), true)
                | (Claim::Temporal(Temporal::Globally, operand), false) => inner(operand),
                (Claim::Until(both), true) => inner(&both[1]),
                (Claim::Until(both), false) => Claim::joined(Junction::All, both.iter().map(inner)),
                _ => Claim::Truth(false),
            };
            Claim::joined(Junction::Any, [at_once, if_dead(claim, wanted)])
        }
        Claim::Same(both) => {
            let case = |first| {
                Claim::joined(
                    Junction::All,
                    [on_one_run(&both[0], first), on_one_run(&both[1], first == wanted)],
                )
            };
            Claim::joined(Junction::Any, [true, false].map(case))
        }
        _ => Claim::Truth(false),
    }
}

fn whatever_follows(claim: &Claim, wanted: bool) -> Claim {
    match claim {
        _ if claim.is_of_a_marking() => claim.clone().being(wanted),
        Claim::Not(operand) => whatever_follows(operand, !wanted),
        Claim::Joined(junction, operands) => Claim::joined(
            junction.when(wanted),
            operands.iter().map(|it| whatever_follows(it, wanted)),
        ),
        Claim::Paths(_, path) => match (&**path, wanted) {
            (Claim::Temporal(Temporal::Finally, operand), true)
            | (Claim::Temporal(Temporal::Globally, operand), false) => {
                whatever_follows(operand, wanted)
            }
            (Claim::Until(both), true) => whatever_follows(&both[1], true),
            (Claim::Until(both), false) => {
                Claim::joined(Junction::All, both.iter().map(|it| whatever_follows(it, false)))
            }
            _ => Claim::Truth(false),
        },
        _ => Claim::Truth(false),
    }
}

/// What `claim` comes to in a dead marking.
pub(super) fn when_dead(claim: &Claim) -> Claim {
    match claim {
        Claim::Deadlock => Claim::Truth(true),
        Claim::Fireable(_) => Claim::Truth(false),
        Claim::Paths(quantifier, path) => match &**path {
            Claim::Temporal(Temporal::Next, _) => Claim::Truth(*quantifier == Quantifier::All),
            other => other.operands().last().map_or(Claim::Truth(false), when_dead),
        },
        Claim::Temporal(_, operand) => when_dead(operand),
        Claim::Until(both) => when_dead(&both[1]),
        Claim::Joined(junction, operands) => {
            Claim::joined(*junction, operands.iter().map(when_dead))
        }
        _ => claim.map(when_dead),
    }
}
