//! Places whose markings say so much of each other that they should share a level.
//!
//! Digests stand for lists of events. If two collide, the order is only worse.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::hlnet::PlaceId;
use crate::system::plain::PlainNet;

pub(super) struct Ties {
    /// For each place, the first that changes together with it.
    pub leaders: Vec<usize>,
    /// For each place, the coloured place with one token that it is part of, or that the same events change.
    pub hosts: Vec<Option<PlaceId>>,
}

impl Ties {
    pub fn of(net: &PlainNet, coloured_places: usize) -> Self {
        Self { leaders: changing_together(net), hosts: hosts(net, coloured_places) }
    }
}

fn hosts(net: &PlainNet, coloured_places: usize) -> Vec<Option<PlaceId>> {
    let (mut own, mut coloured) = (vec![0; net.initial.len()], vec![0; coloured_places]);
    for (number, event) in net.events.iter().enumerate() {
        let mut last = None;
        for access in event.accesses.iter().filter(|access| access.gain() != 0) {
            let (place, origin) = (access.place as usize, net.origins[access.place as usize].0);
            own[place] = FxBuildHasher.hash_one((own[place], number + 1));
            if last.replace(origin) != Some(origin) {
                coloured[origin.0] = FxBuildHasher.hash_one((coloured[origin.0], number + 1));
            }
        }
    }
    let has_one_token = have_one_token(net, coloured_places);
    let candidates = (0..coloured_places).filter(|&place| has_one_token[place]);
    let by_events: FxHashMap<u64, _> = candidates.map(|it| (coloured[it], PlaceId(it))).collect();
    let host = |(&(origin, _), events): (&(PlaceId, u64), &u64)| {
        if has_one_token[origin.0] { Some(origin) } else { by_events.get(events).copied() }
    };
    net.origins.iter().zip(&own).map(host).collect()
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
