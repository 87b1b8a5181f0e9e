//! Places and transitions as numbers, without those that never change or never fire.

use std::ops::Range;
use std::sync::Arc;

use crate::compiled::{Fault, Machine, Store};
use crate::firing::Ruleset;
use crate::hlnet::{ArcKind, Net, PlaceId, TransitionId};
use crate::system::quotient::in_real_colours;
use crate::system::sequence::Sequence;
use crate::trace::{Player, Rules};
use crate::unfold::{Lineage, Runs, Unfolding};

pub(crate) struct PlainNet {
    pub initial: Vec<u64>,
    /// The coloured place and the colour of each place.
    pub origins: Vec<(PlaceId, u64)>,
    /// Whether no event changes the place. No event tests it then.
    pub is_constant: Vec<bool>,
    pub events: Vec<Event>,
    pub lineage: Lineage,
    /// For each coloured place.
    pub(super) stores: Vec<Store>,
    pub(super) first_place: Vec<u32>,
    /// For each coloured transition.
    pub events_of: Vec<Range<u32>>,
    /// For each place, the events whose first input it is. The last list has those without an input.
    pub(super) watchers: Vec<Vec<u32>>,
}

/// A P/T transition.
pub(crate) struct Event {
    pub transition: TransitionId,
    pub values: Box<[u64]>,
    pub priority: u32,
    /// By ascending place.
    pub accesses: Vec<Access>,
}

/// All arcs between an event and one place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Access {
    pub place: u32,
    pub takes: u64,
    pub gives: u64,
    /// With more tokens than this, an inhibitor blocks it.
    pub most: u64,
}

impl Access {
    pub fn allows(&self, tokens: u64) -> bool {
        (self.takes..=self.most).contains(&tokens)
    }

    pub fn is_inhibitor(&self) -> bool {
        self.most < u64::MAX
    }

    pub fn gain(&self) -> i128 {
        i128::from(self.gives) - i128::from(self.takes)
    }
}

impl PlainNet {
    /// It must have fewer than 2^32 nodes.
    pub fn new(unfolding: &Unfolding<'_>) -> Self {
        let (net, stores) = (unfolding.net(), unfolding.stores.clone());
        let colours =
            |place: PlaceId| stores[place.0].colours.values().map(move |colour| (place, colour));
        let origins: Vec<_> = unfolding.coloured_places().flat_map(colours).collect();
        let initial: Vec<_> =
            origins.iter().map(|&(place, colour)| stores[place.0].marking.weight(colour)).collect();
        let mut events: Vec<_> =
            net.transitions().flat_map(|transition| events_of(transition, unfolding)).collect();
        let is_live = may_fire(&events, &initial);
        let mut is_live = is_live.into_iter();
        events.retain(|_| is_live.next() == Some(true));

        let mut is_constant = vec![true; initial.len()];
        for access in events.iter().flat_map(|event| &event.accesses) {
            is_constant[access.place as usize] &= access.gain() == 0;
        }
        events.retain_mut(|event| {
            let fixed: Vec<_> = event
                .accesses
                .extract_if(.., |access| is_constant[access.place as usize])
                .collect();
            fixed.iter().all(|access| access.allows(initial[access.place as usize]))
        });
        let mut watchers = vec![Vec::new(); initial.len() + 1];
        for (event, number) in events.iter().zip(0..) {
            // A place that starts empty is more likely to be what it waits for.
            let inputs = event
                .accesses
                .iter()
                .filter(|access| access.takes > 0)
                .map(|access| access.place as usize);
            watchers[inputs.min_by_key(|&place| initial[place] > 0).unwrap_or(initial.len())]
                .push(number);
        }
        let first_of = |transition: usize| {
            events.partition_point(|event| event.transition.0 < transition) as u32
        };
        Self {
            events_of: net.transitions().map(|it| first_of(it.0)..first_of(it.0 + 1)).collect(),
            first_place: net
                .places()
                .map(|place| unfolding.places_of(place).start as u32)
                .collect(),
            lineage: unfolding.lineage.clone(),
            initial,
            origins,
            is_constant,
            events,
            stores,
            watchers,
        }
    }

    /// For each place, the events that leave it with fewer tokens.
    pub fn takers(&self) -> Vec<Vec<&Event>> {
        let mut takers = vec![Vec::new(); self.initial.len()];
        for event in &self.events {
            event
                .accesses
                .iter()
                .filter(|it| it.gain() < 0)
                .for_each(|it| takers[it.place as usize].push(event));
        }
        takers
    }

    /// The firing sequence of the coloured net. `None` if the cycle has no counterpart there.
    pub fn lift(
        &self,
        events: &[u32],
        cycle: Option<usize>,
        (net, whole): (&Net, &Arc<Ruleset>),
        meter: &mut Machine,
    ) -> Result<Option<Sequence>, Fault> {
        let mut merged = Sequence::default();
        events
            .iter()
            .map(|&number| &self.events[number as usize])
            .for_each(|it| merged.push(it.transition, &it.values));
        merged.cycle = cycle;
        in_real_colours(&merged, Player::new(Rules::new(net, &self.lineage, whole)), net, meter)
    }
}

fn events_of(transition: TransitionId, unfolding: &Unfolding<'_>) -> impl Iterator<Item = Event> {
    let prepared = &unfolding.prepared[transition.0];
    let mut runs = Runs::new(prepared);
    (0..prepared.count()).map(move |index| {
        runs.seek(index);
        let mut accesses = Vec::new();
        for kind in ArcKind::ALL {
            for arc in &runs.current().arcs[kind] {
                let none = Access {
                    place: unfolding.number_of(arc.place, arc.colour).0 as u32,
                    takes: 0,
                    gives: 0,
                    most: u64::MAX,
                };
                accesses.push(match kind {
                    ArcKind::Input => Access { takes: arc.weight, ..none },
                    ArcKind::Output => Access { gives: arc.weight, ..none },
                    ArcKind::Inhibitor => Access { most: arc.weight - 1, ..none },
                });
            }
        }
        accesses.sort_by_key(|access| access.place);
        accesses.dedup_by(|next, first| {
            if next.place == first.place {
                *first = Access {
                    takes: first.takes + next.takes,
                    gives: first.gives + next.gives,
                    most: first.most.min(next.most),
                    ..*first
                };
            }
            next.place == first.place
        });
        Event {
            transition,
            values: runs.values().raw[..].into(),
            priority: unfolding.net()[transition].priority,
            accesses,
        }
    })
}

/// For each event, whether all its inputs can get a token at all.
fn may_fire(events: &[Event], initial: &[u64]) -> Vec<bool> {
    let (mut waiting, mut missing) = (vec![Vec::new(); initial.len()], vec![0; events.len()]);
    for (number, event) in events.iter().enumerate() {
        for access in
            event.accesses.iter().filter(|it| it.takes > 0 && initial[it.place as usize] == 0)
        {
            waiting[access.place as usize].push(number);
            missing[number] += 1;
        }
    }
    let mut ready: Vec<_> = (0..events.len()).filter(|&number| missing[number] == 0).collect();
    while let Some(number) = ready.pop() {
        for access in events[number].accesses.iter().filter(|access| access.gives > 0) {
            for other in std::mem::take(&mut waiting[access.place as usize]) {
                missing[other] -= 1;
                ready.extend((missing[other] == 0).then_some(other));
            }
        }
    }
    missing.into_iter().map(|missing| missing == 0).collect()
}
