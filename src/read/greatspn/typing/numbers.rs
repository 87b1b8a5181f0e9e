//! Integers, and what tells them from reals.

use super::{Typed, Typing};
use crate::hlnet::{Function, Operation, Operator};
use crate::read::greatspn::ast::{Expr, Form};
use crate::read::greatspn::scope::Kind;
use crate::read::greatspn::typed::{Choice, Integer};
use crate::source::ErrorKind;

/// Whether GreatSPN could read a part of it as exact.
pub(super) fn may_be_fractional(expr: &Expr) -> bool {
    let divides = |operator| matches!(operator, Operator::Quotient | Operator::Power);
    expr.any_number(&|part| match &part.form {
        Form::Chain(_, rest) => rest.iter().any(|link| divides(link.0)),
        Form::Call(Operation::Binary(operator), _) => divides(*operator),
        _ => false,
    })
}

/// An expression of integers that starts so is one integer.
fn starts_as_integer(expr: &Expr) -> bool {
    match &expr.form {
        Form::Chain(first, _) => starts_as_integer(first),
        other => matches!(other, Form::Parentheses(_) | Form::Cardinality(_) | Form::Position(_)),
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
            Form::Call(Operation::Binary(operator), operands) => {
                let [left, right] = self.exactly(expr, operands)?;
                chain(self.integer(left)?, vec![(*operator, self.integer(right)?)])
            }
            Form::Call(Operation::If, operands) => Integer::If(self.choice(expr, operands)?),
            Form::Position(colour) => Integer::Position(self.colour(colour, None)?),
            Form::Call(operation, operands) => {
                self.integer_of_one(expr, *operation, &self.exactly::<1>(expr, operands)?[0])?
            }
            Form::Cardinality(tokens) => Integer::Cardinality(self.tokens(tokens, None)?),
            _ => return Err(self.expected("an integer", expr)),
        })
    }

    fn integer_of_one(
        &mut self,
        call: &Expr,
        operation: Operation,
        operand: &Expr,
    ) -> Typed<Integer> {
        Ok(match operation {
            Operation::Abs => Integer::Function(Function::Abs, Box::new(self.integer(operand)?)),
            Operation::Factorial => {
                Integer::Function(Function::Factorial, Box::new(self.integer(operand)?))
            }

            Operation::Round(rounding) => {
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
            Form::Real | Form::Call(Operation::Real(_) | Operation::External(..), _) => true,
            Form::Name => self.kind_of(part) == Some(Kind::Real) || self.is_argument(part),
            _ => false,
        })
    }

    pub(super) fn links<T>(
        &mut self,
        rest: &[(Operator, Expr)],
        typed: fn(&mut Self, &Expr) -> Typed<T>,
    ) -> Typed<Vec<(Operator, T)>> {
        rest.iter().map(|(operator, operand)| Ok((*operator, typed(self, operand)?))).collect()
    }

    fn choice(&mut self, call: &Expr, operands: &[Expr]) -> Typed<Box<Choice>> {
        let [condition, then, otherwise] = self.exactly(call, operands)?;
        let condition = self.condition(condition)?;
        Ok(Box::new(Choice {
            condition,
            then: self.integer(then)?,
            otherwise: self.integer(otherwise)?,
            span: call.span,
        }))
    }

    pub(super) fn kind_of(&self, name: &Expr) -> Option<Kind> {
        self.scope.constants.get(self.word(name)).copied()
    }
}
