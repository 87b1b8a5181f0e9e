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

pub(crate) use apart::{Apart, Holder};
pub(crate) use leaders::Leaders;

use crate::budget::{Budget, Cancel, Shortfall, steps};
use crate::compiled::Program;

/// What a smaller net has in common with the plain unfolding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reduction {
    /// The reachable markings, and which coloured transition leads from one to the next.
    Markings,
    /// Its behaviour up to bisimulation, and the number of tokens in each coloured place. One P/T
    /// place stands for several colours, so the number of states is not kept.
    Verdicts,
}

pub(super) struct Reduced {
    pub program: Program,
    /// For each component of each place. Empty if no colours were merged.
    pub leaders: Vec<Vec<Leaders>>,
}

/// Every binding of `program` must be known to have a value.
pub(super) fn reduced(
    mut program: Program,
    reduction: Reduction,
    apart: &Apart,
    shortfalls: &mut Vec<Shortfall>,
    cancel: &Cancel,
) -> Reduced {
    let for_size = steps::REDUCTION_PER_TRANSITION * program.rules.len() as u64;
    let budget = |steps: u64| Budget::new(steps + for_size).until(cancel);
    let mut projecting = budget(steps::PROJECTION);
    project::simplify(&mut program, apart, &mut projecting);
    let mut pruning = budget(steps::LIVE_COLOURS);
    let mut pruned = live::pruned(&program, &mut pruning);
    let (mut merging, mut leaders) = (budget(steps::MERGING), Vec::new());
    if reduction == Reduction::Verdicts {
        // A transition that can never fire need not keep any colours apart.
        for (rule, left) in program.rules.iter_mut().zip(&pruned.rules) {
            if left.is_dead() {
                rule.clone_from(left);
            }
        }
        if let Some(merged) = merge::merged(&program, apart, &mut merging) {
            pruning = budget(steps::LIVE_COLOURS);
            pruned = live::pruned(&merged.program, &mut pruning);
            leaders = merged.leaders;
        }
        merge::collapse_stable(&mut pruned.places, apart);
    }
    let mut deduplicating = budget(steps::DUPLICATES);
    duplicates::remove(&mut pruned, apart, &mut deduplicating);

    shortfalls.extend(projecting.shortfall(Shortfall::Projection));
    shortfalls.extend(pruning.shortfall(Shortfall::LiveColours));
    shortfalls.extend(merging.shortfall(Shortfall::Merging));
    shortfalls.extend(deduplicating.shortfall(Shortfall::Duplicates));
    Reduced { program: pruned, leaders }
}
