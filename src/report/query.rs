//! The kinds of question that a report has.

use crate::formula::Question;
use crate::formula::claim::{Ask, Claim, Firing, Junction, Quantifier, Temporal};
use crate::formula::count::{Count, Selection};
use crate::formula::display::property_text;
use crate::formula::initial::initial;
use crate::hlnet::{Net, PlaceId, TransitionId};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Query {
    StateSpace,
    Deadlock,
    /// A deadlock in which this condition does not hold.
    Stuck(Claim),
    Reversible,
    Terminates,
    Bound(PlaceId),
    CanFire(TransitionId),
    Live(TransitionId),
    /// `AG p`
    Always(Claim),
    /// `AG EF p`
    AlwaysPossible(Claim),
}

pub(super) fn possibly(claim: Claim) -> Claim {
    Quantifier::Some.of(Temporal::Finally, claim)
}

pub(super) fn always(claim: Claim) -> Claim {
    Quantifier::All.of(Temporal::Globally, claim)
}

pub(super) fn stuck(end: &Claim) -> Claim {
    Claim::Joined(Junction::All, vec![Claim::Deadlock, !end.clone()])
}

impl Query {
    pub fn id(&self) -> &'static str {
        match self {
            Self::StateSpace => "state_space",
            Self::Deadlock => "deadlock",
            Self::Stuck(_) => "stuck",
            Self::Reversible => "reversible",
            Self::Terminates => "terminates",
            Self::Bound(_) => "bound",
            Self::CanFire(_) => "can_fire",
            Self::Live(_) => "live",
            Self::Always(_) => "proper_completion",
            Self::AlwaysPossible(_) => "option_to_complete",
        }
    }

    pub fn text(&self, net: &Net) -> Option<String> {
        match self {
            Self::StateSpace => None,
            Self::Reversible => Some("AG(EF(initial))".to_owned()),
            _ => Some(property_text(&self.question(net)?.ask, net)),
        }
    }

    /// `None` if the initial marking is too large to be spelled out.
    pub fn question(&self, net: &Net) -> Option<Question> {
        let fireable = |&transition| Claim::Fireable(vec![Firing::any(transition)]);
        let ask = match self {
            Self::StateSpace => Ask::StateSpace,
            Self::Bound(place) => Ask::Bound(Count::of(Selection::whole(*place))),
            Self::Deadlock => Ask::Ctl(possibly(Claim::Deadlock)),
            Self::Stuck(end) => Ask::Ctl(possibly(stuck(end))),
            Self::Reversible => Ask::Ctl(always(possibly(initial(net.drawn(), 0)?))),
            Self::Terminates => Ask::Ctl(Quantifier::All.of(Temporal::Finally, Claim::Deadlock)),
            Self::CanFire(transition) => Ask::Ctl(possibly(fireable(transition))),
            Self::Live(transition) => Ask::Ctl(always(possibly(fireable(transition)))),
            Self::Always(condition) => Ask::Ctl(always(condition.clone())),
            Self::AlwaysPossible(condition) => Ask::Ctl(always(possibly(condition.clone()))),
        };
        Some(Question::of(self.id(), ask))
    }
}
