//! Conditions.

use super::numbers::may_be_fractional;
use super::{Typed, Typing};
use crate::hlnet::Comparison;
use crate::read::greatspn::ast::{Expr, Form};
use crate::read::greatspn::typed::Condition;

impl Typing<'_, '_> {
    pub fn condition(&mut self, expr: &Expr) -> Typed<Condition> {
        Ok(match &expr.form {
            Form::Name if matches!(self.word(expr), "True" | "False") => {
                Condition::Literal(self.word(expr) == "True")
            }
            Form::Parentheses(inside) => self.condition(inside)?,
            Form::Not(operand) => Condition::Not(Box::new(self.condition(operand)?)),
            Form::Connected(connective, operands) => {
                let operands = operands.iter().map(|operand| self.condition(operand));
                Condition::Connected(*connective, operands.collect::<Typed<_>>()?, expr.span)
            }
            Form::Compare(how, operands) => self.comparison(*how, &operands[0], &operands[1])?,
            Form::In { operands, is_negated } => {
                let colour = self.colour(&operands[0], None)?;
                let set = self.set(&operands[1], Some(colour.class))?;
                let is_in = Condition::In(colour, Box::new(set));
                if *is_negated { Condition::Not(Box::new(is_in)) } else { is_in }
            }
            _ => return Err(self.expected("a condition", expr)),
        })
    }

    fn comparison(&mut self, how: Comparison, left: &Expr, right: &Expr) -> Typed<Condition> {
        if self.is_colour(left) || self.is_colour(right) {
            let left = self.colour(left, None)?;
            let right = self.colour(right, Some(left.class))?;
            return Ok(Condition::Colours(how, left, right));
        }
        match (self.is_real(left), self.is_real(right)) {
            (false, false) => {
                Ok(Condition::Integers(how, Box::new([self.integer(left)?, self.integer(right)?])))
            }
            (true, true) => {
                Ok(Condition::Reals(how, Box::new([self.measure(left)?, self.measure(right)?])))
            }
            (false, true) => self.with_real(how, left, right),
            (true, false) => self.with_real(how.mirrored(), right, left),
        }
    }

    fn with_real(&mut self, how: Comparison, integer: &Expr, real: &Expr) -> Typed<Condition> {
        if may_be_fractional(integer) {
            return Err(self.site.unclear_division(integer.span));
        }
        Ok(Condition::IntegerAndReal(
            how,
            Box::new(self.integer(integer)?),
            Box::new(self.measure(real)?),
        ))
    }
}
