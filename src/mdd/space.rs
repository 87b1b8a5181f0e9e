//! The sets of markings of one net, under one order of its places.

use std::ops::Range;
use std::sync::Arc;

use super::forest::{EMPTY, Forest, Id, TERMINAL};
use super::meter::{Halt, Pace};
use super::order::Order;
use super::relation::{NOTHING, Relation, RelationId, Relations};
use crate::system::Memory;
use crate::system::plain::{PlainNet, Tokens};
use crate::tuning::LEAST_GARBAGE_BYTES;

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
    pub(super) is_depth_first: bool,
    /// Garbage is collected once the nodes take more.
    most_bytes: usize,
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

impl Draft {
    pub fn next_pending(&mut self, is_depth_first: bool) -> Option<u32> {
        let local =
            if is_depth_first { self.pending.pop_back() } else { self.pending.pop_front() }?;
        self.is_pending[local as usize] = false;
        Some(local)
    }
}

impl<P: Pace> Space<P> {
    /// It has no events until it is prepared.
    pub fn new(net: Arc<PlainNet>, order: Order, pace: P, memory: &Memory) -> Self {
        let Order { level_of, levels, is_depth_first } = order;
        Self {
            net,
            forest: Forest::new(pace, memory.lease()),
            relations: Relations::new(levels, memory.lease()),
            level_of,
            events: NOTHING,
            tops: vec![NOTHING; levels as usize + 1],
            drafts: (0..=levels).map(|_| Draft::default()).collect(),
            is_depth_first,
            most_bytes: LEAST_GARBAGE_BYTES.min(memory.all() / 8) as usize,
        }
    }

    /// With `products`, the transitions of the net are the factors of the real ones.
    pub fn prepare(&mut self, products: Option<&[Range<usize>]>) -> Result<(), Halt> {
        let (net, meter) = (&*self.net, &mut self.forest.meter);
        self.relations.learn(net, &self.level_of, meter)?;
        self.events = match products {
            Some(products) => self.relations.of_products(net, products, meter)?,
            None => self.relations.of(0..net.events.len() as u32),
        };
        let mut top = self.events;
        while let Relation { level: level @ 1.., rest, .. } = self.relations.all[top as usize] {
            self.tops[level as usize] = top;
            top = rest;
        }
        Ok(())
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

    #[inline]
    pub(super) fn steps_from(
        &mut self,
        relation: RelationId,
        local: u32,
    ) -> Result<Range<usize>, Halt> {
        self.forest.meter.steps += 2;
        self.relations
            .spans
            .get(relation, local)
            .map_or_else(|| self.new_steps(relation, local), Ok)
    }

    #[cold]
    fn new_steps(&mut self, relation: RelationId, local: u32) -> Result<Range<usize>, Halt> {
        self.relations.pay(0, &mut self.forest.meter)?;
        self.relations.find_steps(relation, local, &mut self.forest.meter.steps)
    }
}
