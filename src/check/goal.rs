//! What engines are asked. A question comes down to some goals, which questions may share.

use crate::formula::claim::{Ask, Claim, Quantifier, Temporal};
use crate::formula::count::Count;
use crate::hlnet::Net;
use crate::system::Fairness;
use crate::unfold::Interest;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Goal {
    /// Whether some reachable marking satisfies this condition.
    Reach(Claim),
    /// The greatest value of this count.
    Bound(Count),
    /// Whether the initial marking satisfies this formula of CTL.
    Ctl(Claim, Fairness),
    /// Whether some fair run satisfies this formula of LTL.
    Ltl(Claim, Fairness),
    StateSpace,
}

#[derive(Clone)]
pub(crate) struct Job {
    pub goal: Goal,
    pub need: Need,
    /// The position of the first question that has it.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub question: usize,
    /// Whether that question asks for its opposite.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub is_negated: bool,
}

/// What is of use for a goal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Need {
    Verdict,
    /// Only that the marking can be reached.
    Witness,
    /// Only that it cannot.
    Proof,
    /// The verdict is known, and lacks a run.
    Run,
}

impl Goal {
    pub fn ask(&self) -> Ask {
        match self {
            Self::Reach(condition) => {
                Ask::Ctl(Quantifier::Some.of(Temporal::Finally, condition.clone()))
            }
            Self::Bound(count) => Ask::Bound(count.clone()),
            Self::Ctl(claim, _) => Ask::Ctl(claim.clone()),
            Self::Ltl(path, _) => Ask::Ltl(Quantifier::Some, path.clone()),
            Self::StateSpace => Ask::StateSpace,
        }
    }

    pub fn claim(&self) -> Option<&Claim> {
        match self {
            Self::Reach(claim) | Self::Ctl(claim, _) | Self::Ltl(claim, _) => Some(claim),
            Self::Bound(_) | Self::StateSpace => None,
        }
    }

    /// `None` if none is assumed.
    pub fn fairness(&self) -> Option<&Fairness> {
        match self {
            Self::Ctl(_, fairness) | Self::Ltl(_, fairness) => {
                Some(fairness).filter(|it| it.is_assumed())
            }
            Self::Reach(_) | Self::Bound(_) | Self::StateSpace => None,
        }
    }

    /// Whether a binder stands around a temporal operator, which only another checker can take.
    pub fn has_temporal_binder(&self) -> bool {
        let (Self::Ctl(claim, _) | Self::Ltl(claim, _)) = self else { return false };
        claim.any(&mut |part| matches!(part, Claim::Over(..)) && !part.is_of_a_marking())
    }
}

impl Job {
    /// The condition, if finding a marking that satisfies it is of use.
    pub fn sought(&self) -> Option<&Claim> {
        match &self.goal {
            Goal::Reach(condition) if self.need != Need::Proof => Some(condition),
            _ => None,
        }
    }

    pub fn count(&self) -> Option<&Count> {
        if let Goal::Bound(count) = &self.goal { Some(count) } else { None }
    }
}

/// What a reduction must keep for these jobs.
pub(super) fn interest_of(jobs: &[&Job], net: &Net) -> Interest {
    let mut interest = Interest::default();
    jobs.iter().for_each(|job| job.goal.ask().add_to(&mut interest, net));
    interest
}

/// That `count` is above `value`. `None` if the numbers do not fit.
pub(super) fn above(count: &Count, value: i128) -> Option<Claim> {
    let value = Count::constant(i64::try_from(value).ok()?).times(-1)?;
    Some(!Claim::AtMost(count.clone().plus(value)?))
}
