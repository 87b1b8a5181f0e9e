//! Proves that every run ends, by the totals of places.
//!
//! A place that gains tokens only finitely often can lose them only finitely often. So a transition that
//! always takes from it fires finitely often, which may leave more places without a lasting source.

use crate::firing::{Ruleset, Touch};

pub(super) fn all_runs_end(rules: &Ruleset) -> bool {
    let may_add = |touch: &&Touch| !touch.is_exact || touch.gain > 0;
    let mut is_finite: Vec<_> =
        (0..rules.transitions.len()).map(|it| rules.rule(it).is_dead()).collect();
    let mut sources = vec![0usize; rules.readers.len()];
    for (transition, _) in rules.transitions.iter().zip(&is_finite).filter(|it| !it.1) {
        transition.touched.iter().filter(may_add).for_each(|touch| sources[touch.place.0] += 1);
    }
    let mut drained: Vec<_> = (0..sources.len()).filter(|&place| sources[place] == 0).collect();
    while let Some(place) = drained.pop() {
        for &(index, _) in &rules.readers[place] {
            let touched = &rules.transitions[index].touched;
            if is_finite[index] || !touched.iter().any(|it| it.place.0 == place && it.gain < 0) {
                continue;
            }
            is_finite[index] = true;
            for touch in touched.iter().filter(may_add) {
                sources[touch.place.0] -= 1;
                drained.extend((sources[touch.place.0] == 0).then_some(touch.place.0));
            }
        }
    }
    !is_finite.contains(&false)
}
