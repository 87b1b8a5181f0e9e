//! Runs through sets of markings: the sets are grown backwards step by step, and the run then goes down them.

use rustc_hash::FxHashMap;

use super::checker::Checker;
use crate::check::engines::runs::Tracer;
use crate::formula::claim::Claim;
use crate::mdd::{Halt, Id, Pace};
use crate::system::plain::{PlainMarking, Tokens};
use crate::tuning::LONGEST_RUN;

pub(super) struct SetTracer<'t, 'c, P> {
    checker: &'t mut Checker<'c, P>,
    marking: PlainMarking,
    pub events: Vec<u32>,
    pub cycle: Option<usize>,
}

impl<'t, 'c, P: Pace> SetTracer<'t, 'c, P> {
    pub fn new(checker: &'t mut Checker<'c, P>) -> Self {
        Self {
            marking: PlainMarking::initial(&checker.space.net),
            checker,
            events: Vec::new(),
            cycle: None,
        }
    }

    /// Takes a step to a marking that `accepts`, and says whether there is one.
    fn step_to(
        &mut self,
        accepts: impl Fn(&Checker<'_, P>, &Tokens) -> bool,
    ) -> Result<bool, Halt> {
        let (net, mut enabled, mut after) =
            (self.checker.space.net.clone(), Vec::new(), Tokens::new());
        self.marking.enabled(&net, &mut enabled);
        for event in enabled {
            self.checker.space.pay(self.checker.space.depth())?;
            self.marking.after(&net.events[event as usize], &mut after).or(Err(Halt::Overflow))?;
            if accepts(self.checker, &after) {
                self.events.push(event);
                self.marking.set(after);
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl<P: Pace> Tracer for SetTracer<'_, '_, P> {
    type Set = Id;
    type Error = Halt;

    fn set(&mut self, claim: &Claim, truth: bool) -> Result<Id, Halt> {
        let set = self.checker.set(claim)?;
        if truth { Ok(set) } else { self.checker.not(set) }
    }

    fn common(&mut self, first: &Id, second: &Id) -> Result<Id, Halt> {
        self.checker.space.intersection(*first, *second)
    }

    fn ends_in(&self, set: &Id) -> bool {
        self.checker.space.contains(*set, &self.marking.tokens)
    }

    fn step(&mut self, goal: &Id) -> Result<(), Halt> {
        self.step_to(|checker, tokens| checker.space.contains(*goal, tokens)).map(drop)
    }

    fn reach(&mut self, allowed: Option<&Id>, goal: &Id) -> Result<bool, Halt> {
        let (allowed, mut near, mut nearer) =
            (allowed.map_or(self.checker.reachable, |it| *it), *goal, Vec::new());
        while !self.ends_in(&near) {
            nearer.push(near);
            let more = self.checker.space.before(allowed, near)?;
            near = self.checker.space.union(near, more)?;
            if nearer.last() == Some(&near) {
                return Ok(false);
            }
        }
        nearer.iter().rev().try_for_each(|set| self.step(set)).map(|()| true)
    }

    fn stay(&mut self, kept: &Id) -> Result<(), Halt> {
        let (kept, mut positions) = (self.checker.for_ever(*kept)?, FxHashMap::default());
        while self.cycle.is_none() && self.events.len() < LONGEST_RUN {
            positions.insert(self.marking.tokens.clone(), self.events.len());
            if self.step_to(|_, tokens| positions.contains_key(tokens))? {
                self.cycle = positions.get(&self.marking.tokens).copied();
            } else if !self.step_to(|checker, tokens| checker.space.contains(kept, tokens))? {
                break;
            }
        }
        Ok(())
    }
}
