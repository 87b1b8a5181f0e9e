//! The token game: a marking, the firing rule, and what is known about the transitions that it enables.
//!
//! That knowledge is dropped only where a step touches it. After a fault the marking may be half
//! changed, and the game must start over.

use std::ops::Range;
use std::sync::Arc;

use super::enabling::Change;
use super::leapfrog::Scope;
use super::marking::{Delta, Marking, Piece};
use super::ruleset::{Ruleset, Search};
use super::tokens::Tokens;
use super::watch::Watch;
use crate::budget::Cancel;
use crate::compiled::{Fault, Flow, Machine, Var};
use crate::hlnet::{ArcKind, PlaceId, TransitionId};

pub(crate) struct TokenGame {
    pub rules: Arc<Ruleset>,
    pub marking: Marking,
    /// The same for equal markings that were reached by firing, and seldom for others.
    pub digest: u64,
    /// It holds the binding that was found last, and counts all work.
    pub machine: Machine,
    pub scope: Scope,
    /// The transitions that were known to be disabled until the last step.
    pub woken: Vec<usize>,
    /// For each transition, whether it is enabled, priorities aside.
    is_enabled: Vec<Option<bool>>,
    hints: Vec<Option<Box<Hint>>>,
    last_enabled: usize,
    deltas: Vec<Delta>,
    spare: Vec<Piece>,
}

#[derive(Default)]
struct Hint {
    watch: Watch,
    /// The binding that was enabled last, which is the best place to look again.
    values: Vec<u64>,
}

/// Why a binding may not fire.
pub(crate) enum Obstacle {
    /// Its guard is false, or a place lacks tokens.
    Missing,
    Inhibitor(Tokens),
    /// This transition is enabled, and has a higher priority.
    Priority(usize),
}

impl TokenGame {
    pub fn new(rules: &Arc<Ruleset>) -> Self {
        let variables = rules.program.rules.iter().map(|it| it.variables.len()).max().unwrap_or(0);
        Self {
            rules: Arc::clone(rules),
            marking: rules.initial.clone(),
            digest: 0,
            machine: Machine::new(variables),
            scope: Scope::default(),
            woken: Vec::new(),
            is_enabled: vec![None; rules.transitions.len()],
            hints: rules.transitions.iter().map(|it| (!it.is_plain()).then(Box::default)).collect(),
            last_enabled: 0,
            deltas: Vec::new(),
            spare: Vec::new(),
        }
    }

    /// From now on, work fails once `cancel` is used.
    pub fn heed(&mut self, cancel: &Cancel) {
        self.machine.cancel = Some(cancel.clone());
    }

    pub fn restart(&mut self) {
        self.marking.reset_to(&self.rules.initial);
        self.machine.work += self.rules.program.places.len() as u64;
        self.digest = 0;
        self.forget();
    }

    /// The marking has been changed from outside.
    pub fn forget(&mut self) {
        self.machine.work += self.hints.len() as u64 / 2 + 1;
        self.is_enabled.fill(None);
        self.hints.iter_mut().flatten().for_each(|hint| hint.watch.forget());
    }

    /// The binding of this transition that the machine holds.
    pub fn values(&self, index: usize) -> &[u64] {
        &self.machine.values.raw[..self.rules.rule(index).variables.len()]
    }

    /// The firing rule, for one binding. The machine then holds it, unless a priority is in the way.
    pub fn obstacle(&mut self, index: usize, values: &[u64]) -> Result<Option<Obstacle>, Fault> {
        let rival = self.rival(index)?;
        let (rule, machine) = (self.rules.rule(index), &mut self.machine);
        machine.pay(10)?;
        if rule.is_dead() || self.rules.transitions[index].is_short_of_tokens(&self.marking) {
            return Ok(Some(Obstacle::Missing));
        }
        machine.values.raw[..values.len()].copy_from_slice(values);
        if machine.admits(rule) != Ok(true) {
            return machine.pay(0).map(|()| Some(Obstacle::Missing));
        }
        for Flow { kind, place, bag } in rule.flows.iter().filter(|it| it.kind != ArcKind::Output) {
            let obstacle = machine.with(bag, |machine, tokens| {
                Ok(tokens.stretches().find_map(|it| {
                    let (colours, work) = (it.start..it.end, &mut machine.work);
                    if *kind == ArcKind::Input {
                        let is_there = self.marking.has_all(*place, colours, it.weight, work);
                        return (!is_there).then_some(Obstacle::Missing);
                    }
                    let first = self.marking.first_with(*place, colours, it.weight, work)?;
                    self.marking.counts(*place, first..it.end).next().map(Obstacle::Inhibitor)
                }))
            })?;
            if obstacle.is_some() {
                return Ok(obstacle);
            }
        }
        Ok(rival.map(Obstacle::Priority))
    }

    /// The rule of priorities: a transition may fire only if this is `None`.
    pub fn rival(&mut self, index: usize) -> Result<Option<usize>, Fault> {
        self.last_enabled_among(self.rules.transitions[index].level.end..self.hints.len())
    }

    /// Fires this binding if it may fire, and says whether it did.
    pub fn try_fire(&mut self, transition: TransitionId, values: &[u64]) -> Result<bool, Fault> {
        let index = self.rules.index_of[transition.0];
        if self.obstacle(index, values)?.is_some() {
            return Ok(false);
        }
        self.fire(index).map(|()| true)
    }

