//! Colours, sets of them, and sums of tuples of those.

use super::{Typed, Typing};
use crate::hlnet::{Operator, SortId, Term};
use crate::read::greatspn::ast::{self, Expr, Form, Multiset, Sign};
use crate::read::greatspn::scope::Member;
use crate::read::greatspn::typed::{Colour, Integer, Members, Set, Summand, Tokens, Tuple};

impl Typing<'_, '_> {
    pub(super) fn is_colour(&self, expr: &Expr) -> bool {
        let word = self.word(expr);
        match expr.form {
            Form::Steps(..) | Form::Component { .. } => true,
            Form::Name if self.kind_of(expr).is_some() || self.is_argument(expr) => false,
            Form::Name => {
                self.scope.variables.contains_key(word) || self.scope.member(word, None).is_some()
            }
            _ => false,
        }
    }

    pub(super) fn colour(&mut self, expr: &Expr, expected: Option<SortId>) -> Typed<Colour> {
        let (word, scope) = (self.word(expr), self.scope);
        let (class, base) = match &expr.form {
            Form::Steps(base, steps) => {
                return Ok(Colour { steps: steps.clone(), ..self.colour(base, expected)? });
            }
            &Form::Component { class, index } => {
                let wanted = class.map(|name| self.site.text_at(name));
                let is_counted =
                    |sort: &SortId| wanted.is_none_or(|name| scope.classes[sort].name == name);
                let mut counted =
                    self.filtered.iter().enumerate().filter(|(_, sort)| is_counted(sort));
                let Some((position, &class)) = counted.nth(index) else {
                    let message = "`@` must name a component of the tuple that a filter follows";
                    return Err(self.site.invalid(expr.span, message));
                };
                (class, Term::Component(position, class))
            }
            Form::Name if self.is_argument(expr) => {
                return Err(self.site.invalid(
                    expr.span,
                    "in a distribution, `x` is the density's argument and never a colour",
                ));
            }
            Form::Name => match (scope.variables.get(word), scope.member(word, expected)) {
                (Some(&(variable, class)), _) => {
                    self.mentions.variables.push(variable);
                    (class, variable.into())
                }
                (None, Some((class, Member::Colour(colour)))) => {
                    (class, Term::Constant(class, colour))
                }
                _ => return Err(self.expected("a colour", expr)),
            },
            _ => return Err(self.expected("a colour", expr)),
        };
        self.check_class(expr, class, expected)?;
        Ok(Colour { class, base, steps: Vec::new() })
    }

    fn check_class(&self, expr: &Expr, class: SortId, expected: Option<SortId>) -> Typed<()> {
        let Some(expected) = expected.filter(|&expected| expected != class) else { return Ok(()) };
        let [found, expected] = [class, expected].map(|sort| self.scope.classes[&sort].name);
        let message =
            format!("expected a colour of `{expected}`, but `{}` is of `{found}`", self.word(expr));
        Err(self.site.invalid(expr.span, &message))
    }

    pub(super) fn set(&mut self, expr: &Expr, expected: Option<SortId>) -> Typed<Set> {
        let (class, members) = match &expr.form {
            Form::Chain(first, rest) if matches!(rest[0].0, Operator::Plus | Operator::Minus) => {
                let first = self.set(first, expected)?;
                let (class, mut sets) = (first.class, vec![(Sign::Plus, first)]);
                for (operator, operand) in rest {
                    let sign = if *operator == Operator::Plus { Sign::Plus } else { Sign::Minus };
                    sets.push((sign, self.set(operand, Some(class))?));
                }
                (class, Members::Combined(sets))
            }
            Form::Subclass(colour) => {
                let colour = self.colour(colour, expected)?;
                (colour.class, Members::SubclassOf(colour))
            }
            _ => match self.named_set(expr, expected)? {
                Some(named) => named,
                None => self
                    .colour(expr, expected)
                    .map(|colour| (colour.class, Members::One(colour)))?,
            },
        };
        self.check_class(expr, class, expected)?;
        Ok(Set { class, members, span: expr.span })
    }

    fn named_set(&self, expr: &Expr, expected: Option<SortId>) -> Typed<Option<(SortId, Members)>> {
        let (word, scope) = (self.word(expr), self.scope);
        if word == "All" {
            let unclear = || {
                self.site.invalid(expr.span, "nothing says which class `All` is of: write its name")
            };
            return Ok(Some((expected.ok_or_else(unclear)?, Members::All)));
        }
        if !matches!(expr.form, Form::Name) || scope.variables.contains_key(word) {
            return Ok(None);
        }
        Ok(
            match (scope.domains.get(word).map(|it| &it.classes[..]), scope.member(word, expected))
            {
                (Some(&[class]), _) => Some((class, Members::All)),
                (_, Some((class, Member::Subclass(colours)))) => {
                    Some((class, Members::Stretch(colours)))
                }
                _ => None,
            },
        )
    }

    /// Without `classes`, each tuple says its own.
    pub fn tokens(&mut self, multiset: &Multiset, classes: Option<&[SortId]>) -> Typed<Tokens> {
        let mut summands = Vec::new();
        for (sign, summand) in &multiset.summands {
            match summand {
                ast::Summand::Parentheses(inside) => {
                    let inside = self.tokens(inside, classes)?.summands.into_iter();
                    summands.extend(inside.map(|(own, summand)| (own.times(*sign), summand)));
                }
                ast::Summand::Constant(name) => {
                    self.mentions.constants.push(*name);
                    summands.push((*sign, Summand::Constant(*name)));
                }
                ast::Summand::Tuple(tuple) => {
                    summands.push((*sign, Summand::Tuple(self.tuple(tuple, classes)?)))
                }
            }
        }
        Ok(Tokens { summands, span: multiset.span })
    }

    fn tuple(&mut self, tuple: &ast::Tuple, classes: Option<&[SortId]>) -> Typed<Box<Tuple>> {
        let guard = tuple.guard.as_ref().map(|guard| self.condition(guard)).transpose()?;
        let count =
            tuple.count.as_ref().map_or(Ok(Integer::Literal(1)), |count| self.integer(count))?;
        let width = tuple.parts.len();
        if let Some(expected) = classes.map(<[_]>::len).filter(|&expected| expected != width) {
            let message =
                format!("this tuple has {width} component(s), and its domain has {expected}");
            return Err(self.site.invalid(tuple.span, &message));
        }
        let mut parts = Vec::new();
        for (position, part) in tuple.parts.iter().enumerate() {
            parts.push(self.set(part, classes.map(|classes| classes[position]))?);
        }
        let outer =
            std::mem::replace(&mut self.filtered, parts.iter().map(|part| part.class).collect());
        let filter = tuple.filter.as_ref().map(|filter| self.condition(filter)).transpose()?;
        self.filtered = outer;
        Ok(Box::new(Tuple { guard, count, parts, filter, span: tuple.span }))
    }
}
