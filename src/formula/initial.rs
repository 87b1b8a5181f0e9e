//! What `initial` means: each place has its initial tokens, and no more.

use crate::compiled;
use crate::formula::claim::{Claim, Junction};
use crate::formula::count::{Colour, Count, Domain, Entry, Selection};
use crate::hlnet::{Comparison, Net, PlaceId};

/// The most colours that are listed one by one.
const MOST_LISTED: u64 = 1 << 20;

/// `binders` stand around it already. `None` if the initial marking is too large.
pub(crate) fn initial(net: &Net, binders: usize) -> Option<Claim> {
    let stores = compiled::stores(net, &vec![false; net.places().len()]).ok()?;
    let (mut all, mut listed) = (Vec::new(), 0u64);
    for (place, store) in net.places().zip(&stores) {
        let marking = &store.marking;
        all.push(has(Selection::whole(place), Comparison::LessOrEqual, marking.cardinality())?);
        let domains: Vec<_> = net.shape(place).iter().map(|&sort| Domain::of(sort, net)).collect();
        if let (tokens @ 1.., end) = marking.weight_from(0)
            && end >= store.size()
        {
            all.push(has_of_each_colour(place, &domains, tokens, binders)?);
            continue;
        }
        listed = Some(listed.saturating_add(marking.colours())).filter(|&it| it <= MOST_LISTED)?;
        for (colour, tokens) in marking.tokens() {
            let values = store.radix.split(colour).zip(&domains);
            let entries = values.map(|(value, &domain)| Entry::Is(Colour::constant(value, domain)));
            let selection = Selection::new(place, entries.collect());
            all.push(has(selection, Comparison::GreaterOrEqual, tokens.into())?);
        }
    }
    Some(Claim::Joined(Junction::All, all))
}

/// With `forall`, which names no colour and so spoils no symmetry.
fn has_of_each_colour(
    place: PlaceId,
    domains: &[Domain],
    tokens: u64,
    binders: usize,
) -> Option<Claim> {
    let (mut entries, mut bound) = (Vec::new(), Vec::new());
    for &domain in domains {
        let colour = Colour { binder: Some(binders + bound.len()), shift: 0, domain };
        entries.push(if domain.size == 1 { Entry::Any } else { Entry::Is(colour) });
        bound.extend((domain.size > 1).then_some(domain));
    }
    let body = has(Selection::new(place, entries), Comparison::GreaterOrEqual, tokens.into())?;
    let forall = |body, domain| Claim::Over(Junction::All, domain, Box::new(body));
    Some(bound.into_iter().rfold(body, forall))
}

fn has(selection: Selection, how: Comparison, tokens: u128) -> Option<Claim> {
    Claim::comparing(Count::of(selection), how, Count::constant(tokens.try_into().ok()?))
}
