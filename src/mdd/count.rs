//! Sums of tokens over a diagram, and the sizes of its set.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::forest::{EMPTY, Edge, Id, NODE_STEPS};
use super::meter::{Halt, Pace};
use super::relation::{NOTHING, Relation, RelationId, Step};
use super::space::Space;
use crate::formula::claim::Junction;
use crate::system::Census;
use crate::system::plain::{Predicate, Sum};

/// One sum, and what is known of it below each node.
struct Weighing<'s> {
    terms: &'s [(u32, i128)],
    /// No place of the sum is at a lower level.
    lowest: u32,
    /// The least and the greatest value.
    extremes: FxHashMap<Id, (i128, i128)>,
    filtered: FxHashMap<(Id, i128), Id>,
}

impl<P: Pace> Space<P> {
    /// The markings of `within` that satisfy it.
    pub fn satisfying(&mut self, within: Id, predicate: &Predicate) -> Result<Id, Halt> {
        match predicate {
            _ if within == EMPTY => Ok(EMPTY),
            Predicate::AtMost(sum) => self.at_most(within, -sum.constant, &mut self.weighing(sum)),
            Predicate::Enabled(events) => self.enabling(within, events),
            Predicate::Not(operand) => {
                let others = self.satisfying(within, operand)?;
                self.difference(within, others)
            }
            Predicate::Joined(Junction::All, operands) => {
                operands.iter().try_fold(within, |set, it| self.satisfying(set, it))
            }
            Predicate::Joined(Junction::Any, operands) => {
                operands.iter().try_fold(EMPTY, |set, operand| {
                    let more = self.satisfying(within, operand)?;
                    self.union(set, more)
                })
            }
        }
    }

    /// The set must not be empty.
    pub fn maximum(&mut self, set: Id, sum: &Sum) -> Result<i128, Halt> {
        Ok(self.extremes(set, &mut self.weighing(sum))?.1 + sum.constant)
    }

