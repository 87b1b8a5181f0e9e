//! Takes one random step after another.

use fastrand::Rng;

use super::aim::Aim;
use super::habit::{Choice, Habit};
use super::urn::Urn;
use crate::check::motion::{Runner, System, Trail};
use crate::compiled::Fault;
use crate::formula::claim::Claim;
use crate::formula::count::Colour;

/// Each colour that is picked at random from a larger sort cuts a stretch in two, which makes all
/// later steps slower. So a run picks only so many.
const MOST_SCATTERED: u64 = 512;

pub(super) struct Walker<'s> {
    pub runner: Runner<'s>,
    pub trail: Trail,
    pub rng: Rng,
    /// The length of the trail when it was nearest to the goal.
    pub last_progress: usize,
    habit: Habit,
    goal: Option<Claim>,
    least_distance: u128,
    until_next_look: u64,
    named: Vec<Colour>,
    weights: Vec<u128>,
    /// It holds every move that is enabled, and some that are not.
    urn: Urn,
    last_move: Option<usize>,
    scattered: u64,
}

impl<'s> Walker<'s> {
    pub fn new(system: &'s System, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            runner: Runner::new(system),
            trail: Trail::default(),
            habit: Habit::new(&mut rng, system.moves.len(), false),
            rng,
            last_progress: 0,
            goal: None,
            least_distance: u128::MAX,
            until_next_look: 0,
            named: Vec::new(),
            weights: Vec::new(),
            urn: Urn::new(system.moves.len()),
            last_move: None,
            scattered: 0,
        }
    }

    pub fn restart(&mut self, goal: Option<Claim>) {
        self.runner.restart();
        self.trail.truncate(0);
        self.scattered = 0;
        self.turn_to(goal);
    }

    /// Goes on from here with new habits.
    pub fn turn_to(&mut self, goal: Option<Claim>) {
        let moves = self.runner.system.moves.len();
        self.habit = Habit::new(&mut self.rng, moves, goal.is_some());
        (self.goal, self.last_move) = (goal, None);
        (self.least_distance, self.until_next_look, self.last_progress) =
            (u128::MAX, 0, self.trail.len());
        self.named.clear();
        self.weigh(&vec![0; moves]);
        self.runner.machine.work += 50 + 2 * moves as u64;
    }

    fn weigh(&mut self, ranks: &[u32]) {
        self.weights = self.habit.weights(ranks);
        self.urn.fill(&self.weights);
    }

    /// Says whether a binding was enabled.
    pub fn step(&mut self) -> Result<bool, Fault> {
        self.runner.machine.pay(10)?;
        self.look_at_goal()?;
        let Some(index) = self.choose()? else { return Ok(false) };
        self.trail.push(self.runner.system.moves[index].transition, self.runner.values(index));
        self.runner.fire(index)?;
        for &woken in &self.runner.woken {
            self.urn.set(woken, self.weights[woken]);
        }
        self.last_move = Some(index);
        Ok(true)
    }

    fn look_at_goal(&mut self) -> Result<(), Fault> {
        let Some(goal) = &self.goal else { return Ok(()) };
        if self.until_next_look == 0 {
            let aim = Aim::at(goal, self.habit.salt, &mut self.runner)?;
            if aim.distance < self.least_distance {
                (self.least_distance, self.last_progress) = (aim.distance, self.trail.len());
            }
            self.weigh(&aim.ranks(&self.runner));
            self.named = aim.named;
            // Far from the goal, the way there stays the same for longer.
            self.until_next_look = self.habit.period + (aim.distance / 64).min(256) as u64;
        }
        self.until_next_look -= 1;
        Ok(())
    }

    fn choose(&mut self) -> Result<Option<usize>, Fault> {
        if let Some(last) = self.last_move
            && self.rng.u32(..self.habit.persistence) > 0
            && !self.runner.is_outranked(last)?
            && self.find(last)?
        {
            return Ok(Some(last));
        }
        let moves = &self.runner.system.moves;
        while let Some(index) = self.urn.draw(&mut self.rng, |index| moves[index].level.clone()) {
            self.runner.machine.work += 6;
            if self.find(index)? {
                return Ok(Some(index));
            }
            self.urn.set(index, 0);
        }
        Ok(None)
    }

    fn find(&mut self, index: usize) -> Result<bool, Fault> {
        let (moves, rng) = (&self.runner.system.moves, &mut self.rng);
        let choice =
            if rng.u32(..self.habit.straying) == 0 { Choice::Anywhere } else { self.habit.choice };
        let last = self
            .last_move
            .map(|last| (&moves[last].sizes.raw, self.trail.step(self.trail.len() - 1).1));
        let start = |&size: &u64| match choice {
            Choice::Least => 0,
            Choice::Anywhere if size > MOST_SCATTERED && self.scattered > MOST_SCATTERED => 0,
            Choice::Anywhere => {
                self.scattered += u64::from(size > MOST_SCATTERED);
                rng.u64(..size)
            }
            Choice::Same => {
                let earlier = last.into_iter().flat_map(|(sizes, values)| sizes.iter().zip(values));
                any_of(rng, earlier.filter(|it| *it.0 == size).map(|it| *it.1))
            }
            Choice::Named => {
                any_of(rng, self.named.iter().filter(|it| it.size == size).map(|it| it.shift))
            }
        };
        self.runner.scope.starts.clear();
        self.runner.scope.starts.extend(moves[index].sizes.iter().map(start));
        self.runner.find(index)
    }
}

fn any_of(rng: &mut Rng, mut values: impl Iterator<Item = u64> + Clone) -> u64 {
    let count = values.clone().count();
    values.nth(rng.usize(..count.max(1))).unwrap_or(0)
}
