//! Fires a path of the P/T net on the coloured net, as it was before any reduction.

use rustc_hash::FxHashMap;

use super::choose::Chooser;

use super::priority::Rivals;
use super::{Binding, Origins, StepError, Tokens};
use crate::compiled::{Machine, PerVar};
use crate::firing::{Effect, Marking, Obstacle, tokens_text};
use crate::hlnet::{ArcKind, Net, PlaceId, TransitionId};
use crate::unfold::{UnfoldError, Unfolding};

/// A marking of the coloured net, which starts as the initial one.
///
/// A transition of a reduced net fires with a binding that this marking enables, so the steps are a
/// true firing sequence of the coloured net. Memory follows the tokens that are touched.
pub struct Replay<'u> {
    origins: Origins<'u>,
    marking: Marking,
    chooser: Chooser,
    rivals: Rivals,
    sought: FxHashMap<u64, (TransitionId, PerVar<u64>)>,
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

impl<'u> Replay<'u> {
    /// Starts at the initial marking.
    pub fn new(unfolding: &'u Unfolding<'u>) -> Self {
        let origins = Origins::new(unfolding);
        Self {
            marking: Marking::new(&origins.stores),
            origins,
            chooser: Chooser::default(),
            rivals: Rivals::new(unfolding.net()),
            sought: FxHashMap::default(),
        }
    }

    /// Finds the bindings of a long path in one pass, which makes firing it faster.
    pub fn prepare(&mut self, numbers: &[u64]) {
        let mut sorted = numbers.to_vec();
        sorted.sort_unstable();
        sorted.dedup();
        self.sought.extend(
            sorted.into_iter().filter_map(|number| Some((number, self.origins.seek(number)?))),
        );
    }

    /// Fires the P/T transition with this number.
    pub fn fire(&mut self, number: u64) -> Result<Step, StepError> {
        let net = self.origins.unfolding.net();
        let sought = self.sought.get(&number).cloned().or_else(|| self.origins.seek(number));
        let (transition, mut values) = sought.ok_or(StepError::Unknown(number))?;
        self.chooser.choose(transition, &mut values, &mut self.origins, &mut self.marking);
        self.origins.complete(transition, &mut values)?;

        let effect = Effect::of(&self.origins.original(transition).rule, &mut Machine::at(&values));
        let effect = effect.map_err(|fault| UnfoldError::in_transition(net, transition, fault))?;
        let binding = self.origins.binding(transition, &values);
        match effect.obstacle(&self.marking) {
            Some(Obstacle::Missing) => return Err(self.missing(binding, &effect)),
            Some(Obstacle::Inhibitor(tokens)) => return Err(inhibited(net, binding, tokens)),
            None => {}
        }
        if let Some(rival) =
            self.rivals.above(net[transition].priority, &mut self.origins, &self.marking)?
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

    /// Goes back to the initial marking.
    pub fn restart(&mut self) {
        self.marking = Marking::new(&self.origins.stores);
        self.rivals.forget();
    }

    /// Whether no binding is enabled.
    pub fn is_dead(&mut self) -> Result<bool, UnfoldError> {
        Ok(!self.rivals.any_enabled(&mut self.origins, &self.marking)?)
    }

    /// The tokens that a place has now, by ascending colour.
    pub fn tokens(&self, place: PlaceId) -> impl Iterator<Item = Tokens> {
        self.marking.tokens(place)
    }

    /// The tokens of all places, but for those that only hold a total.
    pub fn marking(&self) -> Vec<Tokens> {
        self.origins.unfolding.net().drawn_places().flat_map(|place| self.tokens(place)).collect()
    }

    /// The marking as it is now, for comparing and for going through it later.
    #[cfg(feature = "cli")]
    pub(crate) fn state(&self) -> &Marking {
        &self.marking
    }

    fn missing(&self, binding: Binding, effect: &Effect) -> StepError {
        let net = self.origins.unfolding.net();
        let tokens: Vec<_> = effect
            .shown(ArcKind::Input, net)
            .iter()
            .filter_map(|needed| self.marking.lacks(needed))
            .collect();
        let lack = |same: &[Tokens]| {
            format!("`{}` lacks {}", net[same[0].place].id, tokens_text(net, same))
        };
        let lacks: Vec<_> = tokens.chunk_by(|a, b| a.place == b.place).map(lack).collect();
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
