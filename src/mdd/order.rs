//! Which places share a level, and the order of the levels.
//!
//! The places of one colour make one level, since a process's states exclude each other. Levels are then
//! arranged by FORCE (Aloul, Markov and Sakallah 2003), or left in the order of their colours.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::hlnet::{Net, PlaceId, SortId};
use crate::system::plain::PlainNet;
use crate::tuning::FORCE_ROUNDS;

pub(crate) struct Order {
    /// Counted from 1 at the bottom. A place that never changes has 0.
    pub level_of: Vec<u32>,
    pub levels: u32,
}

/// A way to an order.
#[derive(Clone)]
pub(crate) struct Recipe {
    /// For each coloured place, the component whose value is its level, as its stride and size.
    components: Vec<Option<(u64, u64)>>,
    /// Whether the places of one colour share a level, or only stand side by side.
    is_grouped: bool,
    arrangement: Arrangement,
}

#[derive(Clone, Copy, PartialEq)]
enum Arrangement {
    SharedBelow,
    SharedAbove,
    /// In the direction in which the events start lower, or in the other.
    Force {
        is_reversed: bool,
    },
}

/// What the places of one level have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key {
    /// A coloured place that always has one token, or one of its colours.
    Shared(PlaceId, Option<u64>),
    /// A value of the sort, and one P/T place unless they are grouped.
    Colour(u64, Option<usize>),
}

impl Recipe {
    /// The most promising come first.
    pub fn all(net: &Net, plain: &PlainNet) -> Vec<Self> {
        let (mut is_moving, mut uses) =
            (vec![false; net.places().len()], FxHashMap::<SortId, usize>::default());
        plain
            .origins
            .iter()
            .zip(&plain.is_constant)
            .for_each(|(origin, is_constant)| is_moving[origin.0.0] |= !is_constant);
        for place in net.places().filter(|place| is_moving[place.0]) {
            let sorts: FxHashSet<_> =
                net.shape(place).iter().filter(|&&sort| net[sort].size > 1).collect();
            sorts.into_iter().for_each(|&sort| *uses.entry(sort).or_default() += 1);
        }
        let mut sorts: Vec<_> = uses.keys().copied().collect();
        sorts.sort_by_key(|sort| (std::cmp::Reverse((uses[sort], net[*sort].size)), *sort));
        let recipe = |rank: usize, is_grouped, arrangement| {
            let first = |place| {
                let mut own = net.shape(place).iter().zip(net.radix(place).digits());
                own.find(|it| Some(it.0) == sorts.get(rank))
                    .map(|(_, digit)| (digit.stride, digit.size))
            };
            Self { components: net.places().map(first).collect(), is_grouped, arrangement }
        };
        let [forwards, backwards] =
            [false, true].map(|is_reversed| Arrangement::Force { is_reversed });
        if sorts.is_empty() {
            return vec![recipe(0, false, forwards), recipe(0, false, backwards)];
        }
        let mut recipes = vec![
            recipe(0, true, Arrangement::SharedAbove),
            recipe(0, true, Arrangement::SharedBelow),
            recipe(0, false, backwards),
            recipe(0, false, Arrangement::SharedBelow),
        ];
        recipes.extend((sorts.len() > 1).then(|| recipe(1, true, Arrangement::SharedBelow)));
        recipes
    }

    /// Gives the steps that it took too.
    pub fn order(&self, net: &PlainNet) -> (Order, u64) {
        let has_one_token = have_one_token(net, self.components.len());
        let leaders = changing_together(net);
        let key = |own: usize| {
            let place = if self.is_grouped && self.components[net.origins[own].0.0].is_some() {
                own
            } else {
                leaders[own]
            };
            let (origin, colour) = net.origins[place];
            match self.components[origin.0] {
                _ if has_one_token[origin.0] => Key::Shared(origin, None),
                Some((stride, size)) => {
                    Key::Colour(colour / stride % size, (!self.is_grouped).then_some(place))
                }
                None => Key::Shared(origin, Some(colour)),
            }
        };
        let moving = || (0..net.initial.len()).filter(|&place| !net.is_constant[place]);
        let mut keys: Vec<_> = moving().map(key).collect();
        keys.sort_unstable();
        keys.dedup();
        let mut group_of = vec![0; net.initial.len()];
        moving().for_each(|place| {
            group_of[place] = keys.partition_point(|&other| other < key(place)) as u32
        });
        let mut positions: Vec<_> = (0..keys.len() as u32).collect();
        let mut steps = 40 * net.initial.len() as u64;
        match self.arrangement {
            Arrangement::SharedBelow => {}
            Arrangement::SharedAbove => positions.reverse(),
            Arrangement::Force { is_reversed } => {
                let edges = hyperedges(net, &group_of);
                if keys.iter().all(|key| matches!(key, Key::Shared(..))) {
                    positions = along_the_flow(net, &group_of, keys.len());
                }
                steps += 30 * net.events.len() as u64 + force(&edges, &mut positions);
                let ends = |edge: &Vec<u32>| extent(edge, &positions);
                let middle: i64 = edges
                    .iter()
                    .map(ends)
                    .map(|(low, high)| i64::from(low + high + 1) - keys.len() as i64)
                    .sum();
                if (middle > 0) != is_reversed {
                    positions
                        .iter_mut()
                        .for_each(|position| *position = keys.len() as u32 - 1 - *position);
                }
            }
        }
        let level = |place: usize| {
            if net.is_constant[place] { 0 } else { positions[group_of[place] as usize] + 1 }
        };
        (
            Order {
                level_of: (0..net.initial.len()).map(level).collect(),
                levels: keys.len() as u32,
            },
            steps,
        )
    }
}

