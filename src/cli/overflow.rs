//! Warns of numbers that a file can hold, and that its usual reader then gets wrong.

use super::args::Common;
use super::messages::note;
use crate::formula::PropertySet;
use crate::hlnet::ArcKind;
use crate::unfold::Unfolding;

const MOST: u64 = i32::MAX as u64;

pub(super) fn note_overflow(
    reader: &str,
    unfolding: &Unfolding<'_>,
    formulas: &[PropertySet],
    common: &Common,
) {
    let markings = unfolding.stores.iter().map(|store| &store.marking);
    let heaviest = markings.clone().map(|marking| marking.heaviest()).max().unwrap_or(0);
    let constant = formulas.iter().map(PropertySet::largest_number).max().unwrap_or(0);
    let total = || markings.map(|marking| marking.cardinality()).fold(0, u128::saturating_add);
    let fact = if heaviest > MOST {
        format!("a place starts with {heaviest} tokens")
    } else if constant > MOST.into() {
        format!("a property has the number {constant}")
    } else if let Ok(Some(arc)) = unfolding.arc_heavier_than(MOST, &ArcKind::ALL) {
        format!("an arc weighs {}", arc.weight)
    } else if let Some(total) = (!formulas.is_empty()).then(total).filter(|&it| it > MOST.into()) {
        format!("the net starts with {total} tokens in all")
    } else {
        return;
    };
    let danger = "gives wrong verdicts with no warning once a count or a sum passes";
    note(common, &format!("{fact}, and {reader} {danger} {MOST}; `mcc check` does not"));
}
