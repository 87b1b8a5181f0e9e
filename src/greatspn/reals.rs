//! Real numbers, which only reach the net when they are rounded or compared. They must be constants.
//!
//! Among reals, GreatSPN reads `N / 2` as an exact division and `(N) / 2` as one of integers. Where
//! that matters and the reading is not plain, the expression is refused.

use super::constants::{Kind, Value};
use super::lower::Lowering;
use super::syntax::{Expr, Form};
use crate::hlnet::Term;
use crate::source::{ErrorKind, ReadError};

/// How one integer is divided by another.
#[derive(Clone, Copy, PartialEq)]
enum Division {
    Exact,
    TowardZero,
}

fn real_function(word: &str) -> Option<fn(f64) -> f64> {
    Some(match word {
        "Sqrt" => f64::sqrt,
        "Exp" => f64::exp,
        "Sin" => f64::sin,
        "Cos" => f64::cos,
        "Tan" => f64::tan,
        "Asin" => f64::asin,
        "Acos" => f64::acos,
        "Atan" => f64::atan,
        _ => return None,
    })
}

fn real_operator(word: &str) -> Option<fn(f64, f64) -> f64> {
    Some(match word {
        "+" => |a, b| a + b,
        "-" => |a, b| a - b,
        "*" => |a, b| a * b,
        "/" | "Fract" => |a, b| a / b,
        "Mod" => |a, b| a % b,
        "Min" => f64::min,
        "Max" => f64::max,
        "Pow" => f64::powf,
        _ => return None,
    })
}

/// Whether GreatSPN could read a part of it as exact.
pub(super) fn may_be_fractional(expr: &Expr<'_>) -> bool {
    expr.any(&|part| matches!(part.word, "/" | "Fract" | "Pow"))
}

/// An expression of integers that starts so is one integer.
fn starts_as_integer(expr: &Expr<'_>) -> bool {
    match expr.form {
        Form::Infix => starts_as_integer(&expr.operands[0]),
        _ => matches!(expr.word, "(" | "CN" | "Card"),
    }
}

impl<'t> Lowering<'_, 't> {
    /// Whether a real number stands in it, outside anything that rounds.
    pub fn is_real(&self, expr: &Expr<'t>) -> bool {
        match (expr.form, expr.word) {
            (Form::Literal, digits) => digits.contains('.'),
            (Form::Name, name) => self.reader.kind_of(name) == Some(Kind::Real),
            (Form::Call, "Ceil" | "Floor" | "Round" | "Card") => false,
            (Form::Call, "If" | "when") => {
                expr.operands.iter().skip(1).any(|branch| self.is_real(branch))
            }
            (_, word) => {
                real_function(word).is_some()
                    || expr.operands.iter().any(|operand| self.is_real(operand))
            }
        }
    }

    pub fn rounded(&mut self, expr: &Expr<'t>, round: fn(f64) -> f64) -> Result<Term, ReadError> {
        if !self.is_real(expr) && (starts_as_integer(expr) || !may_be_fractional(expr)) {
            return self.number(expr);
        }
        Ok(Term::Number(self.real(expr, round)? as i64))
    }

    /// Its value after `finish`, which is within the range where reals count integers exactly.
    pub fn real(&mut self, expr: &Expr<'t>, finish: fn(f64) -> f64) -> Result<f64, ReadError> {
        const LARGEST: f64 = (1u64 << 53) as f64;
        let value = finish(self.evaluate(expr, Division::Exact)?);
        if value.is_nan() || value.abs() > LARGEST {
            return Err(
                self.invalid(expr, &format!("this comes to {value}, which is no usable number"))
            );
        }
        let is_plain = !expr.any(&|part| matches!(part.form, Form::Parentheses | Form::Call));
        if !is_plain
            && may_be_fractional(expr)
            && finish(self.evaluate(expr, Division::TowardZero)?) != value
        {
            let message = "it is not clear whether these integers are divided exactly: write the divisor like `2.0`";
            return Err(self.error(expr, ErrorKind::Unsupported, message));
        }
        Ok(value)
    }

    fn evaluate(&mut self, expr: &Expr<'t>, division: Division) -> Result<f64, ReadError> {
        let is_integer = !self.is_real(expr);
        if is_integer && (division == Division::TowardZero || !may_be_fractional(expr)) {
            return Ok(self.integer(expr)? as f64);
        }
        self.nested(expr, |this| match (expr.form, expr.word) {
            (Form::Literal, digits) => digits.parse().map_err(|_| this.expected("a number", expr)),
            (Form::Name, _) => match this.constant(expr)? {
                Some(Value::Real(value)) => Ok(value),
                _ => Err(this.expected("a number", expr)),
            },
            (Form::Parentheses, _) => this.evaluate(&expr.operands[0], division),
            (Form::Prefix, "-") => Ok(-this.evaluate(&expr.operands[0], division)?),
            (Form::Call, "Abs") => {
                Ok(this.evaluate(&this.operands::<1>(expr)?[0], division)?.abs())
            }
            (Form::Call, "If" | "when") => {
                let [condition, then, otherwise] = this.operands(expr)?;
                match this.condition(condition)? {
                    Term::Constant(_, truth) => {
                        this.evaluate(if truth == 1 { then } else { otherwise }, division)
                    }
                    _ => Err(this.error(
                        expr,
                        ErrorKind::Unsupported,
                        "a real number must be a constant",
                    )),
                }
            }
            (_, word) => match (real_function(word), real_operator(word)) {
                (Some(function), _) => {
                    Ok(function(this.evaluate(&this.operands::<1>(expr)?[0], division)?))
                }
                (_, Some(operator)) => this.fold(expr, operator, division),
                _ => Ok(this.integer(expr)? as f64),
            },
        })
    }

    fn fold(
        &mut self,
        expr: &Expr<'t>,
        operator: fn(f64, f64) -> f64,
        division: Division,
    ) -> Result<f64, ReadError> {
        let operands =
            if expr.form == Form::Call { &self.operands::<2>(expr)?[..] } else { &expr.operands };
        let (mut result, mut is_integer) =
            (self.evaluate(&operands[0], division)?, !self.is_real(&operands[0]));
        for operand in &operands[1..] {
            result = operator(result, self.evaluate(operand, division)?);
            is_integer &= !self.is_real(operand);
            if is_integer && division == Division::TowardZero {
                result = result.trunc();
            }
        }
        Ok(result)
    }
}
