//! Integer expressions. What has no variable is worked out at once.

use super::constants::Value;
use super::lower::Lowering;
use super::syntax::{Expr, Form};
use crate::hlnet::{Function, Operator, SortId, Term};
use crate::source::{ErrorKind, ReadError};

/// The words that are followed by operands in brackets.
pub(super) const FUNCTIONS: [&str; 23] = [
    "If",
    "CN",
    "Card",
    "Subclass",
    "Abs",
    "Factorial",
    "Min",
    "Max",
    "Mod",
    "Pow",
    "Binomial",
    "Fract",
    "Ceil",
    "Floor",
    "Round",
    "Sqrt",
    "Exp",
    "Sin",
    "Cos",
    "Tan",
    "Asin",
    "Acos",
    "Atan",
];

/// An operation without a value is left for a binding to meet.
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

pub(super) fn conditional(condition: Term, then: Term, otherwise: Term) -> Term {
    match condition {
        Term::Constant(SortId::BOOL, 0) => otherwise,
        Term::Constant(SortId::BOOL, _) => then,
        _ => Term::If(Box::new([condition, then, otherwise])),
    }
}

fn operator(word: &str) -> Option<Operator> {
    Some(match word {
        "+" => Operator::Plus,
        "-" => Operator::Minus,
        "*" => Operator::Multiply,
        "/" | "Fract" => Operator::Quotient,
        "Mod" => Operator::Remainder,
        "Min" => Operator::Min,
        "Max" => Operator::Max,
        "Pow" => Operator::Power,
        "Binomial" => Operator::Binomial,
        _ => return None,
    })
}

impl<'t> Lowering<'_, 't> {
    /// A number that must be known without a binding.
    pub fn integer(&mut self, expr: &Expr<'t>) -> Result<i64, ReadError> {
        match self.number(expr)? {
            Term::Number(value) => Ok(value),
            other if other.variables().next().is_some() => Err(self.error(
                expr,
                ErrorKind::Unsupported,
                "a number that depends on the binding is not supported here",
            )),
            _ => {
                Err(self.invalid(expr, "this number must be a constant, and cannot be worked out"))
            }
        }
    }

    pub fn number(&mut self, expr: &Expr<'t>) -> Result<Term, ReadError> {
        self.nested(expr, |this| match (expr.form, operator(expr.word)) {
            (Form::Literal, _) => this.literal(expr),
            (Form::Name, _) => match this.constant(expr)? {
                Some(Value::Integer(value)) => Ok(Term::Number(value)),
                _ => Err(this.expected("an integer", expr)),
            },
            (Form::Parentheses, _) => this.number(&expr.operands[0]),
            (Form::Prefix, Some(Operator::Minus)) => {
                Ok(folded(Operator::Minus, vec![Term::Number(0), this.number(&expr.operands[0])?]))
            }
            (Form::Infix, Some(operator)) => this.operation(operator, &expr.operands),
            (Form::Call, Some(operator)) => this.operation(operator, this.operands::<2>(expr)?),
            (Form::Call, None) => this.call(expr),
            _ => Err(this.expected("an integer", expr)),
        })
    }

    fn literal(&self, literal: &Expr<'t>) -> Result<Term, ReadError> {
        match literal.word.parse() {
            Ok(value) => Ok(Term::Number(value)),
            Err(_) if literal.word.contains('.') => Err(self.expected("an integer", literal)),
            Err(_) => Err(self.error(
                literal,
                ErrorKind::Limit,
                "this number is past the limit of 2^63 - 1",
            )),
        }
    }

    fn operation(&mut self, operator: Operator, operands: &[Expr<'t>]) -> Result<Term, ReadError> {
        let operands = operands.iter().map(|operand| self.number(operand));
        Ok(folded(operator, operands.collect::<Result<_, _>>()?))
    }

    fn call(&mut self, call: &Expr<'t>) -> Result<Term, ReadError> {
        if matches!(call.word, "If" | "when") {
            let [condition, then, otherwise] = self.operands(call)?;
            let condition = self.condition(condition)?;
            let opposite = super::conditions::not(self.copy(call, &condition)?);
            let then = self.only_if(call, &condition, |this| this.number(then))?;
            let otherwise = self.only_if(call, &opposite, |this| this.number(otherwise))?;
            return Ok(conditional(condition, then, otherwise));
        }
        let [operand] = self.operands(call)?;
        match call.word {
            "Abs" => self.function(Function::Abs, operand),
            "Factorial" => self.function(Function::Factorial, operand),
            "CN" => Ok(match self.colour(operand, None)?.term {
                Term::Constant(_, colour) => Term::Number(colour as i64 + 1),
                other => Term::Position(Box::new(other)),
            }),
            "Card" => self.cardinality(operand),
            "Ceil" => self.rounded(operand, f64::ceil),
            "Floor" => self.rounded(operand, f64::floor),
            "Round" => self.rounded(operand, |value| (value + 0.5).floor()),
            _ => Err(self.expected("an integer", call)),
        }
    }

    fn function(&mut self, function: Function, operand: &Expr<'t>) -> Result<Term, ReadError> {
        let operand = self.number(operand)?;
        if let Term::Number(value) = operand
            && let Ok(result) = function.apply(value)
        {
            return Ok(Term::Number(result));
        }
        Ok(Term::Function(function, Box::new(operand)))
    }
}
