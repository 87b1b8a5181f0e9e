//! Sets of events as trees over the levels that they touch. Events that start alike share a branch.
//!
//! An event is a product of one local function for each level (Ciardo, Lüttgen and Siminiceanu 2001).

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::meter::{Halt, Meter, Pace};
use super::spans::Spans;
use crate::system::Lease;
use crate::system::plain::{Access, PlainNet, Tokens};

pub(super) type RelationId = u32;

/// The relation without an event.
pub(super) const NOTHING: RelationId = 0;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Relation {
    /// The highest that one of its events touches. At 0 they have nothing left to do.
    pub level: u32,
    /// What its events do at that level and then below, by the first place that they need.
    pub entries: Vec<Entry>,
    /// Its events that do not touch that level.
    pub rest: RelationId,
    /// At level 0, how many events it has.
    pub events: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Entry {
    pub needed: u32,
    pub effect: u32,
    pub below: RelationId,
}

/// What one event does at one level.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Part {
    level: u32,
    effect: u32,
}

/// One entry, in a local state that enables it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub local: u32,
    pub below: RelationId,
}

/// The markings of the places of one level.
#[derive(Default)]
pub(super) struct Locals {
    pub tokens: Vec<Arc<[(u32, u64)]>>,
    pub numbers: FxHashMap<Arc<[(u32, u64)]>, u32>,
}

pub(super) struct Relations {
    pub all: Vec<Relation>,
    numbers: FxHashMap<Relation, RelationId>,
    /// What an event does to the places of one level.
    effects: Vec<Arc<[Access]>>,
    effect_numbers: FxHashMap<Arc<[Access]>, u32>,
    /// The parts of all events. Those of one come from the top down, and end with one at level 0.
    parts: Vec<Part>,
    first_parts: Vec<u32>,
    pub locals: Vec<Locals>,
    pub steps: Vec<Step>,
    pub spans: Spans,
    pub bytes: usize,
    lease: Lease,
}

/// Stands for no place in an entry.
const UNCONDITIONAL: u32 = u32::MAX;

impl Locals {
    pub fn number(&mut self, tokens: &[(u32, u64)], bytes: &mut usize) -> u32 {
        if let Some(&number) = self.numbers.get(tokens) {
            return number;
        }
        *bytes += 80 + size_of_val(tokens);
        self.tokens.push(tokens.into());
        self.numbers
            .insert(Arc::clone(&self.tokens[self.tokens.len() - 1]), self.tokens.len() as u32 - 1);
        self.tokens.len() as u32 - 1
    }
}

impl Relations {
    pub fn new(levels: u32, lease: Lease) -> Self {
        Self {
            all: vec![Relation::default()],
            numbers: FxHashMap::default(),
            effects: Vec::new(),
            effect_numbers: FxHashMap::default(),
            parts: Vec::new(),
            first_parts: Vec::new(),
            locals: (0..=levels).map(|_| Locals::default()).collect(),
            steps: Vec::new(),
            spans: Spans::default(),
            bytes: 0,
            lease,
        }
    }

    /// Accounts for the steps, and for the memory so far.
    pub fn pay(&mut self, steps: usize, meter: &mut Meter<impl Pace>) -> Result<(), Halt> {
        self.lease.cover(self.bytes).or(Err(Halt::Memory))?;
        meter.pay(steps)
    }

    /// Cuts the events into their parts.
    pub fn learn(
        &mut self,
        net: &PlainNet,
        level_of: &[u32],
        meter: &mut Meter<impl Pace>,
    ) -> Result<(), Halt> {
        let (level, mut accesses) = (|it: &Access| level_of[it.place as usize], Vec::new());
        for event in &net.events {
            accesses.clone_from(&event.accesses);
            accesses.sort_by_key(|access| std::cmp::Reverse(level(access)));
            self.first_parts.push(self.parts.len() as u32);
            for effect in accesses.chunk_by(|a, b| level(a) == level(b)) {
                let part = Part { level: level(&effect[0]), effect: self.effect(effect) };
                self.parts.push(part);
            }
            self.parts.push(Part::default());
            self.bytes += 32 + size_of::<Part>() * accesses.len();
            self.pay(32 + 16 * accesses.len(), meter)?;
        }
        Ok(())
    }

