//! The leanings of one run. No one way of walking suits all nets, so each run draws its own.

use fastrand::Rng;

/// Weights are powers of two below this, so that the sum of all fits 128 bits.
const HEAVIEST: u32 = 96;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Choice {
    /// The least colours, which keeps the pieces of a marking few.
    Least,
    Anywhere,
    /// The colours of the step before, which transitions one process at a time.
    Same,
    /// Those that the goal names.
    Named,
}

pub(super) struct Strategy {
    pub choice: Choice,
    /// Once in so many steps a binding is looked for anywhere, whatever the choice.
    pub straying: u32,
    /// Once in so many steps, the transition that has just fired is not tried again.
    pub persistence: u32,
    /// By how many bits the weight falls with each rank that a transition is further from the goal.
    sharpness: u32,
    /// The steps between two looks at the goal.
    pub period: u64,
    /// Decides which of several ways to the goal is taken.
    pub salt: u64,
    /// For each transition, by how many bits its weight is less.
    dislikes: Vec<u32>,
}

impl Strategy {
    pub fn new(rng: &mut Rng, transitions: usize, is_guided: bool) -> Self {
        use Choice::{Anywhere, Least, Named, Same};
        let most_dislike = one_of(rng, if is_guided { &[0, 0, 3, 8] } else { &[0, 4, 12, 40] });
        Self {
            choice: one_of(rng, &[Least, Least, Anywhere, Anywhere, Same, Named]),
            straying: one_of(rng, &[4, 64, u32::MAX]),
            persistence: one_of(rng, &[1, 1, 1, 8, u32::MAX]),
            sharpness: one_of(rng, &[1, 3, 8, 16]),
            period: one_of(rng, &[1, 4, 32]) * (1 + transitions as u64 / 16),
            salt: rng.u64(..),
            dislikes: (0..transitions).map(|_| rng.u32(..=most_dislike)).collect(),
        }
    }

    pub fn weights(&self, ranks: &[u32]) -> Vec<u128> {
        let furthest = ranks.iter().copied().max().unwrap_or(0).max(1);
        let sharpness = self.sharpness.min((HEAVIEST / furthest).max(1));
        let weight = |(&rank, dislike): (&u32, &u32)| {
            1 << HEAVIEST.saturating_sub(rank * sharpness + dislike)
        };
        ranks.iter().zip(&self.dislikes).map(weight).collect()
    }
}

fn one_of<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// Half of all runs are the shortest, a quarter twice as long, and so on. Each length gets the same time.
pub(super) fn length_of(run: u64, shortest: u64) -> u64 {
    shortest << run.trailing_zeros().min(20)
}
