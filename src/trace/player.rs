//! Fires bindings on the coloured net, as it was before any reduction.

use super::choose::Chooser;
use super::priority::Rivals;
use super::{Binding, Rules, StepError, Tokens};
use crate::compiled::{Machine, PerVar};
use crate::firing::{Effect, Marking, Obstacle, tokens_text};
use crate::hlnet::{ArcKind, Net, TransitionId};
use crate::unfold::UnfoldError;

pub(crate) struct Player<'n> {
    rules: Rules<'n>,
    pub marking: Marking,
    chooser: Chooser,
    rivals: Rivals,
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
        Self {
            marking: Marking::new(&rules.stores),
            chooser: Chooser::default(),
            rivals: Rivals::new(rules.net),
            rules,
        }
    }

    /// `values` satisfy the guard in the reduced net.
    pub fn fire(
        &mut self,
        transition: TransitionId,
        mut values: PerVar<u64>,
    ) -> Result<Step, StepError> {
        let net = self.rules.net;
        self.chooser.choose(transition, &mut values, &mut self.rules, &mut self.marking);
        self.rules.complete(transition, &mut values)?;

        let effect = Effect::of(&self.rules.original(transition).rule, &mut Machine::at(&values));
        let effect = effect.map_err(|fault| UnfoldError::in_transition(net, transition, fault))?;
        let binding = self.rules.binding(transition, &values);
        match effect.obstacle(&self.marking) {
            Some(Obstacle::Missing) => return Err(self.missing(binding, &effect)),
            Some(Obstacle::Inhibitor(tokens)) => return Err(inhibited(net, binding, tokens)),
            None => {}
        }
        if let Some(rival) =
            self.rivals.above(net[transition].priority, &mut self.rules, &self.marking)?
        {
            let message = format!(
                "`{}` cannot fire: `{}` is enabled, and has a higher priority",
                binding.display(net),
                rival.display(net)
            );
            return Err(StepError::Outranked { binding, rival, message });
        }

        effect.apply(&mut self.marking);
        self.rivals.note(&effect);
        Ok(Step {
            binding,
            taken: effect.shown(ArcKind::Input, net),
            given: effect.shown(ArcKind::Output, net),
        })
    }

    pub fn restart(&mut self) {
        self.marking = Marking::new(&self.rules.stores);
        self.rivals.forget();
    }

    pub fn is_dead(&mut self) -> Result<bool, UnfoldError> {
        Ok(!self.rivals.any_enabled(&mut self.rules, &self.marking)?)
    }

    fn missing(&self, binding: Binding, effect: &Effect) -> StepError {
        let net = self.rules.net;
        let tokens: Vec<_> = effect
            .shown(ArcKind::Input, net)
            .iter()
            .filter_map(|needed| self.marking.lacks(needed))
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
            .filter_map(|needed| self.marking.lacks(needed));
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
