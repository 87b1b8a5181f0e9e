//! A breadth-first search that can be stopped at any point, and taken up again.

use super::graph::{Graph, Index, OutOfMemory};
use super::successors::{Successors, encoded};
use crate::check::motion::{Runner, Trail};
use crate::compiled::Fault;

pub(super) struct Search {
    pub graph: Graph,
    pub successors: Successors,
    /// The markings before this one have all their successors in the graph.
    pub expanded: usize,
    /// The bindings that have been followed, in all and from the next marking.
    pub firings: u64,
    followed: u64,
    /// Where those of the next marking led. `None` if edges are not kept.
    targets: Option<Vec<Index>>,
}

/// Why a search cannot go on.
#[derive(Clone, Copy)]
pub(super) enum Stop {
    Memory,
    Fault(Fault),
}

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl std::fmt::Display for Stop {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Memory => f.write_str("memory ran out"),
            Self::Fault(Fault::TooManyValues) => {
                f.write_str("a marking enables too many bindings to list")
            }
            Self::Fault(fault) => fault.fmt(f),
        }
    }
}

impl Search {
    pub fn new(most_bytes: u64, keeps_edges: bool) -> Self {
        Self {
            graph: Graph::new(most_bytes),
            successors: Successors::default(),
            expanded: 0,
            firings: 0,
            followed: 0,
            targets: keeps_edges.then(Vec::new),
        }
    }

    pub fn keeps_edges(&self) -> bool {
        self.targets.is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.expanded > 0 && self.expanded == self.graph.len()
    }

    pub fn load(&mut self, index: usize, runner: &mut Runner<'_>) {
        self.successors.load(self.graph.marking(index), runner);
    }

    /// Goes on for about this much work.
    pub fn expand(&mut self, work: u64, runner: &mut Runner<'_>) -> Result<(), Stop> {
        if self.graph.len() == 0 {
            runner.restart();
            self.graph.add(&encoded(runner), 0)?;
        }
        let mut end = runner.machine.work + work;
        while !self.is_complete() && runner.machine.work < end {
            let before = runner.machine.work;
            self.load(self.expanded, runner);
            let count = self.successors.find(runner)?;
            // Finding the bindings again must not be all that a call has time for.
            end = end.max(
                runner.machine.work
                    + (runner.machine.work - before) * u64::from(self.followed > 0) * 4,
            );
            while self.followed < count {
                let (_, marking) = self.successors.follow(self.followed, runner)?;
                let target = self.graph.add(marking, self.expanded)?;
                self.targets.iter_mut().for_each(|targets| targets.push(target));
                self.followed += 1;
                self.firings += 1;
                if runner.machine.work > end && self.followed < count {
                    self.drop_repeated_targets();
                    return Ok(());
                }
            }
            self.drop_repeated_targets();
            if let Some(targets) = &mut self.targets {
                self.graph.add_edges(targets)?;
                targets.clear();
            }
            (self.expanded, self.followed) = (self.expanded + 1, 0);
        }
        Ok(())
    }

    fn drop_repeated_targets(&mut self) {
        if let Some(targets) = &mut self.targets {
            targets.sort();
            targets.dedup();
        }
    }

    /// A shortest way to this marking.
    pub fn trail_to(&mut self, index: usize, runner: &mut Runner<'_>) -> Result<Trail, Fault> {
        let mut trail = Trail::default();
        for pair in self.graph.ancestry(index).windows(2) {
            self.load(pair[0], runner);
            for number in 0..self.successors.find(runner)? {
                let (index, marking) = self.successors.follow(number, runner)?;
                if marking == self.graph.marking(pair[1]) {
                    trail.push(runner.system.moves[index].transition, runner.values(index));
                    break;
                }
            }
        }
        Ok(trail)
    }
}
