//! The P/T transitions of one coloured transition, as a stream of runs.

use super::Prepared;
use super::inscription::RunArc;
use crate::compiled::{Machine, PerVar};
use crate::hlnet::{ArcKind, ByKind};
use crate::search::Bindings;

/// A position among the P/T transitions of one coloured transition.
pub(crate) struct Runs<'p> {
    prepared: &'p Prepared,
    bindings: Bindings<'p>,
    machine: Machine,
    /// With a length of zero, it must be worked out again.
    run: Run,
}

/// Consecutive P/T transitions whose arcs are the same but for a steady step in their colours.
#[derive(Default)]
pub(crate) struct Run {
    pub len: u64,
    /// Those of the first.
    pub arcs: ByKind<Vec<RunArc>>,
}

impl<'p> Runs<'p> {
    pub fn new(prepared: &'p Prepared) -> Self {
        let (bindings, machine) = match prepared {
            Prepared::Single(_) => (Bindings::default(), Machine::new(0)),
            Prepared::Searched(searched) => {
                (searched.planned.plan.bindings(), searched.planned.machine())
            }
        };
        Self { prepared, bindings, machine, run: Run::default() }
    }

    /// Moves to the transition with this index, which must exist.
    pub fn seek(&mut self, index: u64) {
        self.bindings.seek(index, &mut self.machine);
        self.run.len = 0;
    }

    /// The binding that the last seek led to.
    pub fn values(&self) -> &PerVar<u64> {
        &self.machine.values
    }

    pub fn current(&mut self) -> &Run {
        self.current_with_binding().0
    }

    /// The machine has the values of the run's first binding, and their strides.
    pub fn current_with_binding(&mut self) -> (&Run, &Machine) {
        if self.run.len == 0 {
            self.start_run();
        }
        (&self.run, &self.machine)
    }

    fn start_run(&mut self) {
        let mut len = self.bindings.run(&mut self.machine);
        self.prepared.single_arcs(&mut self.run.arcs);
        if let Prepared::Searched(searched) = self.prepared {
            for inscription in &searched.planned.inscriptions {
                let outcome = inscription.arcs(
                    &mut self.machine,
                    &mut len,
                    &mut self.run.arcs[inscription.kind],
                );
                outcome.expect("every binding was checked when the transition was planned");
            }
        }
        self.run.len = len;
    }

    /// Moves on by at most the length of the current run.
    pub fn advance(&mut self, steps: u64) {
        self.bindings.advance(steps, &mut self.machine);
        self.run.len -= steps;
        if self.run.len == 0 {
            return;
        }
        for kind in ArcKind::ALL {
            for arc in &mut self.run.arcs[kind] {
                arc.colour += steps * arc.step;
            }
        }
    }
}
