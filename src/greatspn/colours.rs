//! Colours, and the sets of them that stand inside a tuple.

use super::classes::{Member, stretch};
use super::conditions::between;
use super::lower::Lowering;
use super::numbers::conditional;
use super::syntax::{Expr, Form};
use crate::hlnet::{SortId, Term};
use crate::source::ReadError;

/// One colour, or one token of each colour in a set.
pub(super) struct Colours {
    pub term: Term,
    pub class: SortId,
}

impl<'t> Lowering<'_, 't> {
    pub fn is_colour(&self, expr: &Expr<'t>) -> bool {
        match expr.form {
            Form::Postfix | Form::Component { .. } => true,
            Form::Name if self.reader.constants.contains_key(expr.word) => false,
            Form::Name => {
                self.reader.variables.contains_key(expr.word)
                    || self.reader.member(expr.word, None).is_some()
            }
            _ => false,
        }
    }

    pub fn colour(
        &mut self,
        expr: &Expr<'t>,
        expected: Option<SortId>,
    ) -> Result<Colours, ReadError> {
        let (mut base, mut steps) = (expr, Vec::new());
        while base.form == Form::Postfix {
            steps.push(if base.word == "++" { 1 } else { -1 });
            base = &base.operands[0];
        }
        let Colours { term, class } = self.unshifted(base, expected)?;
        self.check_class(base, class, expected)?;

        let (mut offset, mut lowest, mut highest) = (0i64, 0, 0);
        for step in steps.into_iter().rev() {
            offset += step;
            (lowest, highest) = (offset.min(lowest), offset.max(highest));
        }
        let size = self.reader.classes[&class].size as i64;
        if !self.reader.classes[&class].is_circular && lowest < highest {
            let in_range = match (-lowest, size - 1 - highest) {
                (first, last) if first > last => Term::truth(false),
                (first, last) => {
                    between(&term, &self.reader.classes[&class], &(first as u64..=last as u64))
                }
            };
            self.in_range.extend(Some(in_range).filter(|it| *it != Term::truth(true)));
        }
        let term = match term {
            Term::Constant(_, colour) => {
                Term::Constant(class, (colour as i64 + offset).rem_euclid(size) as u64)
            }
            _ if offset < 0 => (offset..0).fold(term, |term, _| term.predecessor()),
            _ => (0..offset).fold(term, |term, _| term.successor()),
        };
        Ok(Colours { term, class })
    }

    fn unshifted(
        &mut self,
        expr: &Expr<'t>,
        expected: Option<SortId>,
    ) -> Result<Colours, ReadError> {
        if let Form::Component { class, index } = expr.form {
            let is_counted =
                |sort: &SortId| class.is_none_or(|name| self.reader.classes[sort].name == name);
            let mut counted = self.filtered.iter().enumerate().filter(|(_, sort)| is_counted(sort));
            return match counted.nth(index) {
                Some((position, &class)) => {
                    Ok(Colours { term: Term::Component(position, class), class })
                }
                None => Err(self
                    .invalid(expr, "`@` must name a component of the tuple that a filter follows")),
            };
        }
        if let Some(&variable) = self.reader.variables.get(expr.word) {
            self.variables.push(variable);
            return Ok(Colours {
                term: variable.into(),
                class: self.reader.builder.net()[variable].sort,
            });
        }
        match self.reader.member(expr.word, expected) {
            Some(Member::Colour(class, colour)) if expr.form == Form::Name => {
                Ok(Colours { term: Term::Constant(class, colour), class })
            }
            _ => Err(self.expected("a colour", expr)),
        }
    }

    fn check_class(
        &self,
        expr: &Expr<'t>,
        class: SortId,
        expected: Option<SortId>,
    ) -> Result<(), ReadError> {
        let Some(expected) = expected.filter(|&expected| expected != class) else { return Ok(()) };
        let [found, expected] = [class, expected].map(|sort| self.reader.classes[&sort].name);
        Err(self.invalid(
            expr,
            &format!("expected a colour of `{expected}`, but `{}` is of `{found}`", expr.word),
        ))
    }

    pub fn set(&mut self, expr: &Expr<'t>, expected: Option<SortId>) -> Result<Colours, ReadError> {
        let set = match (expr.form, expr.word) {
            (Form::Infix, "+" | "-") => self.nested(expr, |this| this.combined(expr, expected))?,
            (Form::Call, "Subclass") => self.subclass_of(expr, expected)?,
            (Form::Name, "All") => match expected {
                Some(class) => Colours { term: Term::All(class), class },
                None => {
                    return Err(
                        self.invalid(expr, "nothing says which class `All` is of: write its name")
                    );
                }
            },
            (Form::Name, name) if !self.reader.variables.contains_key(name) => {
                match (
                    self.reader.domains.get(name).map(|it| &it.classes[..]),
                    self.reader.member(name, expected),
                ) {
                    (Some(&[class]), _) => Colours { term: Term::All(class), class },
                    (_, Some(Member::Subclass(class, colours))) => {
                        Colours { term: stretch(class, &colours), class }
                    }
                    _ => self.colour(expr, expected)?,
                }
            }
            _ => self.colour(expr, expected)?,
        };
        self.check_class(expr, set.class, expected)?;
        Ok(set)
    }

    /// A union or a difference, in which a colour counts once.
    fn combined(
        &mut self,
        expr: &Expr<'t>,
        expected: Option<SortId>,
    ) -> Result<Colours, ReadError> {
        let Colours { term: first, class } = self.set(&expr.operands[0], expected)?;
        let mut parts = vec![first];
        for operand in &expr.operands[1..] {
            parts.push(self.set(operand, Some(class))?.term);
        }
        let term = if expr.word == "-" {
            Term::Subtract(parts)
        } else if are_disjoint_constants(&parts) {
            Term::Add(parts)
        } else {
            Term::All(class) - Term::Subtract([Term::All(class)].into_iter().chain(parts).collect())
        };
        Ok(Colours { term, class })
    }

    fn subclass_of(
        &mut self,
        call: &Expr<'t>,
        expected: Option<SortId>,
    ) -> Result<Colours, ReadError> {
        let [operand] = self.operands(call)?;
        let Colours { term: colour, class } = self.colour(operand, expected)?;
        let mut parts = Vec::new();
        for subclass in self.reader.classes[&class].subclasses.clone() {
            let is_it = between(
                &self.copy(call, &colour)?,
                &self.reader.classes[&class],
                &subclass.colours,
            );
            let count = conditional(is_it, Term::Number(1), Term::Number(0));
            parts.push(Term::Times(Box::new(count), Box::new(stretch(class, &subclass.colours))));
        }
        Ok(Colours { term: Term::Add(parts), class })
    }
}

fn are_disjoint_constants(sets: &[Term]) -> bool {
    let ends = sets.iter().map(|set| match *set {
        Term::Constant(_, colour) => Some((colour, colour)),
        Term::Stretch(_, first, last) => Some((first, last)),
        _ => None,
    });
    let Some(mut ends) = ends.collect::<Option<Vec<_>>>() else { return false };
    ends.sort_unstable();
    ends.windows(2).all(|pair| pair[0].1 < pair[1].0)
}
