//! Where a P/T node comes from. Numbers are arithmetic, so this seeks and does not enumerate.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Binding;
use crate::budget::{Budget, steps};
use crate::compiled::{
    self, Cond, Fault, Machine, Multiset, PerVar, RangeSet, Ranked, Rule, Store, Var,
};
use crate::firing::{colour_text, stretch_words};
use crate::hlnet::{Net, PlaceId, SortId, TransitionId, VariableId};
use crate::unfold::{Planned, Runs, UnfoldError, Unfolding};

/// Answers where the nodes of one P/T net come from.
pub struct Origins<'u> {
    pub(super) unfolding: &'u Unfolding<'u>,
    /// As they were before any reduction.
    pub(super) stores: Cow<'u, [Store]>,
    originals: FxHashMap<TransitionId, Rc<Original>>,
    /// Kept because seeking forward is cheaper than starting over.
    runs: Option<(TransitionId, Runs<'u>)>,
    /// Whole bindings that were searched for, by the values on their arcs.
    completions: FxHashMap<(TransitionId, Vec<u64>), PerVar<u64>>,
}

/// A transition as it was before any reduction.
pub(super) struct Original {
    pub rule: Rule,
    variables: Vec<VariableId>,
}

/// What a P/T place stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceOrigin {
    /// The coloured place.
    pub place: PlaceId,
    /// Its colour, as a number in the sort of that place. Of merged colours, it is the least.
    pub colour: u64,
    class: Class,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Class {
    /// The values of each component.
    Product(Vec<RangeSet>),
    /// All the colours that have tokens here.
    Marked(Arc<Multiset>),
}

impl<'u> Origins<'u> {
    /// Nothing is searched for until it is asked.
    pub fn new(unfolding: &'u Unfolding<'u>) -> Self {
        let net = unfolding.net();
        let stores = match unfolding.reduction() {
            None => Cow::Borrowed(&unfolding.stores[..]),
            Some(_) => compiled::stores(net, &compiled::stable_places(net))
                .expect("it was compiled before")
                .into(),
        };
        Self {
            unfolding,
            stores,
            originals: FxHashMap::default(),
            runs: None,
            completions: FxHashMap::default(),
        }
    }

    /// `None` if no P/T place has this number.
    pub fn place(&self, number: u64) -> Option<PlaceOrigin> {
        let (place, colour) =
            (number < self.unfolding.place_count()).then(|| self.unfolding.place_at(number))?;
        let (original, kept) = (&self.stores[place.0], &self.unfolding.stores[place.0]);
        let is_collapsed = original.is_stable && kept.colours.len() != original.colours.len();
        let class = if is_collapsed {
            Class::Marked(Arc::clone(&original.marking))
        } else {
            Class::Product(self.class(place, colour))
        };
        Some(PlaceOrigin { place, colour, class })
    }

    /// The binding that a P/T transition stands for. In a reduced net, it is one of those.
    pub fn transition(&mut self, number: u64) -> Result<Option<Binding>, UnfoldError> {
        let Some((transition, mut values)) = self.seek(number) else { return Ok(None) };
        self.complete(transition, &mut values)?;
        Ok(Some(self.binding(transition, &values)))
    }

    /// For each component, the values that are merged with that of `colour`.
    pub(super) fn class(&self, place: PlaceId, colour: u64) -> Vec<RangeSet> {
        let values = self.stores[place.0].radix.split(colour);
        match self.unfolding.leaders.get(place.0) {
            Some(leaders) => {
                leaders.iter().zip(values).map(|(leaders, value)| leaders.class(value)).collect()
            }
            None => values.map(|value| (value..value + 1).into()).collect(),
        }
    }

    pub(super) fn seek(&mut self, number: u64) -> Option<(TransitionId, PerVar<u64>)> {
        let unfolding = self.unfolding;
        let transition =
            (number < unfolding.transition_count()).then(|| unfolding.transition_at(number))?;
        self.runs.take_if(|(current, _)| *current != transition);
        let (_, runs) = self
            .runs
            .get_or_insert_with(|| (transition, Runs::new(&unfolding.prepared[transition.0])));
        runs.seek(number - unfolding.transitions_of(transition).start);
        Some((transition, runs.values().clone()))
    }

    pub(super) fn original(&mut self, transition: TransitionId) -> Rc<Original> {
        let net = self.unfolding.net();
        let compile = || {
            let rule =
                compiled::rule(net, transition, &self.stores, &mut Budget::new(steps::SEARCH))
                    .expect("it was compiled before");
            Rc::new(Original { rule, variables: net[transition].variables() })
        };
        Rc::clone(self.originals.entry(transition).or_insert_with(compile))
    }

    pub(super) fn binding(&mut self, transition: TransitionId, values: &PerVar<u64>) -> Binding {
        Binding::new(self.unfolding.net(), transition, &self.original(transition).variables, values)
    }

    /// A reduction may drop the constraints on a variable that no arc has. This finds it a value.
    pub(super) fn complete(
        &mut self,
        transition: TransitionId,
        values: &mut PerVar<u64>,
    ) -> Result<(), UnfoldError> {
        let rule = &self.original(transition).rule;
        if self.unfolding.reduction().is_none() || Machine::at(values).admits(rule) == Ok(true) {
            return Ok(());
        }
        let named = self.unfolding.apart.variables_of(transition);
        let on_arcs: Vec<Var> =
            rule.flows.iter().flat_map(|flow| flow.bag.variables()).chain(named).collect();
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
            let found = found.map_err(|fault| {
                UnfoldError::in_transition(self.unfolding.net(), transition, fault)
            })?;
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

impl PlaceOrigin {
    /// Whether the P/T place holds the tokens of this colour.
    pub fn holds(&self, net: &Net, colour: u64) -> bool {
        match &self.class {
            Class::Product(sets) => sets
                .iter()
                .zip(net.radix(self.place).split(colour))
                .all(|(set, value)| set.contains(value)),
            Class::Marked(tokens) => tokens.weight(colour) > 0,
        }
    }

    /// Prints it like `Busy (pa,2)`, or with a class like `Busy ({pa, pb},2)`.
    pub fn display(&self, net: &Net) -> impl std::fmt::Display {
        let (id, shape) = (&net[self.place].id, net.shape(self.place));
        if let Some(counted) = net[self.place].total_of {
            return format!("{} (the total of all colours)", net[counted].id);
        }
        match &self.class {
            _ if shape == [SortId::DOT] => id.clone(),
            Class::Marked(tokens) => {
                format!(
                    "{id} {}",
                    set_text(net, net[self.place].sort, &Ranked::marked(tokens).ranges().collect())
                )
            }
            Class::Product(sets) if shape.len() == 1 => {
                format!("{id} {}", set_text(net, shape[0], &sets[0]))
            }
            Class::Product(sets) => {
                let components: Vec<_> =
                    shape.iter().zip(sets).map(|(&sort, set)| set_text(net, sort, set)).collect();
                format!("{id} ({})", components.join(","))
            }
        }
    }
}

fn set_text(net: &Net, sort: SortId, colours: &RangeSet) -> String {
    if colours.len() == 1 {
        return colour_text(net, sort, colours.hull().start);
    }
    let words = colours.ranges().flat_map(|range: Range<u64>| stretch_words(net, sort, range));
    format!("{{{}}}", words.collect::<Vec<_>>().join(", "))
}
