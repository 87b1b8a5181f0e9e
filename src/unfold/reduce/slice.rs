//! Drops what cannot influence the nodes that formulas name.
//!
//! A place that no transition needs and no formula names only collects tokens. If the formulas ask
//! only what can be reached, a transition that changes no place that matters can go too, and its
//! needs with it. `docs/reductions.md` has the argument.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::compiled::{Program, Ranked, Rule};
use crate::hlnet::{ArcKind, PlaceId, TransitionId};

/// What formulas look at.
#[derive(Clone, Debug, Default)]
pub(crate) struct Focus {
    pub places: BTreeSet<PlaceId>,
    pub transitions: BTreeSet<TransitionId>,
    /// Whether one asks about deadlocks, or about the order of steps.
    pub sees_every_step: bool,
}

impl Focus {
    pub fn covers(&self, other: &Self) -> bool {
        self.places.is_superset(&other.places)
            && (self.sees_every_step
                || !other.sees_every_step && self.transitions.is_superset(&other.transitions))
    }
}

/// Says for each place whether it was dropped. With priorities any transition may block another, so all stay.
pub(super) fn sliced(
    Program { places, rules }: &mut Program,
    focus: &Focus,
    has_priorities: bool,
) -> Vec<bool> {
    let mut changers = vec![Vec::new(); places.len()];
    for (index, rule) in rules.iter().enumerate() {
        for flow in rule.flows.iter().filter(|flow| changes(rule, flow.place)) {
            changers[flow.place.0].push(index);
        }
    }
    let (mut is_dropped, mut is_kept) = (vec![true; places.len()], vec![false; rules.len()]);
    let mut pending_places: Vec<_> = focus.places.iter().copied().collect();
    let mut pending_rules: Vec<_> = if focus.sees_every_step || has_priorities {
        (0..rules.len()).collect()
    } else {
        focus.transitions.iter().map(|transition| transition.0).collect()
    };
    while !pending_places.is_empty() || !pending_rules.is_empty() {
        for place in
            pending_places.drain(..).filter(|place| std::mem::take(&mut is_dropped[place.0]))
        {
            pending_rules.extend(&changers[place.0]);
        }
        for index in
            pending_rules.drain(..).filter(|&index| !std::mem::replace(&mut is_kept[index], true))
        {
            let needed = rules[index].flows_and_needs().filter(|flow| flow.kind != ArcKind::Output);
            pending_places.extend(needed.map(|flow| flow.place));
        }
    }
    for (rule, is_kept) in rules.iter_mut().zip(is_kept) {
        if is_kept {
            rule.flows.retain(|flow| !is_dropped[flow.place.0]);
        } else {
            *rule = Rule::dead();
        }
    }
    for (place, _) in places.iter_mut().zip(&is_dropped).filter(|(_, is_dropped)| **is_dropped) {
        (place.marking, place.colours) = (Arc::default(), Ranked::whole(0));
    }
    is_dropped
}

/// Whether it does not plainly give back what it takes.
fn changes(rule: &Rule, place: PlaceId) -> bool {
    let bag = |kind| rule.flows_of(kind).find(|flow| flow.place == place).map(|flow| &flow.bag);
    bag(ArcKind::Input) != bag(ArcKind::Output)
}
