//! Finds an enabled transition with a higher priority than the one that is about to fire.
//!
//! A disabled transition remembers the demand that it could not meet. Only tokens that have moved
//! since can meet it, so a step costs what it changes, and not the size of the marking.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Binding, Origins};
use crate::budget::{Budget, steps};
use crate::compiled::{Fault, Machine};
use crate::firing::{Change, Effect, Enabling, Marking};
use crate::hlnet::{ArcKind, Net, PlaceId, TransitionId};
use crate::unfold::UnfoldError;

/// With more changes than this to go through, one whole search is no slower.
const MAX_CHANGES: usize = 1 << 16;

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
    /// The demand that could not be met at the last look.
    unmet: Option<usize>,
    /// What has changed in its favour since.
    changes: Vec<Change>,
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
                    && rival.note(&change)
                {
                    self.suspects.insert(suspect);
                }
            }
        }
    }

    pub fn above(
        &mut self,
        priority: u32,
        origins: &mut Origins<'_>,
        marking: &Marking,
    ) -> Result<Option<Binding>, UnfoldError> {
        while let Some(&(_, id)) = self.suspects.last().filter(|suspect| suspect.0 > priority) {
            if let Some(binding) = self.enabled(id, origins, marking)? {
                return Ok(Some(binding));
            }
            self.suspects.pop_last();
        }
        Ok(None)
    }

    /// The marking has changed in a way that was not noted.
    pub fn forget(&mut self) {
        self.suspects.extend(self.watchers.values().flatten());
        self.known.values_mut().flatten().for_each(|rival| rival.unmet = None);
    }

    pub fn any_enabled(
        &mut self,
        origins: &mut Origins<'_>,
        marking: &Marking,
    ) -> Result<bool, UnfoldError> {
        // Those of the lowest priority are not watched.
        self.forget();
        for id in origins.unfolding.net().transitions() {
            if self.enabled(id, origins, marking)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn enabled(
        &mut self,
        id: TransitionId,
        origins: &mut Origins<'_>,
        marking: &Marking,
    ) -> Result<Option<Binding>, UnfoldError> {
        let rival = self.known.entry(id).or_insert_with(|| {
            let rule = &origins.original(id).rule;
            let enabling = Enabling::new(rule, &origins.stores, &mut self.budget)?;
            let machine = Machine::new(rule.variables.len());
            Some(Rival { enabling, machine, unmet: None, changes: Vec::new() })
        });
        let Some(rival) = rival else { return Ok(None) };
        let failed = |fault| UnfoldError::in_transition(origins.unfolding.net(), id, fault);
        let is_enabled = rival.is_enabled(marking, &mut self.budget).map_err(failed)?;
        Ok(is_enabled.then(|| origins.binding(id, &rival.machine.values)))
    }
}

impl Rival {
    /// Says whether `change` may enable it.
    fn note(&mut self, change: &Change) -> bool {
        let Some(unmet) = self.unmet else { return true };
        if !self.enabling.is_helped(unmet, change) {
            return false;
        }
        self.changes.push(change.clone());
        if self.changes.len() > MAX_CHANGES {
            (self.unmet, self.changes) = (None, Vec::new());
        }
        true
    }

    /// If it is, the machine holds an enabled binding.
    fn is_enabled(&mut self, marking: &Marking, budget: &mut Budget) -> Result<bool, Fault> {
        let Self { enabling, machine, unmet, changes } = self;
        machine.within(budget, |machine| {
            let mut met = None;
            if let Some(demand) = *unmet {
                while met.is_none() {
                    let Some(change) = changes.pop() else { return Ok(false) };
                    met = enabling.meet_after(demand, &change, marking, machine)?.then_some(demand);
                }
            }
            *unmet = None;
            changes.clear();
            for demand in (0..enabling.demand_count()).filter(|&demand| Some(demand) != met) {
                if !enabling.meet(demand, marking, machine)? {
                    *unmet = Some(demand);
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}
