//! Which places share a level, and the order of the levels.
//!
//! The places of one colour make one level, since a process's states exclude each other. Large counters do
//! better with a level each. No rule tells which it is, so several recipes are tried.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::force;
use super::grouping::Ties;
use crate::hlnet::{Net, PlaceId, SortId};
use crate::system::plain::PlainNet;

#[derive(Hash)]
pub(crate) struct Order {
    /// Counted from 1 at the bottom. A place that never changes has 0.
    pub level_of: Vec<u32>,
    pub levels: u32,
    /// Whether saturation goes on from the local state that has grown last, which is best for counters.
    pub is_depth_first: bool,
}

/// A way to an order.
pub(crate) struct Recipe {
    plan: &'static Plan,
    /// For each coloured place, the component whose value is its level.
    components: Vec<Option<Component>>,
    ties: Arc<Ties>,
}

struct Plan {
    /// Its share of the time.
    share: u64,
    /// The sort that gives the levels. That which most places have is 0.
    sort: usize,
    grouping: Grouping,
    arrangement: Arrangement,
    is_depth_first: bool,
}

#[derive(PartialEq)]
enum Grouping {
    /// The places of one colour of the sort share a level.
    OfOneSort,
    /// So do those of the other sorts.
    OfAllSorts,
    /// They only stand side by side.
    SideBySide,
    /// Likewise, by the last component of that sort.
    SideBySideByLast,
}

enum Arrangement {
    SharedBelow,
    SharedAbove,
    Force,
    ForceReversed,
}

/// The most promising come first. Each is by far the best for some model.
#[rustfmt::skip]
const PLANS: [Plan; 8] = {
    use {Arrangement::*, Grouping::*};
    [
        Plan { share: 4, sort: 0, grouping: OfOneSort, arrangement: SharedAbove, is_depth_first: true },
        Plan { share: 4, sort: 0, grouping: OfOneSort, arrangement: SharedBelow, is_depth_first: false },
        Plan { share: 4, sort: 0, grouping: SideBySide, arrangement: SharedBelow, is_depth_first: true },
        Plan { share: 4, sort: 0, grouping: OfOneSort, arrangement: Force, is_depth_first: false },
        Plan { share: 1, sort: 1, grouping: OfAllSorts, arrangement: SharedAbove, is_depth_first: true },
        Plan { share: 2, sort: 2, grouping: OfAllSorts, arrangement: SharedAbove, is_depth_first: true },
        Plan { share: 2, sort: 0, grouping: SideBySide, arrangement: Force, is_depth_first: true },
        Plan { share: 1, sort: 0, grouping: SideBySideByLast, arrangement: ForceReversed, is_depth_first: false },
    ]
};

#[derive(Clone, Copy)]
struct Component {
    /// That of its sort among those that give levels.
    rank: usize,
    stride: u64,
    size: u64,
}

/// What the places of one level have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    /// A coloured place that always has one token, or one of its colours.
    Shared(PlaceId, Option<u64>),
    /// The rank of a sort, a value of it, and one P/T place unless they are grouped.
    Colour(Reverse<usize>, u64, Option<usize>),
}

