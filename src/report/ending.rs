//! Where a net is meant to stop.

use std::collections::BTreeMap;

use super::workflow::Ends;
use crate::compiled;
use crate::formula::claim::{Claim, Junction};
use crate::formula::count::{Count, Selection};
use crate::hlnet::{Comparison, Net, PlaceId};

/// A final marking of its file. Or, for a workflow with tokens only in its source, as many in its sink.
pub(super) fn proper_end(net: &Net) -> Option<Claim> {
    let net = net.drawn();
    let stored = &net.labels.final_markings;
    if !stored.is_empty() {
        let all: Option<Vec<_>> = stored.iter().map(|marking| exactly(marking, net)).collect();
        return Some(Claim::joined(Junction::Any, all?));
    }
    let Ends { source, sink } = Ends::of(net)?;
    let stores = compiled::stores(net, &vec![false; net.places().len()]).ok()?;
    let tokens = |place: PlaceId| stores[place.0].marking.cardinality();
    let starts_well = net.places().all(|place| (tokens(place) > 0) == (place == source));
    exactly(&BTreeMap::from([(sink, tokens(source).try_into().ok()?)]), net).filter(|_| starts_well)
}

/// These places have so many tokens, and the others none.
pub(super) fn exactly(marking: &BTreeMap<PlaceId, i64>, net: &Net) -> Option<Claim> {
    let has = |(&place, &tokens): (&PlaceId, &i64)| {
        Claim::comparing(
            Count::of(Selection::whole(place)),
            Comparison::Equal,
            Count::constant(tokens),
        )
    };
    let others = net.drawn_places().filter(|place| !marking.contains_key(place));
    let rest =
        Count { terms: others.map(|place| (1, Selection::whole(place))).collect(), constant: 0 };
    let all = marking.iter().map(has).chain([Some(Claim::AtMost(rest))]);
    Some(Claim::Joined(Junction::All, all.collect::<Option<_>>()?))
}

/// Whether it can stop elsewhere than at its proper end, if it has one. If `is_negated`, whether it cannot.
#[cfg(feature = "cli")]
pub(crate) fn stuck_question(
    id: &str,
    is_negated: bool,
    net: &Net,
) -> Option<crate::formula::Question> {
    use super::query::{always, possibly, stuck};
    use crate::formula::claim::Ask;

    let stuck = stuck(&proper_end(net)?);
    let (claim, text) = match is_negated {
        true => (always(!stuck), "it can stop only at its proper end"),
        false => (possibly(stuck), "it can get stuck, which its proper end is not"),
    };
    let question = crate::formula::Question::of(id, Ask::Ctl(claim));
    Some(crate::formula::Question { description: Some(text.to_owned()), ..question })
}
