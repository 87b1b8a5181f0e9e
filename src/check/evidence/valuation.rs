//! What a single run says about a formula of CTL or LTL (Markey and Schnoebelen 2003, *Model Checking
//! a Path*). Often that is nothing, so there are the three values of Kleene's logic.

use rustc_hash::FxHashMap;

use crate::compiled::Fault;
use crate::firing::TokenGame;
use crate::formula::claim::{Claim, Junction, Quantifier, Temporal};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    False,
    Unknown,
    True,
}

/// What follows the last marking.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::check) enum End {
    Open,
    Dead,
    /// The marking at this position.
    Cycle(usize),
}

/// The markings of a run, as far as one claim looks at them.
pub(in crate::check) struct Valuation<'c> {
    claim: &'c Claim,
    /// Each condition in the claim, and whether it holds at each position.
    conditions: Vec<(&'c Claim, Vec<Value>)>,
    /// The position of each among those, by its address.
    by_address: FxHashMap<usize, usize>,
}

/// One value for each position.
type Values = Vec<Value>;

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        if truth { Self::True } else { Self::False }
    }
}

impl Value {
    fn negated(self) -> Self {
        if self == Self::Unknown { self } else { (self == Self::False).into() }
    }

    /// What a value at the next position says about some or all successors. In LTL there is only one.
    fn across(self, quantifier: Option<Quantifier>) -> Self {
        match quantifier {
            None => self,
            Some(Quantifier::Some) => self.max(Self::Unknown),
            Some(Quantifier::All) => self.min(Self::Unknown),
        }
    }
}

impl<'c> Valuation<'c> {
    /// No binder may stand around a temporal operator.
    pub fn new(claim: &'c Claim) -> Self {
        let conditions = claim.conditions();
        Self {
            claim,
            by_address: conditions.iter().map(|&it| address(it)).zip(0..).collect(),
            conditions: conditions.into_iter().map(|it| (it, Vec::new())).collect(),
        }
    }

    pub fn note(&mut self, game: &mut TokenGame) -> Result<(), Fault> {
        for (condition, values) in &mut self.conditions {
            values.push(game.holds(condition)?.into());
        }
        Ok(())
    }

    /// The number of markings that have been noted.
    pub fn positions(&self) -> usize {
        self.conditions[0].1.len()
    }

    /// The value at each position of `part`, which is inside the claim.
    pub fn of_part(&self, part: &Claim, end: End) -> Vec<Option<bool>> {
        let known = |value| (value != Value::Unknown).then_some(value == Value::True);
        self.values(part, None, end).into_iter().map(known).collect()
    }

    /// Whether the claim holds: in the first marking for CTL, and of this run for LTL.
    pub fn value(&self, end: End) -> Option<bool> {
        let first = self.values(self.claim, None, end)[0];
        (first != Value::Unknown).then_some(first == Value::True)
    }

    fn values(&self, claim: &Claim, quantifier: Option<Quantifier>, end: End) -> Values {
        if let Some(&position) = self.by_address.get(&address(claim)) {
            return self.conditions[position].1.clone();
        }
        let inner = |operand| self.values(operand, None, end);
        let always = || vec![Value::True; self.positions()];
        match claim {
            Claim::Not(operand) => negated(inner(operand)),
            Claim::Joined(junction, operands) => {
                let join = if *junction == Junction::All { Value::min } else { Value::max };
                operands.iter().map(inner).reduce(|a, b| pairwise(a, b, join)).unwrap_or_default()
            }
            Claim::Same(both) => {
                pairwise(inner(&both[0]), inner(&both[1]), |a, b| a.min(b).max(a.max(b).negated()))
            }
            Claim::Paths(quantifier, path) => self.values(path, Some(*quantifier), end),
            Claim::Temporal(Temporal::Next, operand) => next(&inner(operand), quantifier, end),
            Claim::Temporal(Temporal::Finally, goal) => {
                until(&always(), inner(goal), quantifier, end)
            }
            Claim::Temporal(Temporal::Globally, kept) => negated(until(
                &always(),
                negated(inner(kept)),
                quantifier.map(Quantifier::dual),
                end,
            )),
            Claim::Until(both) => until(&inner(&both[0]), inner(&both[1]), quantifier, end),
            _ => vec![Value::Unknown; always().len()],
        }
    }
}

fn address(claim: &Claim) -> usize {
    std::ptr::from_ref(claim).addr()
}

fn negated(values: Values) -> Values {
    values.into_iter().map(Value::negated).collect()
}

fn pairwise(left: Values, right: Values, join: impl Fn(Value, Value) -> Value) -> Values {
    left.into_iter().zip(right).map(|(a, b)| join(a, b)).collect()
}

fn next(operand: &[Value], quantifier: Option<Quantifier>, end: End) -> Values {
    let last = match (end, quantifier) {
        (End::Open, _) => Value::Unknown,
        (End::Cycle(start), _) => operand[start].across(quantifier),
        (End::Dead, None) => operand[operand.len() - 1],
        (End::Dead, Some(quantifier)) => (quantifier == Quantifier::All).into(),
    };
    operand[1..].iter().map(|value| value.across(quantifier)).chain([last]).collect()
}

/// The least fixed point, from the back. A cycle needs a second pass, which starts from the first one's result.
fn until(before: &[Value], mut goal: Values, quantifier: Option<Quantifier>, end: End) -> Values {
    let pass = |values: &mut Values, mut later: Value| {
        for (value, &before) in values.iter_mut().zip(before).rev() {
            *value = before.min(later).max(*value);
            later = value.across(quantifier);
        }
    };
    match end {
        End::Open => pass(&mut goal, Value::Unknown),
        End::Dead => pass(&mut goal, Value::False),
        End::Cycle(start) => {
            pass(&mut goal, Value::False.across(quantifier));
            let later = goal[start].across(quantifier);
            pass(&mut goal, later);
        }
    }
    goal
}
