//! Splits the variables into independent groups, and orders each to keep the search narrow.

use super::query::Query;
use crate::compiled::{Cond, Rule};
use crate::hlnet::Comparison;

/// Each group's variables, in the order in which they get their values.
pub(super) fn groups(query: &Query, rule: &Rule) -> Vec<Vec<usize>> {
    let mut leader: Vec<_> = (0..rule.variables.len()).collect();
    for scope in query.scopes() {
        for &variable in &scope[1..] {
            let (kept, merged) = (leader[scope[0]], leader[variable]);
            if kept != merged {
                leader.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
            }
        }
    }
    let mut variables = in_order_of_significance(rule);
    variables.sort_by_key(|&variable| leader[variable]);
    let groups = variables.chunk_by(|&a, &b| leader[a] == leader[b]);
    groups.map(|group| ordered(group.to_vec(), query, rule)).collect()
}

/// Variables that end a tuple come last: consecutive values then give consecutive places.
fn in_order_of_significance(rule: &Rule) -> Vec<usize> {
    let mut last_mention = vec![0; rule.variables.len()];
    let mut mentions = 0;
    for flow in &rule.flows {
        flow.bag.visit(&mut |variable| {
            mentions += 1;
            last_mention[variable] = mentions;
        });
    }
    let mut variables: Vec<_> = (0..rule.variables.len()).collect();
    variables.sort_by_key(|&variable| last_mention[variable]);
    variables
}

fn ordered(mut left: Vec<usize>, query: &Query, rule: &Rule) -> Vec<usize> {
    let mut is_bound = vec![false; rule.variables.len()];
    let mut order = Vec::new();
    while !left.is_empty() {
        let cost = |&variable: &usize| {
            let fan_out = fan_out(variable, &is_bound, query, rule);
            // The bits of positive floats sort as their values do.
            (rule.variables[variable].is_hidden, fan_out.to_bits())
        };
        let best = (0..left.len()).min_by_key(|&index| cost(&left[index])).unwrap_or(0);
        is_bound[left[best]] = true;
        order.push(left.remove(best));
    }
    order
}

/// A guess at how many values `variable` has once the bound variables have theirs.
fn fan_out(variable: usize, is_bound: &[bool], query: &Query, rule: &Rule) -> f64 {
    let size = |variable: usize| rule.variables[variable].size as f64;
    let conditions = query.conditions.iter().filter(|(_, scope)| scope.contains(&variable));
    let share: f64 =
        conditions.map(|(condition, _)| share(condition, variable, is_bound)).product();
    let relations =
        query.relations.iter().filter(|relation| relation.variables.contains(&variable));
    let rows = relations.map(|relation| {
        let keys: f64 = relation
            .variables
            .iter()
            .filter(|&&other| is_bound[other])
            .map(|&other| size(other))
            .product();
        (relation.rows() as f64 / keys).max(1.0)
    });
    rows.fold(size(variable) * share, f64::min)
}

/// A guess at the share of the values of `variable` that `condition` lets through.
pub(super) fn share(condition: &Cond, variable: usize, is_bound: &[bool]) -> f64 {
    let shares = |parts: &[Cond]| {
        parts.iter().map(|part| share(part, variable, is_bound)).collect::<Vec<_>>()
    };
    let mut is_decided = true;
    match condition {
        Cond::And(parts) => return shares(parts).iter().product(),
        Cond::Or(parts) => return shares(parts).iter().sum::<f64>().min(1.0),
        atom => atom.visit(&mut |other| is_decided &= other == variable || is_bound[other]),
    }
    match condition {
        _ if !is_decided => 1.0,
        Cond::In { size, values, .. } => values.len() as f64 / *size as f64,
        Cond::Compare(Comparison::Equal, side, _) => 1.0 / side.size as f64,
        Cond::Compare(Comparison::NotEqual, ..) => 0.99,
        _ => 0.5,
    }
}
