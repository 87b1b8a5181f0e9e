//! What `initial` means: each place has its initial tokens, and no more.

use crate::compiled::{self, Store};
use crate::formula::claim::{Claim, Junction};
use crate::formula::count::{Colour, Count, Entry, Selection};
use crate::hlnet::{Comparison, Net, PlaceId};

/// The most colours that are listed one by one.
const MOST_LISTED: u64 = 1 << 20;

/// `binders` stand around it already. `None` if the initial marking is too large.
pub(super) fn initial(net: &Net, binders: usize) -> Option<Claim> {
    let stores = compiled::stores(net, &vec![false; net.places().len()]).ok()?;
    let (mut all, mut listed) = (Vec::new(), 0u64);
    for (place, store) in net.places().zip(&stores) {
        let marking = &store.marking;
        all.push(has(Selection::whole(place), Comparison::LessOrEqual, marking.cardinality())?);
        if let (tokens @ 1.., end) = marking.weight_from(0)
            && end >= store.size()
        {
            all.push(has_of_each_colour(place, store, tokens, binders)?);
            continue;
        }
        listed = Some(listed.saturating_add(marking.colours())).filter(|&it| it <= MOST_LISTED)?;
        for (colour, tokens) in marking.tokens() {
            let digits = store.radix.digits().iter();
            let entries = digits.map(|it| Entry::Is(Colour::constant(it.of(colour), it.size)));
            let selection = Selection::new(place, entries.collect());
            all.push(has(selection, Comparison::GreaterOrEqual, tokens.into())?);
        }
    }
    Some(Claim::Joined(Junction::All, all))
}

/// With `forall`, which names no colour and so spoils no symmetry.
fn has_of_each_colour(place: PlaceId, store: &Store, tokens: u64, binders: usize) -> Option<Claim> {
    let (mut entries, mut sizes) = (Vec::new(), Vec::new());
    for size in store.radix.sizes() {
        let colour = Colour { binder: Some(binders + sizes.len()), shift: 0, size };
        entries.push(if size == 1 { Entry::Any } else { Entry::Is(colour) });
        sizes.extend((size > 1).then_some(size));
    }
    let body = has(Selection::new(place, entries), Comparison::GreaterOrEqual, tokens.into())?;
    let bound = |body, size| Claim::Over(Junction::All, size, Box::new(body));
    Some(sizes.into_iter().rfold(body, bound))
}

fn has(selection: Selection, how: Comparison, tokens: u128) -> Option<Claim> {
    Claim::comparing(Count::of(selection), how, Count::constant(tokens.try_into().ok()?))
}
