//! Finds an enabled transition with a higher priority than the one that is about to fire.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Binding, Rules};
use crate::budget::{Budget, steps};
use crate::compiled::Machine;
use crate::firing::{Effect, Enabling, Marking, Scope, Watch};
use crate::hlnet::{ArcKind, Net, PlaceId, TransitionId};
use crate::unfold::UnfoldError;

pub(super) struct Rivals {
    /// Those that may be enabled, by priority.
    suspects: BTreeSet<(u32, TransitionId)>,
    /// The transitions that have an arc of this kind at this place, and not the lowest priority.
    watchers: FxHashMap<(ArcKind, PlaceId), Vec<(u32, TransitionId)>>,
    /// Those that have been looked at. `None` for one without bindings.
    known: FxHashMap<TransitionId, Option<Rival>>,
    budget: Budget,
}

struct Rival {
    enabling: Enabling,
    machine: Machine,
    watch: Watch,
}

impl Rivals {
    pub fn new(net: &Net) -> Self {
        let (mut suspects, mut watchers) = (BTreeSet::new(), FxHashMap::<_, Vec<_>>::default());
        let lowest = net.transitions().map(|id| net[id].priority).min();
        for transition in net.transitions().filter(|&id| Some(net[id].priority) > lowest) {
            let suspect = (net[transition].priority, transition);
            suspects.insert(suspect);
            for (kind, arc) in net[transition].arcs() {
                watchers.entry((kind, arc.place)).or_default().push(suspect);
            }
        }
        Self { suspects, watchers, known: FxHashMap::default(), budget: Budget::new(steps::SEARCH) }
    }

    pub fn note(&mut self, effect: &Effect) {
        for change in effect.changes() {
            for &suspect in self.watchers.get(&(change.kind, change.place)).into_iter().flatten() {
                if let Some(Some(rival)) = self.known.get_mut(&suspect.1)
                    && rival.watch.note(&rival.enabling, &change)
                {
                    self.suspects.insert(suspect);
                }
            }
        }
    }

    pub fn above(
        &mut self,
        priority: u32,
        rules: &mut Rules<'_>,
        marking: &Marking,
    ) -> Result<Option<Binding>, UnfoldError> {
        while let Some(&(_, id)) = self.suspects.last().filter(|suspect| suspect.0 > priority) {
            if let Some(binding) = self.enabled(id, rules, marking)? {
                return Ok(Some(binding));
            }
            self.suspects.pop_last();
        }
        Ok(None)
    }

    /// The marking has changed in a way that was not noted.
    pub fn forget(&mut self) {
        self.suspects.extend(self.watchers.values().flatten());
        self.known.values_mut().flatten().for_each(|rival| rival.watch.forget());
    }

    pub fn any_enabled(
        &mut self,
        rules: &mut Rules<'_>,
        marking: &Marking,
    ) -> Result<bool, UnfoldError> {
        // Those of the lowest priority are not watched.
        self.forget();
        for id in rules.net.transitions() {
            if self.enabled(id, rules, marking)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn enabled(
        &mut self,
        id: TransitionId,
        rules: &mut Rules<'_>,
        marking: &Marking,
    ) -> Result<Option<Binding>, UnfoldError> {
        let rival = self.known.entry(id).or_insert_with(|| {
            let rule = &rules.original(id).rule;
            let enabling = Enabling::new(rule, &rules.stores, &mut self.budget)?;
            let machine = Machine::new(rule.variables.len());
            Some(Rival { enabling, machine, watch: Watch::default() })
        });
        let Some(Rival { enabling, machine, watch }) = rival else { return Ok(None) };
        let failed = |fault| UnfoldError::in_transition(rules.net, id, fault);
        let is_enabled = machine
            .within(&mut self.budget, |machine| {
                watch.is_enabled(enabling, &mut Scope::default(), marking, machine)
            })
            .map_err(failed)?;
        Ok(is_enabled.then(|| rules.binding(id, &machine.values)))
    }
}
