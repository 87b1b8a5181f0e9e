//! Finds an enabled transition with a higher priority than the one that is about to fire.
//!
//! One that was found disabled is not looked at again until one of its places changes in its favour.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::marking::Marking;
use super::origins::any_binding;
use super::replay::Effect;
use super::{Binding, Origins};
use crate::budget::{Budget, steps};
use crate::compiled::{self, Fault, Need, PerVar, Rule, Store};
use crate::hlnet::{ArcKind, Net, PlaceId, TransitionId};
use crate::unfold::{Planned, UnfoldError};

/// Up to this many bindings are tested one by one, which is faster than planning a search.
const MOST_LISTED: u64 = 256;

#[derive(Default)]
pub(super) struct Rivals {
    /// Those that may be enabled, by priority.
    suspects: BTreeSet<(u32, TransitionId)>,
    /// The transitions that have an arc of this kind at this place, and not the lowest priority.
    watchers: FxHashMap<(ArcKind, PlaceId), Vec<(u32, TransitionId)>>,
    listed: FxHashMap<TransitionId, Option<Vec<Listed>>>,
}

struct Listed {
    values: PerVar<u64>,
    effect: Effect,
}

impl Rivals {
    pub fn new(net: &Net) -> Self {
        let mut rivals = Self::default();
        let lowest = net.transitions().map(|id| net[id].priority).min();
        for transition in net.transitions().filter(|&id| Some(net[id].priority) > lowest) {
            let suspect = (net[transition].priority, transition);
            rivals.suspects.insert(suspect);
            for (kind, arc) in net[transition].arcs() {
                rivals.watchers.entry((kind, arc.place)).or_default().push(suspect);
            }
        }
        rivals
    }

    pub fn note(&mut self, effect: &Effect) {
        for (tokens, helped) in
            [(&effect.arcs.outputs, ArcKind::Input), (&effect.arcs.inputs, ArcKind::Inhibitor)]
        {
            for tokens in tokens {
                self.suspects
                    .extend(self.watchers.get(&(helped, tokens.place)).into_iter().flatten());
            }
        }
    }

    pub fn above(
        &mut self,
        priority: u32,
        origins: &mut Origins<'_>,
        marking: &Marking,
    ) -> Result<Option<Binding>, UnfoldError> {
        while let Some(&(_, rival)) = self.suspects.last().filter(|suspect| suspect.0 > priority) {
            let enabled = self.enabled(rival, origins, marking);
            match enabled.map_err(|fault| {
                UnfoldError::in_transition(origins.unfolding.net(), rival, fault)
            })? {
                Some(values) => return Ok(Some(origins.binding(rival, &values))),
                None => _ = self.suspects.pop_last(),
            }
        }
        Ok(None)
    }

    fn enabled(
        &mut self,
        rival: TransitionId,
        origins: &mut Origins<'_>,
        marking: &Marking,
    ) -> Result<Option<PerVar<u64>>, Fault> {
        let rule = &origins.original(rival).rule;
        if let Some(listed) =
            self.listed.entry(rival).or_insert_with(|| list(rule, &origins.stores))
        {
            let enabled = listed.iter().find(|binding| binding.effect.obstacle(marking).is_none());
            return Ok(enabled.map(|binding| binding.values.clone()));
        }

        // For one moment, every place is a table.
        let mut query = Rule { flows: Default::default(), ..rule.clone() };
        for flow in rule.flows.iter().filter(|flow| flow.kind != ArcKind::Output) {
            let now = Arc::new(marking.multiset(flow.place));
            if flow.kind == ArcKind::Input {
                query.needs.push(Need { flow: flow.clone(), available: now });
            } else {
                let place = Store { marking: now, ..origins.stores[flow.place.0].clone() };
                compiled::require_unblocked(&mut query, flow.clone(), &place);
            }
        }
        any_binding(query, &origins.stores)
    }
}

/// `None` if the bindings are too many.
fn list(rule: &Rule, stores: &[Store]) -> Option<Vec<Listed>> {
    let mut budget = Budget::new(steps::LISTING);
    let planned = Planned::new(rule, stores, &mut budget)
        .ok()
        .filter(|planned| planned.count() <= MOST_LISTED)?;
    let mut listed = Vec::new();
    if let Some(bindings) = planned.bindings_over(&rule.variables.indices().collect::<Vec<_>>()) {
        let outcome = planned.for_each(bindings, &mut budget, |machine| {
            listed.push(Listed {
                values: machine.values.clone(),
                effect: Effect::of(rule, machine)?,
            });
            Ok(())
        });
        outcome.ok()?;
    }
    Some(listed)
}
