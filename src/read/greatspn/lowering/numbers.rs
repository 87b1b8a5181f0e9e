//! Integers, and the reals that are rounded or compared. Those must be constants.

use super::fold::{MAX_NESTED_RUNS, applied, conditional, folded, negated, no_value, not};
use super::{Lowered, Lowering, Value};
use crate::hlnet::{Operator, Term};
use crate::read::greatspn::ast::{RealFunction, Rounding};
use crate::read::greatspn::typed::{Choice, Integer, Measure, Real};
use crate::source::{ErrorKind, Span};

/// Up to here, reals count integers exactly.
const LARGEST_REAL: f64 = (1u64 << 53) as f64;

/// A real number, in both of the ways that GreatSPN may divide one integer by another.
#[derive(Clone, Copy)]
struct Readings {
    exact: f64,
    truncated: f64,
}

impl Readings {
    fn of(value: f64) -> Self {
        Self { exact: value, truncated: value }
    }

    fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self { exact: function(self.exact), truncated: function(self.truncated) }
    }
}

impl Lowering<'_, '_> {
    pub fn integer(&mut self, integer: &Integer) -> Lowered<Term> {
        Ok(match integer {
            Integer::Literal(value) => Term::Number(*value),
            Integer::Constant(name) => match self.constant(*name)? {
                Value::Integer(number @ Term::Number(_)) => number,
                Value::Integer(term) => self.pay_for_copy(&term, *name).map(|()| term)?,
                Value::Real(_) | Value::Multiset(_) => unreachable!("its type was checked"),
            },
            Integer::Chain(first, rest, span) => {
                let first = self.integer(first)?;
                let rest =
                    rest.iter().map(|(operator, operand)| Ok((*operator, self.integer(operand)?)));
                let rest = rest.collect::<Lowered<_>>()?;
                self.chain(first, rest, *span)?
            }
            Integer::Function(function, operand) => applied(*function, self.integer(operand)?),
            Integer::If(choice) => self.choice(choice)?,
            Integer::Position(colour) => match self.colour(colour) {
                Term::Constant(_, colour) => Term::Number(colour as i64 + 1),
                other => Term::Position(Box::new(other)),
            },
            Integer::Cardinality(tokens) => self.cardinality(tokens)?,
            Integer::Rounded(Rounding::Up, real) => self.rounded(real, f64::ceil)?,
            Integer::Rounded(Rounding::Down, real) => self.rounded(real, f64::floor)?,
            Integer::Rounded(Rounding::Nearest, real) => {
                self.rounded(real, |value| (value + 0.5).floor())?
            }
        })
    }

    /// Each run of one operator is a level. A sum with many runs adds negated operands instead,
    /// which meets the same values on the way.
    pub(super) fn chain(
        &self,
        mut chain: Term,
        mut rest: Vec<(Operator, Term)>,
        at: Span,
    ) -> Lowered<Term> {
        let runs = rest.chunk_by(|a, b| a.0 == b.0).count();
        if runs > MAX_NESTED_RUNS {
            for (operator, operand) in rest.iter_mut().filter(|link| link.0 == Operator::Minus) {
                (*operator, *operand) =
                    (Operator::Plus, negated(std::mem::replace(operand, Term::DOT)));
            }
        }
        let mut rest = rest.into_iter().peekable();
        while let Some((operator, second)) = rest.next() {
            let more =
                std::iter::from_fn(|| rest.next_if(|link| link.0 == operator)).map(|link| link.1);
            chain = folded(operator, [chain, second].into_iter().chain(more).collect());
            if runs > 1 {
                self.check_depth(&chain, at)?;
            }
        }
        Ok(chain)
    }

    fn choice(
        &mut self,
        Choice { condition, then, otherwise, span }: &Choice<Integer>,
    ) -> Lowered<Term> {
        let condition = self.condition(condition)?;
        if let Term::Constant(_, truth) = condition {
            return self.integer(if truth == 1 { then } else { otherwise });
        }
        let opposite = not(self.copy(&condition, *span)?);
        let then = self.only_if(&condition, *span, |this| this.integer(then))?;
        let otherwise = self.only_if(&opposite, *span, |this| this.integer(otherwise))?;
        Ok(conditional(condition, then, otherwise))
    }

