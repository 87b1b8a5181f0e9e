//! The product of several groups' solutions, like the wheels of an odometer.

use super::Group;
use super::cursor::Cursor;
use crate::compiled::{Fault, Machine};

/// A position among bindings. The binding itself is in the machine, which must be the same in
/// every call. By default there is one, of no variable.
#[derive(Default)]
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
            cursor.group.derive(1, machine);
        }
    }

    /// How many bindings, from this one on, differ only by steady strides, which the machine gets.
    #[inline]
    pub fn run(&self, machine: &mut Machine) -> u64 {
        let Some(cursor) = self.cursors.last() else { return 1 };
        let run = cursor.run(machine);
        if let Some(moving) = cursor.group.moving() {
            machine.strides[moving] = if run > 1 { cursor.stride() } else { 0 };
        }
        cursor.group.derive(run, machine)
    }

    /// Moves on by `steps`, which is at most [`Self::run`]. After the last binding comes the first,
    /// and `false` is returned. The new binding is whole once [`Self::run`] has been called.
    pub fn advance(&mut self, mut steps: u64, machine: &mut Machine) -> bool {
        for (outward, cursor) in self.cursors.iter_mut().rev().enumerate() {
            let has_next = cursor.advance(steps, machine);
            if !has_next {
                cursor.rewind(machine);
            }
            // The innermost group derives its variables when its run starts.
            if outward > 0 && !machine.is_exhausted() {
                cursor.group.derive(1, machine);
            }
            if has_next {
                return true;
            }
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
        // A rewind that runs out of steps would leave no binding to derive from.
        let limit = std::mem::replace(&mut machine.work_limit, u64::MAX);
        let cancel = machine.cancel.take();
        self.seek(0, machine);
        (machine.work_limit, machine.cancel) = (limit, cancel);
        while !machine.is_exhausted() {
            let mut run = self.run(machine);
            if let Some(found) = visit(machine, &mut run)? {
                return Ok(Some(found));
            }
            if !self.advance(run, machine) && !machine.is_exhausted() {
                return Ok(None);
            }
        }
        Err(machine.limit_met)
    }
}
