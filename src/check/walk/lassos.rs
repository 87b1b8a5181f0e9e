//! Walks that look for a run which settles a formula of CTL or LTL by itself.

use rustc_hash::FxHashMap;

use super::habit::length_of;
use super::walker::Walker;
use crate::budget::Cancel;
use crate::check::Means;
use crate::check::brief::{Evidence, Finding};
use crate::check::course::{self, Course, End};
use crate::check::motion::{System, Trail};
use crate::compiled::Fault;
use crate::formula::claim::{Ask, Claim};

const SHORTEST_RUN: u64 = 32;
const LONGEST_RUN: u64 = 1 << 19;

pub(in crate::check) struct Lassos<'s> {
    walker: Walker<'s>,
    runs: u64,
    /// The work that it may still do. A run is never left half done, so this may be a debt.
    credit: i64,
    /// The last position of each marking in the run, by its digest.
    positions: FxHashMap<u64, usize>,
}

impl<'s> Lassos<'s> {
    pub fn new(system: &'s System, seed: u64) -> Self {
        Self {
            walker: Walker::new(system, seed),
            runs: 0,
            credit: 0,
            positions: FxHashMap::default(),
        }
    }

    pub fn go_on(
        &mut self,
        mut open: Vec<&Ask>,
        work: u64,
        cancel: &Cancel,
        findings: &mut Vec<Finding>,
    ) {
        self.walker.runner.heed(cancel);
        self.credit += if open.is_empty() { 0 } else { work as i64 };
        while self.credit > 0 && !open.is_empty() && !cancel.is_cancelled() {
            let (index, before) =
                (self.walker.rng.usize(..open.len()), self.walker.runner.machine.work);
            if let Ok(Some((verdict, trail))) = self.run(open[index]) {
                let evidence = Evidence::of(Means::Walk, Some(trail));
                findings.push(Finding::Decided(open.remove(index).clone(), verdict, evidence));
            }
            self.credit -= (self.walker.runner.machine.work - before) as i64;
        }
    }

    fn run(&mut self, ask: &Ask) -> Result<Option<(bool, Trail)>, Fault> {
        let Some(claim) = ask.claim() else { return Ok(None) };
        let (mut course, conditions) = (Course::new(claim), claim.conditions());
        self.runs += 1;
        let patience = length_of(self.runs, SHORTEST_RUN).min(LONGEST_RUN) as usize;
        let mut turns = self.walker.rng.u32(..4);
        let goal = self.goal(&conditions);
        self.walker.restart(goal);
        self.positions.clear();

        // Judging a run takes a pass over it, so it must have grown by a share in between.
        let (mut next_cycle, mut next_look) = (0, SHORTEST_RUN as usize);
        loop {
            let (length, runner) = (self.walker.trail.len(), &mut self.walker.runner);
            runner.machine.work += 8 * conditions.len() as u64;
            if let Some(start) =
                self.positions.insert(runner.state.digest, length).filter(|_| length >= next_cycle)
            {
                next_cycle = length + length / 4;
                if course::verdict(ask, course.value(End::Cycle(start))).is_some() {
                    return self.confirmed(ask, Some(start));
                }
            }
            course.note(runner)?;
            let is_stuck =
                length - self.walker.last_progress > patience || length as u64 > LONGEST_RUN;
            if is_stuck && turns > 0 {
                turns -= 1;
                let goal = self.goal(&conditions);
                self.walker.turn_to(goal);
                next_look = length;
            }
            let is_last = is_stuck && next_look != length;
            if is_last || length >= next_look {
                next_look = 2 * length;
                if course::verdict(ask, course.value(End::Open)).is_some() {
                    return self.confirmed(ask, None);
                }
            }
            if is_last {
                return Ok(None);
            }
            if !self.walker.step()? {
                let is_shown = course::verdict(ask, course.value(End::Dead)).is_some();
                return if is_shown { self.confirmed(ask, None) } else { Ok(None) };
            }
        }
    }

    fn goal(&mut self, conditions: &[&Claim]) -> Option<Claim> {
        let rng = &mut self.walker.rng;
        let condition = rng.choice(conditions).filter(|_| rng.bool())?;
        Some((*condition).clone().being(rng.bool()))
    }

    /// Two markings may have one digest, so a verdict counts only after a replay.
    fn confirmed(
        &mut self,
        ask: &Ask,
        cycle: Option<usize>,
    ) -> Result<Option<(bool, Trail)>, Fault> {
        let mut trail = self.walker.trail.clone();
        trail.cycle = cycle;
        let verdict = course::shown(ask, &trail, false, &mut self.walker.runner)?;
        Ok(verdict.map(|verdict| (verdict, trail)))
    }
}
