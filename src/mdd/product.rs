//! The relation of a transition from those of its factors, without going through all its bindings.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::meter::{Halt, Meter, Pace};
use super::relation::{Entry, NOTHING, Relation, RelationId, Relations};
use crate::system::plain::PlainNet;

struct Algebra<'a, P> {
    relations: &'a mut Relations,
    meter: &'a mut Meter<P>,
    known: FxHashMap<(Operation, [RelationId; 2]), RelationId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    /// The events of both.
    Sum,
    /// An event of one together with an event of the other. They touch different places.
    Product,
}

impl Relations {
    /// `products` has the factors of each real transition, which are the transitions of `net`.
    pub fn of_products(
        &mut self,
        net: &PlainNet,
        products: &[Range<usize>],
        meter: &mut Meter<impl Pace>,
    ) -> Result<RelationId, Halt> {
        let whole = products.iter().filter(|factors| factors.len() == 1);
        let mut all = self.of(whole.flat_map(|factors| net.events_of[factors.start].clone()));
        let mut algebra = Algebra { relations: self, meter, known: FxHashMap::default() };
        for factors in products.iter().filter(|factors| factors.len() > 1) {
            let mut product = algebra.relations.of(net.events_of[factors.start].clone());
            for events in &net.events_of[factors.start + 1..factors.end] {
                let factor = algebra.relations.of(events.clone());
                product = algebra.apply(Operation::Product, [product, factor])?;
            }
            all = algebra.apply(Operation::Sum, [all, product])?;
        }
        Ok(all)
    }
}

impl<P: Pace> Algebra<'_, P> {
    fn apply(&mut self, operation: Operation, both: [RelationId; 2]) -> Result<RelationId, Halt> {
        if both.contains(&NOTHING) {
            return Ok(if operation == Operation::Sum { both[0].max(both[1]) } else { NOTHING });
        }
        if let Some(&known) = self.known.get(&(operation, both)) {
            return Ok(known);
        }
        let [left, right] = both.map(|it| &self.relations.all[it as usize]);
        let level = left.level.max(right.level);
        let result = if level == 0 {
            let events = match operation {
                Operation::Sum => left.events.checked_add(right.events),
                Operation::Product => left.events.checked_mul(right.events),
            };
            Relation { events: events.ok_or(Halt::Overflow)?, ..Relation::default() }
        } else {
            let [(first, first_rest), (second, second_rest)] = both.map(|it| self.split(it, level));
            let entries = match operation {
                Operation::Sum => [first, second].concat(),
                Operation::Product => {
                    self.combined([&first, &second], [first_rest, second_rest])?
                }
            };
            let rest = self.apply(operation, [first_rest, second_rest])?;
            Relation { level, entries: self.merged(entries)?, rest, events: 0 }
        };
        let result = self.relations.number(result);
        self.known.insert((operation, both), result);
        Ok(result)
    }

    /// What it does at this level, and its events that do not touch it.
    fn split(&self, relation: RelationId, level: u32) -> (Vec<Entry>, RelationId) {
        match &self.relations.all[relation as usize] {
            own if own.level == level => (own.entries.clone(), own.rest),
            _ => (Vec::new(), relation),
        }
    }

    /// The first acts at this level, or the second, or both.
    fn combined(
        &mut self,
        [first, second]: [&[Entry]; 2],
        [first_rest, second_rest]: [RelationId; 2],
    ) -> Result<Vec<Entry>, Halt> {
        let mut entries = Vec::new();
        for (own, rest) in [(first, second_rest), (second, first_rest)] {
            for entry in own {
                let below = self.apply(Operation::Product, [entry.below, rest])?;
                entries.push(Entry { below, ..*entry });
            }
        }
        for one in first {
            self.relations.pay(100 * second.len(), self.meter)?;
            for other in second {
                let below = self.apply(Operation::Product, [one.below, other.below])?;
                let effect = self.relations.joint_effect(one.effect, other.effect);
                entries.push(self.relations.entry(effect, below));
            }
        }
        Ok(entries)
    }

    /// With one entry for each effect.
    fn merged(&mut self, mut entries: Vec<Entry>) -> Result<Vec<Entry>, Halt> {
        self.relations.pay(100 + 20 * entries.len(), self.meter)?;
        entries.sort_unstable();
        let mut merged = Vec::<Entry>::new();
        for entry in entries.into_iter().filter(|entry| entry.below != NOTHING) {
            match merged.last_mut().filter(|last| last.effect == entry.effect) {
                Some(last) => last.below = self.apply(Operation::Sum, [last.below, entry.below])?,
                None => merged.push(entry),
            }
        }
        Ok(merged)
    }
}
