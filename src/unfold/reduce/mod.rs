//! Rewrites a compiled net into one with a smaller unfolding. `docs/reductions.md` says why each
//! step is sound. Each has a budget of steps, past which it leaves a larger net.

mod ceiling;
mod duplicates;
mod live;
mod merge;
mod project;
mod refine;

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

/// Every binding of `program` must be known to have a value.
pub(super) fn reduced(mut program: Program, reduction: Reduction) -> Program {
    project::simplify(&mut program);
    let mut pruned = live::pruned(&program);
    if reduction == Reduction::Verdicts {
        // A transition that can never fire need not keep any colours apart.
        for (rule, left) in program.rules.iter_mut().zip(&pruned.rules) {
            if left.is_dead() {
                rule.clone_from(left);
            }
        }
        if let Some(merged) = merge::merged(&program) {
            pruned = live::pruned(&merged);
        }
        merge::collapse_stable(&mut pruned.places);
    }
    duplicates::remove(&mut pruned);
    pruned
}