impl Recipe {
    /// The most promising come first.
    pub fn all(net: &Net, plain: &PlainNet) -> Vec<Self> {
        let ties = Arc::new(Ties::of(plain, net.places().len()));
        let sorts = ranked_sorts(net, plain, &ties);
        let applies = |plan: &&Plan| match plan.arrangement {
            Arrangement::Force | Arrangement::ForceReversed => true,
            Arrangement::SharedBelow | Arrangement::SharedAbove => plan.sort < sorts.len(),
        };
        let recipe = |plan: &'static Plan| {
            let mut sorts = sorts.clone();
            if let Some(front) = sorts.get_mut(..=plan.sort) {
                front.rotate_right(1);
            }
            let components = net.places().map(|place| plan.component(place, &sorts, net)).collect();
            Self { plan, components, ties: Arc::clone(&ties) }
        };
        PLANS.iter().filter(applies).map(recipe).collect()
    }

    pub fn share(&self) -> u64 {
        self.plan.share
    }

    fn key(&self, own: usize, net: &PlainNet) -> Key {
        let is_grouped = matches!(self.plan.grouping, Grouping::OfOneSort | Grouping::OfAllSorts);
        let has_group = is_grouped && self.components[net.origins[own].0.0].is_some();
        let place = if has_group { own } else { self.ties.leaders[own] };
        let (origin, colour) = net.origins[place];
        match (self.ties.hosts[own].or(self.ties.hosts[place]), self.components[origin.0]) {
            (Some(host), _) => Key::Shared(host, None),
            (None, Some(Component { rank, stride, size })) => {
                Key::Colour(Reverse(rank), colour / stride % size, (!is_grouped).then_some(place))
            }
            (None, None) => Key::Shared(origin, Some(colour)),
        }
    }

    /// Gives the steps that it took too.
    pub fn order(&self, net: &PlainNet) -> (Order, u64) {
        let places = 0..net.initial.len();
        let moving = places.clone().filter(|&place| !net.is_constant[place]);
        let mut keys: Vec<_> = moving.map(|place| (self.key(place, net), place)).collect();
        keys.sort_unstable();
        let (mut group_of, mut positions) = (vec![0; places.len()], Vec::new());
        for (members, group) in keys.chunk_by(|a, b| a.0 == b.0).zip(0..) {
            members.iter().for_each(|&(_, place)| group_of[place] = group);
            positions.push(group);
        }
        let mut steps = 40 * places.len() as u64;
        if let Arrangement::Force | Arrangement::ForceReversed = self.plan.arrangement {
            if keys.iter().all(|(key, _)| matches!(key, Key::Shared(..))) {
                positions = force::along_the_flow(net, &group_of, positions.len());
            }
            steps += force::arrange(net, &group_of, &mut positions);
        }
        if let Arrangement::SharedAbove | Arrangement::ForceReversed = self.plan.arrangement {
            force::reverse(&mut positions);
        }
        let level = |place: usize| {
            if net.is_constant[place] { 0 } else { positions[group_of[place] as usize] + 1 }
        };
        let order = Order {
            level_of: places.map(level).collect(),
            levels: positions.len() as u32,
            is_depth_first: self.plan.is_depth_first,
        };
        (order, steps)
    }
}

impl Plan {
    fn component(&self, place: PlaceId, sorts: &[SortId], net: &Net) -> Option<Component> {
        let used = if self.grouping == Grouping::OfAllSorts { sorts.len() } else { 1 };
        sorts.iter().take(used).enumerate().find_map(|(rank, sort)| {
            let all = net.shape(place).iter().zip(net.radix(place).digits());
            let mut own = all.filter(|it| it.0 == sort).map(|it| it.1);
            let is_by_last = self.grouping == Grouping::SideBySideByLast;
            let digit = if is_by_last { own.next_back() } else { own.next() }?;
            Some(Component { rank, stride: digit.stride, size: digit.size })
        })
    }
}

/// The sorts of the places that change and have no host. The most used come first, and of those the largest.
fn ranked_sorts(net: &Net, plain: &PlainNet, ties: &Ties) -> Vec<SortId> {
    let mut is_moving = vec![false; net.places().len()];
    for (place, origin) in plain.origins.iter().enumerate() {
        is_moving[origin.0.0] |= !plain.is_constant[place] && ties.hosts[place].is_none();
    }
    let mut uses = FxHashMap::<SortId, usize>::default();
    for place in net.places().filter(|place| is_moving[place.0]) {
        let sorts: FxHashSet<_> =
            net.shape(place).iter().filter(|&&sort| net[sort].size > 1).collect();
        sorts.into_iter().for_each(|&sort| *uses.entry(sort).or_default() += 1);
    }
    let mut sorts: Vec<_> = uses.keys().copied().collect();
    sorts.sort_by_key(|sort| (Reverse((uses[sort], net[*sort].size)), *sort));
    sorts
}
