//! A compiled transition.

use std::sync::Arc;

use index_vec::IndexVec;

use super::{Bag, Cond, FlowId, Multiset, Part, PerVar, Scalar, Var};
use crate::hlnet::{ArcKind, PlaceId, SortId};

#[derive(Clone, Default)]
pub(crate) struct Rule {
    pub variables: PerVar<Variable>,
    /// Conjuncts.
    pub guard: Vec<Cond>,
    pub needs: Vec<Need>,
    /// At most one for each kind and place, sorted by kind and then by place.
    pub flows: IndexVec<FlowId, Flow>,
    /// If set, bindings are numbered in the order of these variables, of which the last varies fastest.
    pub order: Option<Vec<Var>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub sort: SortId,
    pub size: u64,
    /// Bindings that differ only in hidden variables count as one.
    pub is_hidden: bool,
}

/// All the arcs of one kind between a rule and one place.
#[derive(Clone)]
pub(crate) struct Flow {
    pub kind: ArcKind,
    pub place: PlaceId,
    pub bag: Bag,
}

/// A binding is kept only if `available` contains the tokens of `flow`.
#[derive(Clone)]
pub(crate) struct Need {
    pub flow: Flow,
    pub available: Arc<Multiset>,
}

impl Rule {
    /// A rule without bindings.
    pub fn dead() -> Self {
        Self { guard: vec![Cond::FALSE], ..Self::default() }
    }

    pub fn is_dead(&self) -> bool {
        self.guard == [Cond::FALSE]
    }

    /// The same variables, with no constraint and no arc.
    pub fn unconstrained(&self) -> Self {
        Self { variables: self.variables.clone(), ..Self::default() }
    }

    /// Adds conjuncts in front of the guard.
    pub fn require(&mut self, conjuncts: impl IntoIterator<Item = Cond>) {
        let guard = std::mem::take(&mut self.guard);
        self.guard = Cond::all(conjuncts.into_iter().chain(guard)).conjuncts();
    }

    /// One value for each variable.
    pub fn per_variable<T: Clone>(&self, value: T) -> PerVar<T> {
        vec![value; self.variables.len()].into()
    }

    pub fn scalar(&self, variable: Var) -> Scalar {
        Scalar::variable(variable, self.variables[variable].size)
    }

    pub fn flows_of(&self, kind: ArcKind) -> impl Iterator<Item = &Flow> + Clone {
        self.flows.iter().filter(move |flow| flow.kind == kind)
    }

    /// The flows of its arcs, and then those of its needs.
    pub fn flows_and_needs(&self) -> impl Iterator<Item = &Flow> {
        self.flows.iter().chain(self.needs.iter().map(|need| &need.flow))
    }

    pub fn has_filter(&self) -> bool {
        self.flows.iter().any(|flow| flow.bag.has_filter())
    }

    /// About how many parts it has, which is what copying it or going through it costs.
    pub fn weight(&self) -> u64 {
        let mut weight = self.variables.len() as u64;
        for atom in self.guard.iter().flat_map(Cond::atoms) {
            Part::Cond(atom).visit(&mut |_| weight += 1);
            if let Cond::In { values, .. } = atom {
                weight += values.ranges().len() as u64 / 16;
            }
        }
        weight + self.flows_and_needs().map(|flow| flow.bag.weight()).sum::<u64>()
    }
}
