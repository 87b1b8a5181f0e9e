//! Which transitions lead towards a goal, judged by the totals of places. It is only ever a guess.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use crate::check::motion::{Move, Runner};
use crate::compiled::Fault;
use crate::formula::claim::{Claim, Firing, Junction};
use crate::formula::count::{Colour, Count};
use crate::hlnet::PlaceId;

/// How much further from the goal a transition is taken to be, if it also undoes progress, or if it
/// gives to a place that has enough tokens already.
const DETOUR: u32 = 2;

pub(super) struct Aim {
    /// About how many tokens have yet to move.
    pub distance: u128,
    /// The colours that the goal names, as constants.
    pub named: Vec<Colour>,
    /// For each place, how much one more token helps.
    pull: Vec<i64>,
    /// Like `pull`, for what holds and only just so.
    guard: Vec<i64>,
    /// The moves that are to be enabled.
    wanted: Vec<usize>,
}

impl Aim {
    pub fn at(goal: &Claim, salt: u64, runner: &mut Runner<'_>) -> Result<Self, Fault> {
        let places = vec![0; runner.system.stores.len()];
        let mut aim = Self {
            distance: 0,
            named: Vec::new(),
            pull: places.clone(),
            guard: places,
            wanted: Vec::new(),
        };
        aim.add(goal, true, Rng::with_seed(salt), runner)?;
        runner.machine.work += 8 * runner.system.moves.len() as u64 + aim.pull.len() as u64;
        Ok(aim)
    }

    /// `dice` makes the same choices at each look, so that a run keeps to one way.
    fn add(
        &mut self,
        claim: &Claim,
        wanted: bool,
        mut dice: Rng,
        runner: &mut Runner<'_>,
    ) -> Result<(), Fault> {
        match claim {
            Claim::Not(operand) => self.add(operand, !wanted, dice, runner)?,
            Claim::AtMost(count) => self.add_count(count, wanted, runner)?,
            Claim::Joined(junction, operands) if junction.when(wanted) == Junction::All => {
                for operand in operands {
                    self.add(operand, wanted, dice.fork(), runner)?;
                }
            }
            Claim::Joined(_, operands) => {
                let mut chosen = dice.choice(operands);
                for operand in operands {
                    if runner.holds(operand)? == wanted {
                        chosen = Some(operand);
                        break;
                    }
                }
                chosen.map_or(Ok(()), |operand| self.add(operand, wanted, dice, runner))?;
            }
            Claim::Same(both) => {
                let first = dice.bool();
                self.add(&both[0], first, dice.fork(), runner)?;
                self.add(&both[1], first == wanted, dice, runner)?;
            }
            Claim::Over(junction, size, body) => {
                let value = match junction.when(wanted) {
                    Junction::All => runner.first_value(*size, body, !wanted)?,
                    Junction::Any => Some(dice.u64(..*size)),
                };
                if let Some(value) = value {
                    runner.bound.push(value);
                    self.add(body, wanted, dice, runner)?;
                    runner.bound.pop();
                }
            }
            _ if runner.holds(claim)? == wanted => {}
            Claim::Fireable(firings) if wanted => {
                dice.choice(firings).into_iter().for_each(|firing| self.enable(firing, runner));
            }
            Claim::Fireable(firings) => {
                for firing in firings {
                    let dice = dice.fork();
                    if runner.is_fireable(firing)? {
                        self.disable(firing, dice, runner);
                    }
                }
            }
            Claim::Deadlock if wanted => {
                for one in &runner.system.moves {
                    self.disable(&Firing::any(one.transition), dice.fork(), runner);
                }
            }
            _ => self.distance += 1,
        }
        Ok(())
    }

