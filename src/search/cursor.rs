//! Walks through the solutions of one group, depth first. The current one is in the machine.
//!
//! Each level down to the current one holds its candidates, given the values of those above it.

use index_vec::{IndexVec, index_vec};

use super::lattice::Lattice;
use super::level::Spare;
use super::{Depth, Group};
use crate::compiled::{Machine, RangeSet};

const NOWHERE: u64 = u64::MAX;

pub(super) struct Cursor<'p> {
    pub group: &'p Group,
    frames: IndexVec<Depth, Frame>,
    spare: Spare,
    /// The number of the current solution.
    position: u64,
}

#[derive(Clone)]
struct Frame {
    ranges: RangeSet,
    lattice: Lattice,
    /// The index of the range that holds the current value, and where that range ends.
    range: usize,
    end: u64,
}

/// A solution that was met while counting, from which a seek can go on.
pub(super) struct Landmark {
    position: u64,
    values: IndexVec<Depth, u64>,
}

impl<'p> Cursor<'p> {
    pub fn new(group: &'p Group) -> Self {
        let frame = Frame { ranges: RangeSet::default(), lattice: Lattice::ALL, range: 0, end: 0 };
        Self {
            group,
            frames: index_vec![frame; group.levels.len()],
            spare: Spare::new(),
            position: NOWHERE,
        }
    }

    /// Moves to the first solution, if there is one.
    pub fn rewind(&mut self, machine: &mut Machine) -> bool {
        self.position = 0;
        self.settle(Depth::new(0), true, machine)
    }

    /// How many solutions, from this one on, differ only by counting up the moving variable.
    #[inline]
    pub fn run(&self, machine: &Machine) -> u64 {
        match (self.group.levels.last(), self.frames.last()) {
            (Some(level), Some(frame)) if self.group.visible == self.frames.len() => {
                frame.lattice.count(machine.values[level.variable]..frame.end)
            }
            _ => 1,
        }
    }

    /// By how much it counts up.
    pub fn stride(&self) -> u64 {
        self.frames.last().map_or(0, |frame| frame.lattice.stride)
    }

    /// Moves on by `steps`, which is at most [`Self::run`]. Returns `false` past the last solution.
    pub fn advance(&mut self, steps: u64, machine: &mut Machine) -> bool {
        let Some(depth) = self.group.last_visible() else { return false };
        self.position = self.position.saturating_add(steps);
        machine.values[self.group.levels[depth].variable] +=
            (steps - 1) * self.frames[depth].lattice.stride;
        self.settle(depth, false, machine)
    }

    pub fn seek(&mut self, position: u64, machine: &mut Machine) {
        let landmarks = &self.group.landmarks;
        let nearest = landmarks[..landmarks.partition_point(|it| it.position <= position)].last();
        let is_past = self.position > position;
        match nearest {
            Some(landmark) if is_past || landmark.position > self.position => {
                self.jump(landmark, machine)
            }
            None if is_past => _ = self.rewind(machine),
            _ => {}
        }
        while self.position < position {
            self.advance(self.run(machine).min(position - self.position), machine);
        }
    }

    pub fn landmark(&self, machine: &Machine) -> Landmark {
        let values = self.group.levels.iter().map(|level| machine.values[level.variable]);
        Landmark { position: self.position, values: values.collect() }
    }

    /// A level keeps its candidates if all the values above it stay.
    fn jump(&mut self, landmark: &Landmark, machine: &mut Machine) {
        let mut is_current = self.position != NOWHERE;
        for (depth, level) in self.group.levels.iter_enumerated() {
            let (frame, value) = (&mut self.frames[depth], landmark.values[depth]);
            if !is_current {
                frame.lattice = level.candidates(&mut frame.ranges, machine, &mut self.spare);
            }
            is_current &= machine.values[level.variable] == value;
            machine.values[level.variable] = value;
            frame.enter(frame.ranges.locate(value));
        }
        self.position = landmark.position;
    }

    /// Takes the first or else the next value at `depth`, and backtracks until all levels have one.
    fn settle(&mut self, mut depth: Depth, mut is_fresh: bool, machine: &mut Machine) -> bool {
        while !machine.is_exhausted() {
            let (level, frame) = (&self.group.levels[depth], &mut self.frames[depth]);
            machine.work += 1;
            let value = if is_fresh {
                frame.lattice = level.candidates(&mut frame.ranges, machine, &mut self.spare);
                frame.enter(0)
            } else {
                let next = machine.values[level.variable] + frame.lattice.stride;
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
    /// The first candidate in the range with this index, or in a later one.
    #[inline]
    fn enter(&mut self, mut index: usize) -> Option<u64> {
        loop {
            let range = self.ranges.range(index)?;
            let first = self.lattice.first_from(range.start);
            if first < range.end {
                (self.range, self.end) = (index, range.end);
                return Some(first);
            }
            index += 1;
        }
    }
}