    fn effect(&mut self, accesses: &[Access]) -> u32 {
        if let Some(&number) = self.effect_numbers.get(accesses) {
            return number;
        }
        let (effect, number) = (Arc::<[_]>::from(accesses), self.effects.len() as u32);
        self.bytes += 80 + size_of_val(accesses);
        self.effects.push(Arc::clone(&effect));
        self.effect_numbers.insert(effect, number);
        number
    }

    /// Of two that touch different places.
    pub fn joint_effect(&mut self, first: u32, second: u32) -> u32 {
        let mut accesses = [first, second].map(|it| &self.effects[it as usize][..]).concat();
        accesses.sort_unstable_by_key(|access| access.place);
        self.effect(&accesses)
    }

    pub fn entry(&self, effect: u32, below: RelationId) -> Entry {
        let input = self.effects[effect as usize].iter().find(|access| access.takes > 0);
        Entry { needed: input.map_or(UNCONDITIONAL, |access| access.place), effect, below }
    }

    pub fn of(&mut self, events: impl Iterator<Item = u32>) -> RelationId {
        let start = |event: u32| (Part::default(), self.first_parts[event as usize]);
        self.tree(&mut Vec::from_iter(events.map(start)))
    }

    /// Each event is given as its last part, and the position of its next.
    fn tree(&mut self, events: &mut [(Part, u32)]) -> RelationId {
        events.iter_mut().for_each(|it| *it = (self.parts[it.1 as usize], it.1 + 1));
        events.sort_unstable_by_key(|it| it.0);
        let mut relation = Relation::default();
        for alike in events.chunk_by_mut(|a, b| a.0 == b.0) {
            let Part { level, effect } = alike[0].0;
            if level == 0 {
                relation.events = alike.len() as u64;
                continue;
            }
            if level > relation.level {
                relation = Relation { level, rest: self.number(relation), ..Relation::default() };
            }
            let below = self.tree(alike);
            relation.entries.push(self.entry(effect, below));
        }
        self.number(relation)
    }

    pub fn number(&mut self, mut relation: Relation) -> RelationId {
        if relation.entries.is_empty() && relation.events == 0 {
            return relation.rest;
        }
        relation.entries.sort_unstable();
        *self.numbers.entry(relation).or_insert_with_key(|relation| {
            self.bytes += 3 * size_of::<Relation>() + 2 * size_of_val(&relation.entries[..]);
            self.all.push(relation.clone());
            self.all.len() as RelationId - 1
        })
    }

    /// Lists the steps that the entries of a relation have from a local state. `work` grows by what that takes.
    pub fn find_steps(
        &mut self,
        relation: RelationId,
        local: u32,
        work: &mut u64,
    ) -> Result<Range<usize>, Halt> {
        let (Relation { level, entries, .. }, first) =
            (&self.all[relation as usize], self.steps.len());
        let locals = &mut self.locals[*level as usize];
        let (before, mut after) = (Arc::clone(&locals.tokens[local as usize]), Tokens::new());
        *work += 20 + 2 * before.len() as u64;
        for place in before.iter().map(|it| it.0).chain([UNCONDITIONAL]) {
            let own = &entries[entries.partition_point(|entry| entry.needed < place)..];
            for entry in own.iter().take_while(|entry| entry.needed == place) {
                *work += 12 + before.len() as u64;
                if apply(&self.effects[entry.effect as usize], &before, &mut after)? {
                    self.steps.push(Step {
                        local: locals.number(&after, &mut self.bytes),
                        below: entry.below,
                    });
                }
            }
        }
        let end = u32::try_from(self.steps.len()).or(Err(Halt::Memory))?;
        self.bytes += 2 * size_of_val(&self.steps[first..]);
        self.bytes += self.spans.insert(relation, local, first as u32..end);
        Ok(first..self.steps.len())
    }
}

/// Says whether the effect is enabled.
fn apply(effect: &[Access], before: &[(u32, u64)], after: &mut Tokens) -> Result<bool, Halt> {
    let count = |place| before.binary_search_by_key(&place, |it| it.0).map_or(0, |at| before[at].1);
    if !effect.iter().all(|access| access.allows(count(access.place))) {
        return Ok(false);
    }
    after.clear();
    after.extend(
        before
            .iter()
            .filter(|it| effect.binary_search_by_key(&it.0, |access| access.place).is_err()),
    );
    for access in effect {
        let new =
            (count(access.place) - access.takes).checked_add(access.gives).ok_or(Halt::Overflow)?;
        after.extend((new > 0).then_some((access.place, new)));
    }
    after.sort_unstable();
    Ok(true)
}
