//! From the syntax tree to the typed one: resolves names, and refuses what does not fit.

mod colours;
mod conditions;
mod numbers;
mod quantities;

use super::ast::{Expr, Form};
use super::scope::Scope;
use super::words::Site;
use crate::hlnet::{SortId, VariableId};
use crate::source::{ErrorKind, ReadError, Span, no_such};

/// Types the expression of one attribute. Each file of this module has the methods for some types.
pub(super) struct Typing<'s, 't> {
    scope: &'s Scope<'t>,
    site: Site<'t>,
    /// The classes of the tuple that the innermost filter tests.
    filtered: Vec<SortId>,
    pub mentions: Mentions,
}

/// What an expression names, whether or not its value depends on it.
#[derive(Default)]
pub(super) struct Mentions {
    pub variables: Vec<VariableId>,
    pub constants: Vec<Span>,
}

pub(super) type Typed<T> = Result<T, ReadError>;

impl<'s, 't> Typing<'s, 't> {
    pub fn new(scope: &'s Scope<'t>, site: Site<'t>) -> Self {
        Self { scope, site, filtered: Vec::new(), mentions: Mentions::default() }
    }

    fn word(&self, expr: &Expr) -> &'t str {
        self.site.text_at(expr.span)
    }

    fn exactly<'e, const N: usize>(
        &self,
        call: &Expr,
        operands: &'e [Expr],
    ) -> Typed<&'e [Expr; N]> {
        operands.try_into().map_err(|_| self.wrong_count(call, N, operands))
    }

    fn wrong_count(&self, call: &Expr, expected: usize, operands: &[Expr]) -> ReadError {
        let (name, found) = (self.word(call), operands.len());
        self.site.invalid(call.span, &format!("`{name}` takes {expected} operand(s), not {found}"))
    }

    /// `expr` is not what its position calls for, or is a name that means nothing.
    fn expected(&self, what: &str, expr: &Expr) -> ReadError {
        let word = self.word(expr);
        let is_unknown = matches!(expr.form, Form::Name)
            && self.scope.member(word, None).is_none()
            && self.scope.names().all(|name| name != word);
        if is_unknown {
            let message = no_such("colour, variable or constant", word, self.scope.names());
            return self.site.error(expr.span, ErrorKind::UnknownId, &message);
        }
        self.site.invalid(expr.span, &format!("expected {what}, found `{word}`"))
    }
}
