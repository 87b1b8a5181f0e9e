//! Finds the P/T places that are unmarked and that no arc touches.

use crate::compiled::RangeSet;
use crate::search::Budget;
use crate::unfold::Unfolding;

const STEPS_PER_ARC: u64 = 50_000_000;

/// For each coloured place, those colours, or `None` if they are too costly to find.
pub(crate) fn colours(unfolding: &Unfolding<'_>) -> Vec<Option<RangeSet>> {
    let places = &unfolding.program.places;
    let unmarked = places.iter().map(|place| place.colours.without(&place.marking.at_least(1)));
    let mut left: Vec<_> = unmarked.map(|colours| (colours, true)).collect();
    for planned in &unfolding.planned {
        for (index, place) in planned.places().enumerate() {
            let (colours, is_exact) = &mut left[place.0];
            if !colours.is_empty() {
                match planned.image(index, &mut Budget(STEPS_PER_ARC)) {
                    Ok(touched) => *colours = colours.without(&touched),
                    Err(_) => *is_exact = false,
                }
            }
        }
    }
    left.into_iter()
        .map(|(colours, is_exact)| (is_exact || colours.is_empty()).then_some(colours))
        .collect()
}

/// For each coloured place, the colours that a TINA net mentions, or all if that is not known.
pub(crate) fn mentioned(unfolding: &Unfolding<'_>) -> Vec<RangeSet> {
    let places = unfolding.program.places.iter().zip(colours(unfolding));
    places.map(|(place, idle)| place.colours.without(&idle.unwrap_or_default())).collect()
}
