//! Splits the variables into independent groups, and orders each to keep the search narrow.
//!
//! The order is greedy, by a guess at how many values each variable has left. It changes how fast
//! bindings are found and how they are numbered, and never which are found.

use rustc_hash::FxHashSet;

use super::arithmetic::{Equation, Roles};
use super::query::Query;
use crate::compiled::{Cond, Part, PerVar, Rule, Var};
use crate::hlnet::Comparison;

/// Each group's variables, in the order in which they get their values.
pub(super) fn groups(query: &Query, rule: &Rule) -> Vec<Vec<Var>> {
    if let Some(order) = &rule.order {
        return cut_between_constraints(order, query);
    }
    let mut leader: PerVar<Var> = rule.variables.indices().collect();
    for scope in query.scopes() {
        for &variable in &scope[1..] {
            let (kept, merged) = (leader[scope[0]], leader[variable]);
            if kept != merged {
                leader.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
            }
        }
    }
    let mut variables = in_order_of_significance(rule);
    variables.retain(|&variable| !query.is_derived(variable));
    variables.sort_by_key(|&variable| leader[variable]);
    let groups = variables.chunk_by(|&a, &b| leader[a] == leader[b]);
    groups.map(|group| ordered(group.to_vec(), query, rule)).collect()
}

/// Keeps the given order, so a group also has all that stands between two of its variables.
fn cut_between_constraints(order: &[Var], query: &Query) -> Vec<Vec<Var>> {
    let mut is_linked_to_next = FxHashSet::<Var>::default();
    for scope in query.scopes() {
        let is_in_scope = |variable: &Var| scope.contains(variable);
        if let (Some(first), Some(last)) =
            (order.iter().position(is_in_scope), order.iter().rposition(is_in_scope))
        {
            is_linked_to_next.extend(&order[first..last]);
        }
    }
    order.chunk_by(|variable, _| is_linked_to_next.contains(variable)).map(<[_]>::to_vec).collect()
}

/// Variables that end a tuple come last: consecutive values then give consecutive places.
fn in_order_of_significance(rule: &Rule) -> Vec<Var> {
    let mut last_mention = rule.per_variable(0);
    let mut mentions = 0;
    for flow in &rule.flows {
        Part::Bag(&flow.bag).visit(&mut |variable| {
            mentions += 1;
            last_mention[variable] = mentions;
        });
    }
    let mut variables: Vec<_> = rule.variables.indices().collect();
    variables.sort_by_key(|&variable| last_mention[variable]);
    variables
}

fn ordered(mut left: Vec<Var>, query: &Query, rule: &Rule) -> Vec<Var> {
    let mut is_bound = rule.per_variable(false);
    let mut order = Vec::new();
    while !left.is_empty() {
        let cost = |&variable: &Var| {
            let fan_out = fan_out(variable, &is_bound, query) * penalty(variable, &is_bound, query);
            // The bits of positive floats sort as their values do.
            (rule.variables[variable].is_hidden, fan_out.to_bits())
        };
        let best = (0..left.len()).min_by_key(|&index| cost(&left[index])).unwrap_or(0);
        is_bound[left[best]] = true;
        order.push(left.remove(best));
    }
    order
}

fn size(variable: Var, query: &Query) -> f64 {
    (query.domains[variable].end - query.domains[variable].start) as f64
}

/// A guess at how many values `variable` has once the bound variables have theirs.
pub(super) fn fan_out(variable: Var, is_bound: &PerVar<bool>, query: &Query) -> f64 {
    let shares =
        query.conditions_on(variable).map(|condition| share(condition, variable, is_bound));
    let mut values = size(variable, query) * shares.product::<f64>();
    for relation in query.relations_on(variable) {
        let earlier = relation.variables.iter().filter(|&&other| is_bound[other]);
        let keys: f64 = earlier.map(|&other| size(other, query)).product();
        values = values.min((relation.rows() as f64 / keys).max(1.0));
    }
    values
}

/// How many values would have to be tried, if binding `variable` left an arithmetic condition with
/// one variable that it cannot be solved for.
fn penalty(variable: Var, is_bound: &PerVar<bool>, query: &Query) -> f64 {
    let mut tried: f64 = 1.0;
    let atoms = query.conditions_on(variable).flat_map(Cond::atoms);
    for atom in atoms.filter(|atom| atom.as_numbers().is_some()) {
        let mut open = atom.variables();
        open.retain(|&other| !is_bound[other]);
        let last = match open[..] {
            [first, last] | [last, first] if first == variable => last,
            _ => continue,
        };
        let mut is_bound = is_bound.clone();
        is_bound[variable] = true;
        let roles = Roles { unknown: last, is_bound: &is_bound, domains: &query.domains };
        if !Equation::of(atom, &roles).is_some_and(|equation| equation.is_solvable()) {
            tried = tried.max(size(last, query));
        }
    }
    tried
}

/// A guess at the share of the values of `variable` that `condition` lets through.
pub(super) fn share(condition: &Cond, variable: Var, is_bound: &PerVar<bool>) -> f64 {
    const OF_AN_EQUATION: f64 = 1e-4;
    let of_part = |part| share(part, variable, is_bound);
    match condition {
        Cond::And(parts) => parts.iter().map(of_part).product(),
        Cond::Or(parts) => parts.iter().map(of_part).sum::<f64>().min(1.0),
        _ if !is_decided(condition, variable, is_bound) => 1.0,
        Cond::In { size, values, .. } => values.len() as f64 / *size as f64,
        Cond::Compare(Comparison::Equal, side, _) => 1.0 / side.size as f64,
        Cond::Compare(Comparison::NotEqual, ..) => 0.99,
        Cond::Test(..) if matches!(condition.as_numbers(), Some((Comparison::Equal, ..))) => {
            OF_AN_EQUATION
        }
        Cond::Compare(..) | Cond::Test(..) => 0.5,
    }
}

/// Whether `condition` has a value once `variable` is bound too.
pub(super) fn is_decided(condition: &Cond, variable: Var, is_bound: &PerVar<bool>) -> bool {
    let mut is_decided = true;
    Part::Cond(condition).visit(&mut |other| is_decided &= other == variable || is_bound[other]);
    is_decided
}
