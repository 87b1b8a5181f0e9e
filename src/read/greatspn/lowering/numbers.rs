//! Integers.

use super::fold::{MAX_NESTED_RUNS, applied, conditional, folded, negated, not};
use super::{Lowered, Lowering, Value};
use crate::hlnet::{Operator, Term};

use crate::read::greatspn::typed::{Choice, Integer};
use crate::source::{ErrorKind, Span};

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
            Integer::Rounded(rounding, real) => self.rounded(real, |value| rounding.of(value))?,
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

    fn choice(&mut self, Choice { condition, then, otherwise, span }: &Choice) -> Lowered<Term> {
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
}
