//! Stubborn sets (Valmari 1991; for reachability, Schmidt 1999): a marking keeps only some of its edges.
//!
//! `docs/means.md` says what each choice of seeds keeps. The net must have no priorities.

use std::collections::VecDeque;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::closure::Closure;
use super::marking::{PlainMarking, Tokens};
use super::net::PlainNet;
use super::predicate::Predicate;
use crate::compiled::{Fault, Machine};
use crate::firing::{Ruleset, push_number, take_number};
use crate::formula::claim::Claim;
use crate::formula::count::Count;
use crate::hlnet::Net;
use crate::system::interface::{Edge, TransitionSystem};
use crate::system::sequence::Sequence;
use crate::tuning::MOST_SEEDS;

/// What the reduced graph has in common with the whole one.
pub(crate) enum Kept {
    /// From which of its markings this can be reached, and whether it can from all reachable ones.
    Reach(Predicate),
    /// The runs, but for steps that change none of these places.
    Runs(Vec<u32>),
}

pub(crate) struct Stubborn<'n> {
    coloured: (&'n Net, &'n Arc<Ruleset>),
    net: Arc<PlainNet>,
    target: Option<Predicate>,
    /// The events that may fire only where all do: the visible ones, and one of every cycle.
    is_sticky: FixedBitSet,
    set: Closure,
    marking: PlainMarking,
    enabled: Vec<u32>,
    edges: Vec<u32>,
    predicates: FxHashMap<Claim, Predicate>,
    after: Tokens,
    bytes: Vec<u8>,
    meter: Machine,
}

impl<'n> Stubborn<'n> {
    pub fn new(coloured: (&'n Net, &'n Arc<Ruleset>), net: Arc<PlainNet>, kept: Kept) -> Self {
        let (target, is_sticky) = match kept {
            Kept::Reach(target) => (Some(target), FixedBitSet::new()),
            Kept::Runs(visible) => (None, sticky(&net, &visible)),
        };
        let (enabled, edges, predicates, after, bytes) = Default::default();
        let (set, marking, mut meter) =
            (Closure::new(&net), PlainMarking::initial(&net), Machine::new(0));
        meter.work = 20 * net.events.len() as u64;
        Self {
            coloured,
            net,
            target,
            is_sticky,
            set,
            marking,
            enabled,
            edges,
            predicates,
            after,
            bytes,
            meter,
        }
    }

    fn encode(&mut self) {
        self.bytes.clear();
        let mut last = 0;
        for &(place, count) in &self.after {
            push_number(&mut self.bytes, u128::from(place - last) << 1 | u128::from(count > 1));
            (count > 1).then(|| push_number(&mut self.bytes, count.into()));
            last = place;
        }
    }
}

/// Rank the places. An event that is not sticky takes from the first place that it changes, so no cycle is made of such.
fn sticky(net: &PlainNet, visible: &[u32]) -> FixedBitSet {
    let (mut ranks, takers) = (vec![usize::MAX; net.initial.len()], net.takers());
    let (mut queue, mut next) =
        (VecDeque::from_iter((0..ranks.len()).filter(|&place| net.initial[place] > 0)), 0);
    while let Some(place) = queue.pop_front() {
        if ranks[place] == usize::MAX {
            (ranks[place], next) = (next, next + 1);
            let accesses = takers[place].iter().flat_map(|event| &event.accesses);
            queue.extend(accesses.filter(|it| it.gain() > 0).map(|it| it.place as usize));
        }
    }
    let mut is_visible = FixedBitSet::with_capacity(ranks.len());
    is_visible.extend(visible.iter().map(|&place| place as usize));
    let is_sticky = |&number: &usize| {
        let mut changes = net.events[number].accesses.iter().filter(|access| access.gain() != 0);
        let first =
            changes.clone().min_by_key(|access| (ranks[access.place as usize], access.place));
        first.is_none_or(|access| access.gain() > 0)
            || changes.any(|access| is_visible[access.place as usize])
    };
    (0..net.events.len()).filter(is_sticky).collect()
}

impl TransitionSystem for Stubborn<'_> {
    fn initial(&mut self) -> Result<Vec<u8>, Fault> {
        self.after = PlainMarking::initial(&self.net).tokens;
        self.encode();
        Ok(self.bytes.clone())
    }

    fn load(&mut self, mut state: &[u8]) {
        let mut place = 0;
        self.meter.work += 2 * state.len() as u64;
        self.marking.set(std::iter::from_fn(|| {
            let head = (!state.is_empty()).then(|| take_number(&mut state))?;
            place += (head >> 1) as u32;
            Some((place, if head & 1 == 0 { 1 } else { take_number(&mut state) as u64 }))
        }));
    }

    fn holds(&mut self, atom: &Claim) -> Result<bool, Fault> {
        if let Some(predicate) = self.predicates.get(atom) {
            return Ok(predicate.holds(&self.net, &self.marking, &mut self.meter.work));
        }
        self.predicates.insert(atom.clone(), self.net.predicate(atom).ok_or(Fault::TooManyTokens)?);
        self.holds(atom)
    }

    fn count(&mut self, _: &Count) -> Result<i128, Fault> {
        unreachable!("it is not asked for bounds")
    }

    fn expand(&mut self) -> Result<u64, Fault> {
        let Self { net, marking, set, enabled, edges, meter, is_sticky, .. } = self;
        meter.work += marking.enabled(net, enabled);
        edges.clone_from(enabled);
        let target = self.target.as_ref();
        let is_reduced =
            enabled.len() > 1 && target.is_none_or(|it| !it.holds(net, marking, &mut meter.work));
        let mut seeds = enabled.iter().filter(|&&event| !is_sticky.contains(event as usize));
        for choice in 0..if is_reduced { MOST_SEEDS } else { 0 } {
            set.clear();
            let is_last = match (target, seeds.next()) {
                (Some(target), _) => set.seed(target, true, choice, net, marking),
                (None, Some(&event)) => {
                    set.add(event);
                    false
                }
                (None, None) => break,
            };
            if set.close(edges.len(), is_sticky, net, marking) {
                edges.clone_from(&set.enabled);
            }
            if is_last || edges.len() <= 1 {
                break;
            }
        }
        meter.pay(10 + std::mem::take(&mut set.work))?;
        Ok(edges.len() as u64)
    }

    fn follow(&mut self, edge: u64) -> Result<Edge<'_>, Fault> {
        let number = self.edges[edge as usize] as usize;
        self.marking.after(&self.net.events[number], &mut self.after)?;
        self.encode();
        self.meter.pay(25 + 2 * self.after.len() as u64)?;
        let event = &self.net.events[number];
        Ok(Edge { transition: event.transition, values: &event.values, target: &self.bytes })
    }

    fn lift(&mut self, edges: &[u64], cycle: Option<usize>) -> Result<Option<Sequence>, Fault> {
        let (mut state, mut events) = (self.initial()?, Vec::new());
        for &edge in edges {
            self.load(&state);
            self.expand()?;
            events.push(self.edges[edge as usize]);
            self.follow(edge)?.target.clone_into(&mut state);
        }
        self.net.lift(&events, cycle, self.coloured, &mut self.meter)
    }

    fn meter(&mut self) -> &mut Machine {
        &mut self.meter
    }
}
