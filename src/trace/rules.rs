//! The net as it was before any reduction, with what leads a reduced binding back to it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Binding;
use crate::budget::{Budget, steps};
use crate::compiled::{Cond, Fault, Machine, PerVar, Program, RangeSet, Rule, Store, Var};
use crate::firing::Ruleset;
use crate::hlnet::{Net, PlaceId, TransitionId, VariableId};
use crate::unfold::{Lineage, Planned, UnfoldError, Unfolding};

pub(crate) struct Rules<'n> {
    pub(super) net: &'n Net,
    pub(super) lineage: &'n Lineage,
    pub original: Arc<Ruleset>,
    variables: FxHashMap<TransitionId, Vec<VariableId>>,
    /// Whole bindings that were searched for, by the values on their arcs.
    completions: FxHashMap<(TransitionId, Vec<u64>), PerVar<u64>>,
}

impl<'n> Rules<'n> {
    pub fn new(net: &'n Net, lineage: &'n Lineage, original: &Arc<Ruleset>) -> Self {
        let (variables, completions) = Default::default();
        Self { net, lineage, original: Arc::clone(original), variables, completions }
    }

    pub fn of(unfolding: &'n Unfolding<'n>) -> Self {
        let net = unfolding.net();
        let program = Program::new(net).expect("it was compiled before");
        Self::new(net, &unfolding.lineage, &Arc::new(Ruleset::new(net, program)))
    }

    pub(super) fn store(&self, place: PlaceId) -> &Store {
        &self.original.program.places[place.0]
    }

    pub(super) fn rule(&self, transition: TransitionId) -> &Rule {
        &self.original.program.rules[transition.0]
    }

    /// For each component, the values that are merged with that of `colour`.
    pub(super) fn class(&self, place: PlaceId, colour: u64) -> Vec<RangeSet> {
        let values = self.store(place).radix.split(colour);
        self.lineage.class(place, values)
    }

    pub(super) fn binding(&mut self, transition: TransitionId, values: &PerVar<u64>) -> Binding {
        let net = self.net;
        let variables =
            self.variables.entry(transition).or_insert_with(|| net[transition].variables());
        Binding::new(net, transition, variables, values)
    }

    /// A reduction may drop the constraints on a variable that no arc has. This finds it a value.
    pub(super) fn complete(
        &mut self,
        transition: TransitionId,
        values: &mut PerVar<u64>,
    ) -> Result<(), UnfoldError> {
        let rule = &self.original.program.rules[transition.0];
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
            let found = any_binding(fixed, &self.original.program.places);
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