    fn weighing<'s>(&self, Sum { terms, .. }: &'s Sum) -> Weighing<'s> {
        let lowest =
            terms.iter().map(|term| self.level_of[term.0 as usize]).min().unwrap_or(u32::MAX);
        Weighing { terms, lowest, extremes: FxHashMap::default(), filtered: FxHashMap::default() }
    }

    fn weight(&self, level: u32, local: u32, terms: &[(u32, i128)]) -> i128 {
        let factor =
            |place| terms.binary_search_by_key(&place, |it| it.0).map_or(0, |at| terms[at].1);
        let tokens = self.relations.locals[level as usize].tokens[local as usize].iter();
        tokens.map(|&(place, count)| factor(place) * i128::from(count)).sum()
    }

    fn extremes(&mut self, node: Id, weighing: &mut Weighing<'_>) -> Result<(i128, i128), Halt> {
        let level = self.forest.level(node);
        if level < weighing.lowest {
            return Ok((0, 0));
        }
        if let Some(&known) = weighing.extremes.get(&node) {
            return Ok(known);
        }
        let (span, mut least, mut most) = (self.forest.span(node), i128::MAX, i128::MIN);
        self.pay(NODE_STEPS + 10 * span.len())?;
        for at in span {
            let Edge { local, child } = self.forest.edges[at];
            let (own, below) =
                (self.weight(level, local, weighing.terms), self.extremes(child, weighing)?);
            (least, most) = (least.min(own + below.0), most.max(own + below.1));
        }
        weighing.extremes.insert(node, (least, most));
        Ok((least, most))
    }

    fn at_most(&mut self, node: Id, bound: i128, weighing: &mut Weighing<'_>) -> Result<Id, Halt> {
        let (least, most) = self.extremes(node, weighing)?;
        if most <= bound || least > bound {
            return Ok(if most <= bound { node } else { EMPTY });
        }
        if let Some(&known) = weighing.filtered.get(&(node, bound)) {
            return Ok(known);
        }
        let (level, span, base) =
            (self.forest.level(node), self.forest.span(node), self.forest.stack.len());
        self.pay(2 * NODE_STEPS + 14 * span.len())?;
        for at in span {
            let Edge { local, child } = self.forest.edges[at];
            let child =
                self.at_most(child, bound - self.weight(level, local, weighing.terms), weighing)?;
            self.forest.push(local, child);
        }
        let result = self.forest.make(level, base)?;
        weighing.filtered.insert((node, bound), result);
        Ok(result)
    }

    /// Only the places that `counts` accepts are in the figures on tokens.
    pub fn census(&mut self, set: Id, counts: impl Fn(u32) -> bool) -> Result<Census, Halt> {
        let places = (0..self.net.initial.len() as u32).filter(|&place| counts(place));
        let (constant, moving): (Vec<_>, Vec<_>) =
            places.partition(|&place| self.net.is_constant[place as usize]);
        let fixed: Vec<_> =
            constant.iter().map(|&place| self.net.initial[place as usize]).collect();
        let total = Sum {
            terms: moving.iter().map(|&place| (place, 1)).collect(),
            constant: fixed.iter().map(|&it| i128::from(it)).sum(),
        };
        let mut most = fixed.into_iter().max().unwrap_or(0);
        let mut nodes = vec![set];
        for level in (1..self.tops.len()).rev() {
            let edges: Vec<_> = nodes
                .iter()
                .flat_map(|&node| &self.forest.edges[self.forest.span(node)])
                .copied()
                .collect();
            self.pay(10 * edges.len())?;
            let tokens = edges
                .iter()
                .flat_map(|edge| self.relations.locals[level].tokens[edge.local as usize].iter());
            most = tokens
                .filter(|it| it.1 > most && counts(it.0))
                .map(|it| it.1)
                .max()
                .unwrap_or(most);
            nodes = edges.iter().map(|edge| edge.child).collect();
            nodes.sort_unstable();
            nodes.dedup();
        }
        let (markings, firings) = self.sizes(set)?;
        let most_in_a_marking = self.maximum(set, &total)? as u128;
        Ok(Census { markings, firings, most_of_a_colour: most.into(), most_in_a_marking })
    }

    /// The markings and the firings. The numbers flow down from the root, so only two levels of them are held.
    /// An event that has passed its last level is counted under `DONE`, and a marking under `NOTHING`.
    fn sizes(&mut self, set: Id) -> Result<(BigUint, BigUint), Halt> {
        const DONE: RelationId = RelationId::MAX;
        type Paths = FxHashMap<(Id, RelationId), BigUint>;
        let add =
            |paths: &mut Paths, all: &[Relation], node, relation: RelationId, count: &BigUint| {
                match all[relation as usize] {
                    Relation { level: 0, events: 0, .. } => {}
                    Relation { level: 0, events, .. } => {
                        *paths.entry((node, DONE)).or_default() += count * events
                    }
                    _ => *paths.entry((node, relation)).or_default() += count,
                }
            };
        let mut paths = Paths::from_iter([((set, NOTHING), BigUint::from(1u8))]);
        add(&mut paths, &self.relations.all, set, self.events, &BigUint::from(1u8));
        for level in (1..self.tops.len() as u32).rev() {
            for ((node, relation), count) in std::mem::take(&mut paths) {
                for at in self.forest.span(node) {
                    self.pay(16 + count.bits() as usize / 128)?;
                    let Edge { local, child } = self.forest.edges[at];
                    let Some(&Relation { rest, .. }) =
                        self.relations.all.get(relation as usize).filter(|it| it.level == level)
                    else {
                        *paths.entry((child, relation)).or_default() += &count;
                        continue;
                    };
                    add(&mut paths, &self.relations.all, child, rest, &count);
                    for at in self.steps_from(relation, local)? {
                        self.pay(16)?;
                        let Step { below, .. } = self.relations.steps[at];
                        add(&mut paths, &self.relations.all, child, below, &count);
                    }
                }
            }
        }
        let mut total =
            |relation| paths.remove(&(super::forest::TERMINAL, relation)).unwrap_or_default();
        Ok((total(NOTHING), total(DONE)))
    }
}
