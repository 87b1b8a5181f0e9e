//! Applies a filter's condition to whole ranges of values, and not to each colour.
//!
//! First, all that does not depend on the tested token is evaluated, once. What is left is a
//! condition whose variables are the token's components, and it is decided one component at a time.

use std::sync::Arc;

use super::tuples::BAND_STEPS;
use super::{
    Bag, Cond, Fault, Grid, Interval, Machine, Number, Part, PartMut, Scalar, Source, Var, Within,
};
use crate::hlnet::{Comparison, Digit};

/// What it costs to copy one part of a condition, and to bound one atom over a range.
const COPYING_STEPS: u64 = 8;
const BOUNDING_STEPS: u64 = 6;

/// What is known of a condition while one component takes `len` values from its present one on.
#[derive(Clone, Copy)]
struct Outcome {
    /// `None` if later components decide. They then do so alike for all those values.
    truth: Option<bool>,
    len: u64,
}

impl Machine {
    /// The tokens that satisfy `condition` under the machine's binding.
    pub(super) fn filtered(
        &mut self,
        tokens: &Grid,
        condition: &Cond,
        digits: &[Digit],
    ) -> Result<Grid, Fault> {
        let mut residue = condition.clone();
        if *tokens != Grid::Even(0) {
            self.specialise(PartMut::Cond(&mut residue), true)?;
        }
        let binding = std::mem::replace(&mut self.values, vec![0; digits.len()].into());
        let kept = self.keep(tokens, &residue, Var::new(0), digits);
        self.values = binding;
        kept
    }

    /// Replaces by its value each part that names no component. Components become variables,
    /// unless they belong to a filter further in.
    fn specialise(&mut self, mut part: PartMut<'_>, is_own: bool) -> Result<(), Fault> {
        self.pay(COPYING_STEPS)?;
        if !names_a_component(part.as_ref()) && self.replace_by_value(part.again()) {
            return Ok(());
        }
        if let PartMut::Bag(Bag::Filter(tokens, condition)) = part {
            self.specialise(PartMut::Bag(&mut tokens.bag), is_own)?;
            return self.specialise(PartMut::Cond(condition), false);
        }
        let mut outcome = Ok(());
        part.again().for_each_operand(|operand| {
            outcome = outcome.and_then(|()| self.specialise(operand, is_own));
        });
        match part {
            PartMut::Scalar(Scalar { source, .. }) => {
                if let (&mut Source::Component(position), true) = (&mut *source, is_own) {
                    *source = Source::Variable(Var::new(position));
                }
            }
            PartMut::Cond(condition) => {
                // Compared with a constant, a component gets a set of values.
                if let Cond::Compare(how, left, right) = condition {
                    *condition = Cond::compare(*how, left.clone(), right.clone());
                }
            }
            PartMut::Bag(_) | PartMut::Number(_) => {}
        }
        outcome
    }

    /// A fault is kept for a token to meet, since the part may be in a branch that none takes.
    fn replace_by_value(&mut self, part: PartMut<'_>) -> bool {
        match part {
            PartMut::Scalar(scalar) => match self.scalar(scalar) {
                Ok(value) => *scalar = Scalar::constant(value, scalar.size),
                Err(_) => return false,
            },
            PartMut::Number(number) => {
                *number = self.number(number).map_or_else(Number::Failed, Number::Constant)
            }
            PartMut::Cond(condition) => {
                *condition = match self.holds(condition) {
                    Ok(truth) => Cond::constant(truth),
                    Err(fault) => {
                        Cond::numbers(Comparison::Equal, Number::Failed(fault), Number::Constant(0))
                    }
                }
            }
            PartMut::Bag(bag) => {
                *bag = match self.evaluate(bag) {
                    Ok(tokens) => Bag::Constant(Arc::new(tokens)),
                    Err(fault) => {
                        Bag::Times(Box::new(Number::Failed(fault)), Box::new(Bag::Sum(Vec::new())))
                    }
                }
            }
        }
        true
    }

