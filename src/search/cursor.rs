//! Walks through the solutions of one group, depth first. The current one is in the machine.
//!
//! Each level down to the current one holds its candidates, given the values of those above it.

use index_vec::{IndexVec, index_vec};

use super::level::Spare;
use super::{Depth, Group};
use crate::compiled::{Machine, RangeSet};

pub(super) struct Cursor<'p> {
    pub group: &'p Group,
    frames: IndexVec<Depth, Frame>,
    spare: Spare,
    /// The number of the current solution.
    position: u64,
}

#[derive(Clone, Default)]
struct Frame {
    candidates: RangeSet,
    /// The index of the range that holds the current value, and where that range ends.
    range: usize,
    end: u64,
}

impl<'p> Cursor<'p> {
    pub fn new(group: &'p Group) -> Self {
        let frames = index_vec![Frame::default(); group.levels.len()];
        Self { group, frames, spare: Spare::new(), position: u64::MAX }
    }

    /// Moves to the first solution, if there is one.
    pub fn rewind(&mut self, machine: &mut Machine) -> bool {
        self.position = 0;
        self.settle(Depth::new(0), true, machine)
    }

    /// How many solutions, from this one on, differ only by counting up the moving variable.
    pub fn run(&self, machine: &Machine) -> u64 {
        match (self.group.levels.last(), self.frames.last()) {
            (Some(level), Some(frame)) if self.group.visible == self.frames.len() => {
                frame.end - machine.values[level.variable]
            }
            _ => 1,
        }
    }

    /// Moves on by `steps`, which is at most [`Self::run`]. Returns `false` past the last solution.
    pub fn advance(&mut self, steps: u64, machine: &mut Machine) -> bool {
        let Some(depth) = self.group.last_visible() else { return false };
        self.position = self.position.saturating_add(steps);
        machine.values[self.group.levels[depth].variable] += steps - 1;
        self.settle(depth, false, machine)
    }

    pub fn seek(&mut self, position: u64, machine: &mut Machine) {
        if position < self.position {
            self.rewind(machine);
        }
        while self.position < position {
            self.advance(self.run(machine).min(position - self.position), machine);
        }
    }

    /// Takes the first or else the next value at `depth`, and backtracks until all levels have one.
    fn settle(&mut self, mut depth: Depth, mut is_fresh: bool, machine: &mut Machine) -> bool {
        while !machine.is_exhausted() {
            let (level, frame) = (&self.group.levels[depth], &mut self.frames[depth]);
            machine.work += 1;
            let value = if is_fresh {
                level.candidates(&mut frame.candidates, machine, &mut self.spare);
                frame.enter(0)
            } else {
                let next = machine.values[level.variable] + 1;
                if next < frame.end { Some(next) } else { frame.enter(frame.range + 1) }
            };
            is_fresh = value.is_some();
            match value {
                Some(value) => {
                    machine.values[level.variable] = value;
                    depth += 1;
                    if depth == self.frames.len() {
                        return true;
                    }
                }
                None if depth == 0 => break,
                None => depth -= 1,
            }
        }
        false
    }
}

impl Frame {
    fn enter(&mut self, index: usize) -> Option<u64> {
        let range = self.candidates.range(index)?;
        (self.range, self.end) = (index, range.end);
        Some(range.start)
    }
}
