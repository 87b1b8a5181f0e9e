//! Which transitions lead towards a goal, judged by the totals of places. It is only ever a guess.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use crate::compiled::Fault;
use crate::firing::{TokenGame, Transition};
use crate::formula::claim::{Claim, Firing, Junction};
use crate::formula::count::{Colour, Count};
use crate::hlnet::PlaceId;
use crate::system::Evaluator;
use crate::tuning::DETOUR;

pub(super) struct Heuristic {
    /// About how many tokens have yet to move.
    pub distance: u128,
    /// The colours that the goal names, as constants.
    pub named: Vec<Colour>,
    /// For each place, how much one more token helps.
    pull: Vec<i64>,
    /// Like `pull`, for what holds and only just so.
    guard: Vec<i64>,
    /// The transitions that are to be enabled.
    wanted: Vec<usize>,
}

impl Heuristic {
    pub fn at(goal: &Claim, salt: u64, game: &mut TokenGame) -> Result<Self, Fault> {
        let places = vec![0; game.rules.program.places.len()];
        let mut heuristic = Self {
            distance: 0,
            named: Vec::new(),
            pull: places.clone(),
            guard: places,
            wanted: Vec::new(),
        };
        heuristic.add(goal, true, Rng::with_seed(salt), &mut Evaluator::new(game))?;
        game.machine.work += 8 * game.rules.transitions.len() as u64 + heuristic.pull.len() as u64;
        Ok(heuristic)
    }

