//! The coloured net reduced to numbers.
//!
//! A colour is a mixed-radix number, a variable of a product sort is split into scalar ones, and
//! the arcs of a stable place become a constraint on bindings.

mod bounds;
mod classes;
mod condition;
mod eval;
mod expr;
mod fault;
mod filter;
mod grid;
mod index;
mod interval;
mod linear;
mod lower;
mod multiset;
mod ranges;
mod ranked;
mod rename;
mod rule;
mod stable;
mod tuples;

pub(crate) use bounds::Within;
pub(crate) use classes::Classes;
pub(crate) use condition::solutions;
pub(crate) use eval::Machine;
pub(crate) use expr::{
    Bag, Colour, Cond, Factor, Number, Part, PartMut, Scalar, Source, Test, wrap,
};
pub(crate) use fault::{Fault, MAX_STRETCHES, MAX_TESTED, MAX_TOKENS, MAX_VARIABLES};
pub(crate) use grid::Grid;
pub(crate) use index::{FlowId, PerVar, Var};
pub(crate) use interval::{Interval, ceil_div, floor_div, modulo};
pub(crate) use linear::{Cell, Linear, Monomial, normalised};
pub(crate) use lower::Lowering;
pub(crate) use multiset::Multiset;
pub(crate) use ranges::RangeSet;
pub(crate) use ranked::Ranked;
pub(crate) use rename::renamed_sum;
pub(crate) use rule::{Flow, Need, Rule, Variable};
pub(crate) use stable::{require_unblocked, stable_places};

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Cancel, steps};
use crate::hlnet::{ArcKind, Net, PlaceId, Radix, SortId, TransitionId, VariableId};

/// A compiled net. Its places and rules are in the order of the net's places and transitions.
#[derive(Clone)]
pub(crate) struct Program {
    pub places: Vec<Store>,
    pub rules: Vec<Rule>,
}

/// A compiled place.
#[derive(Clone)]
pub(crate) struct Store {
    pub radix: Radix,
    /// The colours that become P/T places.
    pub colours: Ranked,
    pub marking: Arc<Multiset>,
    pub is_stable: bool,
}

impl Store {
    /// The number of colours in the sort, kept or not.
    pub fn size(&self) -> u64 {
        self.radix.size()
    }

    pub fn linear_marking(&self, budget: &mut Budget) -> Option<Linear> {
        Bag::Constant(Arc::clone(&self.marking)).linear(&self.radix, &[], budget)
    }
}

/// A fault, with the node in which it arose.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NodeFault {
    Place(PlaceId, Fault),
    Transition(TransitionId, Fault),
}

impl Program {
    pub fn new(net: &Net) -> Result<Self, NodeFault> {
        Self::until(net, &Cancel::default())
    }

    /// It fails soon after `cancel` is used.
    pub fn until(net: &Net, cancel: &Cancel) -> Result<Self, NodeFault> {
        Self::compile(net, &stable_places(net), cancel)
    }

    /// Compiles `net`, treating exactly the places flagged in `stable` as stable.
    pub fn with_stable(net: &Net, stable: &[bool]) -> Result<Self, NodeFault> {
        Self::compile(net, stable, &Cancel::default())
    }

    fn compile(net: &Net, stable: &[bool], cancel: &Cancel) -> Result<Self, NodeFault> {
        let places = stores_within(net, stable, &mut Budget::new(steps::SEARCH).until(cancel))?;
        let mut budget = Budget::new(steps::SEARCH).until(cancel);
        let rules = net.transitions().map(|transition| rule(net, transition, &places, &mut budget));
        let rules = rules.collect::<Result<_, _>>()?;
        Ok(Self { places, rules })
    }
}

/// Compiles the places, of which those flagged in `stable` are taken to be stable.
pub(crate) fn stores(net: &Net, stable: &[bool]) -> Result<Vec<Store>, NodeFault> {
    stores_within(net, stable, &mut Budget::new(steps::SEARCH))
}

fn stores_within(net: &Net, stable: &[bool], budget: &mut Budget) -> Result<Vec<Store>, NodeFault> {
    // The places of a large net have few distinct markings, and share them.
    let mut markings = FxHashSet::<Arc<Multiset>>::default();
    let mut stores = Vec::with_capacity(stable.len());
    for (place, &is_stable) in net.places().zip(stable) {
        let radix = net.radix(place).clone();
        let tokens = match &net[place].marking {
            Some(term) => Lowering::new(net, &[], budget).marking(term, &radix),
            None => Ok(Multiset::default()),
        };
        let tokens = tokens.map_err(|fault| NodeFault::Place(place, fault))?;
        let marking = markings.get(&tokens).cloned().unwrap_or_else(|| {
            let new = Arc::new(tokens);
            markings.insert(Arc::clone(&new));
            new
        });
        let colours =
            if is_stable { Ranked::marked(&marking) } else { Ranked::whole(radix.size()) };
        stores.push(Store { radix, colours, marking, is_stable });
    }
    Ok(stores)
}

pub(crate) fn rule(
    net: &Net,
    id: TransitionId,
    places: &[Store],
    budget: &mut Budget,
) -> Result<Rule, NodeFault> {
    let transition = &net[id];
    let mut lowering = Lowering::new(net, &transition.variables(), budget);
    if lowering.variables.len() > MAX_VARIABLES {
        return Err(NodeFault::Transition(id, Fault::TooManyVariables));
    }
    let mut rule = Rule::default();
    if let Some(guard) = &transition.guard {
        rule.guard = lowering.condition(guard, true).conjuncts();
        lowering.guard.clone_from(&rule.guard);
    }
    for kind in ArcKind::ALL {
        for flow in lowering.flows(kind, transition.arcs_of(kind)) {
            let place = &places[flow.place.0];
            if !place.is_stable {
                rule.flows.push(flow);
                continue;
            }
            match kind {
                ArcKind::Input => {
                    rule.needs.push(Need { flow, available: Arc::clone(&place.marking) })
                }
                // It gives back what the input took.
                ArcKind::Output => {}
                ArcKind::Inhibitor => require_unblocked(&mut rule, flow, place),
            }
        }
    }
    rule.variables = lowering.variables;
    rule.flows.shrink_to_fit();
    Ok(rule)
}

/// A variable of a transition.
pub(crate) struct Split {
    pub variable: VariableId,
    /// The sort of each component, and its variable in the rule. One with a single colour has none.
    pub components: Vec<(SortId, Option<Var>)>,
}

/// In the order of their names' bytes, which is GreatSPN's.
pub(crate) fn variables_by_name(net: &Net, transition: TransitionId) -> Vec<Split> {
    let mut scalars = (0..).map(Var::new);
    let split = |variable: VariableId| {
        let sorts = net[net[variable].sort].components.iter();
        let component =
            |&sort: &SortId| (sort, if net[sort].size > 1 { scalars.next() } else { None });
        Split { variable, components: sorts.map(component).collect() }
    };
    let mut variables: Vec<_> = net[transition].variables().into_iter().map(split).collect();
    variables.sort_by_key(|split| &net[split.variable].name);
    variables
}