    fn add_count(
        &mut self,
        count: &Count,
        wanted: bool,
        runner: &mut Runner<'_>,
    ) -> Result<(), Fault> {
        let value = runner.count(count)?;
        let excess = if wanted { value } else { 1 - value };
        let side = match excess {
            ..0 => return Ok(()),
            0 => &mut self.guard,
            1.. => &mut self.pull,
        };
        for (factor, selection) in &count.terms {
            side[selection.place.0] += if wanted { -factor.signum() } else { factor.signum() };
            self.named.extend(
                selection.colours().map(|it| Colour::constant(it.value(&runner.bound), it.size)),
            );
        }
        self.distance = self.distance.saturating_add(excess as u128);
        Ok(())
    }

    fn enable(&mut self, firing: &Firing, runner: &Runner<'_>) {
        self.distance += 1;
        self.named.extend(
            firing.fixed.iter().map(|(_, it)| Colour::constant(it.value(&runner.bound), it.size)),
        );
        let Some(index) = runner.system.move_of[firing.transition.0] else { return };
        self.wanted.push(index);
        for touch in runner.system.moves[index].inputs() {
            self.distance +=
                u128::from(touch.least.saturating_sub(runner.state.total(touch.place)));
            self.guard[touch.place.0] += 1;
        }
    }

    fn disable(&mut self, firing: &Firing, mut dice: Rng, runner: &Runner<'_>) {
        self.distance += 1;
        let Some(index) = runner.system.move_of[firing.transition.0] else { return };
        let inputs: Vec<_> = runner.system.moves[index].inputs().collect();
        if let Some(touch) = dice.choice(inputs) {
            let tokens = runner.state.total(touch.place);
            let side = if tokens == 0 { &mut self.guard } else { &mut self.pull };
            side[touch.place.0] -= 1;
            self.distance += u128::from(tokens);
        }
    }

    /// For each move, how many others must fire before one that helps. This is Dijkstra's search, backwards.
    pub fn ranks(&self, runner: &Runner<'_>) -> Vec<u32> {
        let moves = &runner.system.moves;
        let worth = |one: &Move, by_place: &[i64]| {
            one.touched
                .iter()
                .map(|it| i128::from(it.gain) * i128::from(by_place[it.place.0]))
                .sum::<i128>()
        };
        let harm = |one: &Move| {
            DETOUR * u32::from(worth(one, &self.pull) < 0) + u32::from(worth(one, &self.guard) < 0)
        };
        let harms: Vec<_> = moves.iter().map(harm).collect();
        let helpful = (0..moves.len()).filter(|&index| worth(&moves[index], &self.pull) > 0);
        let mut pending: BinaryHeap<_> =
            helpful.map(|index| Reverse((harms[index], index))).collect();
        let mut ranks = vec![None; moves.len()];
        let add_givers = |pending: &mut BinaryHeap<_>, place: PlaceId, rank: u32| {
            for &giver in &runner.system.givers[place.0] {
                let adds = moves[giver].touched.iter().any(|it| it.place == place && it.gain > 0);
                pending.push(Reverse((rank + harms[giver] + if adds { 0 } else { DETOUR }, giver)));
            }
        };
        let mut nearest_need = vec![u32::MAX; self.pull.len()];
        let mut prepare = |pending: &mut BinaryHeap<_>, one: &Move, rank: u32| {
            let is_short = one.is_short_of_tokens(&runner.state);
            for touch in one.inputs() {
                let has_enough = is_short && runner.state.total(touch.place) >= touch.least;
                let rank = rank + if has_enough { DETOUR } else { 0 };
                if rank < nearest_need[touch.place.0] {
                    nearest_need[touch.place.0] = rank;
                    add_givers(pending, touch.place, rank);
                }
            }
        };
        self.wanted.iter().for_each(|&index| prepare(&mut pending, &moves[index], 0));
        while let Some(Reverse((rank, index))) = pending.pop() {
            if ranks[index].is_none() {
                ranks[index] = Some(rank);
                prepare(&mut pending, &moves[index], rank + 1);
            }
        }
        let beyond = ranks.iter().flatten().max().map_or(0, |rank| rank + 1);
        ranks.into_iter().zip(harms).map(|(rank, harm)| rank.unwrap_or(beyond + harm)).collect()
    }
}
