//! The sets of markings of one net, under one order of its places.

use std::ops::Range;
use std::sync::Arc;

use super::forest::{EMPTY, Forest, Id, TERMINAL};
use super::meter::{Halt, Pace};
use super::order::Order;
use super::relation::{NOTHING, RelationId, Relations};
use crate::system::plain::{PlainNet, Tokens};
use crate::system::{Lease, Memory};

pub(crate) struct Space<P> {
    pub net: Arc<PlainNet>,
    pub(super) forest: Forest<P>,
    pub(super) relations: Relations,
    pub(super) level_of: Vec<u32>,
    /// All events, and for each level a relation whose entries are the events that start there.
    pub(super) events: RelationId,
    pub(super) tops: Vec<RelationId>,
    /// For each level, the node that saturation has under construction.
    pub(super) drafts: Vec<Draft>,
    /// Garbage is collected once the nodes take more.
    most_bytes: usize,
    lease: Lease,
}

#[derive(Default)]
pub(super) struct Draft {
    /// By local state.
    pub children: Vec<Id>,
    pub is_pending: Vec<bool>,
    /// The local states that have a child, and those whose child has grown since their events were fired.
    pub locals: Vec<u32>,
    pub pending: std::collections::VecDeque<u32>,
}

impl<P: Pace> Space<P> {
    pub fn new(
        net: Arc<PlainNet>,
        Order { level_of, levels }: Order,
        pace: P,
        memory: &Memory,
        garbage: usize,
    ) -> Self {
        let mut relations = Relations::new(&net, &level_of, levels);
        let (events, mut tops) =
            (relations.of(0..net.events.len() as u32), vec![NOTHING; levels as usize + 1]);
        let mut top = events;
        while let relation @ super::relation::Relation { level: 1.., .. } =
            &relations.all[top as usize]
        {
            tops[relation.level as usize] = top;
            top = relation.rest;
        }
        let mut forest = Forest::new(pace, memory.lease());
        forest.meter.steps = relations.bytes as u64;
        let drafts = tops.iter().map(|_| Draft::default()).collect();
        Self {
            net,
            forest,
            relations,
            level_of,
            events,
            tops,
            drafts,
            most_bytes: garbage,
            lease: memory.lease(),
        }
    }

    pub fn pace(&mut self) -> &mut P {
        &mut self.forest.meter.pace
    }

    pub fn pay(&mut self, steps: usize) -> Result<(), Halt> {
        self.forest.meter.pay(steps)
    }

    pub fn union(&mut self, a: Id, b: Id) -> Result<Id, Halt> {
        self.forest.union(a, b)
    }

    pub fn intersection(&mut self, a: Id, b: Id) -> Result<Id, Halt> {
        self.forest.intersection(a, b)
    }

    pub fn difference(&mut self, a: Id, b: Id) -> Result<Id, Halt> {
        self.forest.difference(a, b)
    }

    /// The tokens of each level.
    pub(super) fn by_level(&self, tokens: &Tokens) -> Vec<Tokens> {
        let mut levels = vec![Tokens::new(); self.tops.len()];
        tokens.iter().for_each(|it| levels[self.level_of[it.0 as usize] as usize].push(*it));
        levels
    }

    pub fn contains(&self, set: Id, tokens: &Tokens) -> bool {
        let mut node = set;
        for (tokens, locals) in
            self.by_level(tokens).iter().zip(&self.relations.locals).skip(1).rev()
        {
            node = locals
                .numbers
                .get(&tokens[..])
                .map_or(EMPTY, |&local| self.forest.child(node, local));
        }
        node == TERMINAL
    }

    /// What a call of [`Self::contains`] costs.
    pub fn depth(&self) -> usize {
        8 * self.tops.len()
    }

    /// Collects the garbage, if there may be much. No set but these is in use, and no operation is under way.
    pub fn tidy(&mut self, roots: &mut [Id]) {
        self.forest.stack.clear();
        if self.forest.bytes() > self.most_bytes {
            self.forest.collect(roots);
            self.most_bytes = self.most_bytes.max(2 * self.forest.bytes());
        }
    }

    pub(super) fn is_untidy(&self) -> bool {
        self.forest.bytes() > self.most_bytes
    }

    #[inline]
    pub(super) fn steps_from(
        &mut self,
        relation: RelationId,
        local: u32,
    ) -> Result<Range<usize>, Halt> {
        self.lease.cover(self.relations.bytes).or(Err(Halt::Memory))?;
        self.relations.steps_from(relation, local, &mut self.forest.meter.steps)
    }
}
