//! The value of a count, or of a claim about one marking.
//!
//! A binder does not try each value. It skips those for which every atom is sure to stay the same.

use crate::compiled::Fault;
use crate::firing::TokenGame;
use crate::formula::claim::{Claim, Firing, Junction};
use crate::formula::count::{Colour, Count, Entry, Selection};

pub(crate) struct Evaluator<'g> {
    pub game: &'g mut TokenGame,
    /// The value of each binder around the claim at hand.
    pub bound: Vec<u64>,
    /// For each of those, a later value before which no atom that was looked at changes.
    horizons: Vec<u64>,
}

impl TokenGame {
    pub(crate) fn holds(&mut self, claim: &Claim) -> Result<bool, Fault> {
        Evaluator::new(self).holds(claim)
    }

    pub(crate) fn count(&mut self, count: &Count) -> Result<i128, Fault> {
        Evaluator::new(self).count(count)
    }
}

impl<'g> Evaluator<'g> {
    pub fn new(game: &'g mut TokenGame) -> Self {
        Self { game, bound: Vec::new(), horizons: Vec::new() }
    }

    pub fn holds(&mut self, claim: &Claim) -> Result<bool, Fault> {
        self.game.machine.work += 1;
        match claim {
            Claim::Truth(truth) => Ok(*truth),
            Claim::Deadlock => self.game.is_dead(),
            Claim::AtMost(count) => Ok(self.count(count)? <= 0),
            Claim::Not(operand) => Ok(!self.holds(operand)?),
            Claim::Same(both) => Ok(self.holds(&both[0])? == self.holds(&both[1])?),
            Claim::Fireable(firings) => self.decide(Junction::Any, firings, Self::is_fireable),
            Claim::Joined(junction, operands) => self.decide(*junction, operands, Self::holds),
            Claim::Over(junction, domain, body) => {
                Ok(self.first_value(domain.size, body, !junction.neutral())?.is_none()
                    == junction.neutral())
            }
            Claim::Colours(how, left, right) => {
                let [own, other] = [left, right].map(|colour| colour.value(&self.bound));
                let [outer, inner] =
                    if left.binder < right.binder { [left, right] } else { [right, left] };
                let [fixed, moving] = [outer, inner].map(|colour| colour.value(&self.bound));
                self.lasts(*outer, 1);
                self.lasts(*inner, if moving <= fixed { fixed - moving } else { u64::MAX });
                Ok(how.holds(own, other))
            }
            Claim::Paths(..) | Claim::Temporal(..) | Claim::Until(_) => {
                unreachable!("it is about one marking")
            }
        }
    }

    fn decide<T>(
        &mut self,
        junction: Junction,
        operands: &[T],
        holds: impl Fn(&mut Self, &T) -> Result<bool, Fault>,
    ) -> Result<bool, Fault> {
        for operand in operands {
            if holds(self, operand)? != junction.neutral() {
                return Ok(!junction.neutral());
            }
        }
        Ok(junction.neutral())
    }

    /// The least value of a new binder for which `body` is as `wanted`.
    pub fn first_value(
        &mut self,
        size: u64,
        body: &Claim,
        wanted: bool,
    ) -> Result<Option<u64>, Fault> {
        let (depth, mut value) = (self.bound.len(), 0);
        while value < size {
            self.game.machine.pay(2)?;
            self.bound.push(value);
            self.horizons.resize(depth + 1, size);
            let is_found = self.holds(body)? == wanted;
            let next = self.horizons[depth];
            self.bound.truncate(depth);
            self.horizons.truncate(depth);
            if is_found {
                return Ok(Some(value));
            }
            value = next;
        }
        Ok(None)
    }

    /// Notes that the atom at hand is the same for so many values of `colour`, or for one at least.
    fn lasts(&mut self, colour: Colour, values: u64) {
        let Some(binder) = colour.binder else { return };
        let until_it_wraps = colour.domain.size - colour.value(&self.bound);
        if let Some(horizon) = self.horizons.get_mut(binder) {
            *horizon = (self.bound[binder] + values.clamp(1, until_it_wraps)).min(*horizon);
        }
    }

    pub fn is_fireable(&mut self, Firing { transition, fixed }: &Firing) -> Result<bool, Fault> {
        let index = self.game.rules.index_of[transition.0];
        if !self.game.is_enabled(index)? || self.game.rival(index)?.is_some() {
            return Ok(false);
        }
        fixed.iter().for_each(|&(_, colour)| self.lasts(colour, 1));
        let values: Vec<_> =
            fixed.iter().map(|(variable, it)| (*variable, it.value(&self.bound))).collect();
        Ok(fixed.is_empty() || self.game.may_fire(index, values.into_iter())?)
    }

    pub fn count(&mut self, Count { terms, constant }: &Count) -> Result<i128, Fault> {
        self.game.machine.work += terms.len() as u64 / 2;
        terms.iter().try_fold(i128::from(*constant), |sum, (factor, selection)| {
            let term = self.tokens(selection).checked_mul((*factor).into());
            term.and_then(|term| sum.checked_add(term)).ok_or(Fault::TooManyTokens)
        })
    }

    pub fn tokens(&mut self, selection: &Selection) -> i128 {
        let total = self.game.marking.total(selection.place);
        if selection.is_whole() || total == 0 { total } else { self.chosen_tokens(selection) }
    }

    fn chosen_tokens(&mut self, selection: &Selection) -> i128 {
        let (store, marking) =
            (&self.game.rules.program.places[selection.place.0], &self.game.marking);
        let weight_from = |colour| marking.count_from(selection.place, colour);
        let marked_from = |mut start| {
            while start < u64::MAX {
                match weight_from(start) {
                    (0, end) => start = end,
                    (_, end) => return Some(start..end),
                }
            }
            None
        };
        let mut tokens = 0;
        for colours in selection.among(&store.radix, &self.bound, marked_from) {
            self.game.machine.work += 12;
            tokens += i128::from(colours.end - colours.start) * weight_from(colours.start).0;
        }
        self.game.machine.work += 12;
        if let [Entry::Is(first)] = selection.entries[..] {
            let stride = store.radix.digits()[0].stride;
            let row = first.value(&self.bound) * stride;
            let even_rows = (weight_from(row).1 - row) / stride;
            self.lasts(first, even_rows);
        } else {
            selection.colours().for_each(|colour| self.lasts(colour, 1));
        }
        tokens
    }
}
