//! Sets of events as trees over the levels that they touch. Events that start alike share a branch.
//!
//! An event is a product of one local function for each level (Ciardo, Lüttgen and Siminiceanu 2001).

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::meter::Halt;
use crate::system::plain::{Access, PlainNet, Tokens};

pub(super) type RelationId = u32;

/// The relation without an event.
pub(super) const NOTHING: RelationId = 0;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Relation {
    /// The highest that one of its events touches. At 0 they have nothing left to do.
    pub level: u32,
    /// What its events do at that level and then below, by the first place that they need.
    entries: Vec<Entry>,
    /// Its events that do not touch that level.
    pub rest: RelationId,
    /// At level 0, how many events it has.
    pub events: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Entry {
    needed: u32,
    effect: u32,
    below: RelationId,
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

#[derive(Default)]
pub(super) struct Relations {
    pub all: Vec<Relation>,
    numbers: FxHashMap<Relation, RelationId>,
    /// What an event does to the places of one level.
    effects: Vec<Vec<Access>>,
    /// For each event, its levels and effects, the highest first.
    paths: Vec<Vec<(u32, u32)>>,
    pub locals: Vec<Locals>,
    pub steps: Vec<Step>,
    spans: FxHashMap<(RelationId, u32), (u32, u32)>,
    pub bytes: usize,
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
    pub fn new(net: &PlainNet, level_of: &[u32], levels: u32) -> Self {
        let mut relations = Self { all: vec![Relation::default()], ..Self::default() };
        relations.locals.resize_with(levels as usize + 1, Locals::default);
        let (mut numbers, mut accesses) = (FxHashMap::<Vec<_>, u32>::default(), Vec::new());
        for event in &net.events {
            let level = |access: &Access| level_of[access.place as usize];
            accesses.clone_from(&event.accesses);
            accesses.sort_by_key(|access| std::cmp::Reverse(level(access)));
            let number = |effect: &[Access]| {
                let number = numbers.get(effect).copied().unwrap_or_else(|| {
                    numbers.insert(effect.to_vec(), relations.effects.len() as u32);
                    relations.effects.push(effect.to_vec());
                    relations.effects.len() as u32 - 1
                });
                (level(&effect[0]), number)
            };
            relations
                .paths
                .push(accesses.chunk_by(|a, b| level(a) == level(b)).map(number).collect());
            relations.bytes += 32 + 16 * accesses.len();
        }
        relations
    }

    pub fn of(&mut self, events: impl Iterator<Item = u32>) -> RelationId {
        self.tree(&mut Vec::from_iter(events), 0)
    }

    /// Of what these events do after their first `depth` levels.
    fn tree(&mut self, events: &mut [u32], depth: usize) -> RelationId {
        let head = |paths: &[Vec<(u32, u32)>], event: u32| {
            paths[event as usize].get(depth).copied().unwrap_or_default()
        };
        events.sort_unstable_by_key(|&event| head(&self.paths, event));
        let (mut relation, mut start) = (Relation::default(), 0);
        while start < events.len() {
            let (level, effect) = head(&self.paths, events[start]);
            let end = start
                + events[start..]
                    .partition_point(|&event| head(&self.paths, event) == (level, effect));
            if level == 0 {
                relation.events = (end - start) as u64;
            } else {
                if level > relation.level {
                    relation =
                        Relation { level, rest: self.number(relation), ..Relation::default() };
                }
                let needed = self.effects[effect as usize]
                    .iter()
                    .find(|it| it.takes > 0)
                    .map_or(UNCONDITIONAL, |it| it.place);
                relation.entries.push(Entry {
                    needed,
                    effect,
                    below: self.tree(&mut events[start..end], depth + 1),
                });
            }
            start = end;
        }
        self.number(relation)
    }

    fn number(&mut self, mut relation: Relation) -> RelationId {
        if relation.level == 0 && relation.events == 0 {
            return NOTHING;
        }
        relation.entries.sort_unstable();
        *self.numbers.entry(relation).or_insert_with_key(|relation| {
            self.bytes += 3 * size_of::<Relation>() + 2 * size_of_val(&relation.entries[..]);
            self.all.push(relation.clone());
            self.all.len() as RelationId - 1
        })
    }

    /// The positions of the steps that the entries of a relation have from a local state. `work` grows by what that takes.
    #[inline]
    pub fn steps_from(
        &mut self,
        relation: RelationId,
        local: u32,
        work: &mut u64,
    ) -> Result<Range<usize>, Halt> {
        *work += 3;
        match self.spans.get(&(relation, local)) {
            Some(&(first, end)) => Ok(first as usize..end as usize),
            None => self.find_steps(relation, local, work),
        }
    }

    fn find_steps(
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
        self.bytes += 40 + 2 * size_of_val(&self.steps[first..]);
        self.spans.insert((relation, local), (first as u32, end));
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
