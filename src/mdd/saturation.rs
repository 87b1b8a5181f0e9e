//! The reachable markings, by saturation (Ciardo, Lüttgen and Siminiceanu 2001, *Saturation: An Efficient
//! Iteration Strategy for Symbolic State-Space Generation*).
//!
//! A node is saturated if it is closed under all events that touch no higher level. Only such nodes are stored.

use super::forest::{EMPTY, Edge, Id, NODE_STEPS, TERMINAL};
use super::meter::{Halt, Pace};
use super::relation::{NOTHING, Relation, RelationId, Step};
use super::space::{Draft, Space};
use crate::system::plain::PlainMarking;

impl<P: Pace> Space<P> {
    pub fn reachable(&mut self) -> Result<Id, Halt> {
        let (initial, mut node) =
            (self.by_level(&PlainMarking::initial(&self.net).tokens), TERMINAL);
        for (level, tokens) in initial.iter().enumerate().skip(1) {
            let local = self.relations.locals[level].number(tokens, &mut self.relations.bytes);
            let mut draft = std::mem::take(&mut self.drafts[level]);
            self.add(&mut draft, local, node)?;
            node = self.saturated(level as u32, draft, true)?;
            self.forest.meter.progress = level as f64 / (initial.len() - 1) as f64;
        }
        self.forest.meter.progress = 1.0;
        Ok(node)
    }

    #[inline]
    fn add(&mut self, draft: &mut Draft, local: u32, child: Id) -> Result<(), Halt> {
        let at = local as usize;
        if child == EMPTY {
            return Ok(());
        }
        if draft.children.len() <= at {
            draft.children.resize(at + 1, EMPTY);
            draft.is_pending.resize(at + 1, false);
        }
        let old = draft.children[at];
        draft.children[at] = self.forest.union(old, child)?;
        draft.locals.extend((old == EMPTY).then_some(local));
        if draft.children[at] != old && !std::mem::replace(&mut draft.is_pending[at], true) {
            draft.pending.push_back(local);
        }
        Ok(())
    }

    /// The children of the draft are saturated. If it `is_outermost`, they are all the nodes in use.
    fn saturated(&mut self, level: u32, mut draft: Draft, is_outermost: bool) -> Result<Id, Halt> {
        let events = self.tops[level as usize];
        while let Some(local) = draft.next_pending(self.is_depth_first) {
            for at in if events == NOTHING { 0..0 } else { self.steps_from(events, local)? } {
                if is_outermost {
                    self.tidy(&mut draft.children);
                }
                let Step { local: next, below } = self.relations.steps[at];
                let child = self.fired(draft.children[local as usize], below)?;
                self.add(&mut draft, next, child)?;
            }
            self.pay(2)?;
        }
        let base = self.forest.stack.len();
        draft.locals.sort_unstable();
        for local in draft.locals.drain(..) {
            self.forest.push(local, std::mem::take(&mut draft.children[local as usize]));
        }
        self.drafts[level as usize] = draft;
        self.forest.make(level, base)
    }

    /// The image of a saturated node, saturated.
    #[inline]
    fn fired(&mut self, node: Id, relation: RelationId) -> Result<Id, Halt> {
        if self.relations.all[relation as usize].level == 0 {
            return Ok(if relation == NOTHING { EMPTY } else { node });
        }
        self.forest.recall([node, EMPTY, relation]).map_or_else(|| self.fire(node, relation), Ok)
    }

    fn fire(&mut self, node: Id, relation: RelationId) -> Result<Id, Halt> {
        let (level, span) = (self.forest.level(node), self.forest.span(node));
        let Relation { level: top, rest, .. } = self.relations.all[relation as usize];
        self.pay(2 * NODE_STEPS + 2 * span.len())?;
        let mut draft = std::mem::take(&mut self.drafts[level as usize]);
        for at in span {
            let Edge { local, child } = self.forest.edges[at];
            let unmoved = self.fired(child, if top < level { relation } else { rest })?;
            self.add(&mut draft, local, unmoved)?;
            for at in if top < level { 0..0 } else { self.steps_from(relation, local)? } {
                let Step { local: next, below } = self.relations.steps[at];
                let moved = self.fired(child, below)?;
                self.add(&mut draft, next, moved)?;
            }
        }
        let result = self.saturated(level, draft, false)?;
        Ok(self.forest.remember([node, EMPTY, relation], result))
    }
}
