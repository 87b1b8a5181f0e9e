//! What a single run says about a formula of CTL or LTL. Often that is nothing, so there are three values.

use super::motion::{Runner, Trail};
use crate::compiled::Fault;
use crate::formula::claim::{Ask, Claim, Junction, Quantifier, Temporal};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    False,
    Unknown,
    True,
}

/// What follows the last marking.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Open,
    Dead,
    /// The marking at this position.
    Cycle(usize),
}

/// The markings of a run, as far as one claim looks at them.
pub(super) struct Course<'c> {
    claim: &'c Claim,
    /// Each condition in the claim, and whether it holds at each position.
    conditions: Vec<(&'c Claim, Vec<Value>)>,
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

impl<'c> Course<'c> {
    /// No binder may stand around a temporal operator.
    pub fn new(claim: &'c Claim) -> Self {
        Self {
            claim,
            conditions: claim.conditions().into_iter().map(|it| (it, Vec::new())).collect(),
        }
    }

    pub fn note(&mut self, runner: &mut Runner<'_>) -> Result<(), Fault> {
        for (condition, values) in &mut self.conditions {
            values.push(runner.holds(condition)?.into());
        }
        Ok(())
    }

    /// Whether the claim holds: in the first marking for CTL, and of this run for LTL.
    pub fn value(&self, end: End) -> Option<bool> {
        let first = self.values(self.claim, None, end)[0];
        (first != Value::Unknown).then_some(first == Value::True)
    }

    fn values(&self, claim: &Claim, quantifier: Option<Quantifier>, end: End) -> Values {
        if let Some((_, values)) = self.conditions.iter().find(|it| std::ptr::eq(it.0, claim)) {
            return values.clone();
        }
        let inner = |operand| self.values(operand, None, end);
        let always = || vec![Value::True; self.conditions[0].1.len()];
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

/// The verdict on `ask` that a run with this value shows.
pub(super) fn verdict(ask: &Ask, value: Option<bool>) -> Option<bool> {
    match ask {
        Ask::Ltl(quantifier, _) => {
            value.filter(|&holds| holds == (*quantifier == Quantifier::Some))
        }
        Ask::Ctl(_) | Ask::Bound(_) => value,
    }
}

/// Replays `trail`. `None` if it is no run, or if it leaves `ask` open.
///
/// A cycle must end where it starts, unless it `is_known_to_repeat`.
pub(super) fn shown(
    ask: &Ask,
    trail: &Trail,
    is_known_to_repeat: bool,
    runner: &mut Runner<'_>,
) -> Result<Option<bool>, Fault> {
    let Some(mut course) = ask.claim().map(Course::new) else { return Ok(None) };
    let mut before_cycle = None;
    runner.restart();
    for (index, (transition, values)) in trail.iter().enumerate() {
        course.note(runner)?;
        if trail.cycle == Some(index) {
            before_cycle = Some(runner.state.clone());
        }
        if !runner.try_fire(transition, values)? {
            return Ok(None);
        }
    }
    let end = match trail.cycle {
        Some(start) if is_known_to_repeat || before_cycle.as_ref() == Some(&runner.state) => {
            End::Cycle(start)
        }
        Some(_) => return Ok(None),
        None => {
            course.note(runner)?;
            if runner.is_dead()? { End::Dead } else { End::Open }
        }
    };
    Ok(verdict(ask, course.value(end)))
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
