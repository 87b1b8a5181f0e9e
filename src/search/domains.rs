//! Narrows the range of each variable before any is walked, by passing bounds between conditions.
//!
//! Outside these ranges some conjunct is false, and not just without a value. So they lose no
//! binding, and hide no fault.

use std::ops::Range;

use super::arithmetic::{Equation, Roles};
use crate::budget::Budget;
use crate::compiled::{Cond, Interval, Machine, Part, PerVar, RangeSet, Rule, Var, Within};

/// Bounds that creep, as those of `x < y and y < x` do, are left to the search.
const MAX_ROUNDS: usize = 12;
/// What it costs to set up an equation, for each mention of a variable in it.
const STEPS_PER_MENTION: u64 = 60;

pub(crate) type Domains = PerVar<Range<u64>>;

pub(super) fn whole(rule: &Rule) -> Domains {
    rule.variables.iter().map(|variable| 0..variable.size).collect()
}

/// `None` if some variable has no value left.
pub(super) fn narrowed(conjuncts: &[Cond], rule: &Rule, budget: &mut Budget) -> Option<Domains> {
    let mut domains = whole(rule);
    let (none_bound, mut machine) = (rule.per_variable(false), Machine::new(rule.variables.len()));
    for _ in 0..MAX_ROUNDS {
        let before = domains.clone();
        for conjunct in conjuncts {
            let mut mentions = 0;
            Part::Cond(conjunct).visit(&mut |_| mentions += 1);
            for unknown in conjunct.variables() {
                if !budget.afford(STEPS_PER_MENTION * mentions) {
                    return Some(domains);
                }
                let roles = Roles { unknown, is_bound: &none_bound, domains: &domains };
                let values = machine.within(budget, |machine| hull(conjunct, &roles, machine));
                if values.is_empty() {
                    return None;
                }
                domains[unknown] = values.to_range();
            }
        }
        if domains == before {
            break;
        }
    }
    Some(domains)
}

/// The values of the unknown for which `condition` may be other than false.
fn hull(condition: &Cond, roles: &Roles<'_>, machine: &mut Machine) -> Interval {
    let domain = &roles.domains[roles.unknown];
    let (all, mut kept) = (Interval::of_range(domain), RangeSet::default());
    match condition {
        Cond::And(parts) => {
            return parts
                .iter()
                .map(|part| hull(part, roles, machine))
                .fold(all, Interval::intersection);
        }
        Cond::Or(parts) => {
            return parts
                .iter()
                .map(|part| hull(part, roles, machine))
                .fold(Interval::EMPTY, Interval::union);
        }
        Cond::In { variable, values, .. } if *variable == roles.unknown => {
            kept.push_within(values, domain.clone())
        }
        Cond::In { .. } => return all,
        Cond::Compare(..) | Cond::Test(..) => {
            let within = |variable: Var| Some(roles.domains[variable].clone());
            let equation =
                Equation::of(condition, roles).filter(|_| condition.never_fails(Within(&within)));
            let Some(equation) = equation else { return all };
            equation.narrow(&domain.clone().into(), None, &mut kept, machine);
        }
    }
    Interval::of_range(&kept.hull())
}
