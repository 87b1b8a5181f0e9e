//! Numbers and conditions.

use super::scope::{Found, Meaning, said_already};
use super::typing::{Builtin, builtin};
use super::{Read, Reader};
use crate::formula::claim::Junction;
use crate::formula::text::declarations::Operation;
use crate::formula::text::syntax::{Expr, Form, MAX_DEPTH, Problem};
use crate::hlnet::{Comparison, Operator, SortId, Term};

fn folded(term: Term) -> Term {
    let is_plain = term.operands().all(|operand| matches!(operand, Term::Number(_)));
    term.value(None).filter(|_| is_plain).map_or(term, Term::Number)
}

/// The operands of a function.
pub(super) fn arguments<'e, const N: usize>(
    name: &str,
    operands: &'e [Expr],
    at: usize,
) -> Read<&'e [Expr; N]> {
    operands.try_into().map_err(|_| Problem::invalid(at, format!("`{name}` takes {N} argument(s)")))
}

impl Reader<'_> {
    pub(super) fn number(&mut self, expr: &Expr) -> Read<Term> {
        let Expr { form, at } = expr.unbracketed();
        match form {
            Form::Integer(value) => Ok(Term::Number(*value)),
            Form::Negative(operand) => Ok(folded(Term::Arithmetic(
                Operator::Minus,
                vec![Term::Number(0), self.number(operand)?],
            ))),
            Form::Add(operands) => self.chain(operands, Operator::Plus),
            Form::Multiply(factors) => self.chain(factors, Operator::Multiply),
            Form::Tokens(name, operands) if builtin(name).is_some() => {
                self.function(name, operands, *at)
            }
            Form::Name(name)
                if !matches!(self.scope.find(name, None), Some(Found::Variable(_))) =>
            {
                match self.scope.declared.get(name) {
                    Some(Meaning::Parameter(value)) => Ok(Term::Number(*value)),
                    Some(Meaning::Broken) => Err(said_already(*at)),
                    _ if self.scope.find(name, None).is_none() => {
                        Err(self.scope.unknown(name, *at))
                    }
                    _ => Err(Problem::invalid(
                        *at,
                        format!("expected a number, but `{name}` is none"),
                    )),
                }
            }
            _ => match self.shape(expr).filter(|_| self.is_number(expr)) {
                Some(shape) => Ok(Term::ValueOf(Box::new(self.tokens(expr, &shape)?))),
                None => Err(Problem::invalid(
                    *at,
                    "expected a number; that of a constant `c` is `position(c)`",
                )),
            },
        }
    }

    /// From left to right. `plain` stands between operands that say nothing else.
    pub(super) fn chain(&mut self, operands: &[Expr], plain: Operator) -> Read<Term> {
        let (mut chain, mut last, mut runs) = (self.number(&operands[0])?, None, 0);
        for operand in &operands[1..] {
            let (operator, inner) = match &operand.form {
                Form::Negative(inner) if plain == Operator::Plus => (Operator::Minus, &**inner),
                Form::OfANet(Operation::Divisor, inner) => (Operator::Divide, &inner[0]),
                Form::OfANet(Operation::Modulus, inner) => (Operator::Modulo, &inner[0]),
                _ => (plain, operand),
            };
            let next = self.number(inner)?;
            match &mut chain {
                Term::Arithmetic(_, earlier) if last == Some(operator) => earlier.push(next),
                _ => {
                    chain = folded(Term::Arithmetic(operator, vec![chain, next]));
                    runs += usize::from(!matches!(chain, Term::Number(_)));
                }
            }
            last = Some(operator);
            if runs > MAX_DEPTH {
                return Err(Problem::too_deep(operand.at));
            }
        }
        self.not_too_deep(chain, operands[0].at)
    }

    /// Chains within chains could otherwise be too deep even to be dropped.
    pub(super) fn not_too_deep(&self, term: Term, at: usize) -> Read<Term> {
        let is_too_deep = term.walk().any(|(_, depth)| depth > crate::hlnet::MAX_TERM_DEPTH);
        if is_too_deep { Err(Problem::too_deep(at)) } else { Ok(term) }
    }

    fn function(&mut self, name: &str, operands: &[Expr], at: usize) -> Read<Term> {
        Ok(match builtin(name) {
            Some(Builtin::Binary(operator)) if operands.len() > 1 => folded(Term::Arithmetic(
                operator,
                operands.iter().map(|it| self.number(it)).collect::<Read<_>>()?,
            )),
            Some(Builtin::Binary(_)) => {
                return Err(Problem::invalid(at, format!("`{name}` takes 2 arguments, or more")));
            }
            Some(Builtin::Unary(function)) => {
                let [operand] = arguments(name, operands, at)?;
                folded(Term::Function(function, Box::new(self.number(operand)?)))
            }
            Some(Builtin::Card) => {
                self.alike(arguments(name, operands, at)?).map(|[it]| Term::Cardinality(it))?
            }
            Some(Builtin::Position) => {
                self.alike(arguments(name, operands, at)?).map(|[it]| Term::Position(it))?
            }
            Some(Builtin::Count) => self
                .alike(arguments(name, operands, at)?)
                .map(|[all, colour]| Term::CardinalityOf(all, colour))?,
            Some(Builtin::Choose) => {
                let [condition, then, otherwise] = arguments(name, operands, at)?;
                Term::If(Box::new([
                    self.condition(condition)?,
                    self.number(then)?,
                    self.number(otherwise)?,
                ]))
            }
            _ => {
                return Err(Problem::invalid(
                    at,
                    format!("expected a number, but `{name}` gives none"),
                ));
            }
        })
    }

    /// Colours or tokens of one sort, which one of them must show. A variable goes before a constant.
    fn alike<const N: usize>(&mut self, operands: &[Expr; N]) -> Read<[Box<Term>; N]> {
        let is_constant = |it: &&Expr| matches!(&it.form, Form::Name(name) if matches!(self.scope.find(name, None), Some(Found::Constant(..))));
        let (constants, others): (Vec<_>, Vec<_>) = operands.iter().partition(is_constant);
        let Some(shape) = others.into_iter().chain(constants).find_map(|it| self.shape(it)) else {
            return Err(match &operands[0].form {
                Form::Name(name) if self.scope.find(name, None).is_none() => {
                    self.scope.unknown(name, operands[0].at)
                }
                _ => Problem::invalid(
                    operands[0].at,
                    "the sort of this is not clear: name it, as in `Sort(all)`",
                ),
            });
        };
        let outer = self.scope.rule.values.take();
        let terms: Read<Vec<_>> =
            operands.iter().map(|it| self.tokens(it, &shape).map(Box::new)).collect();
        self.scope.rule.values = outer;
        Ok(terms?.try_into().expect("there is one for each operand"))
    }

    pub(super) fn condition(&mut self, expr: &Expr) -> Read<Term> {
        let Expr { form, at } = expr.unbracketed();
        let mut all = |operands: &[Expr]| {
            operands.iter().map(|it| self.condition(it)).collect::<Read<Vec<_>>>()
        };
        Ok(match form {
            Form::Truth(truth) => Term::truth(*truth),
            Form::Not(operand) => Term::Not(Box::new(self.condition(operand)?)),
            Form::Joined(Junction::All, operands) => Term::And(all(operands)?),
            Form::Joined(Junction::Any, operands) => Term::Or(all(operands)?),
            Form::Implies(operands) => {
                let mut premises = all(operands)?;
                let conclusion = Box::new(premises.remove(operands.len() - 1));
                Term::Imply(Box::new(unless_alone(Term::And, premises)), conclusion)
            }
            Form::Equivalent(operands) => {
                let [first, second] = arguments("<->", operands, *at)?;
                self.condition(first)?.is(Comparison::Equal, self.condition(second)?)
            }
            Form::Compare(..) | Form::OfANet(Operation::In, _) | Form::Tokens(..)
                if super::typing::is_condition(expr) =>
            {
                // An atom is false if a colour in it has left its sort.
                let outer = std::mem::take(&mut self.scope.rule.in_range);
                let atom = self.atom(expr.unbracketed());
                let own = std::mem::replace(&mut self.scope.rule.in_range, outer);
                unless_alone(Term::And, own.into_iter().map(|it| it.0).chain([atom?]).collect())
            }
            _ if self.is_number(expr) => {
                return Err(Problem::invalid(*at, "expected a condition, found a number"));
            }
            _ => self.tokens(expr, &[SortId::BOOL])?,
        })
    }

    fn atom(&mut self, Expr { form, at }: &Expr) -> Read<Term> {
        let mut term = match form {
            Form::Compare(how, sides) if self.is_arithmetic(sides) => {
                self.number(&sides[0])?.is(*how, self.number(&sides[1])?)
            }
            Form::Compare(how, sides) => {
                self.alike(sides).map(|[left, right]| Term::Compare(*how, left, right))?
            }
            Form::Tokens(name, operands) => self
                .alike(arguments(name, operands, *at)?)
                .map(|[all, part]| Term::Contains(all, part))?,
            Form::OfANet(_, sides) => self
                .alike(arguments("in", sides, *at)?)
                .map(|[colour, all]| Term::Contains(all, colour))?,
            _ => unreachable!("it is an atom"),
        };
        if term.free_components().is_empty() {
            super::built(self.draft.builder.check(&mut term, SortId::BOOL, false), *at)?;
        }
        Ok(term)
    }

    /// Colours of one range are compared as colours, since that leaves more for the analyses to see.
    fn is_arithmetic(&mut self, sides: &[Expr; 2]) -> bool {
        if !sides.iter().all(|it| self.is_number(it)) {
            return sides.iter().any(|it| self.is_number(it))
                && sides.iter().all(|it| self.shape(it).is_none());
        }
        match sides.each_ref().map(|side| self.shape(side)) {
            [Some(left), Some(right)] => left != right,
            [Some(shape), None] => !self.is_colour_of(&sides[1], shape[0]),
            [None, Some(shape)] => !self.is_colour_of(&sides[0], shape[0]),
            [None, None] => true,
        }
    }

    /// Whether it is plain arithmetic whose value the range has.
    fn is_colour_of(&mut self, number: &Expr, range: SortId) -> bool {
        fn is_plain(expr: &Expr) -> bool {
            match &expr.unbracketed().form {
                Form::Add(operands) | Form::Multiply(operands) => operands.iter().all(is_plain),
                Form::Negative(operand) => is_plain(operand),
                form => matches!(form, Form::Integer(_) | Form::Name(_)),
            }
        }
        if let Form::Steps(start, _) = &number.unbracketed().form {
            return self.is_colour_of(start, range);
        }
        is_plain(number)
            && matches!(self.number(number), Ok(Term::Number(it)) if self.colour_of(it, range).is_some())
    }
}

pub(super) fn unless_alone(operator: fn(Vec<Term>) -> Term, mut operands: Vec<Term>) -> Term {
    if operands.len() == 1 { operands.remove(0) } else { operator(operands) }
}
