//! Takes one random step after another.

use std::sync::Arc;

use fastrand::Rng;

use super::heuristic::Heuristic;
use super::strategy::{Choice, Strategy};
use super::sum_tree::SumTree;
use crate::compiled::{Fault, Variable};
use crate::firing::{Ruleset, TokenGame};
use crate::formula::claim::Claim;
use crate::formula::count::Colour;
use crate::system::Sequence;
use crate::tuning::{LONGEST_RUN, MOST_SCATTERED, RETRY_PENALTY};

pub(super) struct Walker {
    pub game: TokenGame,
    pub run: Sequence,
    pub rng: Rng,
    /// The length of the run when it was nearest to the goal.
    pub last_progress: usize,
    strategy: Strategy,
    goal: Option<Claim>,
    least_distance: u128,
    until_next_look: u64,
    named: Vec<Colour>,
    weights: Vec<u128>,
    /// It holds every transition that is enabled, and some that are not.
    candidates: SumTree,
    last_fired: Option<usize>,
    is_retrying: bool,
    scattered: u64,
}

impl Walker {
    pub fn new(rules: &Arc<Ruleset>, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            game: TokenGame::new(rules),
            run: Sequence::default(),
            strategy: Strategy::new(&mut rng, rules.transitions.len(), false),
            rng,
            last_progress: 0,
            goal: None,
            least_distance: u128::MAX,
            until_next_look: 0,
            named: Vec::new(),
            weights: Vec::new(),
            candidates: SumTree::new(rules.transitions.len()),
            last_fired: None,
            is_retrying: false,
            scattered: 0,
        }
    }

    pub fn restart(&mut self, goal: Option<Claim>) {
        self.game.restart();
        self.run.truncate(0);
        self.scattered = 0;
        self.turn_to(goal);
    }

    /// Goes on from here with a new strategy.
    pub fn turn_to(&mut self, goal: Option<Claim>) {
        let transitions = self.game.rules.transitions.len();
        self.strategy = Strategy::new(&mut self.rng, transitions, goal.is_some());
        (self.goal, self.last_fired) = (goal, None);
        (self.least_distance, self.until_next_look, self.last_progress) =
            (u128::MAX, 0, self.run.len());
        self.named.clear();
        self.weigh(&vec![0; transitions]);
        self.game.machine.work += 50 + 2 * transitions as u64;
    }

    fn weigh(&mut self, ranks: &[u32]) {
        self.weights = self.strategy.weights(ranks);
        self.candidates.fill(&self.weights);
    }

    /// Whether the run has gone on for too long without getting nearer to its goal.
    pub fn is_stuck(&self, patience: usize) -> bool {
        let (length, progress) = (self.run.len(), self.last_progress);
        length - progress > patience + progress / 2 || length >= LONGEST_RUN
    }

    /// Says whether a binding was enabled.
    pub fn step(&mut self) -> Result<bool, Fault> {
        self.game.machine.pay(10)?;
        self.look_at_goal()?;
        let Some(index) = self.choose()? else { return Ok(false) };
        self.run.push(self.game.rules.transitions[index].id, self.game.values(index));
        self.game.fire(index)?;
        self.wake();
        (self.last_fired, self.is_retrying) = (Some(index), false);
        Ok(true)
    }

    /// Takes the last step back. The next one is more likely to be another.
    pub fn undo(&mut self) -> Result<(), Fault> {
        let Some(index) = self.last_fired.take() else { return Ok(()) };
        self.game.undo()?;
        self.run.truncate(self.run.len() - 1);
        self.last_progress = self.last_progress.min(self.run.len());
        self.wake();
        self.weights[index] = (self.weights[index] >> RETRY_PENALTY).max(1);
        self.candidates.set(index, self.weights[index]);
        self.is_retrying = true;
        Ok(())
    }

    /// Changes the goal, and keeps the strategy.
    pub fn aim_at(&mut self, goal: Option<Claim>) {
        (self.goal, self.least_distance, self.until_next_look) = (goal, u128::MAX, 0);
    }

    fn wake(&mut self) {
        for &woken in &self.game.woken {
            self.candidates.set(woken, self.weights[woken]);
        }
    }

    fn look_at_goal(&mut self) -> Result<(), Fault> {
        let Some(goal) = &self.goal else { return Ok(()) };
        if self.until_next_look == 0 {
            let heuristic = Heuristic::at(goal, self.strategy.salt, &mut self.game)?;
            if heuristic.distance < self.least_distance {
                (self.least_distance, self.last_progress) = (heuristic.distance, self.run.len());
            }
            self.weigh(&heuristic.ranks(&self.game));
            self.named = heuristic.named;
            // Far from the goal, the way there stays the same for longer.
            self.until_next_look = self.strategy.period + (heuristic.distance / 64).min(256) as u64;
        }
        self.until_next_look -= 1;
        Ok(())
    }

    fn choose(&mut self) -> Result<Option<usize>, Fault> {
        if let Some(last) = self.last_fired
            && self.rng.u32(..self.strategy.persistence) > 0
            && self.game.rival(last)?.is_none()
            && self.find(last)?
        {
            return Ok(Some(last));
        }
        while let Some(index) = self
            .candidates
            .draw(&mut self.rng, |index| self.game.rules.transitions[index].level.clone())
        {
            self.game.machine.work += 6;
            if self.find(index)? {
                return Ok(Some(index));
            }
            self.candidates.set(index, 0);
        }
        Ok(None)
    }

    fn find(&mut self, index: usize) -> Result<bool, Fault> {
        let (rules, rng) = (&self.game.rules, &mut self.rng);
        let choice = if self.is_retrying || rng.u32(..self.strategy.straying) == 0 {
            Choice::Anywhere
        } else {
            self.strategy.choice
        };
        let last = self
            .last_fired
            .map(|last| (&rules.rule(last).variables.raw, self.run.step(self.run.len() - 1).1));
        let start = |&Variable { sort, size, .. }: &Variable| match choice {
            Choice::Least => 0,
            Choice::Anywhere if size > MOST_SCATTERED && self.scattered > MOST_SCATTERED => 0,
            Choice::Anywhere => {
                self.scattered += u64::from(size > MOST_SCATTERED);
                rng.u64(..size)
            }
            Choice::Same => {
                let earlier =
                    last.into_iter().flat_map(|(variables, values)| variables.iter().zip(values));
                any_of(rng, earlier.filter(|it| it.0.sort == sort).map(|it| *it.1))
            }
            Choice::Named => any_of(
                rng,
                self.named.iter().filter(|it| it.domain.sort == sort).map(|it| it.shift),
            ),
        };
        self.game.scope.starts.clear();
        self.game.scope.starts.extend(rules.rule(index).variables.iter().map(start));
        self.game.find(index)
    }
}

fn any_of(rng: &mut Rng, mut values: impl Iterator<Item = u64> + Clone) -> u64 {
    let count = values.clone().count();
    values.nth(rng.usize(..count.max(1))).unwrap_or(0)
}
