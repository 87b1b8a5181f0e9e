//! Rewrites a claim into a simpler one that holds in the same reachable markings.
//!
//! In the result there is no `G` and no `AX`: they are the negations of `F` and `EX`.

use super::answer::Means;
use super::approximate::when_dead;
use super::facts::{Evidence, Facts};
use super::model::Model;
use super::propositions;
use crate::formula::claim::{Claim, Junction, Quantifier, Temporal};

pub(super) struct Simplifier<'s> {
    facts: &'s Facts,
    used: &'s mut Evidence,
    terminates: bool,
    /// The temporal operators around the part at hand.
    depth: usize,
}

/// The `goal` of `EF goal`, if one marking decides it.
pub(super) fn goal_of(claim: &Claim) -> Option<&Claim> {
    match operator_of(claim)? {
        (Some(Quantifier::Some), Claim::Temporal(Temporal::Finally, goal))
            if goal.is_of_a_marking() =>
        {
            Some(goal)
        }
        _ => None,
    }
}

/// The `goal` of `EF !EF goal`, which is the negation of `AG EF goal`.
pub(super) fn lost_goal_of(claim: &Claim) -> Option<&Claim> {
    match operator_of(claim)? {
        (Some(Quantifier::Some), Claim::Temporal(Temporal::Finally, lost))
            if matches!(**lost, Claim::Not(_)) =>
        {
            goal_of(&lost.operands()[0])
        }
        _ => None,
    }
}

/// The temporal operator at its head, with its quantifier if it has one.
fn operator_of(claim: &Claim) -> Option<(Option<Quantifier>, &Claim)> {
    match claim {
        Claim::Paths(quantifier, path) => Some((Some(*quantifier), path)),
        Claim::Temporal(..) | Claim::Until(_) => Some((None, claim)),
        _ => None,
    }
}

fn quantified(quantifier: Option<Quantifier>, path: Claim) -> Claim {
    match quantifier {
        Some(quantifier) => Claim::Paths(quantifier, Box::new(path)),
        None => path,
    }
}

impl<'s> Simplifier<'s> {
    /// What it relies on is added to `used`.
    pub fn new(model: &Model<'_>, facts: &'s Facts, used: &'s mut Evidence) -> Self {
        Self { facts, used, terminates: model.terminates, depth: 0 }
    }

    /// No binder may stand around a temporal operator.
    pub fn simplified(&mut self, claim: &Claim) -> Claim {
        if let Some(truth) = self.known(claim) {
            return Claim::Truth(truth);
        }
        if let Some((quantifier, path)) = operator_of(claim) {
            self.depth += 1;
            let path = path.map(|operand| self.simplified(operand));
            self.depth -= 1;
            return self.temporal(quantifier, path);
        }
        // The parts of a binder's body mean nothing on their own.
        if matches!(claim, Claim::Over(..)) {
            return claim.clone();
        }
        match claim.map(|operand| self.simplified(operand)) {
            Claim::Joined(junction, operands) => propositions::reduced(junction, operands),
            Claim::Same(both) => match *both {
                [Claim::Truth(truth), other] | [other, Claim::Truth(truth)] => other.being(truth),
                both => Claim::Same(Box::new(both)),
            },
            Claim::Colours(how, left, right) => Claim::Truth(how.holds(left.shift, right.shift)),
            Claim::AtMost(count)
                if count.constant <= 0 && count.terms.iter().all(|it| it.0 < 0) =>
            {
                Claim::Truth(true)
            }
            Claim::AtMost(count) if count.constant > 0 && count.terms.iter().all(|it| it.0 > 0) => {
                Claim::Truth(false)
            }
            other => other,
        }
    }

    fn known(&mut self, claim: &Claim) -> Option<bool> {
        if matches!(claim, Claim::Truth(_)) || !claim.is_of_a_marking() {
            return None;
        }
        [false, true].into_iter().find(|&truth| {
            let proof = self.facts.against(claim.clone().being(!truth));
            proof.inspect(|proof| self.used.include(proof)).is_some()
        })
    }

    fn temporal(&mut self, quantifier: Option<Quantifier>, path: Claim) -> Claim {
        match path {
            Claim::Temporal(Temporal::Finally, goal) => self.finally(quantifier, *goal),
            Claim::Temporal(Temporal::Globally, kept) => {
                !self.finally(quantifier.map(Quantifier::dual), !*kept)
            }
            Claim::Temporal(Temporal::Next, operand) => match (quantifier, *operand) {
                (Some(Quantifier::All), operand) => !self.next(Some(Quantifier::Some), !operand),
                (_, operand) => self.next(quantifier, operand),
            },
            Claim::Until(both) => self.until(quantifier, *both),
            other => quantified(quantifier, other),
        }
    }

