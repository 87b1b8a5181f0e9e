//! Stable places: those whose marking no transition can change.

use crate::hlnet::{Arc, Net, PlaceId, Term};

/// For each place, whether every transition takes from it and gives to it the same terms, as
/// written.
pub(crate) fn stable_places(net: &Net) -> Vec<bool> {
    let mut stable = vec![true; net.places().count()];
    for transition in net.transitions() {
        let (taken, given) = (sorted(&net[transition].inputs), sorted(&net[transition].outputs));
        for (side, other) in [(&taken, &given), (&given, &taken)] {
            for terms in side.chunk_by(|a, b| a.0 == b.0) {
                let place = terms[0].0;
                let start = other.partition_point(|arc| arc.0 < place);
                stable[place.0] &= other[start..].starts_with(terms);
            }
        }
    }
    stable
}

fn sorted(arcs: &[Arc]) -> Vec<(PlaceId, &Term)> {
    let mut arcs: Vec<_> = arcs.iter().map(|arc| (arc.place, &arc.inscription)).collect();
    arcs.sort_unstable();
    arcs
}
