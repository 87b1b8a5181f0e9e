//! The constraints on a rule's variables: the guard's conjuncts, and tables made from its needs.

use std::sync::Arc;

use super::relation::Relation;
use crate::budget::Budget;
use crate::compiled::{Bag, Cell, Cond, Machine, Monomial, Need, Rule, Store, Test};

pub(super) struct Query {
    /// Each with the variables that it mentions, of which there is at least one.
    pub conditions: Vec<(Cond, Vec<usize>)>,
    pub relations: Vec<Relation>,
}

impl Query {
    /// `None` if a constraint without variables is false.
    pub fn of(rule: &Rule, places: &[Store], budget: &mut Budget) -> Option<Self> {
        let (mut conditions, mut relations) = (rule.guard.clone(), Vec::new());
        for need in &rule.needs {
            if !tabulate(
                need,
                rule,
                &places[need.flow.place.0],
                &mut conditions,
                &mut relations,
                budget,
            ) {
                let whole = Bag::Constant(Arc::clone(&need.available));
                conditions
                    .push(Cond::Test(true, Box::new(Test::Contains(whole, need.flow.bag.clone()))));
            }
            budget.spend(need.available.stretches().len() as u64);
        }

        let mut query = Self { conditions: Vec::new(), relations };
        for condition in Cond::all(conditions).conjuncts() {
            match condition.variables() {
                none if none.is_empty() => {
                    (Machine::new(0).holds(&condition) != Ok(false)).then_some(())?
                }
                variables => query.conditions.push((condition, variables)),
            }
        }
        Some(query)
    }

    /// The variables of each constraint.
    pub fn scopes(&self) -> impl Iterator<Item = &[usize]> {
        let conditions = self.conditions.iter().map(|(_, variables)| &variables[..]);
        conditions.chain(self.relations.iter().map(|relation| &relation.variables[..]))
    }
}

/// Adds constraints that `need` implies, and says whether they also imply it.
fn tabulate(
    need: &Need,
    rule: &Rule,
    place: &Store,
    conditions: &mut Vec<Cond>,
    relations: &mut Vec<Relation>,
    budget: &mut Budget,
) -> bool {
    // Without variables there is nothing to generate, and one test is cheaper than any table.
    if need.flow.bag.variables().is_empty() {
        return false;
    }
    let sum = need.flow.bag.linear(&place.radix, &rule.guard, budget);
    let Some(sum) = sum.filter(|sum| sum.iter().all(|monomial| monomial.weight > 0)) else {
        return false;
    };
    let total =
        sum.iter().fold(0u64, |total, monomial| total.saturating_add(monomial.weight as u64));
    // Patterns that meet need their weights together, which matters unless there is plenty.
    let mut is_exact = need.available.stretches().iter().all(|stretch| stretch.weight >= total)
        || !Monomial::any_may_meet(&sum, &rule.guard);
    for monomial in &sum {
        let enough = need.available.at_least(monomial.weight as u64);
        budget.spend(2 * need.available.stretches().len() as u64);
        match monomial.cells.raw[..] {
            _ if enough.len() == place.size() => {}
            [Cell::Variable { variable, shift }] => {
                let size = place.size();
                conditions.push(Cond::within(variable, size, enough.rotated(size - shift, size)));
            }
            _ => match Relation::matching(monomial, &place.radix, &enough, budget) {
                Some(relation) if relation.variables.is_empty() || relation.rows() == 0 => {
                    conditions.push(Cond::constant(relation.rows() > 0));
                }
                Some(relation) => relations.push(relation),
                None => is_exact = false,
            },
        }
    }
    is_exact
}
