//! What engines have found, and what becomes of two findings that cannot both be right.

use rustc_hash::FxHashMap;

use super::answer::{Means, Outcome};
use super::goal::Goal;
use super::invariant::Invariant;
use crate::formula::claim::Claim;
use crate::formula::count::Count;
use crate::system::{Census, Sequence};

pub(crate) struct Fact {
    pub goal: Goal,
    pub finding: Finding,
    pub evidence: Evidence,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Finding {
    Holds(bool),
    /// The count has this value in some reachable marking.
    Attains(i128),
    /// It has no greater value in any.
    AtMost(i128),
    /// Both of those.
    Bound(i128),
    /// The count, or the number of markings, has no limit.
    Unbounded,
    Counted(Census),
    PartlyCounted(Census),
}

#[derive(Clone, Default)]
pub(crate) struct Evidence {
    /// The one that did most comes first.
    pub means: Vec<Means>,
    pub invariants: Vec<Invariant>,
    pub run: Option<Sequence>,
}

#[derive(Default)]
pub(crate) struct Facts(FxHashMap<Goal, Known>);

#[derive(Clone)]
pub(super) struct Known {
    pub outcome: Outcome,
    pub evidence: Evidence,
    /// Of a count whose bound is not known yet.
    pub least: Option<i128>,
    pub most: Option<i128>,
}

/// A fact goes against what these means found.
pub(super) struct Contradiction(pub Vec<Means>);

impl Evidence {
    pub fn of(means: Means, run: Option<Sequence>) -> Self {
        Self { means: vec![means], invariants: Vec::new(), run }
    }

    pub fn is_of_a_checker(&self) -> bool {
        matches!(self.means.first(), Some(Means::Checker(_)))
    }

    pub(super) fn add_means(&mut self, means: Means) {
        if !self.means.contains(&means) {
            self.means.push(means);
        }
    }

    /// Adds the means and the invariants of `other`.
    pub(super) fn include(&mut self, other: &Self) {
        other.means.iter().for_each(|&means| self.add_means(means));
        let known: rustc_hash::FxHashSet<_> = self.invariants.iter().cloned().collect();
        self.invariants.extend(other.invariants.iter().filter(|&it| !known.contains(it)).cloned());
    }
}

impl Facts {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn of(&self, goal: &Goal) -> Option<&Known> {
        self.0.get(goal)
    }

    pub(super) fn truth(&self, goal: &Goal) -> Option<(bool, &Evidence)> {
        match self.of(goal)? {
            Known { outcome: Outcome::Holds(truth), evidence, .. } => Some((*truth, evidence)),
            _ => None,
        }
    }

    /// The proof that no reachable marking satisfies `condition`.
    pub(super) fn against(&self, condition: Claim) -> Option<&Evidence> {
        self.truth(&Goal::Reach(condition)).filter(|(is_reached, _)| !is_reached).map(|it| it.1)
    }

    /// The greatest value that `count` has been seen to have.
    pub fn record(&self, count: &Count) -> i128 {
        self.of(&Goal::Bound(count.clone())).and_then(|known| known.least).unwrap_or(i128::MIN)
    }

    pub(super) fn forget(&mut self, goal: &Goal) {
        self.0.remove(goal);
    }

    /// Says whether the goal is now settled, and was not before. A contradiction changes nothing.
    pub(super) fn add(
        &mut self,
        Fact { goal, finding, evidence }: Fact,
    ) -> Result<bool, Contradiction> {
        let blank = Known {
            outcome: Outcome::Unknown,
            evidence: Evidence::default(),
            least: None,
            most: None,
        };
        let known = self.0.entry(goal).or_insert(blank);
        let (mut least, mut most, was_known) = (known.least, known.most, known.outcome.is_known());
        let mut outcome = match finding {
            Finding::Holds(truth) => Outcome::Holds(truth),
            Finding::Unbounded if most.is_some() => {
                return Err(Contradiction(known.evidence.means.clone()));
            }
            Finding::Unbounded => Outcome::Unbounded,
            Finding::Counted(census) => Outcome::Counted(census),
            Finding::PartlyCounted(census) => Outcome::PartlyCounted(census),
            Finding::Attains(value) | Finding::AtMost(value) | Finding::Bound(value) => {
                if finding != Finding::AtMost(value) {
                    least = least.max(Some(value));
                }
                if finding != Finding::Attains(value) {
                    most = most.into_iter().chain([value]).min();
                }
                Outcome::Unknown
            }
        };
        if let Some(bound) = most.filter(|_| least == most) {
            outcome = Outcome::Bound(bound);
        }
        let are_crossed = most.is_some() && known.outcome == Outcome::Unbounded
            || least.zip(most).is_some_and(|(least, most)| least > most);
        if are_crossed || was_known && outcome.is_known() && outcome != known.outcome {
            return Err(Contradiction(known.evidence.means.clone()));
        }
        let is_better = if most.is_some() { most != known.most } else { !was_known };
        if is_better {
            known.evidence = evidence;
        } else if evidence.is_of_a_checker() {
            // Whoever asked for a checker is told that it agrees.
            let earlier = std::mem::replace(&mut known.evidence, evidence);
            known.evidence.include(&earlier);
            known.evidence.run = known.evidence.run.take().or(earlier.run);
        } else if known.evidence.run.is_none() && outcome.is_known() {
            known.evidence.run = evidence.run;
        }
        (known.least, known.most) = (least, most);
        if !was_known {
            known.outcome = outcome;
        }
        Ok(!was_known && known.outcome.is_known())
    }
}
