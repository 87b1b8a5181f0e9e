//! A marking, with what is known about the transitions that it enables.
//!
//! That knowledge is dropped only where a step touches it. After a fault the marking may be half
//! changed, and the runner must start over.

use std::ops::Range;

use super::state::Delta;
use super::{State, System};
use crate::budget::Cancel;
use crate::compiled::{Fault, Machine, PerVar, Var};
use crate::firing::{Change, Scope, Watch};
use crate::hlnet::{ArcKind, TransitionId};

pub(in crate::check) struct Runner<'s> {
    pub system: &'s System,
    pub state: State,
    /// It holds the binding that was found last, and counts all work.
    pub machine: Machine,
    pub scope: Scope,
    /// The moves that were known to be disabled until the last step.
    pub woken: Vec<usize>,
    /// The value of each binder around the claim at hand.
    pub bound: Vec<u64>,
    /// For each of those, a later value before which no atom that was looked at changes.
    pub(super) horizons: Vec<u64>,
    known: Vec<Knowledge>,
    last_enabled: usize,
    deltas: Vec<Delta>,
}

#[derive(Default)]
struct Knowledge {
    is_enabled: Option<bool>,
    watch: Watch,
    /// The binding that was enabled last, which is the best place to look again.
    values: Vec<u64>,
}

impl<'s> Runner<'s> {
    pub fn new(system: &'s System) -> Self {
        let variables = system.moves.iter().map(|it| it.sizes.len()).max().unwrap_or(0);
        Self {
            system,
            state: system.initial.clone(),
            machine: Machine::new(variables),
            scope: Scope::default(),
            woken: Vec::new(),
            bound: Vec::new(),
            horizons: Vec::new(),
            known: system.moves.iter().map(|_| Knowledge::default()).collect(),
            last_enabled: 0,
            deltas: Vec::new(),
        }
    }

    /// From now on, work fails once `cancel` is used.
    pub fn heed(&mut self, cancel: &Cancel) {
        self.machine.cancel = Some(cancel.clone());
    }

    pub fn restart(&mut self) {
        self.state.reset_to(&self.system.initial);
        self.forget();
    }

    /// The state has been changed from outside.
    pub fn forget(&mut self) {
        self.machine.work += self.known.len() as u64 / 2 + 1;
        self.bound.clear();
        self.horizons.clear();
        for knowledge in &mut self.known {
            knowledge.is_enabled = None;
            knowledge.watch.forget();
        }
    }

    /// The binding of this move that the machine holds.
    pub fn values(&self, index: usize) -> &[u64] {
        &self.machine.values.raw[..self.system.moves[index].sizes.len()]
    }

    /// Looks for an enabled binding from the scope's starts on, whatever the priorities.
    pub fn find(&mut self, index: usize) -> Result<bool, Fault> {
        let (one, known) = (&self.system.moves[index], &mut self.known[index]);
        self.machine.work += 2;
        let is_enabled = if one.is_short_of_tokens(&self.state) {
            known.watch.forget();
            false
        } else {
            known.watch.is_enabled(
                &one.enabling,
                &mut self.scope,
                &self.state,
                &mut self.machine,
            )?
        };
        known.is_enabled = Some(is_enabled);
        if is_enabled {
            known.values.clear();
            known.values.extend(&self.machine.values.raw[..one.sizes.len()]);
            self.last_enabled = index;
        }
        Ok(is_enabled)
    }

    /// Whatever the priorities.
    pub fn is_enabled(&mut self, index: usize) -> Result<bool, Fault> {
        let known = &self.known[index];
        if let Some(is_enabled) = known.is_enabled {
            return Ok(is_enabled);
        }
        self.scope.starts.raw.clone_from(&known.values);
        self.find(index)
    }

    pub fn is_dead(&mut self) -> Result<bool, Fault> {
        let (from, count) = (self.last_enabled, self.known.len());
        Ok(!self.any_enabled(from..count)? && !self.any_enabled(0..from)?)
    }

    fn any_enabled(&mut self, moves: Range<usize>) -> Result<bool, Fault> {
        for index in moves {
            self.machine.work += 1;
            if self.is_enabled(index)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a binding with these values may fire. The machine then holds it.
    pub fn may_fire(
        &mut self,
        index: usize,
        fixed: impl Iterator<Item = (Var, u64)>,
    ) -> Result<bool, Fault> {
        let one = &self.system.moves[index];
        if self.known[index].is_enabled == Some(false) || self.is_outranked(index)? {
            return Ok(false);
        }
        self.scope.windows.extend(fixed.map(|(variable, value)| (variable, value..value + 1)));
        let outcome = one.enabling.meet_all(&mut self.scope, &self.state, &mut self.machine);
        self.scope.windows.clear();
        outcome
    }

    pub fn is_outranked(&mut self, index: usize) -> Result<bool, Fault> {
        self.any_enabled(self.system.moves[index].level.end..self.known.len())
    }

    /// Fires this binding if it may fire, and says whether it did.
    pub fn try_fire(&mut self, transition: TransitionId, values: &[u64]) -> Result<bool, Fault> {
        let Some(index) = self.system.move_of[transition.0] else { return Ok(false) };
        let fixed = PerVar::from(values.to_vec()).into_iter_enumerated();
        if !self.may_fire(index, fixed)? {
            return Ok(false);
        }
        self.fire(index).map(|()| true)
    }

    /// Fires the binding that the machine holds, which must be enabled.
    pub fn fire(&mut self, index: usize) -> Result<(), Fault> {
        self.shift(index)?;
        self.woken.clear();
        for Delta { place, colours, by } in &self.deltas {
            let helped = if *by > 0 { ArcKind::Input } else { ArcKind::Inhibitor };
            let change = Change { kind: helped, place: *place, colours: colours.clone() };
            self.machine.work += self.system.readers[place.0].len() as u64;
            for &(reader, kind) in &self.system.readers[place.0] {
                let (enabling, known) =
                    (&self.system.moves[reader].enabling, &mut self.known[reader]);
                if kind != helped {
                    known.is_enabled.take_if(|is_enabled| *is_enabled);
                } else if known.watch.note(enabling, &change) && known.is_enabled == Some(false) {
                    known.is_enabled = None;
                    self.woken.push(reader);
                }
            }
        }
        Ok(())
    }

    /// Like [`Self::fire`], but moves only the tokens. [`Self::shift_back`] must follow.
    pub fn shift(&mut self, index: usize) -> Result<(), Fault> {
        self.system.moves[index].deltas(&mut self.machine, &mut self.deltas)?;
        for delta in &self.deltas {
            self.machine.work += self.state.change(delta)?;
        }
        Ok(())
    }

    pub fn shift_back(&mut self) -> Result<(), Fault> {
        for delta in self.deltas.iter_mut().rev() {
            delta.by = -delta.by;
            self.machine.work += self.state.change(delta)?;
        }
        Ok(())
    }
}
