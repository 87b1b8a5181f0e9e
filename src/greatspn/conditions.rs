//! Conditions. What has no variable is decided at once.

use std::ops::RangeInclusive;

use super::classes::Class;
use super::lower::Lowering;
use super::numbers::folded;
use super::reals::may_be_fractional;
use super::syntax::{Expr, Form};
use crate::hlnet::{self, Comparison, Operator, SortId, Term};
use crate::source::{ErrorKind, ReadError};

pub(super) fn not(condition: Term) -> Term {
    match condition {
        Term::Constant(SortId::BOOL, truth) => Term::truth(truth == 0),
        other => Term::Not(Box::new(other)),
    }
}

/// The conjunction, or else the disjunction.
fn joined(is_and: bool, mut parts: Vec<Term>) -> Term {
    parts.retain(|part| *part != Term::truth(is_and));
    match parts.len() {
        _ if parts.contains(&Term::truth(!is_and)) => Term::truth(!is_and),
        0 => Term::truth(is_and),
        1 => parts.remove(0),
        _ if is_and => Term::And(parts),
        _ => Term::Or(parts),
    }
}

fn compared(how: Comparison, left: Term, right: Term) -> Term {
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

fn comparison(word: &str) -> Option<Comparison> {
    Some(match word {
        "==" => Comparison::Equal,
        "!=" => Comparison::NotEqual,
        "<" => Comparison::Less,
        "<=" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        _ => return None,
    })
}

impl<'t> Lowering<'_, 't> {
    pub fn condition(&mut self, expr: &Expr<'t>) -> Result<Term, ReadError> {
        self.nested(expr, |this| match (expr.form, expr.word, &expr.operands[..]) {
            (Form::Name, "True" | "False", _) => Ok(Term::truth(expr.word == "True")),
            (Form::Parentheses, _, [inside]) => this.condition(inside),
            (Form::Prefix, "!", [operand]) => this.condition(operand).map(not),
            (Form::Infix, "&&" | "||", operands) => {
                let parts = operands.iter().map(|operand| this.condition(operand));
                Ok(joined(expr.word == "&&", parts.collect::<Result<_, _>>()?))
            }
            (Form::Infix, "->", [premise, conclusion]) => {
                Ok(joined(false, vec![not(this.condition(premise)?), this.condition(conclusion)?]))
            }
            (Form::Infix, "<->", [left, right]) => {
                Ok(compared(Comparison::Equal, this.condition(left)?, this.condition(right)?))
            }
            (Form::Infix, "in", [colour, set]) => this.membership(colour, set),
            (Form::Infix, "!in", [colour, set]) => this.membership(colour, set).map(not),
            (Form::Infix, word, [left, right]) => match comparison(word) {
                Some(how) => this.comparison(how, left, right),
                None => Err(this.expected("a condition", expr)),
            },
            _ => Err(this.expected("a condition", expr)),
        })
    }

    fn comparison(
        &mut self,
        how: Comparison,
        left: &Expr<'t>,
        right: &Expr<'t>,
    ) -> Result<Term, ReadError> {
        if self.is_colour(left) || self.is_colour(right) {
            // Here a step off the end only makes the comparison false.
            let (comparison, mut parts) = self.apart(|this| {
                let left = this.colour(left, None)?;
                Ok(compared(how, left.term, this.colour(right, Some(left.class))?.term))
            })?;
            parts.push(comparison);
            return Ok(joined(true, parts));
        }
        match (self.is_real(left), self.is_real(right)) {
            (false, false) => Ok(compared(how, self.number(left)?, self.number(right)?)),
            (true, true) => {
                Ok(Term::truth(how.holds(self.real(left, |it| it)?, self.real(right, |it| it)?)))
            }
            (false, true) => self.with_real(how, left, right),
            (true, false) => self.with_real(how.mirrored(), right, left),
        }
    }

    fn with_real(
        &mut self,
        how: Comparison,
        integer: &Expr<'t>,
        real: &Expr<'t>,
    ) -> Result<Term, ReadError> {
        if may_be_fractional(integer) {
            let message = "it is not clear whether these integers are divided exactly: write the divisor like `2.0`";
            return Err(self.error(integer, ErrorKind::Unsupported, message));
        }
        // Doubled, an integer is even, and a real between two integers can stand as the odd number there.
        let doubled = folded(Operator::Multiply, vec![Term::Number(2), self.number(integer)?]);
        let bound = self.real(real, |value| value.floor() + value.ceil())?;
        Ok(compared(how, doubled, Term::Number(bound as i64)))
    }

    fn membership(&mut self, colour: &Expr<'t>, set: &Expr<'t>) -> Result<Term, ReadError> {
        let colour = self.colour(colour, None)?;
        if (set.form, set.word) == (Form::Call, "Subclass") {
            let other = self.colour(&self.operands::<1>(set)?[0], Some(colour.class))?.term;
            let mut alternatives = Vec::new();
            for subclass in self.reader.classes[&colour.class].subclasses.clone() {
                let both = [self.copy(set, &colour.term)?, self.copy(set, &other)?];
                let class = &self.reader.classes[&colour.class];
                alternatives.push(joined(
                    true,
                    both.map(|it| between(&it, class, &subclass.colours)).into(),
                ));
            }
            return Ok(joined(false, alternatives));
        }
        Ok(match self.set(set, Some(colour.class))?.term {
            Term::All(_) => Term::truth(true),
            Term::Stretch(_, first, last) => {
                between(&colour.term, &self.reader.classes[&colour.class], &(first..=last))
            }
            other if other.class() == hlnet::Class::Colour => {
                compared(Comparison::Equal, colour.term, other)
            }
            other => Term::Contains(Box::new(other), Box::new(colour.term)),
        })
    }
}
