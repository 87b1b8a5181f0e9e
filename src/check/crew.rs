//! The built-in means, which work in rounds on two threads.
//!
//! A round gives each the same number of steps and the same brief, and their findings are taken in a
//! fixed order. So the answers do not depend on which thread is faster.

use std::time::Instant;

use super::brief::{Brief, Finding};
use super::explore::Explorer;
use super::motion::System;
use super::prove::Prover;
use super::walk::{Hunt, Lassos};
use super::{CheckOptions, Using, memory};
use crate::budget::Cancel;
use crate::compiled::Program;
use crate::formula::claim::Ask;
use crate::hlnet::Net;

/// The explorer starts alone, since on a small net it settles everything, with the shortest witnesses.
const HEAD_START: u64 = 1 << 21;
/// Rounds double between these.
const SHORTEST_ROUND: u64 = 1 << 18;
const LONGEST_ROUND: u64 = 1 << 23;

pub(super) struct Crew<'n> {
    options: &'n CheckOptions,
    pub explorer: Explorer<'n>,
    pub hunt: Hunt<'n>,
    lassos: Lassos<'n>,
    prover: Prover<'n>,
    /// Whether walks also try LTL.
    pub tries_ltl: bool,
    /// What each means has been given so far.
    steps: u64,
    has_two_threads: bool,
}

impl<'n> Crew<'n> {
    pub fn new(
        net: &'n Net,
        program: &'n Program,
        system: &'n System,
        options: &'n CheckOptions,
    ) -> Self {
        let before_reducing = match options.using {
            Using::Quotient => 0,
            Using::Explorer => u64::MAX,
            _ => HEAD_START,
        };
        Self {
            options,
            explorer: Explorer::new(
                net,
                program,
                system,
                memory::allowance(options.memory),
                before_reducing,
            ),
            hunt: Hunt::new(system, options.seed),
            lassos: Lassos::new(system, !options.seed),
            prover: Prover::new(net, program),
            tries_ltl: options.using == Using::Walks,
            steps: 0,
            has_two_threads: options.has_two_threads(),
        }
    }

    fn explores(&self) -> bool {
        self.options.uses(Using::Explorer) || self.options.uses(Using::Quotient)
    }

    fn for_lassos<'b>(&self, brief: &'b Brief) -> Vec<&'b Ask> {
        brief.temporal.iter().filter(|ask| self.tries_ltl || matches!(ask, Ask::Ctl(_))).collect()
    }

    /// Whether another round may find something.
    pub fn can_help(&self, brief: &Brief) -> bool {
        let has_goal = !brief.sought.is_empty() || !brief.records.is_empty();
        let has_branching = brief.temporal.iter().any(|ask| matches!(ask, Ask::Ctl(_)));
        let can_walk =
            self.options.uses(Using::Walks) && (has_goal || !self.for_lassos(brief).is_empty());
        let can_explore =
            self.explores() && self.explorer.obstacle().is_none() && (has_goal || has_branching);
        let can_prove = || self.options.uses(Using::Proofs) && !self.prover.is_spent(brief);
        self.options.steps.is_none_or(|most| self.steps < most)
            && (can_walk || can_explore || can_prove())
    }

    pub fn round(&mut self, brief: &Brief, deadline: Instant, cancel: &Cancel) -> Vec<Finding> {
        let (mut findings, mut walked) = (Vec::new(), Vec::new());
        if self.steps == 0 && self.options.using == Using::Everything {
            self.steps = 1;
            self.explorer.go_on(brief, HEAD_START, cancel, &mut findings);
            return findings;
        }
        let left = self.options.steps.map_or(u64::MAX, |most| most.saturating_sub(self.steps));
        let work = self.steps.clamp(SHORTEST_ROUND, LONGEST_ROUND).min(left);
        self.steps += work;
        let (options, explores, for_lassos) =
            (self.options, self.explores(), self.for_lassos(brief));
        let mut walk = || {
            if options.uses(Using::Walks) {
                self.hunt.go_on(brief, work, cancel, &mut walked);
                self.lassos.go_on(for_lassos.clone(), work, cancel, &mut walked);
            }
        };
        let mut reason = || {
            if options.uses(Using::Proofs) {
                self.prover.go_on(brief, work, deadline, cancel, &mut findings);
            }
            if explores {
                let share =
                    if options.using == Using::Everything { self.explorer.promise() } else { 8 };
                self.explorer.go_on(brief, work / 8 * share, cancel, &mut findings);
            }
        };
        if self.has_two_threads {
            std::thread::scope(|scope| {
                scope.spawn(walk);
                reason();
            });
        } else {
            walk();
            reason();
        }
        findings.extend(walked);
        findings
    }
}
