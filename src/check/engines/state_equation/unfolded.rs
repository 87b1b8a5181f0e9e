//! The reduced P/T net as a view. It knows guards and inhibitors, and the colours that never arrive.

use std::ops::Range;

use super::cases::Condition;
use super::equation::{Equation, Sum, sum_of};
use super::view::{View, enabled_with};
use crate::formula::claim::{Firing, Junction};
use crate::formula::count::Selection;
use crate::hlnet::{ByKind, Net, PlaceId};
use crate::tuning::{MOST_EQUATION_ARCS, MOST_EQUATION_NODES};
use crate::unfold::{PtArc, RunArc, Runs, Unfolding};

pub(super) struct Unfolded<'n> {
    pub unfolding: Unfolding<'n>,
    equation: Equation,
}

impl<'n> Unfolded<'n> {
    pub fn new(unfolding: Unfolding<'n>) -> Option<Self> {
        if unfolding.place_count() + unfolding.transition_count() > MOST_EQUATION_NODES
            || unfolding.arc_count().ok()? > MOST_EQUATION_ARCS
        {
            return None;
        }
        let effects = unfolding.transitions().map(|transition| {
            let taken =
                transition.inputs.iter().map(|arc| (arc.place as usize, -i128::from(arc.weight)));
            sum_of(taken.chain(
                transition.outputs.iter().map(|arc| (arc.place as usize, arc.weight.into())),
            ))
        });
        let effects = effects.collect::<Option<_>>()?;
        let initial = unfolding.places().map(|place| place.tokens.into()).collect();
        let places = |arcs: &[PtArc]| arcs.iter().map(|arc| arc.place as usize).collect();
        let arcs =
            unfolding.transitions().map(|it| [places(&it.inputs), places(&it.outputs)]).collect();
        Some(Self {
            equation: Equation { arcs: Some(arcs), ..Equation::new(initial, effects) },
            unfolding,
        })
    }

    fn number(&self, place: PlaceId, colour: u64) -> usize {
        self.unfolding.number_of(place, colour).0 as usize
    }

    fn sum(&self, arcs: &[RunArc]) -> Sum {
        arcs.iter().map(|arc| (self.number(arc.place, arc.colour), arc.weight.into())).collect()
    }
}

impl View for Unfolded<'_> {
    fn net(&self) -> &Net {
        self.unfolding.net()
    }

    fn equation(&self) -> &Equation {
        &self.equation
    }

    fn members(&self, selection: &Selection) -> Option<Vec<usize>> {
        let colours = selection.kept_in(&self.unfolding.stores[selection.place.0], &[]).flatten();
        Some(colours.map(|colour| self.number(selection.place, colour)).collect())
    }

    fn enabling(&self, Firing { transition, fixed }: &Firing, wanted: bool) -> Condition {
        let prepared = &self.unfolding.prepared[transition.0];
        let (mut runs, mut cases) = (None, Vec::new());
        for index in 0..prepared.count() {
            let runs = runs.get_or_insert_with(|| Runs::new(prepared));
            runs.seek(index);
            if fixed.iter().all(|&(variable, colour)| runs.values()[variable] == colour.shift) {
                let ByKind { inputs, inhibitors, .. } = &runs.current().arcs;
                cases.push(enabled_with(self.sum(inputs), self.sum(inhibitors), wanted));
            }
        }
        Condition::joined(Junction::Any.when(wanted), cases)
    }

    fn origin(&self, place: usize) -> PlaceId {
        self.unfolding.place_at(place as u64).0
    }

    fn colours(&self, place: usize) -> Vec<Vec<Range<u64>>> {
        let (place, colour) = self.unfolding.place_at(place as u64);
        let class = self.unfolding.lineage.class(place, self.net().radix(place).split(colour));
        class.iter().map(|values| values.ranges().collect()).collect()
    }
}
