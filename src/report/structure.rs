//! What the report knows without a search: invariants, and the bindings that guards allow.

use super::examiner::Clock;
use crate::analysis::Invariants;
use crate::budget::{Budget, steps};
use crate::format::families_in_words;
use crate::hlnet::{Net, TransitionId};
use crate::trace::Binding;
use crate::tuning::MOST_LISTED_BINDINGS;
use crate::unfold::{Runs, UnfoldOptions, Unfolding};

#[derive(Default)]
pub(super) struct Structure<'n> {
    /// `None` if the bindings cannot be counted in time.
    unfolding: Option<Unfolding<'n>>,
    pub invariants: Vec<String>,
    /// Whether each place that can change is in an invariant without a negative weight.
    pub is_covered: bool,
}

impl<'n> Structure<'n> {
    pub fn of(net: &'n Net, clock: Clock<'_>) -> Self {
        clock.within(0.125, |cancel| {
            let options = UnfoldOptions { extensions: true, ..UnfoldOptions::default() };
            let Ok(unfolding) = Unfolding::with_options(net, &options.with_cancel(cancel)) else {
                return Self::default();
            };
            let found = Invariants::within(
                &unfolding,
                Budget::new(steps::INVARIANTS_OF_A_REPORT).until(cancel),
            );
            let mut is_covered: Vec<_> =
                unfolding.stores.iter().map(|store| store.is_stable).collect();
            let all = found.families.iter().chain(&found.implied);
            for family in all.filter(|family| family.terms.iter().all(|term| term.weight > 0)) {
                family.terms.iter().for_each(|term| is_covered[term.selector.place.0] = true);
            }
            Self {
                invariants: families_in_words(&found.families, net),
                is_covered: !is_covered.contains(&false),
                unfolding: Some(unfolding),
            }
        })
    }

    /// Those that its guard and the stable places allow. `None` if they are too many.
    pub fn bindings(&self, transition: TransitionId) -> Option<Vec<Binding>> {
        let unfolding = self.unfolding.as_ref()?;
        let (net, prepared) = (unfolding.net(), &unfolding.prepared[transition.0]);
        let (variables, mut runs) = (net[transition].variables(), Runs::new(prepared));
        let binding = |index| {
            runs.seek(index);
            Binding::new(net, transition, &variables, runs.values())
        };
        (prepared.count() <= MOST_LISTED_BINDINGS)
            .then(|| (0..prepared.count()).map(binding).collect())
    }
}
