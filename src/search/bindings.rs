//! The product of several groups' solutions, like the wheels of an odometer.

use super::Group;
use super::cursor::Cursor;
use crate::compiled::{Fault, Machine, Var};

/// A position among bindings. The binding itself is in the machine, which must be the same in
/// every call.
pub(crate) struct Bindings<'p> {
    cursors: Vec<Cursor<'p>>,
}

impl<'p> Bindings<'p> {
    pub(super) fn new(groups: impl IntoIterator<Item = &'p Group>) -> Self {
        Self { cursors: groups.into_iter().map(Cursor::new).collect() }
    }

    /// Moves to the binding with this number, which must exist.
    pub fn seek(&mut self, mut number: u64, machine: &mut Machine) {
        for cursor in self.cursors.iter_mut().rev() {
            cursor.seek(number % cursor.group.count, machine);
            number /= cursor.group.count;
        }
    }

    /// The variable that counts up during a run.
    pub fn moving(&self) -> Option<Var> {
        self.cursors.last()?.group.moving()
    }

    /// How many bindings, from this one on, differ only by counting up the moving variable.
    pub fn run(&self, machine: &Machine) -> u64 {
        self.cursors.last().map_or(1, |cursor| cursor.run(machine))
    }

    /// Moves on by `steps`, which is at most [`Self::run`]. After the last binding comes the first,
    /// and `false` is returned.
    pub fn advance(&mut self, mut steps: u64, machine: &mut Machine) -> bool {
        for cursor in self.cursors.iter_mut().rev() {
            if cursor.advance(steps, machine) {
                return true;
            }
            cursor.rewind(machine);
            steps = 1;
        }
        false
    }

    /// The number of runs that [`Self::find_in_runs`] meets at least.
    pub fn fewest_runs(&self) -> u64 {
        let mut groups = self.cursors.iter().rev().map(|cursor| cursor.group);
        let innermost = groups.next().map_or(1, |group| group.runs);
        groups.fold(innermost, |runs, group| runs.saturating_mul(group.count))
    }

    /// The number of bindings.
    pub fn count(&self) -> u64 {
        self.cursors.iter().fold(1, |count, cursor| cursor.group.count.saturating_mul(count))
    }

    /// Calls `visit` at the start of each run, with its length, until it finds something. If it
    /// deals with fewer bindings, it lowers the length, and is called again for the rest.
    pub fn find_in_runs<T>(
        mut self,
        machine: &mut Machine,
        mut visit: impl FnMut(&mut Machine, &mut u64) -> Result<Option<T>, Fault>,
    ) -> Result<Option<T>, Fault> {
        self.seek(0, machine);
        while !machine.is_exhausted() {
            let mut run = self.run(machine);
            if let Some(found) = visit(machine, &mut run)? {
                return Ok(Some(found));
            }
            if !self.advance(run, machine) && !machine.is_exhausted() {
                return Ok(None);
            }
        }
        Err(Fault::TooManySteps)
    }
}
