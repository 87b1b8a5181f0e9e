//! The value of a count, or of a claim about one marking.
//!
//! A binder does not try each value. It skips those for which every atom is sure to stay the same.

use super::Runner;
use crate::compiled::Fault;
use crate::firing::Marked;
use crate::formula::claim::{Claim, Firing, Junction};
use crate::formula::count::{Colour, Count, Entry, Selection};

impl Runner<'_> {
    pub fn holds(&mut self, claim: &Claim) -> Result<bool, Fault> {
        self.machine.work += 1;
        match claim {
            Claim::Truth(truth) => Ok(*truth),
            Claim::Deadlock => self.is_dead(),
            Claim::AtMost(count) => Ok(self.count(count)? <= 0),
            Claim::Not(operand) => Ok(!self.holds(operand)?),
            Claim::Same(both) => Ok(self.holds(&both[0])? == self.holds(&both[1])?),
            Claim::Fireable(firings) => self.decide(Junction::Any, firings, Self::is_fireable),
            Claim::Joined(junction, operands) => self.decide(*junction, operands, Self::holds),
            Claim::Over(junction, size, body) => {
                Ok(self.first_value(*size, body, !junction.neutral())?.is_none()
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
            self.machine.pay(2)?;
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
        let until_it_wraps = colour.size - colour.value(&self.bound);
        if let Some(horizon) = self.horizons.get_mut(binder) {
            *horizon = (self.bound[binder] + values.clamp(1, until_it_wraps)).min(*horizon);
        }
    }

    pub fn is_fireable(&mut self, Firing { transition, fixed }: &Firing) -> Result<bool, Fault> {
        let Some(index) = self.system.move_of[transition.0] else { return Ok(false) };
        if !self.is_enabled(index)? || self.is_outranked(index)? {
            return Ok(false);
        }
        fixed.iter().for_each(|&(_, colour)| self.lasts(colour, 1));
        let values: Vec<_> =
            fixed.iter().map(|(variable, it)| (*variable, it.value(&self.bound))).collect();
        Ok(fixed.is_empty() || self.may_fire(index, values.into_iter())?)
    }

    pub fn count(&mut self, Count { terms, constant }: &Count) -> Result<i128, Fault> {
        self.machine.work += terms.len() as u64 / 2;
        terms.iter().try_fold(i128::from(*constant), |sum, (factor, selection)| {
            let term = i128::from(*factor) * i128::from(self.tokens(selection));
            sum.checked_add(term).ok_or(Fault::TooManyTokens)
        })
    }

    pub fn tokens(&mut self, selection: &Selection) -> u64 {
        let total = self.state.total(selection.place);
        if selection.is_whole() || total == 0 { total } else { self.chosen_tokens(selection) }
    }

    fn chosen_tokens(&mut self, selection: &Selection) -> u64 {
        let (store, state) = (&self.system.stores[selection.place.0], &self.state);
        let weight_from = |colour| match store.is_stable {
            true => store.marking.weight_from(colour),
            false => {
                let (count, end) = state.count_from(selection.place, colour);
                (count as u64, end)
            }
        };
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
            self.machine.work += 12;
            tokens += (colours.end - colours.start) * weight_from(colours.start).0;
        }
        self.machine.work += 12;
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
