//! Integers and reals.
//!
//! Among reals, GreatSPN reads `N / 2` as an exact division and `(N) / 2` as one of integers.

use super::{Typed, Typing};
use crate::hlnet::{Function, Operator};
use crate::read::greatspn::ast::{Builtin, Expr, Form};
use crate::read::greatspn::scope::Kind;
use crate::read::greatspn::typed::{Choice, Integer, Measure, Real};
use crate::source::ErrorKind;

/// Whether GreatSPN could read a part of it as exact.
pub(super) fn may_be_fractional(expr: &Expr) -> bool {
    let divides = |operator| matches!(operator, Operator::Quotient | Operator::Power);
    expr.any_number(&|part| match &part.form {
        Form::Chain(_, rest) => rest.iter().any(|link| divides(link.0)),
        Form::Call(Builtin::Binary(operator), _) => divides(*operator),
        _ => false,
    })
}

/// An expression of integers that starts so is one integer.
fn starts_as_integer(expr: &Expr) -> bool {
    match &expr.form {
        Form::Chain(first, _) => starts_as_integer(first),
        other => matches!(
            other,
            Form::Parentheses(_) | Form::Cardinality(_) | Form::Call(Builtin::Position, _)
        ),
    }
}

impl Typing<'_, '_> {
    pub fn integer(&mut self, expr: &Expr) -> Typed<Integer> {
        let chain = |first, rest| Integer::Chain(Box::new(first), rest, expr.span);
        Ok(match &expr.form {
            Form::Integer => Integer::Literal(self.word(expr).parse().map_err(|_| {
                self.site.error(
                    expr.span,
                    ErrorKind::Limit,
                    "this number is past the limit of 2^63 - 1",
                )
            })?),
            Form::Name if matches!(self.kind_of(expr), Some(Kind::Integer | Kind::Other)) => {
                self.mentions.constants.push(expr.span);
                Integer::Constant(expr.span)
            }
            Form::Parentheses(inside) => self.integer(inside)?,
            Form::Negation(operand) => {
                chain(Integer::Literal(0), vec![(Operator::Minus, self.integer(operand)?)])
            }
            Form::Chain(first, rest) => {
                chain(self.integer(first)?, self.links(rest, Self::integer)?)
            }
            Form::Call(Builtin::Binary(operator), operands) => {
                let [left, right] = self.exactly(expr, operands)?;
                chain(self.integer(left)?, vec![(*operator, self.integer(right)?)])
            }
            Form::Call(Builtin::If, operands) => {
                Integer::If(self.choice(expr, operands, Self::integer)?)
            }
            Form::Call(builtin, operands) => {
                self.integer_of_one(expr, *builtin, &self.exactly::<1>(expr, operands)?[0])?
            }
            Form::Cardinality(tokens) => Integer::Cardinality(self.tokens(tokens, None)?),
            _ => return Err(self.expected("an integer", expr)),
        })
    }

    fn integer_of_one(&mut self, call: &Expr, builtin: Builtin, operand: &Expr) -> Typed<Integer> {
        Ok(match builtin {
            Builtin::Abs => Integer::Function(Function::Abs, Box::new(self.integer(operand)?)),
            Builtin::Factorial => {
                Integer::Function(Function::Factorial, Box::new(self.integer(operand)?))
            }
            Builtin::Position => Integer::Position(self.colour(operand, None)?),
            Builtin::Round(rounding) => {
                if !self.is_real(operand)
                    && (starts_as_integer(operand) || !may_be_fractional(operand))
                {
                    return self.integer(operand);
                }
                Integer::Rounded(rounding, Box::new(self.measure(operand)?))
            }
            _ => return Err(self.expected("an integer", call)),
        })
    }

    /// Whether a real number stands in it, outside anything that rounds.
    pub(super) fn is_real(&self, expr: &Expr) -> bool {
        expr.any_number(&|part| match part.form {
            Form::Real | Form::Call(Builtin::Real(_), _) => true,
            Form::Name => self.kind_of(part) == Some(Kind::Real),
            _ => false,
        })
    }

    pub fn measure(&mut self, expr: &Expr) -> Typed<Measure> {
        let groups = |part: &Expr| {
            matches!(part.form, Form::Parentheses(_) | Form::Call(..) | Form::Cardinality(_))
        };
        Ok(Measure {
            value: self.real(expr)?,
            may_truncate: expr.any_number(&groups),
            span: expr.span,
        })
    }

    fn real(&mut self, expr: &Expr) -> Typed<Real> {
        let whole = |this: &mut Self| Ok(Real::Integer(Box::new(this.integer(expr)?), expr.span));
        if !self.is_real(expr) && !may_be_fractional(expr) {
            return whole(self);
        }
        let integers =
            expr.numbers().into_iter().take_while(|operand| !self.is_real(operand)).count();
        let chain = |first, rest| Real::Chain { first: Box::new(first), rest, integers };
        Ok(match &expr.form {
            Form::Real => {
                Real::Literal(self.word(expr).parse().map_err(|_| self.expected("a number", expr))?)
            }
            Form::Name => {
                self.mentions.constants.push(expr.span);
                Real::Constant(expr.span)
            }
            Form::Parentheses(inside) => self.real(inside)?,
            Form::Negation(operand) => {
                chain(Real::Literal(0.0), vec![(Operator::Minus, self.real(operand)?)])
            }
            Form::Chain(first, rest) => chain(self.real(first)?, self.links(rest, Self::real)?),
            Form::Call(Builtin::Binary(operator), operands) if *operator != Operator::Binomial => {
                let [left, right] = self.exactly(expr, operands)?;
                chain(self.real(left)?, vec![(*operator, self.real(right)?)])
            }
            Form::Call(Builtin::If, operands) => {
                Real::If(self.choice(expr, operands, Self::real)?)
            }
            Form::Call(Builtin::Abs, operands) => {
                Real::Abs(Box::new(self.real(&self.exactly::<1>(expr, operands)?[0])?))
            }
            Form::Call(Builtin::Real(function), operands) => Real::Function(
                *function,
                Box::new(self.real(&self.exactly::<1>(expr, operands)?[0])?),
            ),
            _ => whole(self)?,
        })
    }

    fn links<T>(
        &mut self,
        rest: &[(Operator, Expr)],
        typed: fn(&mut Self, &Expr) -> Typed<T>,
    ) -> Typed<Vec<(Operator, T)>> {
        rest.iter().map(|(operator, operand)| Ok((*operator, typed(self, operand)?))).collect()
    }

    fn choice<T>(
        &mut self,
        call: &Expr,
        operands: &[Expr],
        branch: fn(&mut Self, &Expr) -> Typed<T>,
    ) -> Typed<Box<Choice<T>>> {
        let [condition, then, otherwise] = self.exactly(call, operands)?;
        let condition = self.condition(condition)?;
        Ok(Box::new(Choice {
            condition,
            then: branch(self, then)?,
            otherwise: branch(self, otherwise)?,
            span: call.span,
        }))
    }

    pub(super) fn kind_of(&self, name: &Expr) -> Option<Kind> {
        self.scope.constants.get(self.word(name)).copied()
    }
}
