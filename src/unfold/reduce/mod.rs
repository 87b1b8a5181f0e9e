//! Rewrites a compiled net into one with a smaller unfolding. `docs/reductions.md` says why each
//! step is sound. Each has a budget of steps, past which it leaves a larger net.

mod apart;
mod ceiling;
mod duplicates;
mod leaders;
mod live;
mod merge;
mod project;
mod refine;
mod slice;

pub(crate) use apart::{Apart, Holder};
pub(crate) use leaders::Leaders;
pub(crate) use slice::Focus;

use crate::budget::{Budget, Cancel, Shortfall, steps};
use crate::compiled::Program;
use crate::hlnet::{Net, PlaceId};

/// What a smaller net has in common with the plain unfolding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// The reachable markings, and which coloured transition leads from one to the next.
    Markings,
    /// Its behaviour up to bisimulation, and the number of tokens in each coloured place. One P/T
    /// place stands for several colours, so the number of states is not kept.
    Verdicts,
    /// The verdicts of the [questions that were given](crate::unfold::UnfoldOptions::with_questions), and
    /// nothing else. What cannot influence them is dropped.
    Formulas,
}

/// What formulas ask of a reduction.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interest {
    pub apart: Apart,
    pub focus: Focus,
}

/// How a reduced net came from the whole one, which is what leads its paths back.
#[derive(Clone, Default)]
pub(crate) struct Lineage {
    pub reduction: Option<Reduction>,
    pub interest: Interest,
    /// For each component of each place. Empty if no colours were merged.
    pub leaders: Vec<Vec<Leaders>>,
    /// For each place. Empty if the net was not sliced.
    pub is_dropped: Vec<bool>,
}

impl Lineage {
    pub fn has_dropped(&self, place: PlaceId) -> bool {
        self.is_dropped.get(place.0) == Some(&true)
    }

    /// For each component, the values that are merged with this one.
    pub fn class(
        &self,
        place: PlaceId,
        values: impl Iterator<Item = u64>,
    ) -> Vec<crate::compiled::RangeSet> {
        match self.leaders.get(place.0) {
            Some(leaders) => {
                leaders.iter().zip(values).map(|(leaders, value)| leaders.class(value)).collect()
            }
            None => values.map(|value| (value..value + 1).into()).collect(),
        }
    }

    pub fn keeps(&self, interest: &Interest) -> bool {
        self.reduction.is_none()
            || self.interest.apart.covers(&interest.apart)
                && (self.is_dropped.is_empty() || self.interest.focus.covers(&interest.focus))
    }
}

#[derive(Clone)]
pub(crate) struct Reduced {
    pub program: Program,
    pub lineage: Lineage,
}

pub(super) struct Request<'r> {
    pub reduction: Reduction,
    pub interest: &'r Interest,
    /// No step gets more, whatever the table of budgets allows.
    pub most_steps: u64,
    pub cancel: &'r Cancel,
}

/// The net sliced and with its colours merged, for a search that meets only live colours anyway.
pub(crate) fn quotient(
    mut program: Program,
    net: &Net,
    interest: Interest,
    budget: &mut Budget,
) -> Reduced {
    let is_dropped = slice::sliced(&mut program, &interest.focus, net.has_priorities());
    budget.share(budget.left() / 4, |budget| {
        project::simplify(&mut program, &interest.apart, budget)
    });
    let (program, leaders) =
        merge::merged(&program, &interest.apart, budget).unwrap_or((program, Vec::new()));
    Reduced {
        program,
        lineage: Lineage { reduction: Some(Reduction::Formulas), interest, leaders, is_dropped },
    }
}

/// Every binding of `program` must be known to have a value.
pub(super) fn reduced(
    mut program: Program,
    net: &Net,
    options: &Request<'_>,
    shortfalls: &mut Vec<Shortfall>,
) -> Reduced {
    let &Request { reduction, interest, most_steps, cancel } = options;
    let (apart, mut is_dropped) = (&interest.apart, Vec::new());
    let for_size = steps::REDUCTION_PER_TRANSITION * program.rules.len() as u64;
    let budget = |steps: u64| Budget::new((steps + for_size).min(most_steps)).until(cancel);
    if reduction == Reduction::Formulas {
        is_dropped = slice::sliced(&mut program, &interest.focus, net.has_priorities());
    }

    let mut projecting = budget(steps::PROJECTION);
    project::simplify(&mut program, apart, &mut projecting);
    let mut pruning = budget(steps::LIVE_COLOURS);
    let mut pruned = live::pruned(&program, &mut pruning);
    let (mut merging, mut leaders) = (budget(steps::MERGING), Vec::new());
    if reduction != Reduction::Markings {
        // A transition that can never fire need not keep any colours apart.
        for (rule, left) in program.rules.iter_mut().zip(&pruned.rules) {
            if left.is_dead() {
                rule.clone_from(left);
            }
        }
        if let Some((merged, classes)) = merge::merged(&program, apart, &mut merging) {
            pruning = budget(steps::LIVE_COLOURS);
            pruned = live::pruned(&merged, &mut pruning);
            leaders = classes;
        }
        merge::collapse_stable(&mut pruned.places, apart);
    }
    let mut deduplicating = budget(steps::DUPLICATES);
    duplicates::remove(&mut pruned, apart, &mut deduplicating);

    shortfalls.extend(projecting.shortfall(Shortfall::Projection));
    shortfalls.extend(pruning.shortfall(Shortfall::LiveColours));
    shortfalls.extend(merging.shortfall(Shortfall::Merging));
    shortfalls.extend(deduplicating.shortfall(Shortfall::Duplicates));
    Reduced {
        program: pruned,
        lineage: Lineage {
            reduction: Some(reduction),
            interest: interest.clone(),
            leaders,
            is_dropped,
        },
    }
}
