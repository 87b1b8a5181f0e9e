//! Proves `AG EF p` by a ranking function, without a search, and so on unbounded nets too.
//!
//! Places are ranked, from where tokens should end up. A transition is *descending* if the highest place that it
//! changes loses tokens. Those cannot fire for ever, so from every marking they lead to one in which none of
//! them can fire. If all such markings that are reachable satisfy `p` or are the initial one, and `p` can be
//! reached from there, then `p` can always be reached. A net with a source transition may pass through the empty
//! marking instead.

use super::goal::Goal;
use crate::firing::{Ruleset, Transition};
use crate::formula::claim::{Claim, Firing, Junction, Quantifier, Temporal};
use crate::formula::count::{Count, Selection};
use crate::formula::initial::initial;
use crate::hlnet::{Net, PlaceId};
use crate::system::Fairness;
use crate::tuning::MOST_EQUATION_NODES;

pub(crate) struct Descent {
    /// No descending transition can fire, and the marking is neither the initial nor that empty one.
    pub stranded: Claim,
    /// That there is no token, if a transition needs none.
    empty: Option<Claim>,
    /// Whether tokens end in places that nothing takes from, and not where they started.
    has_sinks: bool,
}

impl Descent {
    /// `None` if the net is too large for a proof.
    pub fn of(net: &Net, rules: &Ruleset) -> Option<Self> {
        if (net.places().len() + net.transitions().len()) as u64 > MOST_EQUATION_NODES {
            return None;
        }
        let mut is_sink = vec![true; net.places().len()];
        for touch in rules.transitions.iter().flat_map(|it| &it.touched) {
            is_sink[touch.place.0] &= touch.is_exact && touch.gain >= 0;
        }
        let mut touches = rules.transitions.iter().flat_map(|it| &it.touched);
        let has_sinks = touches.any(|touch| touch.gain > 0 && is_sink[touch.place.0]);
        let is_home =
            |place: PlaceId| is_sink[place.0] || !has_sinks && rules.initial.total(place) > 0;
        let firings = descending(rules, net.places().map(is_home).collect());
        let is_empty = |place| Claim::AtMost(Count::of(Selection::whole(place)));
        let has_source = rules.transitions.iter().any(|it| it.inputs().next().is_none());
        let empty = has_source.then(|| Claim::joined(Junction::All, net.places().map(is_empty)));
        let excluded =
            [Claim::Fireable(firings), initial(net.drawn(), 0)?].into_iter().chain(empty.clone());
        Some(Self {
            stranded: Claim::joined(Junction::All, excluded.map(|it| !it)),
            empty,
            has_sinks,
        })
    }

    /// What must hold: the target can be reached from the initial marking, by way of the empty one if that counts.
    pub fn way_to(&self, target: &Claim) -> Goal {
        let Some(empty) = self.empty.clone() else { return Goal::Reach(target.clone()) };
        let possibly = |claim| Quantifier::Some.of(Temporal::Finally, claim);
        Goal::Ctl(
            possibly(Claim::Joined(Junction::All, vec![empty, possibly(target.clone())])),
            Fairness::default(),
        )
    }

    /// What must be out of reach. Without sinks it is the same for all targets, so that one proof serves them all.
    pub fn obstacle_to(&self, target: &Claim) -> Claim {
        Claim::joined(
            Junction::All,
            [self.stranded.clone()].into_iter().chain(self.has_sinks.then(|| !target.clone())),
        )
    }
}

/// A transition whose gains are all ranked gives the next rank to the places that it takes from.
fn descending(rules: &Ruleset, mut is_ranked: Vec<bool>) -> Vec<Firing> {
    let mut firings = Vec::new();
    let mut pending: std::collections::VecDeque<_> = (0..rules.transitions.len()).collect();
    while let Some(index) = pending.pop_front() {
        let Transition { id, touched, .. } = &rules.transitions[index];
        let new = touched
            .iter()
            .filter(|touch| !is_ranked[touch.place.0] && (touch.gain != 0 || !touch.is_exact));
        let new: Vec<_> = new.collect();
        if !new.is_empty() && new.iter().all(|touch| touch.is_exact && touch.gain < 0) {
            firings.push(Firing::any(*id));
            for touch in new {
                is_ranked[touch.place.0] = true;
                pending.extend(&rules.producers[touch.place.0]);
            }
        }
    }
    firings
}
