//! Questions on the diagram of the reachable markings. CTL is by fixed points (Burch et al. 1992), and LTL by those
//! of Emerson and Lei (1986), with one set of markings for each state of the automaton.

use crate::buchi::Automaton;
use crate::formula::claim::{Claim, Junction, Quantifier, Temporal};
use crate::mdd::{EMPTY, Halt, Id, Pace, Space};
use crate::system::plain::{PlainMarking, Tokens};

pub(super) struct Checker<'c, P> {
    pub space: &'c mut Space<P>,
    pub reachable: Id,
    initial: Tokens,
}

/// An edge of an automaton, with the markings that it reads.
struct Edge {
    source: usize,
    target: usize,
    markings: Id,
    promises: u64,
}

impl<'c, P: Pace> Checker<'c, P> {
    pub fn new(space: &'c mut Space<P>, reachable: Id) -> Self {
        Self { initial: PlainMarking::initial(&space.net).tokens, space, reachable }
    }

    /// In the initial marking. All reachable markings are reached from there, so the outer `EF` needs no fixed point.
    pub fn holds(&mut self, claim: &Claim) -> Result<bool, Halt> {
        match claim {
            Claim::Not(operand) => Ok(!self.holds(operand)?),
            Claim::Paths(Quantifier::Some, path)
                if matches!(**path, Claim::Temporal(Temporal::Finally, _)) =>
            {
                Ok(self.set(&path.operands()[0])? != EMPTY)
            }
            _ => self.set(claim).map(|set| self.space.contains(set, &self.initial)),
        }
    }

    pub fn not(&mut self, set: Id) -> Result<Id, Halt> {
        self.space.difference(self.reachable, set)
    }

    /// The reachable markings in which it holds.
    pub fn set(&mut self, claim: &Claim) -> Result<Id, Halt> {
        if claim.is_of_a_marking() {
            return self.space.satisfying(
                self.reachable,
                &self.space.net.predicate(claim).ok_or(Halt::Overflow)?,
            );
        }
        let inner = if let Claim::Paths(_, path) = claim { path } else { claim };
        let sets = inner
            .operands()
            .iter()
            .map(|operand| self.set(operand))
            .collect::<Result<Vec<_>, _>>()?;
        match claim {
            Claim::Not(_) => self.not(sets[0]),
            Claim::Joined(Junction::All, _) => {
                sets.into_iter().try_fold(self.reachable, |a, b| self.space.intersection(a, b))
            }
            Claim::Joined(Junction::Any, _) => {
                sets.into_iter().try_fold(EMPTY, |a, b| self.space.union(a, b))
            }
            Claim::Same(_) => {
                let (either, both) = (
                    self.space.union(sets[0], sets[1])?,
                    self.space.intersection(sets[0], sets[1])?,
                );
                let one = self.space.difference(either, both)?;
                self.not(one)
            }
            Claim::Paths(Quantifier::Some, path) => self.on_some_path(path, &sets),
            _ => {
                let opposites =
                    sets.into_iter().map(|set| self.not(set)).collect::<Result<Vec<_>, _>>()?;
                let fails = self.fails_on_some_path(inner, &opposites)?;
                self.not(fails)
            }
        }
    }

    fn on_some_path(&mut self, path: &Claim, operands: &[Id]) -> Result<Id, Halt> {
        match path {
            Claim::Temporal(Temporal::Next, _) => self.space.before(self.reachable, operands[0]),
            Claim::Temporal(Temporal::Finally, _) => self.space.until(self.reachable, operands[0]),
            Claim::Temporal(Temporal::Globally, _) => self.for_ever(operands[0]),
            _ => {
                let within = self.space.union(operands[0], operands[1])?;
                self.space.until(within, operands[1])
            }
        }
    }

