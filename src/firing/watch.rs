//! Remembers why a transition is disabled.
//!
//! Only tokens that have moved since can meet the demand that failed. So a step costs what it
//! changes, and not the size of the marking.

use super::{Change, Enabling, Marked, Scope};
use crate::compiled::{Fault, Machine};

/// With more changes than this to go through, one whole search is no slower.
const MAX_CHANGES: usize = 1 << 10;

#[derive(Default)]
pub(crate) struct Watch {
    /// The demand that could not be met at the last look.
    unmet: Option<usize>,
    /// What has changed in its favour since.
    changes: Vec<Change>,
}

impl Watch {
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
        marking: &impl Marked,
        machine: &mut Machine,
    ) -> Result<bool, Fault> {
        let mut met = None;
        if let Some(demand) = self.unmet {
            while met.is_none() {
                let Some(change) = self.changes.last() else { return Ok(false) };
                met =
                    enabling.meet_after(demand, change, scope, marking, machine)?.then_some(demand);
                self.changes.pop();
            }
        }
        self.forget();
        for demand in (0..enabling.demand_count()).filter(|&demand| Some(demand) != met) {
            if !enabling.meet(demand, scope, marking, machine)? {
                self.unmet = Some(demand);
                return Ok(false);
            }
        }
        Ok(true)
    }
}
