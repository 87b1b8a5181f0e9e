//! From an expression to a term. The files beside this one each add the methods for one type.
//!
//! On a class that is not circular, a step off the end drops the binding. Terms have no such notion,
//! so each step adds a condition that the guard must have.

use super::Reader;
use super::constants::Kind;
use super::syntax::{Expr, Parser};
use super::text::{Site, Words};
use crate::hlnet::{BuildError, MAX_TERM_DEPTH, SortId, Term, VariableId};
use crate::source::{ErrorKind, ReadError, no_such};

/// The most terms that are copied, as when a constant is used, in one file.
const MAX_COPIED_TERMS: usize = 1_000_000;

pub(super) struct Lowering<'r, 't> {
    pub reader: &'r mut Reader<'t>,
    site: Site<'t>,
    pub variables: Vec<VariableId>,
    pub in_range: Vec<Term>,
    /// The classes of the tuple that the innermost filter tests.
    pub filtered: Vec<SortId>,
}

/// What an attribute comes to.
pub(super) struct Lowered<T> {
    pub value: T,
    /// All that were written, whether or not the value still has them.
    pub variables: Vec<VariableId>,
    /// The conditions under which no colour steps off the end.
    pub in_range: Vec<Term>,
}

impl<'t> Reader<'t> {
    pub(super) fn parse(&self, site: Site<'t>, is_multiset: bool) -> Result<Expr<'t>, ReadError> {
        let names_multiset = |name: &str| self.kind_of(name) == Some(Kind::Multiset);
        let mut parser = Parser::new(Words::of(site)?, &names_multiset);
        let expr = if is_multiset { parser.multiset()? } else { parser.scalar()? };
        parser.words.finish()?;
        Ok(expr)
    }

    pub(super) fn lower<T>(
        &mut self,
        site: Site<'t>,
        lower: impl FnOnce(&mut Lowering<'_, 't>) -> Result<T, ReadError>,
    ) -> Result<Lowered<T>, ReadError> {
        let mut lowering = Lowering {
            reader: self,
            site,
            variables: Vec::new(),
            in_range: Vec::new(),
            filtered: Vec::new(),
        };
        let value = lower(&mut lowering)?;
        Ok(Lowered { value, variables: lowering.variables, in_range: lowering.in_range })
    }

    /// Reads an attribute for which there is no binding.
    pub(super) fn closed<T>(
        &mut self,
        site: Site<'t>,
        is_multiset: bool,
        lower: impl FnOnce(&mut Lowering<'_, 't>, &Expr<'t>) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let expr = self.parse(site, is_multiset)?;
        let lowered = self.lower(site, |it| lower(it, &expr))?;
        let problem = match (lowered.variables.first(), lowered.in_range.first()) {
            (Some(&variable), _) => {
                format!("the variable `{}` has no value here", self.builder.net()[variable].name)
            }
            (None, Some(_)) => {
                "a colour steps off the end of a class that is not circular".to_owned()
            }
            (None, None) => return Ok(lowered.value),
        };
        Err(site.error(site.text, ErrorKind::Invalid, &problem))
    }
}

impl<'t> Lowering<'_, 't> {
    /// Constants use one another, so the depth is counted across attributes.
    pub fn nested<T>(
        &mut self,
        expr: &Expr<'t>,
        lower: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        if self.reader.depth == MAX_TERM_DEPTH {
            return Err(self.error(expr, ErrorKind::Limit, &BuildError::too_deep().to_string()));
        }
        self.reader.depth += 1;
        let lowered = lower(self);
        self.reader.depth -= 1;
        lowered
    }

    /// Also returns the conditions that `lower` added, and leaves it to the caller to require them.
    pub fn apart<T>(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<(T, Vec<Term>), ReadError> {
        let outer = std::mem::take(&mut self.in_range);
        let value = lower(self)?;
        Ok((value, std::mem::replace(&mut self.in_range, outer)))
    }

    /// Lowers a part of `expr` that is evaluated only if `condition` holds.
    pub fn only_if<T>(
        &mut self,
        expr: &Expr<'t>,
        condition: &Term,
        lower: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let (value, in_range) = self.apart(lower)?;
        if !in_range.is_empty() && *condition != Term::truth(false) {
            let condition = self.copy(expr, condition)?;
            self.in_range.push(Term::Imply(Box::new(condition), Box::new(Term::And(in_range))));
        }
        Ok(value)
    }

    pub fn copy(&mut self, expr: &Expr<'t>, term: &Term) -> Result<Term, ReadError> {
        self.pay_for_copy(expr, term).map(|()| term.clone())
    }

    pub fn pay_for_copy(&mut self, expr: &Expr<'t>, term: &Term) -> Result<(), ReadError> {
        for (_, depth) in term.walk() {
            self.reader.copied_terms += 1;
            if depth > MAX_TERM_DEPTH {
                return Err(self.error(
                    expr,
                    ErrorKind::Limit,
                    &BuildError::too_deep().to_string(),
                ));
            }
        }
        if self.reader.copied_terms > MAX_COPIED_TERMS {
            let message =
                format!("the expressions expand past the limit of {MAX_COPIED_TERMS} terms");
            return Err(self.error(expr, ErrorKind::Limit, &message));
        }
        Ok(())
    }

    pub fn operands<'e, const N: usize>(
        &self,
        call: &'e Expr<'t>,
    ) -> Result<&'e [Expr<'t>; N], ReadError> {
        let given = call.operands.len();
        let problem =
            || self.invalid(call, &format!("`{}` takes {N} operand(s), not {given}", call.word));
        call.operands[..].try_into().map_err(|_| problem())
    }

    pub fn error(&self, expr: &Expr<'t>, kind: ErrorKind, message: &str) -> ReadError {
        self.site.error(expr.word, kind, message)
    }

    pub fn invalid(&self, expr: &Expr<'t>, message: &str) -> ReadError {
        self.error(expr, ErrorKind::Invalid, message)
    }

    /// `expr` is not what its position calls for, or is a name that means nothing.
    pub fn expected(&self, what: &str, expr: &Expr<'t>) -> ReadError {
        let reader = &*self.reader;
        let declared =
            reader.constants.keys().chain(reader.variables.keys()).chain(reader.domains.keys());
        let known = declared
            .copied()
            .chain(reader.members.keys().map(String::as_str))
            .chain(["All", "True", "False"]);
        let is_unknown = expr.form == super::syntax::Form::Name
            && reader.member(expr.word, None).is_none()
            && known.clone().all(|name| name != expr.word);
        if is_unknown {
            return self.error(
                expr,
                ErrorKind::UnknownId,
                &no_such("colour, variable or constant", expr.word, known),
            );
        }
        self.invalid(expr, &format!("expected {what}, found `{}`", expr.word))
    }
}