    /// `dice` makes the same choices at each look, so that a run keeps to one way.
    fn add(
        &mut self,
        claim: &Claim,
        wanted: bool,
        mut dice: Rng,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Fault> {
        match claim {
            Claim::Not(operand) => self.add(operand, !wanted, dice, evaluator)?,
            Claim::AtMost(count) => self.add_count(count, wanted, evaluator)?,
            Claim::Joined(junction, operands) if junction.when(wanted) == Junction::All => {
                for operand in operands {
                    self.add(operand, wanted, dice.fork(), evaluator)?;
                }
            }
            Claim::Joined(_, operands) => {
                let mut chosen = dice.choice(operands);
                for operand in operands {
                    if evaluator.holds(operand)? == wanted {
                        chosen = Some(operand);
                        break;
                    }
                }
                chosen.map_or(Ok(()), |operand| self.add(operand, wanted, dice, evaluator))?;
            }
            Claim::Same(both) => {
                let first = dice.bool();
                self.add(&both[0], first, dice.fork(), evaluator)?;
                self.add(&both[1], first == wanted, dice, evaluator)?;
            }
            Claim::Over(junction, domain, body) => {
                let value = match junction.when(wanted) {
                    Junction::All => evaluator.first_value(domain.size, body, !wanted)?,
                    Junction::Any => Some(dice.u64(..domain.size)),
                };
                if let Some(value) = value {
                    evaluator.bound.push(value);
                    self.add(body, wanted, dice, evaluator)?;
                    evaluator.bound.pop();
                }
            }
            _ if evaluator.holds(claim)? == wanted => {}
            Claim::Fireable(firings) if wanted => {
                dice.choice(firings).into_iter().for_each(|firing| self.enable(firing, evaluator));
            }
            Claim::Fireable(firings) => {
                for firing in firings {
                    let dice = dice.fork();
                    if evaluator.is_fireable(firing)? {
                        self.disable(firing, dice, evaluator);
                    }
                }
            }
            Claim::Deadlock if wanted => {
                for one in &evaluator.game.rules.transitions {
                    self.disable(&Firing::any(one.id), dice.fork(), evaluator);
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
        evaluator: &mut Evaluator<'_>,
    ) -> Result<(), Fault> {
        let value = evaluator.count(count)?;
        let excess = if wanted { value } else { 1 - value };
        let side = match excess {
            ..0 => return Ok(()),
            0 => &mut self.guard,
            1.. => &mut self.pull,
        };
        for (factor, selection) in &count.terms {
            side[selection.place.0] += if wanted { -factor.signum() } else { factor.signum() };
            self.named.extend(
                selection
                    .colours()
                    .map(|it| Colour::constant(it.value(&evaluator.bound), it.domain)),
            );
        }
        self.distance = self.distance.saturating_add(excess as u128);
        Ok(())
    }

    fn enable(&mut self, firing: &Firing, evaluator: &Evaluator<'_>) {
        self.distance += 1;
        self.named.extend(
            firing
                .fixed
                .iter()
                .map(|(_, it)| Colour::constant(it.value(&evaluator.bound), it.domain)),
        );
        let index = evaluator.game.rules.index_of[firing.transition.0];
        self.wanted.push(index);
        for touch in evaluator.game.rules.transitions[index].inputs() {
            self.distance += (i128::from(touch.least) - evaluator.game.marking.total(touch.place))
                .max(0) as u128;
            self.guard[touch.place.0] += 1;
        }
    }

    fn disable(&mut self, firing: &Firing, mut dice: Rng, evaluator: &Evaluator<'_>) {
        self.distance += 1;
        let index = evaluator.game.rules.index_of[firing.transition.0];
        let inputs: Vec<_> = evaluator.game.rules.transitions[index].inputs().collect();
        if let Some(touch) = dice.choice(inputs) {
            let tokens = evaluator.game.marking.total(touch.place);
            let side = if tokens == 0 { &mut self.guard } else { &mut self.pull };
            side[touch.place.0] -= 1;
            self.distance += tokens as u128;
        }
    }

    /// For each transition, how many others must fire before one that helps. This is Dijkstra's search, backwards.
    pub fn ranks(&self, game: &TokenGame) -> Vec<u32> {
        let transitions = &game.rules.transitions;
        let worth = |one: &Transition, by_place: &[i64]| {
            one.touched
                .iter()
                .map(|it| i128::from(it.gain) * i128::from(by_place[it.place.0]))
                .sum::<i128>()
        };
        let harm = |one: &Transition| {
            DETOUR * u32::from(worth(one, &self.pull) < 0) + u32::from(worth(one, &self.guard) < 0)
        };
        let harms: Vec<_> = transitions.iter().map(harm).collect();
        let helpful =
            (0..transitions.len()).filter(|&index| worth(&transitions[index], &self.pull) > 0);
        let mut pending: BinaryHeap<_> =
            helpful.map(|index| Reverse((harms[index], index))).collect();
        let mut ranks = vec![None; transitions.len()];
        let add_producers = |pending: &mut BinaryHeap<_>, place: PlaceId, rank: u32| {
            for &producer in &game.rules.producers[place.0] {
                let adds =
                    transitions[producer].touched.iter().any(|it| it.place == place && it.gain > 0);
                pending.push(Reverse((
                    rank + harms[producer] + if adds { 0 } else { DETOUR },
                    producer,
                )));
            }
        };
        let mut nearest_need = vec![u32::MAX; self.pull.len()];
        let mut prepare = |pending: &mut BinaryHeap<_>, one: &Transition, rank: u32| {
            let is_short = one.is_short_of_tokens(&game.marking);
            for touch in one.inputs() {
                let has_enough = is_short && game.marking.total(touch.place) >= touch.least.into();
                let rank = rank + if has_enough { DETOUR } else { 0 };
                if rank < nearest_need[touch.place.0] {
                    nearest_need[touch.place.0] = rank;
                    add_producers(pending, touch.place, rank);
                }
            }
        };
        self.wanted.iter().for_each(|&index| prepare(&mut pending, &transitions[index], 0));
        while let Some(Reverse((rank, index))) = pending.pop() {
            if ranks[index].is_none() {
                ranks[index] = Some(rank);
                prepare(&mut pending, &transitions[index], rank + 1);
            }
        }
        let beyond = ranks.iter().flatten().max().map_or(0, |rank| rank + 1);
        ranks.into_iter().zip(harms).map(|(rank, harm)| rank.unwrap_or(beyond + harm)).collect()
    }
}
