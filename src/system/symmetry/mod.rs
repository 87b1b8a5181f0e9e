//! Symmetry reduction (Ip and Dill 1996; for coloured nets, Chiola et al. 1997): one marking for each orbit,
//! and one binding for each orbit of the permutations that keep that marking.
//!
//! A symmetry maps steps to steps and keeps every atom, so a marking is bisimilar to its canonical form.

mod blocks;
mod canonical;
mod group;
mod orbits;

pub(crate) use group::Group;

use std::sync::Arc;

use num_bigint::BigUint;

use super::coloured::Coloured;
use super::interface::{Census, Edge, TransitionSystem};
use super::sequence::Sequence;
use crate::compiled::{Fault, Machine};
use crate::firing::{Marking, Piece, Ruleset, TokenGame};
use crate::formula::claim::Claim;
use crate::formula::count::Count;
use crate::hlnet::{Net, PlaceId};
use blocks::Contents;
use orbits::Orbits;

pub(crate) struct Symmetric {
    inner: Coloured,
    orbits: Orbits,
    /// Those whose tokens can change.
    places: Vec<PlaceId>,
    /// The bindings that are edges: the number of each among all, and the size of its orbit.
    edges: Vec<(u64, u128)>,
    /// Room for the marking at hand, in two forms.
    contents: Contents,
    bytes: Vec<u8>,
    /// For each range of twins, how many of them the binding at hand has used.
    used: Vec<u64>,
}

impl Symmetric {
    /// Whether its markings can be permuted. A very large one is not stored whole.
    pub fn suits(rules: &Ruleset) -> bool {
        rules.moving_places().all(|place| rules.initial.pieces(place).is_some())
    }

    pub fn new(net: &Net, rules: &Arc<Ruleset>, tells_bindings_apart: bool, group: &Group) -> Self {
        let places: Vec<_> = rules.moving_places().collect();
        Self {
            inner: Coloured::new(net, rules, tells_bindings_apart),
            orbits: Orbits::new(group, net, &places),
            edges: Vec::new(),
            contents: vec![Vec::new(); places.len()],
            places,
            bytes: Vec::new(),
            used: Vec::new(),
        }
    }

    fn canonise(&mut self) -> Result<(), Fault> {
        self.orbits.canonise(&self.contents, &mut self.inner.game.machine)
    }

    /// The size of the orbit of the machine's binding. `None` unless it uses the twins of each range in their order.
    fn orbit_of_binding(&mut self, index: usize) -> Option<u128> {
        let (Coloured { game, bindings, .. }, mut size) = (&self.inner, 1u128);
        self.used.clear();
        self.used.resize(bindings.twins.len(), 0);
        for (variable, it) in game.rules.rule(index).variables.iter_enumerated() {
            let value = game.machine.values[variable];
            let Some(at) = bindings
                .twins
                .iter()
                .position(|(sort, range)| *sort == it.sort && range.contains(&value))
            else {
                continue;
            };
            let (range, next) = (&bindings.twins[at].1, bindings.twins[at].1.start + self.used[at]);
            if value < next
                || !bindings.is_exhaustive && !game.rules.transitions[index].has_on_arc(variable)
            {
                continue;
            }
            if value > next {
                return None;
            }
            size = size.saturating_mul((range.end - next).into());
            self.used[at] += 1;
        }
        Some(size)
    }
}

fn copy(marking: &Marking, places: &[PlaceId], contents: &mut Contents) {
    for (pieces, &place) in contents.iter_mut().zip(places) {
        marking.pieces(place).unwrap_or_default().clone_into(pieces);
    }
}

fn decode(mut bytes: &[u8], contents: &mut Contents) {
    contents.iter_mut().for_each(|pieces| Piece::decode(&mut bytes, pieces));
}

impl TransitionSystem for Symmetric {
    fn initial(&mut self) -> Result<Vec<u8>, Fault> {
        copy(&self.inner.game.rules.initial, &self.places, &mut self.contents);
        self.canonise().map(|()| self.orbits.form.bytes.clone())
    }

    fn load(&mut self, state: &[u8]) {
        decode(state, &mut self.contents);
        self.orbits.realise(&mut self.contents);
        self.bytes.clear();
        self.contents.iter().for_each(|pieces| Piece::encode(pieces, &mut self.bytes));
        self.inner.load(&self.bytes);
    }

    fn holds(&mut self, atom: &Claim) -> Result<bool, Fault> {
        self.inner.holds(atom)
    }

    fn count(&mut self, count: &Count) -> Result<i128, Fault> {
        self.inner.count(count)
    }

    fn expand(&mut self) -> Result<u64, Fault> {
        copy(&self.inner.game.marking, &self.places, &mut self.contents);
        self.inner.bindings.twins.clear();
        self.inner.bindings.twins.extend(self.orbits.twins(&self.contents));
        self.edges.clear();
        let count = self.inner.expand()?;
        if count > crate::tuning::CANONICAL_STEPS {
            return Err(Fault::TooManyValues);
        }
        for number in 0..count {
            let index = self.inner.bindings.select(number, &mut self.inner.game.machine);
            let size = self.orbit_of_binding(index);
            self.edges.extend(size.map(|size| (number, size)));
        }
        self.meter().pay(20 + 6 * count)?;
        Ok(self.edges.len() as u64)
    }

    fn follow(&mut self, edge: u64) -> Result<Edge<'_>, Fault> {
        let Edge { transition, target, .. } = self.inner.follow(self.edges[edge as usize].0)?;
        decode(target, &mut self.contents);
        self.canonise()?;
        let values = self.inner.game.values(self.inner.game.rules.index_of[transition.0]);
        Ok(Edge { transition, values, target: &self.orbits.form.bytes })
    }

    fn census(&mut self) -> Result<Option<Census>, Fault> {
        let Some(census) = self.inner.census()? else { return Ok(None) };
        copy(&self.inner.game.marking, &self.places, &mut self.contents);
        self.canonise()?;
        let firings = self.edges.iter().fold(0u128, |sum, edge| sum.saturating_add(edge.1));
        if firings == u128::MAX {
            return Err(Fault::TooManyValues);
        }
        let markings = self.orbits.size();
        self.meter().pay(markings.bits() * markings.bits() / 512)?;
        Ok(Some(Census { firings: &markings * BigUint::from(firings), markings, ..census }))
    }

    /// The permutation from each real marking to its form leads the next binding back.
    fn lift(&mut self, edges: &[u64], cycle: Option<usize>) -> Result<Option<Sequence>, Fault> {
        let mut real = TokenGame::new(&self.inner.game.rules);
        Sequence::unrolled(edges.len(), cycle, |index, sequence| {
            copy(&real.marking, &self.places, &mut self.contents);
            self.canonise()?;
            self.load(&self.orbits.form.bytes.clone());
            self.expand()?;
            let rule = self
                .inner
                .bindings
                .select(self.edges[edges[index] as usize].0, &mut self.inner.game.machine);
            let (variables, id) =
                (&real.rules.rule(rule).variables, real.rules.transitions[rule].id);
            let values = variables.iter().zip(self.inner.game.values(rule));
            let values: Vec<_> = values
                .map(|(variable, &value)| self.orbits.original(variable.sort, value))
                .collect();
            sequence.push(id, &values);
            Ok(real.try_fire(id, &values)?.then_some(real.digest))
        })
    }

    fn meter(&mut self) -> &mut Machine {
        self.inner.meter()
    }
}