    /// Looks for an enabled binding from the scope's starts on, whatever the priorities.
    pub fn find(&mut self, index: usize) -> Result<bool, Fault> {
        self.machine.work += 2;
        let (transition, hint) = (&self.rules.transitions[index], &mut self.hints[index]);
        let is_enabled = if transition.is_short_of_tokens(&self.marking) {
            hint.iter_mut().for_each(|hint| hint.watch.forget());
            false
        } else if let (Search::Join(enabling), Some(hint)) = (self.rules.search(index), hint) {
            let Self { scope, marking, machine, .. } = self;
            let is_enabled = hint.watch.is_enabled(enabling, scope, marking, machine)?;
            if is_enabled {
                let width = self.rules.rule(index).variables.len();
                machine.values.raw[..width].clone_into(&mut hint.values);
            }
            is_enabled
        } else {
            transition.is_plain()
        };
        self.is_enabled[index] = Some(is_enabled);
        if is_enabled {
            self.last_enabled = index;
        }
        Ok(is_enabled)
    }

    /// Whatever the priorities.
    pub fn is_enabled(&mut self, index: usize) -> Result<bool, Fault> {
        if let Some(is_enabled) = self.is_enabled[index] {
            return Ok(is_enabled);
        }
        if let Some(hint) = &self.hints[index] {
            self.scope.starts.raw.clone_from(&hint.values);
        }
        self.find(index)
    }

    pub fn is_dead(&mut self) -> Result<bool, Fault> {
        let (from, count) = ((self.last_enabled + 1).min(self.hints.len()), self.hints.len());
        Ok(self.last_enabled_among(0..from)?.is_none()
            && self.last_enabled_among(from..count)?.is_none())
    }

    fn last_enabled_among(&mut self, indices: Range<usize>) -> Result<Option<usize>, Fault> {
        for index in indices.rev() {
            self.machine.work += 1;
            if self.is_enabled(index)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Whether a binding with these values may fire. The machine then holds it.
    pub fn may_fire(
        &mut self,
        index: usize,
        fixed: impl Iterator<Item = (Var, u64)>,
    ) -> Result<bool, Fault> {
        if !self.is_enabled(index)? || self.rival(index)?.is_some() {
            return Ok(false);
        }
        let Search::Join(enabling) = self.rules.search(index) else { return Ok(true) };
        self.scope.windows.extend(fixed.map(|(variable, value)| (variable, value..value + 1)));
        let outcome = enabling.meet_all(&mut self.scope, &self.marking, &mut self.machine);
        self.scope.windows.clear();
        outcome
    }

    /// Fires the binding that the machine holds, which must be enabled.
    pub fn fire(&mut self, index: usize) -> Result<(), Fault> {
        self.shift(index)?;
        self.note_deltas();
        Ok(())
    }

    /// Takes back the last call of [`Self::fire`].
    pub fn undo(&mut self) -> Result<(), Fault> {
        self.shift_back()?;
        self.note_deltas();
        Ok(())
    }

    fn note_deltas(&mut self) {
        self.woken.clear();
        for Delta { place, colours, by } in &self.deltas {
            let span =
                scattered(*place, colours.end).wrapping_sub(scattered(*place, colours.start));
            self.digest = self.digest.wrapping_add(span.wrapping_mul(*by as u64));
            let helped = if *by > 0 { ArcKind::Input } else { ArcKind::Inhibitor };
            let change = Change { kind: helped, place: *place, colours: colours.clone() };
            self.machine.work += self.rules.readers[place.0].len() as u64;
            for &(reader, kind) in &self.rules.readers[place.0] {
                let is_enabled = &mut self.is_enabled[reader];
                if kind != helped {
                    is_enabled.take_if(|is_enabled| *is_enabled);
                    continue;
                }
                let watch = self.hints[reader].as_mut().map(|hint| &mut hint.watch);
                let may_help = match watch.filter(|watch| watch.is_set()) {
                    Some(watch) => match self.rules.search(reader) {
                        Search::Join(enabling) => watch.note(enabling, &change),
                        Search::Always | Search::Never => true,
                    },
                    None => true,
                };
                if may_help && is_enabled.take_if(|is_enabled| !*is_enabled).is_some() {
                    self.woken.push(reader);
                }
            }
        }
    }

    /// Like [`Self::fire`], but moves only the tokens. [`Self::shift_back`] must follow.
    pub fn shift(&mut self, index: usize) -> Result<(), Fault> {
        self.rules.transitions[index].deltas(&mut self.machine, &mut self.deltas)?;
        for delta in &self.deltas {
            self.machine.work += self.marking.change(delta)?;
        }
        Ok(())
    }

    pub fn shift_back(&mut self) -> Result<(), Fault> {
        self.deltas.reverse();
        for delta in &mut self.deltas {
            delta.by = -delta.by;
            self.machine.work += self.marking.change(delta)?;
        }
        Ok(())
    }

    /// Appends the stored form of the marking that the machine's binding leads to. `source` is that of
    /// this marking, and `starts` says where each place starts in it.
    pub fn encode_successor(
        &mut self,
        index: usize,
        (source, starts): (&[u8], &[usize]),
        target: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        let (transition, mut copied) = (&self.rules.transitions[index], 0);
        transition.deltas(&mut self.machine, &mut self.deltas)?;
        for touch in &transition.touched {
            target.extend_from_slice(&source[copied..starts[touch.place.0]]);
            self.marking.stored(touch.place).clone_into(&mut self.spare);
            for delta in self.deltas.iter().filter(|delta| delta.place == touch.place) {
                self.machine.work += Piece::change(&mut self.spare, delta);
            }
            Piece::encode(&self.spare, target);
            copied = starts[touch.place.0 + 1];
        }
        target.extend_from_slice(&source[copied..]);
        Ok(())
    }
}

fn scattered(place: PlaceId, colour: u64) -> u64 {
    fastrand::Rng::with_seed(colour ^ (place.0 as u64).rotate_right(24)).u64(..)
}
