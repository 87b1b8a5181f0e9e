//! What a guard says of a kind of binding, in which some variables have named values and each other one
//! stands for all the values that are not named.

use std::collections::BTreeSet;

use crate::compiled::{Cell, Cond, Machine, PerVar, Rule, Var};
use crate::hlnet::Comparison;

pub(super) struct Kind<'k> {
    pub values: &'k PerVar<u64>,
    pub named: &'k PerVar<BTreeSet<u64>>,
}

impl Kind<'_> {
    /// Whether no binding of this kind is one of `rule`.
    pub fn is_ruled_out(&self, rule: &Rule) -> bool {
        if rule.variables.indices().all(|variable| self.is_named(variable)) {
            return Machine::at(self.values).admits(rule) == Ok(false);
        }
        rule.guard.iter().any(|conjunct| self.fails(conjunct))
    }

    fn is_named(&self, variable: Var) -> bool {
        self.named[variable].contains(&self.values[variable])
    }

    fn fails(&self, condition: &Cond) -> bool {
        let is_decided = match condition {
            Cond::And(parts) => return parts.iter().any(|part| self.fails(part)),
            Cond::Or(parts) => return parts.iter().all(|part| self.fails(part)),
            _ if condition.variables().into_iter().all(|variable| self.is_named(variable)) => true,
            Cond::In { variable, values, .. } => {
                values.values().all(|value| self.named[*variable].contains(&value))
            }
            Cond::Compare(Comparison::Equal, left, right) if left.shift == right.shift => {
                let variables = [left, right].map(|side| Cell::of(side).and_then(Cell::variable));
                let is_avoided = |own: Var, other: Var| {
                    self.is_named(own) && self.named[other].contains(&self.values[own])
                };
                matches!(variables, [Some(x), Some(y)] if is_avoided(x, y) || is_avoided(y, x))
            }
            Cond::Compare(..) | Cond::Test(..) => false,
        };
        is_decided && Machine::at(self.values).holds(condition) == Ok(false)
    }
}
