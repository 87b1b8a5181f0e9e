//! Keeps inhibitor arcs and priorities from a format that would leave them out.

use super::{FormatError, Unwritable};
use crate::unfold::Unfolding;

/// What a [`Format`](super::Format) can write beyond plain arcs. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extensions {
    /// It writes [`Transition::inhibitors`](super::Transition::inhibitors).
    pub inhibitors: bool,
    /// It writes [`Unfolding::priority_levels`].
    pub priorities: bool,
}

impl Extensions {
    /// Inhibitor arcs, but no priorities.
    pub const INHIBITORS: Self = Self { inhibitors: true, priorities: false };
    /// Inhibitor arcs and priorities.
    pub const INHIBITORS_AND_PRIORITIES: Self = Self { inhibitors: true, priorities: true };

    /// The P/T net decides: an inhibitor on a stable place, for one, leaves no arc.
    pub(super) fn admit(self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        let (net, levels) = (unfolding.net(), unfolding.priority_levels());
        if !self.inhibitors
            && let Some(arc) = unfolding.inhibitor()?
        {
            let place = &net.drawn_as(arc.place).id;
            let able = if levels.is_empty() { "`mcc tina` and `mcc pnml`" } else { "`mcc tina`" };
            let problem =
                format!("this format cannot hold its inhibitor arc from `{place}`; {able} can");
            return Err(Unwritable::boxed("transition", &net[arc.transition].id, &problem));
        }
        if !self.priorities
            && let [highest, .., lowest] = &levels[..]
        {
            let problem = format!(
                "this format cannot hold its priority over `{}`; `mcc tina` can, and --ignore-priorities leaves priorities out",
                net[lowest[0]].id
            );
            return Err(Unwritable::boxed("transition", &net[highest[0]].id, &problem));
        }
        Ok(())
    }
}
