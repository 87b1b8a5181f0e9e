//! Builds terms, and works out those whose operands are constants.

use std::ops::RangeInclusive;

use crate::hlnet::{Comparison, Function, Operator, SortId, Term};
use crate::read::greatspn::scope::Class;

/// A chain that changes its operator more often than this is not lowered as one level for each.
pub(super) const MAX_NESTED_RUNS: usize = 8;

/// An operation without a value is left as it is.
pub(super) fn folded(operator: Operator, operands: Vec<Term>) -> Term {
    let mut values = operands.iter().map(|operand| match operand {
        Term::Number(value) => Some(*value),
        _ => None,
    });
    let first = values.next().flatten();
    let value = first
        .and_then(|first| values.try_fold(first, |left, right| operator.apply(left, right?).ok()));
    value.map_or(Term::Arithmetic(operator, operands), Term::Number)
}

pub(super) fn applied(function: Function, operand: Term) -> Term {
    if let Term::Number(value) = operand
        && let Ok(result) = function.apply(value)
    {
        return Term::Number(result);
    }
    Term::Function(function, Box::new(operand))
}

pub(super) fn negated(number: Term) -> Term {
    folded(Operator::Minus, vec![Term::Number(0), number])
}

/// An integer without a value, which fails as the real number `like` did.
pub(super) fn no_value(like: f64) -> Term {
    let (operator, right) =
        if like.is_finite() { (Operator::Plus, 1) } else { (Operator::Quotient, 0) };
    Term::Arithmetic(operator, vec![Term::Number(i64::MAX), Term::Number(right)])
}

pub(super) fn conditional(condition: Term, then: Term, otherwise: Term) -> Term {
    match condition {
        Term::Constant(SortId::BOOL, 0) => otherwise,
        Term::Constant(SortId::BOOL, _) => then,
        _ => Term::If(Box::new([condition, then, otherwise])),
    }
}

pub(super) fn not(condition: Term) -> Term {
    match condition {
        Term::Constant(SortId::BOOL, truth) => Term::truth(truth == 0),
        other => Term::Not(Box::new(other)),
    }
}

/// The conjunction, or else the disjunction.
pub(super) fn joined(is_and: bool, mut parts: Vec<Term>) -> Term {
    parts.retain(|part| *part != Term::truth(is_and));
    match parts.len() {
        _ if parts.contains(&Term::truth(!is_and)) => Term::truth(!is_and),
        0 => Term::truth(is_and),
        1 => parts.remove(0),
        _ if is_and => Term::And(parts),
        _ => Term::Or(parts),
    }
}

pub(super) fn compared(how: Comparison, left: Term, right: Term) -> Term {
    match (&left, &right) {
        (Term::Number(left), Term::Number(right)) => Term::truth(how.holds(left, right)),
        (Term::Constant(_, left), Term::Constant(_, right)) => Term::truth(how.holds(left, right)),
        _ => left.is(how, right),
    }
}

/// The condition that `colour` is one of `colours`.
pub(super) fn between(colour: &Term, class: &Class<'_>, colours: &RangeInclusive<u64>) -> Term {
    let (first, last) = (*colours.start(), *colours.end());
    let is = |how, bound| compared(how, colour.clone(), Term::Constant(class.sort, bound));
    if first == last {
        return is(Comparison::Equal, first);
    }
    let above = (first > 0).then(|| is(Comparison::GreaterOrEqual, first));
    let below = (last + 1 < class.size).then(|| is(Comparison::LessOrEqual, last));
    joined(true, above.into_iter().chain(below).collect())
}

/// One token of each of these colours.
pub(super) fn stretch(class: SortId, colours: &RangeInclusive<u64>) -> Term {
    match (*colours.start(), *colours.end()) {
        (first, last) if first == last => Term::Constant(class, first),
        (first, last) => Term::Stretch(class, first, last),
    }
}

pub(crate) fn times(count: Term, tokens: Term) -> Term {
    if count == Term::Number(1) { tokens } else { Term::Times(Box::new(count), Box::new(tokens)) }
}

/// `operator` applied to `operands`, or the operand itself if it is alone.
pub(super) fn unless_alone(
    operator: impl FnOnce(Vec<Term>) -> Term,
    mut operands: Vec<Term>,
) -> Term {
    if operands.len() == 1 { operands.remove(0) } else { operator(operands) }
}
