//! From a typed expression to a term. What has no variable is worked out at once.
//!
//! Nothing is refused for having no value: that is left for a binding to meet, since the branch may
//! never be taken. On a class that is not circular, a step off the end drops the binding. Terms
//! have no such notion, so each step adds a condition that the guard must have.

mod colours;
mod conditions;
mod fold;
mod multisets;
mod numbers;
mod quantities;

pub(super) use fold::times;
pub(super) use multisets::Product;

use rustc_hash::FxHashMap;

use super::scope::Scope;
use super::words::Site;
use crate::hlnet::{MAX_TERM_DEPTH, Term};
use crate::source::{ErrorKind, ReadError, Span};

/// The most terms that are copied, as when a constant is used, in one file.
const MAX_COPIED_TERMS: usize = 1_000_000;

pub(super) type Lowered<T> = Result<T, ReadError>;

/// The constants that have been worked out. An error counts only if that value is needed.
#[derive(Default)]
pub(super) struct Values<'t> {
    pub known: FxHashMap<&'t str, Lowered<Value>>,
    /// The templates that stay parameters, with their numbers.
    pub kept: FxHashMap<&'t str, usize>,
    copied_terms: usize,
}

#[derive(Clone)]
pub(super) enum Value {
    Integer(Term),
    Real(f64),
    Multiset(Vec<Product>),
}

/// Lowers the expression of one attribute. Each file of this module has the methods for some types.
pub(super) struct Lowering<'s, 't> {
    scope: &'s Scope<'t>,
    values: &'s mut Values<'t>,
    site: Site<'t>,
    /// The conditions under which no colour steps off the end.
    pub in_range: Vec<Term>,
    /// The first real number that was too large or no number, and where it stands.
    unusable: Option<(f64, Span)>,
}

impl<'s, 't> Lowering<'s, 't> {
    pub fn new(scope: &'s Scope<'t>, values: &'s mut Values<'t>, site: Site<'t>) -> Self {
        Self { scope, values, site, in_range: Vec::new(), unusable: None }
    }

    /// Refuses a term that must have a value, if a real number in it has none.
    pub fn refuse_unusable(&self, term: &Term) -> Lowered<()> {
        match self.unusable {
            Some((value, span)) if term.walk().any(|(part, _)| *part == fold::no_value(value)) => {
                Err(self
                    .site
                    .invalid(span, &format!("this comes to {value}, which is no usable number")))
            }
            _ => Ok(()),
        }
    }

    fn constant(&self, name: Span) -> Lowered<Value> {
        let word = self.site.text_at(name);
        let circular = || Err(self.site.invalid(name, &format!("`{word}` is defined by itself")));
        match (
            self.values.known.get(word).cloned().unwrap_or_else(circular)?,
            self.values.kept.get(word),
        ) {
            (Value::Integer(Term::Number(value)), Some(&number)) => {
                Ok(Value::Integer(Term::parameter(number, value)))
            }
            (value, _) => Ok(value),
        }
    }

    /// Also returns the conditions that `lower` added, and leaves it to the caller to require them.
    fn apart<T>(&mut self, lower: impl FnOnce(&mut Self) -> Lowered<T>) -> Lowered<(T, Vec<Term>)> {
        let outer = std::mem::take(&mut self.in_range);
        let value = lower(self)?;
        Ok((value, std::mem::replace(&mut self.in_range, outer)))
    }

    /// Lowers a part that is evaluated only if `condition` holds.
    fn only_if<T>(
        &mut self,
        condition: &Term,
        at: Span,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let (value, in_range) = self.apart(lower)?;
        if !in_range.is_empty() {
            let condition = self.copy(condition, at)?;
            self.in_range.push(Term::Imply(Box::new(condition), Box::new(Term::And(in_range))));
        }
        Ok(value)
    }

    fn copy(&mut self, term: &Term, at: Span) -> Lowered<Term> {
        self.pay_for_copy(term, at).map(|()| term.clone())
    }

    fn pay_for_copy(&mut self, term: &Term, at: Span) -> Lowered<()> {
        self.check_depth(term, at)?;
        self.values.copied_terms += term.walk().count();
        if self.values.copied_terms > MAX_COPIED_TERMS {
            let message =
                format!("the expressions expand past the limit of {MAX_COPIED_TERMS} terms");
            return Err(self.site.error(at, ErrorKind::Limit, &message));
        }
        Ok(())
    }

    fn check_depth(&self, term: &Term, at: Span) -> Lowered<()> {
        if term.walk().any(|(_, depth)| depth > MAX_TERM_DEPTH) {
            Err(self.site.too_deep(at))
        } else {
            Ok(())
        }
    }
}
