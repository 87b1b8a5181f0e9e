//! Replaces constraints on variables that no arc has by what they say about the one that some arc has.
//!
//! "`x` differs from some `z`" is no constraint on `x`, and then need not keep its values apart. The
//! rule keeps the same sets of arcs: only the number of bindings that give each may change.

use std::collections::BTreeSet;

use super::Apart;
use crate::budget::{Budget, steps};
use crate::compiled::{Cond, Program, RangeSet, Rule, Store, Var, Within};
use crate::hlnet::TransitionId;
use crate::unfold::Planned;

pub(super) fn simplify(
    Program { places, rules }: &mut Program,
    apart: &Apart,
    budget: &mut Budget,
) {
    for (index, rule) in
        rules.iter_mut().enumerate().filter(|(_, rule)| rule.never_fails(Within::ANY))
    {
        let named = apart.variables_of(TransitionId(index));
        let on_arcs: BTreeSet<_> =
            rule.flows.iter().flat_map(|flow| flow.bag.variables()).chain(named).collect();
        for hidden in rule.variables.indices().filter(|variable| !on_arcs.contains(variable)) {
            let project = |budget: &mut Budget| projected(rule, hidden, &on_arcs, places, budget);
            if let Some(simpler) = budget.share(steps::PROJECTION_OF_ONE, project) {
                *rule = simpler;
            }
        }
    }
}

/// The variables that constraints link to one that no arc has, through others that no arc has.
#[derive(Default)]
struct Cluster {
    hidden: BTreeSet<Var>,
    on_arcs: BTreeSet<Var>,
}

impl Cluster {
    fn around(start: Var, rule: &Rule, on_arcs: &BTreeSet<Var>) -> Self {
        let of_needs = rule.needs.iter().map(|need| need.flow.bag.variables());
        let scopes: Vec<_> = rule.guard.iter().map(Cond::variables).chain(of_needs).collect();
        let (mut cluster, mut pending) = (Self::default(), vec![start]);
        while let Some(variable) = pending.pop() {
            if on_arcs.contains(&variable) {
                cluster.on_arcs.insert(variable);
            } else if cluster.hidden.insert(variable) {
                pending.extend(scopes.iter().filter(|scope| scope.contains(&variable)).flatten());
            }
        }
        cluster
    }

    fn owns(&self, scope: &[Var]) -> bool {
        scope.iter().any(|variable| self.hidden.contains(variable))
    }
}

/// `None` unless the constraints around `hidden` reach exactly one variable that an arc has.
fn projected(
    rule: &Rule,
    hidden: Var,
    on_arcs: &BTreeSet<Var>,
    places: &[Store],
    budget: &mut Budget,
) -> Option<Rule> {
    if !budget.afford(20 * rule.weight()) {
        return None;
    }
    let cluster = Cluster::around(hidden, rule, on_arcs);
    if cluster.on_arcs.len() != 1 {
        return None;
    }
    let kept = *cluster.on_arcs.first()?;

    let mut rest = rule.clone();
    let mut part = rule.unconstrained();
    part.guard =
        rest.guard.extract_if(.., |conjunct| cluster.owns(&conjunct.variables())).collect();
    part.needs =
        rest.needs.extract_if(.., |need| cluster.owns(&need.flow.bag.variables())).collect();

    let values = possible_values(kept, part, places, budget)?;
    rest.require([Cond::within(kept, rule.variables[kept].size, values)]);
    Some(rest)
}

/// The values of `variable` with which `rule` has a binding. `None` if the budget runs out.
fn possible_values(
    variable: Var,
    mut rule: Rule,
    places: &[Store],
    budget: &mut Budget,
) -> Option<RangeSet> {
    for (index, other) in rule.variables.iter_mut_enumerated() {
        other.is_hidden = index != variable;
    }
    let planned = Planned::new(&rule, places, budget).ok()?;
    let mut values = RangeSet::default();
    if let Some(bindings) = planned.bindings_over(&[variable]) {
        let outcome = planned.for_each(bindings, budget, |machine| {
            let value = machine.values[variable];
            values.push(value..value + 1);
            Ok(())
        });
        outcome.ok()?;
    }
    Some(values)
}
