//! Conditions.

use super::fold::{between, compared, folded, joined, not};
use super::{Lowered, Lowering};
use crate::hlnet::{Class, Comparison, Connective, Operator, Term};
use crate::read::greatspn::typed::{Colour, Condition, Measure, Members, Set};
use crate::source::Span;

impl Lowering<'_, '_> {
    pub fn condition(&mut self, condition: &Condition) -> Lowered<Term> {
        Ok(match condition {
            Condition::Literal(truth) => Term::truth(*truth),
            Condition::Not(operand) => not(self.condition(operand)?),
            Condition::Connected(connective, operands, span) => {
                let operands = operands.iter().map(|operand| self.condition(operand));
                let operands = operands.collect::<Lowered<_>>()?;
                self.connected(*connective, operands, *span)?
            }
            Condition::Colours(how, left, right) => {
                // Here a step off the end only makes the comparison false.
                let (comparison, mut parts) =
                    self.apart(|this| Ok(compared(*how, this.colour(left), this.colour(right))))?;
                parts.push(comparison);
                joined(true, parts)
            }
            Condition::Integers(how, operands) => {
                compared(*how, self.integer(&operands[0])?, self.integer(&operands[1])?)
            }
            Condition::Reals(how, operands) => self.reals(*how, &operands[0], &operands[1])?,
            Condition::IntegerAndReal(how, integer, real) => {
                // Doubled, an integer is even, and a real between two integers can stand as the odd number there.
                let doubled =
                    folded(Operator::Multiply, vec![Term::Number(2), self.integer(integer)?]);
                compared(*how, doubled, self.rounded(real, |value| value.floor() + value.ceil())?)
            }
            Condition::In(colour, set) => self.membership(colour, set)?,
        })
    }

    fn connected(&self, connective: Connective, operands: Vec<Term>, at: Span) -> Lowered<Term> {
        let pair = match connective {
            Connective::And | Connective::Or => {
                return Ok(joined(connective == Connective::And, operands));
            }
            Connective::Implies => {
                |premise, conclusion| joined(false, vec![not(premise), conclusion])
            }
            Connective::Equivalent => |left, right| compared(Comparison::Equal, left, right),
        };
        let mut operands = operands.into_iter();
        let first = operands.next().expect("a connective has operands");
        operands
            .try_fold(first, |left, right| self.check_depth(&left, at).map(|()| pair(left, right)))
    }

    fn reals(&mut self, how: Comparison, left: &Measure, right: &Measure) -> Lowered<Term> {
        let values = [self.measure(left, |it| it)?, self.measure(right, |it| it)?];
        let failure = self
            .without_value(values[0], left.span)
            .or_else(|| self.without_value(values[1], right.span));
        Ok(failure
            .map_or(Term::truth(how.holds(values[0], values[1])), |it| it.is(how, Term::Number(0))))
    }

    fn membership(&mut self, colour: &Colour, set: &Set) -> Lowered<Term> {
        let (class, colour) = (&self.scope.classes[&colour.class], self.colour(colour));
        if let Members::SubclassOf(other) = &set.members {
            let (other, mut alternatives) = (self.colour(other), Vec::new());
            for subclass in &class.subclasses {
                let both = [self.copy(&colour, set.span)?, self.copy(&other, set.span)?];
                alternatives
                    .push(joined(true, both.map(|it| between(&it, class, subclass)).into()));
            }
            return Ok(joined(false, alternatives));
        }
        Ok(match self.set(set)? {
            Term::All(_) => Term::truth(true),
            Term::Stretch(_, first, last) => between(&colour, class, &(first..=last)),
            other if other.class() == Class::Colour => compared(Comparison::Equal, colour, other),
            other => Term::Contains(Box::new(other), Box::new(colour)),
        })
    }
}
