//! The automaton of a goal, as the searches get it: within a budget, and pruned by what has been proved
//! (Duret-Lutz, Poitrenaud and Thierry-Mieg 2025, *Simplifying LTL Model Checking Given Prior Knowledge*).

use crate::buchi::{self, Automaton};
use crate::budget::Budget;
use crate::check::engine::Slice;
use crate::check::facts::Evidence;
use crate::formula::claim::Claim;
use crate::tuning::{MOST_LEMMAS, MOST_TRANSLATION_STEPS, TRANSLATION_STEPS};

pub(super) struct Translation {
    path: Claim,
    pub automaton: Option<Automaton>,
    /// The proofs that it has been pruned with.
    pub used: Evidence,
    /// For the next attempt. Each gets four times as much as the last.
    steps: u64,
    /// How many facts there were when it was last pruned.
    facts: usize,
}

impl Translation {
    pub fn new(path: Claim) -> Self {
        Self {
            path,
            automaton: None,
            used: Evidence::default(),
            steps: TRANSLATION_STEPS,
            facts: 0,
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.steps > MOST_TRANSLATION_STEPS
    }

    /// Translates or prunes, and adds the steps to `work`. Says whether the automaton has changed.
    pub fn update(&mut self, slice: &Slice<'_>, work: &mut u64) -> bool {
        let is_missing = self.automaton.is_none();
        if is_missing && !self.is_too_large() {
            self.automaton =
                buchi::translate(&self.path, &mut Budget::new(self.steps).until(slice.cancel));
            if self.automaton.is_none() {
                *work += self.steps;
                self.steps *= 4;
            }
        }
        let Some(automaton) = &mut self.automaton else { return false };
        let has_news = std::mem::replace(&mut self.facts, slice.facts.len()) != slice.facts.len();
        let is_out_of_reach = |condition: &Claim| {
            slice
                .facts
                .against(condition.clone())
                .inspect(|proof| self.used.include(proof))
                .is_some()
        };
        has_news && buchi::prune(automaton, is_out_of_reach) || is_missing
    }

    /// The conditions of its edges.
    pub fn lemmas(&self) -> impl Iterator<Item = Claim> {
        let claims =
            self.automaton.iter().flat_map(|it| it.cubes().into_iter().map(|cube| it.claim(&cube)));
        claims.take(MOST_LEMMAS / 8)
    }
}
