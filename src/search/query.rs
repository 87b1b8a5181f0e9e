//! The constraints on a rule's variables: the guard's conjuncts, and tables made from its needs.
//!
//! Together they hold under exactly the rule's bindings. A table may allow more than its need
//! does, and the need is then tested as well.

use std::sync::Arc;

use super::derived::{Definition, Elimination};
use super::domains::{self, Domains};
use super::relation::Relation;
use crate::budget::Budget;
use crate::compiled::{Bag, Cell, Cond, Machine, Monomial, Multiset, Need, Rule, Store, Test, Var};

pub(super) struct Query {
    pub domains: Domains,
    /// No condition mentions these variables.
    pub definitions: Vec<Definition>,
    conditions: Vec<Scoped>,
    relations: Vec<Relation>,
}

struct Scoped {
    condition: Cond,
    /// The variables that it mentions, of which there is at least one.
    scope: Vec<Var>,
}

/// What the needs of a rule come to.
struct Tables {
    conditions: Vec<Cond>,
    relations: Vec<Relation>,
}

impl Query {
    /// `None` if a constraint without variables is false.
    pub fn of(rule: &Rule, places: &[Store], budget: &mut Budget) -> Option<Self> {
        Self::new(rule, places, true, budget)
    }

    /// Like [`Self::of`], but no variable is derived.
    pub fn with_every_variable(rule: &Rule, places: &[Store], budget: &mut Budget) -> Option<Self> {
        Self::new(rule, places, false, budget)
    }

    fn new(rule: &Rule, places: &[Store], derives: bool, budget: &mut Budget) -> Option<Self> {
        let mut tables = Tables { conditions: rule.guard.clone(), relations: Vec::new() };
        for need in &rule.needs {
            let is_exact = tables.add(need, rule, &places[need.flow.place.0], budget);
            if !is_exact {
                let whole = Bag::Constant(Arc::clone(&need.available));
                let test = Test::Contains(whole, need.flow.bag.clone());
                tables.conditions.push(Cond::Test(true, Box::new(test)));
            }
            budget.spend(need.available.entries());
        }

        let Tables { conditions, relations } = tables;
        let mut conjuncts = Cond::all(conditions).conjuncts();
        let (mut domains, mut definitions) = (domains::whole(rule), Vec::new());
        if conjuncts.iter().flat_map(Cond::atoms).any(|atom| atom.as_numbers().is_some()) {
            let share = budget.left() / 4;
            domains =
                budget.attempt(share, |budget| domains::narrowed(&conjuncts, rule, budget))?;
            if derives {
                let in_tables = relations.iter().flat_map(|it| &it.variables).copied().collect();
                let elimination = Elimination { rule, domains: &domains, in_tables };
                definitions =
                    budget.attempt(share, |budget| elimination.run(&mut conjuncts, budget));
            }
        }
        let mut query = Self { domains, definitions, conditions: Vec::new(), relations };
        for condition in conjuncts.into_iter().flat_map(Cond::conjuncts) {
            let scope = condition.variables();
            if !scope.is_empty() {
                query.conditions.push(Scoped { condition, scope });
            } else if Machine::new(0).within(budget, |machine| machine.holds(&condition))
                == Ok(false)
            {
                return None;
            }
        }
        Some(query)
    }

    pub fn conditions_on(&self, variable: Var) -> impl Iterator<Item = &Cond> {
        let relevant = self.conditions.iter().filter(move |it| it.scope.contains(&variable));
        relevant.map(|it| &it.condition)
    }

    pub fn relations_on(&self, variable: Var) -> impl Iterator<Item = &Relation> {
        self.relations.iter().filter(move |relation| relation.variables.contains(&variable))
    }

    /// The variables of each constraint and of each definition.
    pub fn scopes(&self) -> impl Iterator<Item = Vec<Var>> {
        let conditions = self.conditions.iter().map(|it| it.scope.clone());
        let relations = self.relations.iter().map(|relation| relation.variables.clone());
        let definitions = self.definitions.iter().map(|definition| definition.value.variables());
        conditions.chain(relations).chain(definitions)
    }

    pub fn is_derived(&self, variable: Var) -> bool {
        self.definitions.iter().any(|definition| definition.variable == variable)
    }
}

impl Tables {
    /// Adds constraints that `need` implies, and says whether they also imply it.
    fn add(&mut self, need: &Need, rule: &Rule, place: &Store, budget: &mut Budget) -> bool {
        // Without variables there is nothing to generate, and one test is cheaper than any table.
        if need.flow.bag.variables().is_empty() {
            return false;
        }
        let Some(sum) = need.flow.bag.linear(&place.radix, &rule.guard, budget) else {
            return false;
        };
        if sum.iter().any(|monomial| monomial.weight < 0) {
            return false;
        }
        // Patterns that meet need their weights together, which matters unless there is plenty.
        let total = sum.iter().map(|monomial| monomial.weight as u64).fold(0, u64::saturating_add);
        let has_plenty = matches!(*need.available, Multiset::Listed(_))
            && need.available.stretches().all(|stretch| stretch.weight >= total);
        let mut is_exact = has_plenty || !Monomial::any_may_meet(&sum, &rule.guard);
        for monomial in &sum {
            is_exact &= self.add_pattern(monomial, need, place, budget);
        }
        is_exact
    }

    /// Says whether the pattern could be made a constraint.
    fn add_pattern(
        &mut self,
        pattern: &Monomial,
        need: &Need,
        place: &Store,
        budget: &mut Budget,
    ) -> bool {
        let (weight, size) = (pattern.weight as u64, place.size());
        budget.spend(2 * need.available.entries());
        if let Multiset::Tiled(tiled) = &*need.available
            && pattern.is_token()
        {
            self.conditions.push(tiled.grid.has(&pattern.cells.raw, weight, tiled.digits()));
            return true;
        }
        let Some(enough) = need.available.at_least(weight) else { return false };
        if enough.len() == size {
            return true;
        }
        if let [Cell::Variable { variable, shift }] = pattern.cells.raw[..] {
            self.conditions.push(Cond::within(variable, size, enough.rotated(size - shift, size)));
            return true;
        }
        let Some(relation) = Relation::matching(pattern, &place.radix, &enough, budget) else {
            return false;
        };
        if relation.variables.is_empty() || relation.rows() == 0 {
            self.conditions.push(Cond::constant(relation.rows() > 0));
        } else {
            self.relations.push(relation);
        }
        true
    }
}