/// For each place, the first that every event changes by as much, or by the opposite. One of them says what the other has.
fn changing_together(net: &PlainNet) -> Vec<usize> {
    let (mut signs, mut digests) = (vec![0; net.initial.len()], vec![0; net.initial.len()]);
    for (number, event) in net.events.iter().enumerate() {
        for access in event.accesses.iter().filter(|access| access.gain() != 0) {
            let place = access.place as usize;
            signs[place] = if signs[place] == 0 { access.gain().signum() } else { signs[place] };
            digests[place] =
                FxBuildHasher.hash_one((digests[place], number, access.gain() * signs[place]));
        }
    }
    let mut leaders = FxHashMap::default();
    digests
        .into_iter()
        .enumerate()
        .map(|(place, digest)| *leaders.entry(digest).or_insert(place))
        .collect()
}

/// For each coloured place, whether it starts with one token and every event keeps its total.
fn have_one_token(net: &PlainNet, places: usize) -> Vec<bool> {
    let mut totals = vec![0u64; places];
    net.origins
        .iter()
        .zip(&net.initial)
        .for_each(|(origin, &it)| totals[origin.0.0] = totals[origin.0.0].saturating_add(it));
    let origin = |place: u32| net.origins[place as usize].0.0;
    for own in net
        .events
        .iter()
        .flat_map(|event| event.accesses.chunk_by(|a, b| origin(a.place) == origin(b.place)))
    {
        if own.iter().map(|access| access.gain()).sum::<i128>() != 0 {
            totals[origin(own[0].place)] = 0;
        }
    }
    totals.into_iter().map(|total| total == 1).collect()
}

/// The groups that each event links, each set once.
fn hyperedges(net: &PlainNet, group_of: &[u32]) -> Vec<Vec<u32>> {
    let mut edges = FxHashSet::default();
    for event in &net.events {
        let mut groups: Vec<_> =
            event.accesses.iter().map(|access| group_of[access.place as usize]).collect();
        groups.sort_unstable();
        groups.dedup();
        edges.extend((groups.len() > 1).then_some(groups));
    }
    edges.into_iter().collect()
}

/// Without colours, a start for FORCE: depth first from the marked places, the way that tokens go.
fn along_the_flow(net: &PlainNet, group_of: &[u32], groups: usize) -> Vec<u32> {
    let mut takers = net.takers();
    let mut pending: Vec<_> =
        (0..net.initial.len()).rev().filter(|&place| !net.is_constant[place]).collect();
    pending.sort_by_key(|&place| net.initial[place] > 0);
    let (mut positions, mut next) = (vec![u32::MAX; groups], 0);
    while let Some(place) = pending.pop() {
        let position = &mut positions[group_of[place] as usize];
        if *position == u32::MAX {
            (*position, next) = (next, next + 1);
        }
        let accesses =
            std::mem::take(&mut takers[place]).into_iter().flat_map(|event| &event.accesses);
        pending.extend(accesses.filter(|it| it.gain() > 0).map(|it| it.place as usize));
    }
    positions
}

fn extent(edge: &[u32], positions: &[u32]) -> (u32, u32) {
    edge.iter()
        .map(|&group| positions[group as usize])
        .fold((u32::MAX, 0), |(low, high), it| (low.min(it), high.max(it)))
}

/// Moves each group to the middle of its events, and keeps the order in which these are shortest. Gives its steps.
fn force(edges: &[Vec<u32>], best: &mut Vec<u32>) -> u64 {
    let length = |positions: &[u32]| {
        edges.iter().map(|it| extent(it, positions)).map(|it| u64::from(it.1 - it.0)).sum::<u64>()
    };
    let (mut positions, mut least, mut steps, mut idle) = (best.clone(), length(best), 0, 0);
    for _ in 0..FORCE_ROUNDS {
        let mut pulls: Vec<_> =
            positions.iter().map(|&position| (f64::from(position) * 1e-3, 1e-3)).collect();
        for edge in edges {
            let middle = edge.iter().map(|&it| f64::from(positions[it as usize])).sum::<f64>()
                / edge.len() as f64;
            edge.iter().for_each(|&it| {
                pulls[it as usize] = (pulls[it as usize].0 + middle, pulls[it as usize].1 + 1.0)
            });
            steps += 2 * edge.len() as u64;
        }
        let mut ranked: Vec<_> = pulls.iter().map(|(sum, weight)| sum / weight).zip(0..).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked
            .iter()
            .zip(0..)
            .for_each(|(&(_, group), position): (&(f64, usize), u32)| positions[group] = position);
        (steps, idle) = (steps + 10 * ranked.len() as u64, idle + 1);
        if length(&positions) < least {
            (least, idle) = (length(&positions), 0);
            best.clone_from(&positions);
        } else if idle > 3 {
            break;
        }
    }
    steps
}
