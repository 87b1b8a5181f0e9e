//! The coloured net reduced to numbers.
//!
//! A colour is a mixed-radix number, a variable of a product sort is split into scalar ones, and
//! the arcs of a stable place become a constraint on bindings.

mod bounds;
mod classes;
mod condition;
mod eval;
mod expr;
mod linear;
mod lower;
mod multiset;
mod ranges;
mod rename;
mod stable;

pub(crate) use classes::Classes;
pub(crate) use condition::{Cond, Test, solutions};
pub(crate) use eval::{Fault, Machine};
pub(crate) use expr::{Bag, Colour, Number, Scalar, Source, digits, wrap};
pub(crate) use linear::{Cell, Linear, Monomial, normalised};
pub(crate) use multiset::{MAX_STRETCHES, MAX_TOKENS, Multiset};
pub(crate) use ranges::RangeSet;
pub(crate) use rename::renamed_sum;
pub(crate) use stable::stable_places;

use std::sync::Arc;

use crate::budget::Budget;
use crate::hlnet::{Net, PlaceId, SortId, TransitionId};
use lower::Lowering;

/// The most scalar variables in one transition.
pub(crate) const MAX_VARIABLES: usize = 256;

/// A compiled net. Its places and rules are in the order of the net's places and transitions.
#[derive(Clone)]
pub(crate) struct Program {
    pub places: Vec<Store>,
    pub rules: Vec<Rule>,
}

/// A compiled place.
#[derive(Clone)]
pub(crate) struct Store {
    /// The number of values of each component of a colour.
    pub sizes: Vec<u64>,
    /// The colours that become P/T places.
    pub colours: RangeSet,
    pub marking: Arc<Multiset>,
    pub is_stable: bool,
}

impl Store {
    /// The number of colours in the sort, kept or not.
    pub fn size(&self) -> u64 {
        self.sizes.iter().product()
    }

    pub fn linear_marking(&self, budget: &mut Budget) -> Option<Linear> {
        Bag::Constant(Arc::clone(&self.marking)).linear(&self.sizes, &[], budget)
    }
}

/// A compiled transition.
#[derive(Clone, Default)]
pub(crate) struct Rule {
    pub variables: Vec<Variable>,
    /// Conjuncts.
    pub guard: Vec<Cond>,
    pub needs: Vec<Need>,
    /// At most one flow for each place, in the order of the places. Likewise the outputs.
    pub inputs: Vec<Flow>,
    pub outputs: Vec<Flow>,
}

impl Rule {
    /// A rule without bindings.
    pub fn dead() -> Self {
        Self { guard: vec![Cond::FALSE], ..Self::default() }
    }

    pub fn is_dead(&self) -> bool {
        self.guard == [Cond::FALSE]
    }

    /// About how many parts it has, which is what copying it or going through it costs.
    pub fn weight(&self) -> u64 {
        let mut weight = self.variables.len() as u64;
        for atom in self.guard.iter().flat_map(Cond::atoms) {
            atom.visit(&mut |_| weight += 1);
            if let Cond::In { values, .. } = atom {
                weight += values.ranges().len() as u64 / 16;
            }
        }
        let flows = self.flows().chain(self.needs.iter().map(|need| &need.flow));
        weight + flows.map(|flow| flow.bag.weight()).sum::<u64>()
    }

    pub fn flows(&self) -> impl Iterator<Item = &Flow> + Clone {
        self.inputs.iter().chain(&self.outputs)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub sort: SortId,
    pub size: u64,
    /// Bindings that differ only in hidden variables count as one.
    pub is_hidden: bool,
}

/// The tokens that a rule takes from one place, or gives to it.
#[derive(Clone)]
pub(crate) struct Flow {
    pub place: PlaceId,
    pub bag: Bag,
}

/// A binding is kept only if `available` contains the tokens of `flow`.
#[derive(Clone)]
pub(crate) struct Need {
    pub flow: Flow,
    pub available: Arc<Multiset>,
}

/// A fault, with the node in which it arose.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NodeFault {
    Place(PlaceId, Fault),
    Transition(TransitionId, Fault),
}

impl Program {
    pub fn new(net: &Net) -> Result<Self, NodeFault> {
        Self::with_stable(net, &stable_places(net))
    }

    /// Compiles `net`, treating exactly the places flagged in `stable` as stable.
    pub fn with_stable(net: &Net, stable: &[bool]) -> Result<Self, NodeFault> {
        let places = net.places().map(|place| {
            store(net, place, stable[place.0]).map_err(|fault| NodeFault::Place(place, fault))
        });
        let places = places.collect::<Result<Vec<_>, _>>()?;
        let rules = net.transitions().map(|transition| {
            rule(net, transition, &places).map_err(|fault| NodeFault::Transition(transition, fault))
        });
        let rules = rules.collect::<Result<_, _>>()?;
        Ok(Self { places, rules })
    }
}

fn store(net: &Net, place: PlaceId, is_stable: bool) -> Result<Store, Fault> {
    let marking = match &net[place].marking {
        Some(term) => Machine::new(0).evaluate(&Lowering::new(net, &[]).bag(term).0)?,
        None => Multiset::default(),
    };
    let size = net[net[place].sort].size;
    let colours = if is_stable { marking.at_least(1) } else { RangeSet::from(0..size) };
    Ok(Store { sizes: net.sizes(net.shape(place)), colours, marking: Arc::new(marking), is_stable })
}

fn rule(net: &Net, transition: TransitionId, places: &[Store]) -> Result<Rule, Fault> {
    let transition = &net[transition];
    let lowering = Lowering::new(net, &transition.variables());
    if lowering.variables.len() > MAX_VARIABLES {
        return Err(Fault::TooManyVariables);
    }
    let is_read = |flow: &Flow| places[flow.place.0].is_stable;
    let (reads, inputs): (Vec<_>, _) =
        lowering.flows(&transition.inputs).into_iter().partition(is_read);
    let mut outputs = lowering.flows(&transition.outputs);
    outputs.retain(|flow| !is_read(flow));
    let need = |flow: Flow| Need { available: Arc::clone(&places[flow.place.0].marking), flow };
    let guard =
        transition.guard.as_ref().map_or(Cond::TRUE, |guard| lowering.condition(guard, true));
    Ok(Rule {
        variables: lowering.variables,
        guard: guard.conjuncts(),
        needs: reads.into_iter().map(need).collect(),
        inputs,
        outputs,
    })
}
