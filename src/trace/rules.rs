//! The net as it was before any reduction, with what leads a reduced binding back to it.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Binding;
use crate::budget::{Budget, steps};
use crate::compiled::{self, Cond, Fault, Machine, PerVar, RangeSet, Rule, Store, Var};
use crate::hlnet::{Net, PlaceId, TransitionId, VariableId};
use crate::unfold::{Lineage, Planned, UnfoldError, Unfolding};

pub(crate) struct Rules<'n> {
    pub(super) net: &'n Net,
    pub(super) lineage: &'n Lineage,
    pub(super) stores: Cow<'n, [Store]>,
    originals: FxHashMap<TransitionId, Rc<Original>>,
    /// Whole bindings that were searched for, by the values on their arcs.
    completions: FxHashMap<(TransitionId, Vec<u64>), PerVar<u64>>,
}

/// A transition as it was before any reduction.
pub(super) struct Original {
    pub rule: Rule,
    variables: Vec<VariableId>,
}

impl<'n> Rules<'n> {
    pub fn new(net: &'n Net, lineage: &'n Lineage, stores: Cow<'n, [Store]>) -> Self {
        Self {
            net,
            lineage,
            stores,
            originals: FxHashMap::default(),
            completions: FxHashMap::default(),
        }
    }

    pub fn of(unfolding: &'n Unfolding<'n>) -> Self {
        let net = unfolding.net();
        let stores = match unfolding.reduction() {
            None => Cow::Borrowed(&unfolding.stores[..]),
            Some(_) => compiled::stores(net, &compiled::stable_places(net))
                .expect("it was compiled before")
                .into(),
        };
        Self::new(net, &unfolding.lineage, stores)
    }

    /// For each component, the values that are merged with that of `colour`.
    pub(super) fn class(&self, place: PlaceId, colour: u64) -> Vec<RangeSet> {
        let values = self.stores[place.0].radix.split(colour);
        match self.lineage.leaders.get(place.0) {
            Some(leaders) => {
                leaders.iter().zip(values).map(|(leaders, value)| leaders.class(value)).collect()
            }
            None => values.map(|value| (value..value + 1).into()).collect(),
        }
    }

    pub(super) fn original(&mut self, transition: TransitionId) -> Rc<Original> {
        let net = self.net;
        let compile = || {
            let rule =
                compiled::rule(net, transition, &self.stores, &mut Budget::new(steps::SEARCH))
                    .expect("it was compiled before");
            Rc::new(Original { rule, variables: net[transition].variables() })
        };
        Rc::clone(self.originals.entry(transition).or_insert_with(compile))
    }

    pub(super) fn binding(&mut self, transition: TransitionId, values: &PerVar<u64>) -> Binding {
        Binding::new(self.net, transition, &self.original(transition).variables, values)
    }

    /// A reduction may drop the constraints on a variable that no arc has. This finds it a value.
    pub(super) fn complete(
        &mut self,
        transition: TransitionId,
        values: &mut PerVar<u64>,
    ) -> Result<(), UnfoldError> {
        let rule = &self.original(transition).rule;
        if self.lineage.reduction.is_none() || Machine::at(values).admits(rule) == Ok(true) {
            return Ok(());
        }
        let named = self.lineage.interest.apart.variables_of(transition);
        let kept = rule.flows.iter().filter(|flow| !self.lineage.has_dropped(flow.place));
        let on_arcs: Vec<Var> = kept.flat_map(|flow| flow.bag.variables()).chain(named).collect();
        let key = (transition, on_arcs.iter().map(|&variable| values[variable]).collect());
        if !self.completions.contains_key(&key) {
            let is_fixed = |&variable: &Var| {
                Cond::within(
                    variable,
                    rule.variables[variable].size,
                    (values[variable]..values[variable] + 1).into(),
                )
            };
            let mut fixed = rule.clone();
            fixed.require(on_arcs.iter().map(is_fixed));
            let found = any_binding(fixed, &self.stores);
            let found =
                found.map_err(|fault| UnfoldError::in_transition(self.net, transition, fault))?;
            self.completions
                .insert(key.clone(), found.expect("a reduction keeps only the arcs of bindings"));
        }
        values.clone_from(&self.completions[&key]);
        Ok(())
    }
}

fn any_binding(mut rule: Rule, stores: &[Store]) -> Result<Option<PerVar<u64>>, Fault> {
    for variable in &mut rule.variables {
        variable.is_hidden = true;
    }
    let mut budget = Budget::new(steps::SEARCH);
    let planned = Planned::new(&rule, stores, &mut budget)?;
    let Some(bindings) = planned.bindings_over(&rule.variables.indices().collect::<Vec<_>>())
    else {
        return Ok(None);
    };
    planned.find_in_runs(bindings, &mut budget, |machine, _| Ok(Some(machine.values.clone())))
}
