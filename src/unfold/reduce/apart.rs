//! The colours that formulas name, which a reduction must not merge with others.

use std::collections::BTreeMap;
use std::ops::Bound;

use crate::compiled::{RangeSet, Var};
use crate::hlnet::{PlaceId, TransitionId};

/// A component of a place, or a variable of a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Holder {
    Component(PlaceId, usize),
    Variable(TransitionId, Var),
}

/// For each holder, the values that must each stay a class of their own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Apart(BTreeMap<Holder, RangeSet>);

impl Apart {
    pub fn add(&mut self, holder: Holder, values: std::ops::Range<u64>) {
        self.0.entry(holder).or_default().extend([values]);
    }

    pub fn iter(&self) -> impl Iterator<Item = (Holder, &RangeSet)> {
        self.0.iter().map(|(&holder, values)| (holder, values))
    }

    pub fn covers(&self, other: &Self) -> bool {
        other.iter().all(|(holder, values)| {
            self.0.get(&holder).is_some_and(|own| values.without(own).is_empty())
        })
    }

    pub fn names_colour_of(&self, place: PlaceId) -> bool {
        let components = Holder::Component(place, 0)..=Holder::Component(place, usize::MAX);
        self.0.range(components).next().is_some()
    }

    /// These count like variables on an arc: they may be neither hidden nor exchanged.
    pub fn variables_of(&self, transition: TransitionId) -> impl Iterator<Item = Var> {
        let first = Holder::Variable(transition, Var::new(0));
        self.0.range((Bound::Included(first), Bound::Unbounded)).map_while(move |(&holder, _)| {
            match holder {
                Holder::Variable(own, variable) if own == transition => Some(variable),
                _ => None,
            }
        })
    }
}
