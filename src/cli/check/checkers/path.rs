//! A checker's path, as bindings of the coloured net.

use std::collections::BTreeMap;

use crate::system::Sequence;
use crate::trace::{Path, Replay};
use crate::unfold::{Runs, Unfolding};

/// The error says why it is no run of the net. `None` if the real marking is too slow to come back.
pub(super) fn replayed(text: &str, unfolding: &Unfolding<'_>) -> Result<Option<Sequence>, String> {
    let Path { steps, cycle, .. } = Path::read("path", text.as_bytes(), unfolding)
        .map_err(|error| error.message().to_owned())?;
    let cycle = cycle.filter(|&start| start < steps.len());
    if !is_closed(&steps[cycle.unwrap_or(steps.len())..], unfolding) {
        return Err("its cycle does not end where it starts".to_owned());
    }
    let mut replay = Replay::new(unfolding);
    replay.prepare(&steps);
    Sequence::unrolled(steps.len(), cycle, |index, real| {
        let step =
            replay.fire(steps[index]).map_err(|error| format!("step {}: {error}", index + 1))?;
        real.push(step.binding.transition, &step.binding.scalars(unfolding.net()).raw);
        Ok(Some(replay.digest()))
    })
}

/// Whether these P/T transitions together give what they take.
fn is_closed(cycle: &[u64], unfolding: &Unfolding<'_>) -> bool {
    let mut gains = BTreeMap::<_, i128>::new();
    for &number in cycle {
        let transition = unfolding.transition_at(number);
        let mut runs = Runs::new(&unfolding.prepared[transition.0]);
        runs.seek(number - unfolding.transitions_of(transition).start);
        let arcs = &runs.current().arcs;
        for (side, sign) in [(&arcs.inputs, -1), (&arcs.outputs, 1)] {
            side.iter().for_each(|arc| {
                *gains.entry((arc.place, arc.colour)).or_default() += sign * i128::from(arc.weight)
            });
        }
    }
    gains.values().all(|&gain| gain == 0)
}
