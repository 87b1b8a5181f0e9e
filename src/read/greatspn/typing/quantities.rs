//! Real expressions. They keep the form in which they are written, since GreatSPN's reading of them
//! depends on it, and since a rate may stay text.

use super::{Typed, Typing};
use crate::hlnet::{Atom, External, Operation, Operator, Quantity, SortId};
use crate::read::greatspn::ast::{Expr, Form};
use crate::read::greatspn::scope::Kind;
use crate::read::greatspn::typed::{Leaf, Measure};
use crate::read::greatspn::words::Subject;
use crate::source::{ErrorKind, no_such};

type Tree = Quantity<Leaf>;

fn ready(atom: Atom) -> Tree {
    Quantity::Leaf(Leaf::Ready(atom))
}

impl Typing<'_, '_> {
    pub fn measure(&mut self, expr: &Expr) -> Typed<Measure> {
        Ok(Measure { value: self.number(expr)?, span: expr.span })
    }

    pub(super) fn is_argument(&self, name: &Expr) -> bool {
        self.site.subject == Subject::Density && self.word(name) == "x"
    }

    fn number(&mut self, expr: &Expr) -> Typed<Tree> {
        Ok(match &expr.form {
            Form::Real => {
                let value = self.word(expr).parse().map_err(|_| self.expected("a number", expr))?;
                ready(Atom::Real(value))
            }
            Form::Name if self.is_argument(expr) => ready(Atom::Argument),
            Form::Name if self.kind_of(expr) == Some(Kind::Real) => {
                self.mentions.constants.push(expr.span);
                Quantity::Leaf(Leaf::RealConstant(expr.span))
            }
            Form::Tokens { is_total } => self.count_of_tokens(expr, *is_total)?,
            Form::Parentheses(inside) => Operation::Group.of(self.number(inside)?),
            Form::Negation(operand) => Operation::Negate.of(self.number(operand)?),
            Form::Chain(first, rest) => {
                Quantity::Chain(Box::new(self.number(first)?), self.links(rest, Self::number)?)
            }
            Form::Call(operation, operands) => {
                Quantity::Apply(*operation, self.operands(expr, *operation, operands)?)
            }
            _ => Quantity::Leaf(Leaf::Integer(self.integer(expr)?, expr.span)),
        })
    }

    fn whole_number(&mut self, expr: &Expr) -> Typed<Tree> {
        if self.is_real(expr) { Err(self.expected("an integer", expr)) } else { self.number(expr) }
    }

    fn quoted(&mut self, expr: &Expr) -> Typed<Tree> {
        match expr.form {
            Form::Quoted => Ok(ready(Atom::Quoted(self.word(expr).trim_matches('"').to_owned()))),
            _ => Err(self.expected("a name in double quotes", expr)),
        }
    }

    fn test(&mut self, expr: &Expr) -> Typed<Tree> {
        Ok(match &expr.form {
            Form::Parentheses(inside) => Operation::Group.of(self.test(inside)?),
            Form::Not(operand) => Operation::Not.of(self.test(operand)?),
            Form::Connected(connective, operands) => {
                let operands = operands.iter().map(|operand| self.test(operand));
                Quantity::Apply(Operation::Connect(*connective), operands.collect::<Typed<_>>()?)
            }
            Form::Compare(how, sides) if !sides.iter().any(|side| self.is_colour(side)) => {
                let sides = vec![self.number(&sides[0])?, self.number(&sides[1])?];
                Quantity::Apply(Operation::Compare(*how), sides)
            }
            _ => Quantity::Leaf(Leaf::Condition(self.condition(expr)?, expr.span)),
        })
    }

    fn count_of_tokens(&self, expr: &Expr, is_total: bool) -> Typed<Tree> {
        let name = &self.word(expr)[1..];
        let Some(&(place, sort)) = self.scope.places.get(name) else {
            let message = no_such("place", name, self.scope.places.keys().copied());
            return Err(self.site.error(expr.span, ErrorKind::UnknownId, &message));
        };
        if sort != SortId::DOT && !is_total {
            let message =
                format!("`#{name}` is a multiset: `Card[#{name}]` is its number of tokens");
            return Err(self.site.invalid(expr.span, &message));
        }
        Ok(ready(Atom::Tokens(place)))
    }

    fn operands(
        &mut self,
        call: &Expr,
        operation: Operation,
        written: &[Expr],
    ) -> Typed<Vec<Tree>> {
        type Rule<T> = fn(&mut T, &Expr) -> Typed<Tree>;
        let (first, others, count): (Rule<Self>, Rule<Self>, usize) = match operation {
            Operation::If => (Self::test, Self::number, 3),
            Operation::Factorial => (Self::whole_number, Self::whole_number, 1),
            Operation::Binary(Operator::Binomial) => (Self::whole_number, Self::whole_number, 2),
            Operation::Binary(_) => (Self::number, Self::number, 2),
            Operation::External(External::Table(indices), _) => {
                (Self::quoted, Self::whole_number, 1 + indices)
            }
            Operation::External(External::Call, _) => (Self::quoted, Self::number, written.len()),
            Operation::External(External::Distribution(count), _) => {
                (Self::number, Self::number, count)
            }
            Operation::External(External::Flux, _) => return self.flux(call, written),
            _ => (Self::number, Self::number, 1),
        };
        if written.len() != count {
            return Err(self.wrong_count(call, count, written));
        }
        let rules = [first].into_iter().chain(std::iter::repeat(others));
        rules.zip(written).map(|(typed, operand)| typed(self, operand)).collect()
    }

    /// A file, a reaction, and four more operands. Like GreatSPN, this fills in those left out.
    fn flux(&mut self, call: &Expr, written: &[Expr]) -> Typed<Vec<Tree>> {
        const LAST_NAMES: [&str; 3] = ["N/A", "N/A", "false"];
        let (multiplicity, names) = match written {
            [_, _, third, names @ ..] if matches!(third.form, Form::Integer) => {
                (self.number(third)?, names)
            }
            [_, _, names @ ..] => (ready(Atom::Number(1)), names),
            _ => return Err(self.wrong_count(call, 2, written)),
        };
        let Some(defaults) = LAST_NAMES.get(names.len()..) else {
            return Err(self.wrong_count(call, 6, written));
        };
        let mut operands = vec![self.quoted(&written[0])?, self.quoted(&written[1])?, multiplicity];
        for name in names {
            operands.push(self.quoted(name)?);
        }
        operands.extend(defaults.iter().map(|&name| ready(Atom::Quoted(name.to_owned()))));
        Ok(operands)
    }
}
