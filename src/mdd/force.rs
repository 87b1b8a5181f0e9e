//! Arranges levels so that events are short, by FORCE (Aloul, Markov and Sakallah 2003).

use rustc_hash::FxHashSet;

use crate::system::plain::PlainNet;
use crate::tuning::FORCE_ROUNDS;

/// Improves the `positions` of the groups of places, in the direction in which events start lower. Gives its steps.
pub(super) fn arrange(net: &PlainNet, group_of: &[u32], positions: &mut Vec<u32>) -> u64 {
    let edges = hyperedges(net, group_of);
    let steps = 30 * net.events.len() as u64 + force(&edges, positions);
    let groups = positions.len() as u32;
    let ends = edges.iter().map(|edge| extent(edge, positions));
    let height: i64 = ends.map(|(low, high)| i64::from(low + high + 1) - i64::from(groups)).sum();
    if height > 0 {
        reverse(positions);
    }
    steps
}

pub(super) fn reverse(positions: &mut [u32]) {
    let groups = positions.len() as u32;
    positions.iter_mut().for_each(|position| *position = groups - 1 - *position);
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
pub(super) fn along_the_flow(net: &PlainNet, group_of: &[u32], groups: usize) -> Vec<u32> {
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
