//! GreatSPN's long names: `Item_b_9` for a place, and `Move_x_a_y_9` for a transition.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Bound;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clashes;
use super::pattern::{Pattern, Slot};
use super::words::{Words, legible};
use crate::compiled::variables_by_name;
use crate::hlnet::SortId;
use crate::unfold::Unfolding;

pub(crate) struct LongNames {
    pub parameters: Vec<Pattern>,
    pub places: Vec<Pattern>,
    pub transitions: Vec<Pattern>,
    pub notes: Vec<String>,
}

impl LongNames {
    pub(super) fn new(unfolding: &Unfolding<'_>) -> Self {
        let (net, mut sorts) = (unfolding.net(), FxHashMap::default());
        let mut slot = |lead: String, sort: SortId, variable| {
            let words = sorts.entry(sort).or_insert_with(|| Arc::new(Words::of(net, sort)));
            Slot { lead, words: Arc::clone(words), stride: 1, variable }
        };
        let mut all = Vec::new();
        for parameter in net.parameters() {
            all.push(Pattern::new(&parameter.name, Vec::new(), u64::MAX));
        }
        for place in net.places() {
            let components = net.shape(place).iter().zip(net.radix(place).digits());
            let shown = components.filter(|&(&sort, _)| sort != SortId::DOT);
            let slots = shown
                .map(|(&sort, digit)| Slot {
                    stride: digit.stride,
                    ..slot("_".to_owned(), sort, None)
                })
                .collect();
            all.push(Pattern::new(&net[place].id, slots, net.radix(place).size()));
        }
        for transition in net.transitions() {
            let mut slots = Vec::new();
            for split in variables_by_name(net, transition) {
                let mut lead = format!("_{}_", legible(&net[split.variable].name));
                for (sort, variable) in split.components {
                    slots.push(slot(std::mem::replace(&mut lead, "_".to_owned()), sort, variable));
                }
            }
            all.push(Pattern::new(
                &net[transition].id,
                slots,
                unfolding.prepared[transition.0].count(),
            ));
        }
        let notes = separate(&mut all);
        let transitions = all.split_off(net.parameters().len() + net.places().count());
        let places = all.split_off(net.parameters().len());
        Self { parameters: all, places, transitions, notes }
    }
}

/// Makes all names distinct, and says what that changed. Of two nodes, that with more names keeps them.
fn separate(patterns: &mut [Pattern]) -> Vec<String> {
    let mut order: Vec<_> =
        (0..patterns.len()).filter(|&index| patterns[index].nodes > 0).collect();
    order.sort_by_key(|&index| Reverse(patterns[index].nodes));
    let (mut settled, mut notes) = (BTreeMap::<String, Vec<usize>>::new(), Vec::new());
    let mut version = 1;
    for index in order {
        let stem = patterns[index].stem.clone();
        if clashes::within(&patterns[index]) {
            for slot in &mut patterns[index].slots {
                slot.words = Arc::new(Words::positions(slot.words.size));
            }
            notes.push(format!("the names from `{stem}` could clash, so they have each colour's position and not its name"));
        }
        while relatives(&settled, &patterns[index].stem)
            .any(|other| clashes::between(&patterns[index], &patterns[other]))
        {
            // In front, where no colour can stand.
            version += 1;
            patterns[index].stem = format!("v{version}_{stem}");
        }
        if patterns[index].stem != stem {
            notes.push(format!(
                "a name from `{stem}` could clash with another, so it is called `{}`",
                patterns[index].stem
            ));
        }
        settled.entry(patterns[index].stem.clone()).or_default().push(index);
    }
    notes
}

/// Those whose stem is `stem`, or leads it, or is led by it.
fn relatives<'s>(
    settled: &'s BTreeMap<String, Vec<usize>>,
    stem: &'s str,
) -> impl Iterator<Item = usize> + 's {
    let ends = stem.match_indices('_').map(|(end, _)| end).chain([stem.len()]);
    let shorter = ends.filter_map(|end| settled.get(&stem[..end]));
    let lead = format!("{stem}_");
    let later = settled.range::<str, _>((Bound::Included(&*lead), Bound::Unbounded));
    let longer =
        later.take_while(move |(other, _)| other.starts_with(&lead)).map(|(_, indices)| indices);
    shorter.chain(longer).flatten().copied()
}
