//! How many P/T nodes each coloured node becomes, also in a net that is too large to unfold.

use crate::budget::{Budget, steps};
use crate::compiled::Program;
use crate::hlnet::Net;
use crate::unfold::Planned;

/// For each place and then each transition. `None` where it cannot be counted.
pub(crate) fn of(net: &Net, budget: &mut Budget) -> Vec<Option<u64>> {
    let Ok(Program { places, rules }) = Program::new(net.counted()) else {
        return vec![None; net.places().count() + net.transitions().count()];
    };

    let transitions = rules.iter().map(|rule| {
        let planned =
            budget.share(steps::SIZE_OF_ONE, |budget| Planned::checked(rule, &places, budget));
        planned.ok().map(|planned| planned.count()).filter(|&count| count < u64::MAX)
    });
    net.places().map(|place| Some(places[place.0].colours.len())).chain(transitions).collect()
}
