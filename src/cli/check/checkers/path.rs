//! A checker's path, as bindings of the coloured net.

use std::collections::BTreeMap;

use crate::check::{Reply, Verdict};
use crate::trace::{Path, Replay};
use crate::unfold::{Runs, Unfolding};

/// A cycle of merged colours is fired up to this many steps more, in search of one of real colours.
const MOST_UNROLLED: usize = 1 << 10;

/// The error says why it is no run of the net.
pub(super) fn replayed(
    verdict: Verdict,
    text: &str,
    unfolding: &Unfolding<'_>,
) -> Result<Reply, String> {
    let path = Path::read("path", text.as_bytes(), unfolding)
        .map_err(|error| error.message().to_owned())?;
    let (prefix, cycle) = path.steps.split_at(path.cycle.unwrap_or(path.steps.len()));
    let (mut replay, mut steps) = (Replay::new(unfolding), Vec::new());
    replay.prepare(&path.steps);
    let mut fire = |numbers: &[u64]| {
        for &number in numbers {
            let step = replay
                .fire(number)
                .map_err(|error| format!("step {}: {error}", steps.len() + 1))?;
            steps.push(step.binding);
        }
        Ok::<_, String>(replay.state().clone())
    };
    let mut markings = vec![fire(prefix)?, fire(cycle)?];
    if !is_closed(cycle, unfolding) {
        return Err("its cycle does not end where it starts".to_owned());
    }
    let mut rounds = 0..1;
    while !cycle.is_empty() && markings.len() * cycle.len() <= MOST_UNROLLED {
        let last = markings.len() - 1;
        if let Some(first) = markings[..last].iter().position(|earlier| *earlier == markings[last])
        {
            rounds = first..last;
            break;
        }
        markings.push(fire(cycle)?);
    }
    steps.truncate(prefix.len() + rounds.end * cycle.len());
    Ok(Reply {
        verdict,
        steps: Some(steps),
        cycle: path.cycle.map(|start| start + rounds.start * cycle.len()),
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
