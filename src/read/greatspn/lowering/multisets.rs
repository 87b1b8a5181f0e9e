//! Multisets. They are signed sums, and only the whole must not be negative.

use super::fold::{conditional, folded, negated, times, unless_alone};
use super::{Lowered, Lowering, Value};
use crate::hlnet::{Comparison, Function, Operator, Term};
use crate::read::greatspn::ast::Sign;
use crate::read::greatspn::typed::{Summand, Tokens, Tuple};

/// `count` times `tokens`, added or subtracted.
#[derive(Clone)]
pub(crate) struct Product {
    sign: Sign,
    count: Term,
    tokens: Term,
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

impl Lowering<'_, '_> {
    pub fn multiset(&mut self, sum: &Tokens) -> Lowered<Term> {
        let products = self.products(sum)?;
        let is_alone = products.len() == 1;
        let (mut added, mut subtracted) = (Vec::new(), Vec::new());
        for Product { sign, mut count, tokens } in products {
            let (own, other) = if sign == Sign::Plus {
                (&mut added, &mut subtracted)
            } else {
                (&mut subtracted, &mut added)
            };
            if !is_alone && !is_natural(&count) {
                let positive_part = |number| folded(Operator::Max, vec![number, Term::Number(0)]);
                let opposite = negated(self.copy(&count, sum.span)?);
                other.push(times(positive_part(opposite), self.copy(&tokens, sum.span)?));
                count = positive_part(count);
            }
            own.push(times(count, tokens));
        }
        let added = unless_alone(Term::Add, added);
        if subtracted.is_empty() {
            return Ok(added);
        }
        Ok(Term::Difference(Box::new(added), Box::new(unless_alone(Term::Add, subtracted))))
    }

    pub(super) fn cardinality(&mut self, sum: &Tokens) -> Lowered<Term> {
        let mut sizes = Vec::new();
        for Product { sign, count, tokens } in self.products(sum)? {
            let operator = if sign == Sign::Plus { Operator::Plus } else { Operator::Minus };
            sizes.push((operator, self.size_of(count, tokens)));
        }
        let (_, first) = sizes.remove(0);
        self.chain(first, sizes, sum.span)
    }

    /// A number where that is plain, so that it can be a constant.
    fn size_of(&self, count: Term, tokens: Term) -> Term {
        let size = match tokens {
            // With a count of zero, a filter must not be evaluated.
            Term::Filter(..) if is_natural(&count) => {
                return Term::Cardinality(Box::new(times(count, tokens)));
            }
            Term::Filter(..) => {
                let is_counted = count.clone().is(Comparison::NotEqual, Term::Number(0));
                conditional(is_counted, Term::Cardinality(Box::new(tokens)), Term::Number(0))
            }
            Term::Constant(..) => Term::Number(1),
            Term::Stretch(_, first, last) => Term::Number((last - first + 1) as i64),
            Term::All(class) => Term::Number(self.scope.classes[&class].size as i64),
            Term::Tuple(parts) => {
                let sizes = parts.into_iter().map(|part| self.size_of(Term::Number(1), part));
                folded(Operator::Multiply, sizes.collect())
            }
            other => Term::Cardinality(Box::new(other)),
        };
        if count == Term::Number(1) { size } else { folded(Operator::Multiply, vec![count, size]) }
    }

    pub fn products(&mut self, sum: &Tokens) -> Lowered<Vec<Product>> {
        let mut products = Vec::new();
        for (sign, summand) in &sum.summands {
            let name = match summand {
                Summand::Tuple(tuple) => {
                    products.push(self.guarded(*sign, tuple)?);
                    continue;
                }
                Summand::Constant(name) => *name,
            };
            let Value::Multiset(own) = self.constant(name)? else {
                unreachable!("its type was checked")
            };
            for product in own {
                self.pay_for_copy(&product.count, name)?;
                self.pay_for_copy(&product.tokens, name)?;
                products.push(Product { sign: product.sign.times(*sign), ..product });
            }
        }
        Ok(products)
    }

    fn guarded(&mut self, sign: Sign, tuple: &Tuple) -> Lowered<Product> {
        let Some(guard) = &tuple.guard else { return self.product(sign, tuple) };
        let guard = self.condition(guard)?;
        if guard == Term::truth(false) {
            let (tokens, _) = self.apart(|this| this.unfiltered(tuple))?;
            return Ok(Product { sign, count: Term::Number(0), tokens });
        }
        let product = self.only_if(&guard, tuple.span, |this| this.product(sign, tuple))?;
        Ok(Product { count: conditional(guard, product.count, Term::Number(0)), ..product })
    }

    fn product(&mut self, sign: Sign, tuple: &Tuple) -> Lowered<Product> {
        let (count, mut tokens) = (self.integer(&tuple.count)?, self.unfiltered(tuple)?);
        let Some(filter) = &tuple.filter else { return Ok(Product { sign, count, tokens }) };
        let has_tokens = self.copy(&count, tuple.span)?.is(Comparison::NotEqual, Term::Number(0));
        tokens = self.only_if(&has_tokens, tuple.span, |this| {
            let (condition, in_range) = this.apart(|this| this.condition(filter))?;
            if !in_range.is_empty() {
                let steps_off = Term::Not(Box::new(Term::And(in_range)));
                let faulty =
                    Term::Filter(Box::new(this.copy(&tokens, tuple.span)?), Box::new(steps_off));
                this.in_range.push(
                    Term::Cardinality(Box::new(faulty)).is(Comparison::Equal, Term::Number(0)),
                );
            }
            Ok(Term::Filter(Box::new(tokens), Box::new(condition)))
        })?;
        Ok(Product { sign, count, tokens })
    }

    fn unfiltered(&mut self, tuple: &Tuple) -> Lowered<Term> {
        let parts = tuple.parts.iter().map(|part| self.set(part));
        Ok(unless_alone(Term::Tuple, parts.collect::<Lowered<_>>()?))
    }
}
