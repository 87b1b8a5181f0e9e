//! Predecessors, always within a given set, so that no event has to be inverted.
//!
//! `E(p U q)` is by constrained saturation (Zhao and Ciardo 2009, *Symbolic CTL Model Checking of
//! Asynchronous Systems Using Constrained Saturation*).

use super::forest::{EMPTY, Edge, Id, NODE_STEPS, Operation};
use super::meter::{Halt, Pace};
use super::relation::{NOTHING, Relation, RelationId, Step};
use super::space::Space;

/// Stands for the set of all markings.
const ANYWHERE: Id = Id::MAX;

impl<P: Pace> Space<P> {
    /// The markings of `within` that enable one of the events.
    pub fn enabling(&mut self, within: Id, events: &[u32]) -> Result<Id, Halt> {
        self.pay(20 * events.len())?;
        let relation = self.relations.of(events.iter().copied());
        self.leading(within, ANYWHERE, relation)
    }

    /// Those that enable none.
    pub fn dead(&mut self, within: Id) -> Result<Id, Halt> {
        let live = self.leading(within, ANYWHERE, self.events)?;
        self.difference(within, live)
    }

    /// Those that have a successor in `target`.
    pub fn before(&mut self, within: Id, target: Id) -> Result<Id, Halt> {
        self.leading(within, target, self.events)
    }

    #[inline]
    fn leading(&mut self, within: Id, target: Id, relation: RelationId) -> Result<Id, Halt> {
        if within == EMPTY || target == EMPTY || relation == NOTHING {
            return Ok(EMPTY);
        }
        if self.relations.all[relation as usize].level == 0 {
            return if target == ANYWHERE { Ok(within) } else { self.intersection(within, target) };
        }
        self.forest
            .recall([within, target, relation])
            .map_or_else(|| self.lead(within, target, relation), Ok)
    }

    fn lead(&mut self, within: Id, target: Id, relation: RelationId) -> Result<Id, Halt> {
        let (level, span, base) =
            (self.forest.level(within), self.forest.span(within), self.forest.stack.len());
        let Relation { level: top, rest, .. } = self.relations.all[relation as usize];
        let target_at = |space: &Self, local| {
            if target == ANYWHERE { ANYWHERE } else { space.forest.child(target, local) }
        };
        self.pay(NODE_STEPS + 4 * span.len())?;
        for at in span {
            let Edge { local, child } = self.forest.edges[at];
            let mut found = self.leading(
                child,
                target_at(self, local),
                if top < level { relation } else { rest },
            )?;
            for at in
                if top < level || found == child { 0..0 } else { self.steps_from(relation, local)? }
            {
                let Step { local: next, below } = self.relations.steps[at];
                let more = self.leading(child, target_at(self, next), below)?;
                found = self.union(found, more)?;
                if found == child {
                    break;
                }
            }
            self.forest.push(local, found);
        }
        let result = self.forest.make_like([within, within], base)?;
        Ok(self.forest.remember([within, target, relation], result))
    }

    /// The markings from which a path within `within` leads to `target`, which is a part of it.
    pub fn until(&mut self, within: Id, target: Id) -> Result<Id, Halt> {
        if target == EMPTY || target == within {
            return Ok(target);
        }
        let key = [within, target, Operation::Until.tag()];
        if let Some(result) = self.forest.recall(key) {
            return Ok(result);
        }
        let (level, edges) =
            (self.forest.level(within), self.forest.edges[self.forest.span(within)].to_vec());
        self.pay(3 * NODE_STEPS + 6 * edges.len())?;
        let (mut found, mut sources) = (Vec::with_capacity(edges.len()), Vec::new());
        for (source, &Edge { local, child }) in edges.iter().enumerate() {
            found.push(self.until(child, self.forest.child(target, local))?);
            let events = self.tops[level as usize];
            for at in if events == NOTHING || found[source] == child {
                0..0
            } else {
                self.steps_from(events, local)?
            } {
                let Step { local: next, below } = self.relations.steps[at];
                sources.extend(
                    edges
                        .binary_search_by_key(&next, |it| it.local)
                        .map(|next| (next, source, below)),
                );
            }
        }
        sources.sort_unstable();
        let mut is_pending: Vec<_> = found.iter().map(|&child| child != EMPTY).collect();
        let mut pending =
            std::collections::VecDeque::from_iter((0..edges.len()).filter(|&at| is_pending[at]));
        while let Some(next) = pending.pop_front() {
            is_pending[next] = false;
            let own = &sources[sources.partition_point(|it| it.0 < next)..];
            for &(_, source, below) in own.iter().take_while(|it| it.0 == next) {
                let (allowed, old) = (edges[source].child, found[source]);
                if old != allowed {
                    let more = self.leading(allowed, found[next], below)?;
                    let all = self.union(old, more)?;
                    found[source] = if all == old { old } else { self.until(allowed, all)? };
                    pending.extend(
                        (all != old && !std::mem::replace(&mut is_pending[source], true))
                            .then_some(source),
                    );
                }
            }
            self.pay(4)?;
        }
        let base = self.forest.stack.len();
        edges.iter().zip(found).for_each(|(edge, child)| self.forest.push(edge.local, child));
        let result = self.forest.make_like([within, target], base)?;
        self.forest.remember([within, result, Operation::Until.tag()], result);
        Ok(self.forest.remember(key, result))
    }
}
