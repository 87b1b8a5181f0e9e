//! Fires bindings on the coloured net, as it was before any reduction.

use super::choose::Chooser;
use super::{Binding, Rules, StepError, Tokens};
use crate::budget::steps;
use crate::compiled::{Fault, Machine, PerVar};
use crate::firing::{Effect, Marking, Obstacle, TokenGame, tokens_text};
use crate::hlnet::{ArcKind, Net, TransitionId};
use crate::unfold::UnfoldError;

pub(crate) struct Player<'n> {
    rules: Rules<'n>,
    game: TokenGame,
    chooser: Chooser,
}

/// One firing. A place that only holds a total is left out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What fired.
    pub binding: Binding,
    /// What it took, place by place.
    pub taken: Vec<Tokens>,
    /// What it gave, place by place.
    pub given: Vec<Tokens>,
}

impl<'n> Player<'n> {
    pub fn new(rules: Rules<'n>) -> Self {
        let mut game = TokenGame::new(&rules.original);
        game.machine.work_limit = steps::SEARCH;
        Self { game, chooser: Chooser::default(), rules }
    }

    pub fn marking(&self) -> &Marking {
        &self.game.marking
    }

    pub fn digest(&self) -> u64 {
        self.game.digest
    }

    /// `values` satisfy the guard in the reduced net.
    pub fn fire(
        &mut self,
        transition: TransitionId,
        mut values: PerVar<u64>,
    ) -> Result<Step, StepError> {
        let net = self.rules.net;
        self.chooser.choose(transition, &mut values, &self.rules, &mut self.game.marking);
        self.rules.complete(transition, &mut values)?;

        let failed = |fault| UnfoldError::in_transition(net, transition, fault);
        let effect =
            Effect::of(self.rules.rule(transition), &mut Machine::at(&values)).map_err(failed)?;
        let (binding, index) =
            (self.rules.binding(transition, &values), self.game.rules.index_of[transition.0]);
        match self.game.obstacle(index, &values.raw).map_err(failed)? {
            Some(Obstacle::Missing) => return Err(self.missing(binding, &effect)),
            Some(Obstacle::Inhibitor(tokens)) => return Err(inhibited(net, binding, tokens)),
            Some(Obstacle::Priority(rival)) => {
                return Err(self.outranked(binding, rival).map_err(failed)?);
            }
            None => self.game.fire(index).map_err(failed)?,
        }
        // The limit is on one step, and not on a path.
        self.game.machine.work = 0;
        Ok(Step {
            binding,
            taken: effect.shown(ArcKind::Input, net),
            given: effect.shown(ArcKind::Output, net),
        })
    }

    pub fn restart(&mut self) {
        self.game.restart();
    }

    pub fn is_dead(&mut self) -> Result<bool, UnfoldError> {
        for (index, transition) in self.rules.original.transitions.iter().enumerate() {
            let failed = |fault| UnfoldError::in_transition(self.rules.net, transition.id, fault);
            if self.game.is_enabled(index).map_err(failed)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn outranked(&mut self, binding: Binding, rival: usize) -> Result<StepError, Fault> {
        self.game.scope.starts.clear();
        self.game.find(rival)?;
        let (net, values) = (self.rules.net, self.game.values(rival).to_vec().into());
        let rival = self.rules.binding(self.game.rules.transitions[rival].id, &values);
        let message = format!(
            "`{}` cannot fire: `{}` is enabled, and has a higher priority",
            binding.display(net),
            rival.display(net)
        );
        Ok(StepError::Outranked { binding, rival, message })
    }

    fn missing(&self, binding: Binding, effect: &Effect) -> StepError {
        let net = self.rules.net;
        let tokens: Vec<_> = effect
            .shown(ArcKind::Input, net)
            .iter()
            .filter_map(|needed| self.marking().lacks(needed))
            .collect();
        let lack = |same: &[Tokens]| {
            format!("`{}` lacks {}", net[same[0].place].id, tokens_text(net, same))
        };
        let mut lacks: Vec<_> = tokens.chunk_by(|a, b| a.place == b.place).map(lack).collect();
        let short = effect
            .arcs
            .inputs
            .iter()
            .chain(&effect.reads)
            .filter_map(|needed| self.marking().lacks(needed));
        let full = short.filter_map(|tokens| net.room_of(tokens.place));
        lacks.extend(full.map(|capacity| format!("`{}` has no room", net[capacity.place].id)));
        let message = format!("`{}` cannot fire: {}", binding.display(net), lacks.join(", and "));
        StepError::Missing { binding, tokens, message }
    }
}

fn inhibited(net: &Net, binding: Binding, tokens: Tokens) -> StepError {
    let (place, in_all) = match net[tokens.place].total_of {
        Some(counted) => (&net[counted].id, " in all"),
        None => (&net[tokens.place].id, ""),
    };
    let message = format!(
        "`{}` cannot fire: an inhibitor arc blocks it, since `{place}` has {}{in_all}",
        binding.display(net),
        tokens.display(net)
    );
    StepError::Inhibited { binding, tokens, message }
}
