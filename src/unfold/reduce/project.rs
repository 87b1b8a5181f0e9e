//! Replaces constraints on variables that no arc has by what they say about the one that some arc has.
//!
//! "`x` differs from some `z`" is no constraint on `x`, and then need not keep its values apart.

use std::collections::BTreeSet;

use crate::budget::{Budget, steps};
use crate::compiled::{Cond, Program, RangeSet, Rule, Store};

use crate::unfold::Planned;

pub(super) fn simplify(Program { places, rules }: &mut Program, budget: &mut Budget) {
    for rule in rules.iter_mut().filter(|rule| rule.never_fails()) {
        let on_arcs: BTreeSet<_> =
            rule.flows.iter().flat_map(|flow| flow.bag.variables()).collect();
        for hidden in (0..rule.variables.len()).filter(|variable| !on_arcs.contains(variable)) {
            if let Some(simpler) = budget.share(steps::PROJECTION_OF_ONE, |budget| {
                projected(rule, hidden, &on_arcs, places, budget)
            }) {
                *rule = simpler;
            }
        }
    }
}

fn projected(
    rule: &Rule,
    hidden: usize,
    on_arcs: &BTreeSet<usize>,
    places: &[Store],
    budget: &mut Budget,
) -> Option<Rule> {
    if !budget.afford(20 * rule.weight()) {
        return None;
    }
    let needs = rule.needs.iter().map(|need| need.flow.bag.variables());
    let scopes: Vec<_> = rule.guard.iter().map(Cond::variables).chain(needs).collect();
    let mut linked = BTreeSet::from([hidden]);
    let is_about = |scope: &[usize], linked: &BTreeSet<_>| {
        scope.iter().any(|at| linked.contains(at) && !on_arcs.contains(at))
    };
    while let Some(scope) = scopes
        .iter()
        .find(|scope| is_about(scope, &linked) && scope.iter().any(|at| !linked.contains(at)))
    {
        linked.extend(scope);
    }
    let &[kept] = &linked.intersection(on_arcs).copied().collect::<Vec<_>>()[..] else {
        return None;
    };

    let (mut rest, mut part) = (rule.clone(), rule.unconstrained());
    part.guard =
        rest.guard.extract_if(.., |conjunct| is_about(&conjunct.variables(), &linked)).collect();
    part.needs =
        rest.needs.extract_if(.., |need| is_about(&need.flow.bag.variables(), &linked)).collect();
    part.variables
        .iter_mut()
        .enumerate()
        .for_each(|(at, variable)| variable.is_hidden = at != kept);
    let (planned, mut values) = (Planned::new(&part, places, budget).ok()?, RangeSet::default());
    if let Some(bindings) = planned.bindings_over(&[kept]) {
        let visited = planned.for_each(bindings, budget, |machine| {
            values.push(machine.values[kept]..machine.values[kept] + 1);
            Ok(())
        });
        visited.ok()?;
    }
    rest.guard = Cond::all(
        [Cond::within(kept, rule.variables[kept].size, values)].into_iter().chain(rest.guard),
    )
    .conjuncts();
    Some(rest)
}
