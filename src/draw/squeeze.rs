//! Takes the empty width out of a layered picture.
//!
//! Every `x` is mapped by one increasing function, so upright lines stay upright and nothing crosses
//! anew. The function rises slowly, except where two things in one layer need the room.

use std::collections::BTreeMap;

use super::geometry::Point;

/// What is left of a width that nothing needs.
const KEPT: f64 = 0.15;
const GAP: f64 = 20.0;

/// A node, a label or a bend.
pub(super) struct Item<'p> {
    pub centre: &'p mut Point,
    pub width: f64,
}

pub(super) fn squeeze(mut items: Vec<Item<'_>>) {
    items.sort_by(|a, b| a.centre.x.total_cmp(&b.centre.x));
    // For each layer, the right end of its last item.
    let mut ends = BTreeMap::<i64, f64>::new();
    let (mut old, mut new) = (0.0, 0.0);
    for column in items.chunk_by_mut(|a, b| a.centre.x == b.centre.x) {
        let layer = |item: &Item<'_>| item.centre.y.round() as i64;
        let needed =
            column.iter().filter_map(|item| Some(ends.get(&layer(item))? + GAP + item.width / 2.0));
        new = needed.fold(new + KEPT * (column[0].centre.x - old), f64::max);
        old = column[0].centre.x;
        for item in column {
            item.centre.x = new;
            ends.insert(layer(item), new + item.width / 2.0);
        }
    }
}