    /// The value of a number that must be known without a binding, or `None` if it has none.
    pub fn known(&self, number: &Term, at: Span) -> Lowered<Option<i64>> {
        if let Term::Number(value) = number {
            return Ok(Some(*value));
        }
        if number.variables().next().is_some() || !number.free_components().is_empty() {
            let message = "a number that depends on the binding is not supported here";
            return Err(self.site.error(at, ErrorKind::Unsupported, message));
        }
        if number.walk().any(|(part, _)| matches!(part, Term::Cardinality(_) | Term::Contains(..)))
        {
            return Err(self
                .site
                .invalid(at, "this number must be a constant, and cannot be worked out"));
        }
        Ok(None)
    }

    pub(super) fn rounded(&mut self, real: &Measure, round: fn(f64) -> f64) -> Lowered<Term> {
        let value = self.measure(real, round)?;
        Ok(self.without_value(value, real.span).unwrap_or(Term::Number(value as i64)))
    }

    /// A term that fails, if `value` is of no use.
    pub(super) fn without_value(&mut self, value: f64, at: Span) -> Option<Term> {
        if value.abs() <= LARGEST_REAL {
            return None;
        }
        self.unusable.get_or_insert((value, at));
        Some(no_value(value))
    }

    /// Its value after `finish`. It is refused if that depends on how GreatSPN divides.
    pub fn measure(&mut self, real: &Measure, finish: fn(f64) -> f64) -> Lowered<f64> {
        let Readings { exact, truncated } = self.real(&real.value)?.map(finish);
        if real.may_truncate && exact.is_finite() && exact != truncated {
            return Err(self.site.unclear_division(real.span));
        }
        Ok(exact)
    }

    fn real(&mut self, real: &Real) -> Lowered<Readings> {
        Ok(match real {
            Real::Literal(value) => Readings::of(*value),
            Real::Constant(name) => match self.constant(*name)? {
                Value::Real(value) => Readings::of(value),
                Value::Integer(_) | Value::Multiset(_) => unreachable!("its type was checked"),
            },
            Real::Integer(integer, span) => {
                let term = self.integer(integer)?;
                Readings::of(self.known(&term, *span)?.map_or(f64::NAN, |value| value as f64))
            }
            Real::Chain { first, rest, integers } => {
                let mut left = self.real(first)?;
                for (index, (operator, operand)) in rest.iter().enumerate() {
                    let right = self.real(operand)?;
                    let truncated = apply(*operator, left.truncated, right.truncated);
                    left.exact = apply(*operator, left.exact, right.exact);
                    left.truncated =
                        if index + 1 < *integers { truncated.trunc() } else { truncated };
                }
                left
            }
            Real::Abs(operand) => self.real(operand)?.map(f64::abs),
            Real::Function(function, operand) => self.real(operand)?.map(meaning(*function)),
            Real::If(choice) => {
                let truth = conditional(
                    self.condition(&choice.condition)?,
                    Term::Number(1),
                    Term::Number(0),
                );
                match self.known(&truth, choice.span)? {
                    Some(0) => self.real(&choice.otherwise)?,
                    Some(_) => self.real(&choice.then)?,
                    None => Readings::of(f64::NAN),
                }
            }
        })
    }
}

fn apply(operator: Operator, left: f64, right: f64) -> f64 {
    match operator {
        // The processor's minimum and power would hide an operand without a value.
        _ if left.is_nan() || right.is_nan() => f64::NAN,
        Operator::Plus => left + right,
        Operator::Minus => left - right,
        Operator::Multiply => left * right,
        Operator::Quotient => left / right,
        Operator::Remainder => left % right,
        Operator::Min => left.min(right),
        Operator::Max => left.max(right),
        Operator::Power => left.powf(right),
        other => unreachable!("{other:?} is not an operator on reals"),
    }
}

fn meaning(function: RealFunction) -> fn(f64) -> f64 {
    match function {
        RealFunction::Sqrt => f64::sqrt,
        RealFunction::Exp => f64::exp,
        RealFunction::Sin => f64::sin,
        RealFunction::Cos => f64::cos,
        RealFunction::Tan => f64::tan,
        RealFunction::Asin => f64::asin,
        RealFunction::Acos => f64::acos,
        RealFunction::Atan => f64::atan,
    }
}