    /// The components before `component` have their values. `digits` start with its own.
    fn keep(
        &mut self,
        tokens: &Grid,
        condition: &Cond,
        component: Var,
        digits: &[Digit],
    ) -> Result<Grid, Fault> {
        Grid::build(digits, |value| {
            self.pay(BAND_STEPS)?;
            let (end, rest) = tokens.band_at(value);
            if *rest == Grid::Even(0) {
                return Ok((end, Grid::Even(0)));
            }
            self.values[component] = value;
            let Outcome { truth, len } = self.outcome(condition, component, digits[0].size - value);
            let kept = match truth {
                None if digits.len() > 1 => {
                    self.keep(rest, condition, component + 1, &digits[1..])?
                }
                None if self.holds(condition)? => rest.clone(),
                Some(true) => rest.clone(),
                None | Some(false) => Grid::Even(0),
            };
            Ok((end.min(value + len), kept))
        })
    }

    /// `most` is the number of values that the component has left.
    fn outcome(&mut self, condition: &Cond, component: Var, most: u64) -> Outcome {
        match condition {
            Cond::And(parts) => self.outcome_of_all(parts, false, component, most),
            Cond::Or(parts) => self.outcome_of_all(parts, true, component, most),
            atom => self.outcome_of_atom(atom, component, most),
        }
    }

    fn outcome_of_all(
        &mut self,
        parts: &[Cond],
        deciding: bool,
        component: Var,
        most: u64,
    ) -> Outcome {
        let mut all = Outcome { truth: Some(!deciding), len: most };
        let mut decided_for = 0;
        for part in parts {
            let Outcome { truth, len } = self.outcome(part, component, most);
            if truth == Some(deciding) {
                decided_for = len.max(decided_for);
            }
            all = Outcome { truth: all.truth.and(truth), len: len.min(all.len) };
        }
        if decided_for > 0 { Outcome { truth: Some(deciding), len: decided_for } } else { all }
    }

    fn outcome_of_atom(&mut self, atom: &Cond, component: Var, most: u64) -> Outcome {
        let (mut moves, mut needs_later) = (false, false);
        Part::Cond(atom).visit(&mut |other| {
            moves |= other == component;
            needs_later |= other > component;
        });
        let truth = if needs_later { None } else { self.holds(atom).ok() };
        let value = self.values[component];
        let len = match (atom, truth) {
            _ if !moves => most,
            (_, None) => 1,
            (Cond::In { values, .. }, _) => most.min(values.membership_from(value).1 - value),
            _ => self.steady_for(atom, component, most),
        };
        Outcome { truth, len }
    }

    /// A number of values for which bounds show that `atom` stays as it is. Each try is four times the last.
    fn steady_for(&mut self, atom: &Cond, component: Var, most: u64) -> u64 {
        let mut len = 1;
        while len < most && self.is_steady(atom, component, most.min(4 * len)) {
            len = most.min(4 * len);
        }
        len
    }

    fn is_steady(&mut self, atom: &Cond, component: Var, len: u64) -> bool {
        self.work += BOUNDING_STEPS;
        let values = |variable: Var| {
            let first = self.values[variable];
            Some(first..first + if variable == component { len } else { 1 })
        };
        let within = Within(&values);
        let (how, left, right) = match (atom, atom.as_numbers()) {
            (Cond::Compare(how, left, right), _) => {
                (*how, left.interval(within), right.interval(within))
            }
            (_, Some((how, left, right))) => (how, left.interval(within), right.interval(within)),
            _ => return false,
        };
        let Some(Interval { low, high }) = left.zip(right).map(|(left, right)| left - right) else {
            return false;
        };
        [0.clamp(low, high), high].iter().all(|&gap| how.holds(gap, 0) == how.holds(low, 0))
    }
}

/// Whether it depends on the token that the innermost filter around it tests.
fn names_a_component(part: Part<'_>) -> bool {
    match part {
        Part::Scalar(Scalar { source: Source::Component(_), .. }) => true,
        Part::Bag(Bag::Filter(tokens, _)) => names_a_component(Part::Bag(&tokens.bag)),
        _ => {
            let mut is_named = false;
            part.for_each_operand(|operand| is_named = is_named || names_a_component(operand));
            is_named
        }
    }
}
