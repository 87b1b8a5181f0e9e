//! Gets an engine the P/T net for its goals, once it has saved up the steps that this takes.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::check::engine::{Report, Slice};
use crate::check::goal::{Goal, Job, interest_of};
use crate::hlnet::Net;
use crate::system::Lease;
use crate::system::plain::PlainNet;
use crate::tuning::{
    LEAST_FOR_UNFOLDING, MOST_PLAIN_NODES, MOST_UNFOLDING_STEPS, PLAIN_ARC_BYTES, PLAIN_ARC_STEPS,
    UNCOUNTED_BYTES,
};
use crate::unfold::{Reduction, UnfoldOptions, Unfolding};

#[derive(Default)]
pub(super) struct Unfolder {
    net: Option<(Arc<PlainNet>, Lease)>,
    savings: u64,
    /// The steps that the next attempt needs. The first is made on credit.
    price: u64,
    /// The goals for which the net is too large.
    refused: FxHashSet<Goal>,
}

impl Unfolder {
    pub fn takes(&self, goal: &Goal) -> bool {
        goal.fairness().is_none()
            && goal.claim().is_none_or(PlainNet::can_spell)
            && !self.refused.contains(goal)
    }

    /// The same net as before, for as long as that serves the jobs. It is reduced for them if it `may_reduce`.
    pub fn net(
        &mut self,
        net: &Net,
        jobs: &[&Job],
        may_reduce: bool,
        slice: &Slice<'_>,
        report: &mut Report,
    ) -> Option<Arc<PlainNet>> {
        let interest = interest_of(jobs, net);
        self.net.take_if(|(plain, _)| {
            !plain.lineage.keeps(&interest) || !may_reduce && plain.lineage.reduction.is_some()
        });
        self.savings += if self.net.is_none() { slice.steps } else { 0 };
        if self.net.is_none() && self.price <= self.savings {
            let has_colours = slice.model.rules.program.places.iter().any(|store| store.size() > 1);
            let steps = self.price.max(LEAST_FOR_UNFOLDING);
            let options = UnfoldOptions {
                extensions: true,
                interest,
                most_steps: Some(steps),
                ..UnfoldOptions::default()
            };
            let options =
                options.with_reduction((may_reduce && has_colours).then_some(Reduction::Formulas));
            self.savings -= self.price;
            self.price =
                self.attempt(net, &options.with_cancel(slice.cancel), steps, slice, report);
            if self.price > MOST_UNFOLDING_STEPS {
                self.refused.extend(jobs.iter().map(|job| job.goal.clone()));
                self.price = LEAST_FOR_UNFOLDING;
            }
        }
        self.net.as_ref().map(|(net, _)| Arc::clone(net))
    }

    /// Gives the price of the next attempt.
    fn attempt(
        &mut self,
        net: &Net,
        options: &UnfoldOptions,
        steps: u64,
        slice: &Slice<'_>,
        report: &mut Report,
    ) -> u64 {
        let Ok(unfolding) = Unfolding::with_options(net, options) else {
            return 4 * steps;
        };
        let nodes = unfolding.place_count() + unfolding.transition_count();
        let arcs = (nodes <= MOST_PLAIN_NODES).then(|| unfolding.arc_count().ok()).flatten();
        let size = arcs
            .map_or(u64::MAX, |arcs| (arcs + 2 * u128::from(nodes)).try_into().unwrap_or(u64::MAX));
        let (cost, mut lease) = (size.saturating_mul(PLAIN_ARC_STEPS), slice.model.memory.lease());
        if cost > steps {
            // With more steps, a reduction that was cut short may leave less.
            return if unfolding.shortfalls().is_empty() { cost } else { 4 * steps };
        }
        if lease.cover((size as usize * PLAIN_ARC_BYTES).saturating_sub(UNCOUNTED_BYTES)).is_err() {
            return u64::MAX;
        }
        self.net = Some((Arc::new(PlainNet::new(&unfolding)), lease));
        report.steps += if self.price == 0 { cost } else { 0 };
        self.price
    }
}