    fn rewritten(&mut self, claim: Claim) -> Claim {
        self.used.add_means(Means::Rewriting);
        claim
    }

    fn next(&mut self, quantifier: Option<Quantifier>, operand: Claim) -> Claim {
        match operand {
            Claim::Truth(true) if quantifier.is_some() => self.rewritten(!Claim::Deadlock),
            Claim::Truth(_) => operand,
            _ => quantified(quantifier, Claim::Temporal(Temporal::Next, Box::new(operand))),
        }
    }

    fn finally(&mut self, quantifier: Option<Quantifier>, goal: Claim) -> Claim {
        const SOME: Option<Quantifier> = Some(Quantifier::Some);
        if let Some(simpler) = self.at_the_end(quantifier, &goal) {
            self.used.add_means(Means::Termination);
            return simpler;
        }
        let splits = quantifier != Some(Quantifier::All) && !goal.is_of_a_marking();
        let simpler = match (operator_of(&goal), &goal) {
            (_, Claim::Truth(_)) => return goal,
            (Some((inner, Claim::Temporal(Temporal::Finally, last))), _) => {
                self.finally(if inner == SOME { inner } else { quantifier }, (**last).clone())
            }
            (Some((inner, Claim::Until(both))), _) if inner == quantifier || quantifier == SOME => {
                self.finally(quantifier, both[1].clone())
            }
            (_, Claim::Joined(Junction::Any, operands)) if splits => {
                let (plain, temporal): (Vec<_>, Vec<_>) =
                    operands.iter().cloned().partition(Claim::is_of_a_marking);
                let goals = [Claim::joined(Junction::Any, plain)].into_iter().chain(temporal);
                Claim::joined(Junction::Any, goals.map(|goal| self.finally(quantifier, goal)))
            }
            (_, Claim::Not(inner))
                if splits && matches!(**inner, Claim::Joined(Junction::All, _)) =>
            {
                self.finally(
                    quantifier,
                    Claim::joined(Junction::Any, inner.operands().iter().map(|it| !it.clone())),
                )
            }
            _ => return quantified(quantifier, Claim::Temporal(Temporal::Finally, Box::new(goal))),
        };
        self.rewritten(simpler)
    }

    /// `F goal` by its value in dead markings, if every run ends in one.
    fn at_the_end(&mut self, quantifier: Option<Quantifier>, goal: &Claim) -> Option<Claim> {
        // That is left to the searches, which give a path.
        let is_reachability =
            self.depth == 0 && quantifier == Some(Quantifier::Some) && goal.is_of_a_marking();
        if !self.terminates || is_reachability || matches!(goal, Claim::Truth(_)) {
            return None;
        }
        let last = when_dead(goal);
        if last == Claim::Truth(true) {
            return Some(last);
        }
        // A goal of the form `G p` holds in the dead marking of some run, or of all runs, once it holds at all.
        let Claim::Not(inner) = goal else { return None };
        let (never, Claim::Temporal(Temporal::Finally, _)) = operator_of(inner)? else {
            return None;
        };
        let ends_with = |last: Claim| match Claim::joined(Junction::All, [Claim::Deadlock, last]) {
            Claim::Truth(truth) => Claim::Truth(truth),
            end => quantified(
                quantifier.and(Some(Quantifier::Some)),
                Claim::Temporal(Temporal::Finally, Box::new(end)),
            ),
        };
        match (quantifier, never) {
            (Some(Quantifier::All), Some(Quantifier::Some)) => Some(!ends_with(!last)),
            (Some(Quantifier::All), _) => None,
            _ => Some(ends_with(last)),
        }
    }

    fn until(&mut self, quantifier: Option<Quantifier>, [before, goal]: [Claim; 2]) -> Claim {
        let is_its_own_future = match operator_of(&goal) {
            Some((inner, Claim::Temporal(Temporal::Finally, _))) => {
                inner == quantifier || inner == Some(Quantifier::Some)
            }
            _ => matches!(goal, Claim::Truth(_)),
        };
        if is_its_own_future || before == Claim::Truth(false) || before == goal {
            return self.rewritten(goal);
        }
        if before == Claim::Truth(true) || before == !goal.clone() {
            let simpler = self.finally(quantifier, goal);
            return self.rewritten(simpler);
        }
        quantified(quantifier, Claim::Until(Box::new([before, goal])))
    }
}
