//! Multisets. They are signed sums, and only the whole must not be negative.

use super::constants::Value;
use super::lower::Lowering;
use super::numbers::{conditional, folded};
use super::syntax::{Expr, Form};
use crate::hlnet::{Comparison, Function, Operator, SortId, Term};
use crate::source::ReadError;

/// `count` times `tokens`, added or subtracted.
#[derive(Clone)]
pub(super) struct Summand {
    pub count: Term,
    pub tokens: Term,
    is_subtracted: bool,
}

pub(super) fn times(count: Term, tokens: Term) -> Term {
    if count == Term::Number(1) { tokens } else { Term::Times(Box::new(count), Box::new(tokens)) }
}

fn sum(mut terms: Vec<Term>) -> Term {
    if terms.len() == 1 { terms.remove(0) } else { Term::Add(terms) }
}

/// Whether its form alone shows that it is not negative.
fn is_natural(number: &Term) -> bool {
    match number {
        Term::Number(value) => *value >= 0,
        Term::Position(_)
        | Term::Cardinality(_)
        | Term::Function(Function::Abs | Function::Factorial, _) => true,
        Term::If(parts) => parts[1..].iter().all(is_natural),
        Term::Arithmetic(operator, operands) => {
            *operator != Operator::Minus && operands.iter().all(is_natural)
        }
        _ => false,
    }
}

impl<'t> Lowering<'_, 't> {
    pub fn multiset(&mut self, expr: &Expr<'t>, classes: &[SortId]) -> Result<Term, ReadError> {
        let summands = self.summands(expr, Some(classes))?;
        let is_alone = summands.len() == 1;
        let (mut added, mut subtracted) = (Vec::new(), Vec::new());
        for Summand { mut count, tokens, is_subtracted } in summands {
            let (own, other) = if is_subtracted {
                (&mut subtracted, &mut added)
            } else {
                (&mut added, &mut subtracted)
            };
            if !is_alone && !is_natural(&count) {
                let positive_part = |number| folded(Operator::Max, vec![number, Term::Number(0)]);
                let opposite =
                    folded(Operator::Minus, vec![Term::Number(0), self.copy(expr, &count)?]);
                other.push(times(positive_part(opposite), self.copy(expr, &tokens)?));
                count = positive_part(count);
            }
            own.push(times(count, tokens));
        }
        if subtracted.is_empty() {
            return Ok(sum(added));
        }
        Ok(Term::Difference(Box::new(sum(added)), Box::new(sum(subtracted))))
    }

    pub fn cardinality(&mut self, expr: &Expr<'t>) -> Result<Term, ReadError> {
        let (mut added, mut subtracted) = (Vec::new(), Vec::new());
        for Summand { count, tokens, is_subtracted } in self.summands(expr, None)? {
            let side = if is_subtracted { &mut subtracted } else { &mut added };
            side.push(folded(Operator::Multiply, vec![count, self.size_of(tokens)]));
        }
        subtracted.insert(0, folded(Operator::Plus, added));
        Ok(folded(Operator::Minus, subtracted))
    }

    /// A number where that is plain, so that it can be a constant.
    fn size_of(&self, tokens: Term) -> Term {
        match tokens {
            Term::Constant(..) => Term::Number(1),
            Term::Stretch(_, first, last) => Term::Number((last - first + 1) as i64),
            Term::All(class) => Term::Number(self.reader.classes[&class].size as i64),
            Term::Tuple(parts) => folded(
                Operator::Multiply,
                parts.into_iter().map(|part| self.size_of(part)).collect(),
            ),
            other => Term::Cardinality(Box::new(other)),
        }
    }

    /// The first is added. Without `classes`, each tuple says its own.
    pub fn summands(
        &mut self,
        expr: &Expr<'t>,
        classes: Option<&[SortId]>,
    ) -> Result<Vec<Summand>, ReadError> {
        self.nested(expr, |this| match expr.form {
            Form::Parentheses => this.summands(&expr.operands[0], classes),
            Form::Name => match this.constant(expr)? {
                Some(Value::Multiset(summands)) => Ok(summands),
                _ => Err(this.expected("tokens", expr)),
            },
            Form::Infix => {
                let mut summands = this.summands(&expr.operands[0], classes)?;
                for operand in &expr.operands[1..] {
                    for mut summand in this.summands(operand, classes)? {
                        summand.is_subtracted ^= expr.word == "-";
                        summands.push(summand);
                    }
                }
                Ok(summands)
            }
            _ => Ok(vec![this.summand(expr, classes)?]),
        })
    }

    fn summand(
        &mut self,
        expr: &Expr<'t>,
        classes: Option<&[SortId]>,
    ) -> Result<Summand, ReadError> {
        let (count, expr) = match (expr.form, &expr.operands[..]) {
            (Form::Guarded, [guard, inner]) => {
                let guard = self.condition(guard)?;
                let summand = self.only_if(expr, &guard, |this| this.summand(inner, classes))?;
                return Ok(Summand {
                    count: conditional(guard, summand.count, Term::Number(0)),
                    ..summand
                });
            }
            (Form::Times, [count, inner]) => (self.number(count)?, inner),
            _ => (Term::Number(1), expr),
        };
        let tokens = match (expr.form, &expr.operands[..]) {
            (Form::Filtered, [tuple, condition]) => {
                let tokens = self.tuple(tuple, classes)?;
                let has_tokens = self.copy(expr, &count)?.is(Comparison::NotEqual, Term::Number(0));
                self.only_if(expr, &has_tokens, |this| this.filter(tokens, condition))?
            }
            _ => self.tuple(expr, classes)?,
        };
        Ok(Summand { count, tokens, is_subtracted: false })
    }

    fn tuple(&mut self, tuple: &Expr<'t>, classes: Option<&[SortId]>) -> Result<Term, ReadError> {
        let width = tuple.operands.len();
        if let Some(expected) = classes.map(<[_]>::len).filter(|&expected| expected != width) {
            return Err(self.invalid(
                tuple,
                &format!("this tuple has {width} component(s), and its domain has {expected}"),
            ));
        }
        let mut parts = Vec::new();
        for (position, part) in tuple.operands.iter().enumerate() {
            parts.push(self.set(part, classes.map(|classes| classes[position]))?.term);
        }
        Ok(if width == 1 { parts.remove(0) } else { Term::Tuple(parts) })
    }

    fn filter(&mut self, tokens: Term, expr: &Expr<'t>) -> Result<Term, ReadError> {
        let outer =
            std::mem::replace(&mut self.filtered, self.reader.builder.net().shape_of(&tokens));
        let (condition, in_range) = self.apart(|this| this.condition(expr))?;
        self.filtered = outer;
        if !in_range.is_empty() {
            let steps_off = Term::Not(Box::new(Term::And(in_range)));
            let faulty = Term::Filter(Box::new(self.copy(expr, &tokens)?), Box::new(steps_off));
            self.in_range
                .push(Term::Cardinality(Box::new(faulty)).is(Comparison::Equal, Term::Number(0)));
        }
        Ok(Term::Filter(Box::new(tokens), Box::new(condition)))
    }
}
