//! Remembers why a transition is disabled, as the watched literals of a SAT solver do for a clause.
//!
//! Only tokens that have moved since can meet the group that failed. So a step costs what it
//! changes, and not the size of the marking.

use super::enabling::{Change, Enabling};
use super::leapfrog::Scope;
use super::marking::Marking;
use crate::compiled::{Fault, Machine};

/// With more changes than this to go through, one whole search is no slower.
const MAX_CHANGES: usize = 1 << 10;

#[derive(Default)]
pub(super) struct Watch {
    /// The group that could not be met at the last look.
    unmet: Option<usize>,
    /// What has changed in its favour since.
    changes: Vec<Change>,
}

impl Watch {
    pub fn is_set(&self) -> bool {
        self.unmet.is_some()
    }

    /// Says whether `change` may enable the transition.
    pub fn note(&mut self, enabling: &Enabling, change: &Change) -> bool {
        let Some(unmet) = self.unmet else { return true };
        if !enabling.is_helped(unmet, change) {
            return false;
        }
        self.changes.push(change.clone());
        if self.changes.len() > MAX_CHANGES {
            self.forget();
        }
        true
    }

    /// The marking has changed in a way that was not noted.
    pub fn forget(&mut self) {
        self.unmet = None;
        self.changes.clear();
    }

    /// If it is, the machine holds an enabled binding. The scope must have no window.
    pub fn is_enabled(
        &mut self,
        enabling: &Enabling,
        scope: &mut Scope,
        marking: &Marking,
        machine: &mut Machine,
    ) -> Result<bool, Fault> {
        let mut met = None;
        if let Some(group) = self.unmet {
            while met.is_none() {
                let Some(change) = self.changes.last() else { return Ok(false) };
                met = enabling.meet_after(group, change, scope, marking, machine)?.then_some(group);
                self.changes.pop();
            }
        }
        self.forget();
        for group in (0..enabling.group_count()).filter(|&group| Some(group) != met) {
            if !enabling.meet(group, scope, marking, machine)? {
                self.unmet = Some(group);
                return Ok(false);
            }
        }
        Ok(true)
    }
}