    /// `opposites` are the sets in which the operands fail.
    fn fails_on_some_path(&mut self, path: &Claim, opposites: &[Id]) -> Result<Id, Halt> {
        match path {
            Claim::Temporal(Temporal::Next, _) => self.space.before(self.reachable, opposites[0]),
            Claim::Temporal(Temporal::Finally, _) => self.for_ever(opposites[0]),
            Claim::Temporal(Temporal::Globally, _) => {
                self.space.until(self.reachable, opposites[0])
            }
            _ => {
                let broken = self.space.intersection(opposites[0], opposites[1])?;
                let (early, never) =
                    (self.space.until(opposites[1], broken)?, self.for_ever(opposites[1])?);
                self.space.union(early, never)
            }
        }
    }

    /// `EG`. What leads to a dead marking is sure to stay, so it is found by saturation first.
    pub fn for_ever(&mut self, kept: Id) -> Result<Id, Halt> {
        let dead = self.space.dead(kept)?;
        let ending = self.space.until(kept, dead)?;
        let mut cyclic = self.space.difference(kept, ending)?;
        loop {
            let fewer = self.space.before(cyclic, cyclic)?;
            if fewer == std::mem::replace(&mut cyclic, fewer) {
                return self.space.union(ending, cyclic);
            }
        }
    }

    pub fn accepts(&mut self, automaton: &Automaton) -> Result<bool, Halt> {
        let mut edges = Vec::new();
        for (source, state) in automaton.states.iter().enumerate() {
            for edge in &state.edges {
                let markings = self.set(&automaton.claim(&edge.cube))?;
                edges.push(Edge {
                    source,
                    target: edge.target as usize,
                    markings,
                    promises: edge.promises,
                });
            }
        }
        let promises = edges.iter().fold(0, |all, edge| all | edge.promises).max(1);
        let (dead, mut alive) =
            (self.space.dead(self.reachable)?, vec![self.reachable; automaton.states.len()]);
        loop {
            let before = alive.clone();
            for promise in (0..u64::BITS).map(|bit| 1 << bit).filter(|bit| promises & bit != 0) {
                let mut keeping = vec![EMPTY; alive.len()];
                for edge in edges.iter().filter(|edge| edge.promises & promise == 0) {
                    let more = self.along(edge, alive[edge.source], alive[edge.target], dead)?;
                    keeping[edge.source] = self.space.union(keeping[edge.source], more)?;
                }
                alive = self.leading_to(keeping, &alive, &edges, dead)?;
                if !self.space.contains(alive[0], &self.initial) {
                    return Ok(false);
                }
            }
            if alive == before {
                return Ok(true);
            }
        }
    }

    /// The markings of `within` that the edge reads, and that then step into `target`. A dead marking repeats.
    fn along(&mut self, edge: &Edge, within: Id, target: Id, dead: Id) -> Result<Id, Halt> {
        let within = self.space.intersection(within, edge.markings)?;
        let stuck = self.space.intersection(within, dead)?;
        let (moved, stayed) =
            (self.space.before(within, target)?, self.space.intersection(stuck, target)?);
        self.space.union(moved, stayed)
    }

    fn leading_to(
        &mut self,
        mut found: Vec<Id>,
        within: &[Id],
        edges: &[Edge],
        dead: Id,
    ) -> Result<Vec<Id>, Halt> {
        let mut loops = vec![EMPTY; found.len()];
        for edge in edges.iter().filter(|edge| edge.source == edge.target) {
            let own = self.space.intersection(edge.markings, within[edge.source])?;
            loops[edge.source] = self.space.union(loops[edge.source], own)?;
        }
        loop {
            let before = found.clone();
            for state in (0..found.len()).rev() {
                for edge in edges.iter().filter(|edge| edge.source == state && edge.target != state)
                {
                    let more = self.along(edge, within[state], found[edge.target], dead)?;
                    found[state] = self.space.union(found[state], more)?;
                }
                let allowed = self.space.union(loops[state], found[state])?;
                found[state] = self.space.until(allowed, found[state])?;
            }
            if found == before {
                return Ok(found);
            }
        }
    }
}
