//! From a formula of LTL to a transition-based generalised Büchi automaton.

mod automaton;
mod normal_form;
mod simplify;
mod tableau;

pub(crate) use automaton::Automaton;

use crate::budget::Budget;
use crate::formula::claim::Claim;

/// The automaton of the runs that satisfy `path`, which has no quantifier, and no binder around a
/// temporal operator. `None` if it is too large for the budget.
pub(crate) fn translate(path: &Claim, budget: &mut Budget) -> Option<Automaton> {
    let mut formulas = normal_form::Formulas::default();
    let start = formulas.of(path, true);
    let mut automaton = tableau::expand(formulas, start, budget)?;
    simplify::simplify(&mut automaton, budget);
    Some(automaton)
}

/// Drops the edges whose condition no reachable marking satisfies, and what then accepts nothing.
/// Says whether there were any.
pub(crate) fn prune(
    automaton: &mut Automaton,
    mut is_out_of_reach: impl FnMut(&Claim) -> bool,
) -> bool {
    let dropped: Vec<_> = automaton
        .cubes()
        .into_iter()
        .filter(|cube| is_out_of_reach(&automaton.claim(cube)))
        .collect();
    if dropped.is_empty() {
        return false;
    }
    for state in &mut automaton.states {
        state.edges.retain(|edge| !dropped.iter().any(|cube| edge.cube.implies(cube)));
    }
    simplify::simplify(automaton, &mut Budget::new(crate::tuning::TRANSLATION_STEPS));
    true
}
