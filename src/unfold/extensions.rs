//! Inhibitor arcs and priorities, which only those who ask for them may get.

use std::collections::BTreeMap;

use super::{FoundArc, UnfoldError, Unfolding};
use crate::hlnet::{ArcKind, Net, TransitionId};

pub(super) fn refuse(net: &Net) -> Result<(), UnfoldError> {
    let lowest = net.transitions().map(|transition| net[transition].priority).min();
    for transition in net.transitions().map(|transition| &net[transition]) {
        let what = if !transition.inhibitors.is_empty() {
            "an inhibitor arc"
        } else if Some(transition.priority) > lowest {
            "a priority"
        } else {
            continue;
        };
        let node = transition.id.clone();
        let message = format!(
            "transition `{node}`: it has {what}, and `UnfoldOptions::extensions` is not set"
        );
        return Err(UnfoldError::Extension { node, message });
    }
    Ok(())
}

impl Unfolding<'_> {
    /// The coloured transitions that unfold to something, grouped by priority, highest first. Empty
    /// if they all have the same.
    pub fn priority_levels(&self) -> Vec<Vec<TransitionId>> {
        let mut levels = BTreeMap::<_, Vec<_>>::new();
        if self.net.has_priorities() {
            for transition in
                self.net.transitions().filter(|&id| !self.transitions_of(id).is_empty())
            {
                levels.entry(self.net[transition].priority).or_default().push(transition);
            }
        }
        if levels.len() > 1 { levels.into_values().rev().collect() } else { Vec::new() }
    }

    /// Some inhibitor arc of the P/T net, if it has one.
    pub(crate) fn inhibitor(&self) -> Result<Option<FoundArc>, UnfoldError> {
        self.arc_heavier_than(0, &[ArcKind::Inhibitor])
    }
}
