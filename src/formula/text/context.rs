//! What the grammar keeps while it reads one property, and its refusals of what has two readings.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use super::syntax::{Expr, Form, MAX_DEPTH, Problem};
use crate::formula::claim::{Quantifier, Temporal};
use crate::source::ErrorKind;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Language {
    Own,
    Tapaal,
    GreatSpn,
}

pub(super) struct Context<'c> {
    pub language: Language,
    /// Whether it reads a line of a typed net, which is in our own language.
    pub is_of_a_net: bool,
    pub is_place: &'c dyn Fn(&str) -> bool,
    depth: Cell<usize>,
    /// Where the operand of the last operator of LTL starts.
    after_linear_prefix: Cell<Option<usize>>,
    /// A fault that no other reading of the text would mend.
    problem: OnceCell<Problem>,
    warnings: RefCell<Vec<String>>,
}

pub(crate) fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'') || is_combining_mark(character)
}

impl<'c> Context<'c> {
    pub fn new(language: Language, is_place: &'c dyn Fn(&str) -> bool) -> Self {
        Self {
            language,
            is_of_a_net: false,
            is_place,
            depth: Cell::new(0),
            after_linear_prefix: Cell::new(None),
            problem: OnceCell::new(),
            warnings: RefCell::default(),
        }
    }

    /// The warnings, unless something was refused.
    pub fn finish(self) -> Result<Vec<String>, Problem> {
        let mut warnings = self.warnings.into_inner();
        warnings.dedup();
        self.problem.into_inner().map_or(Ok(warnings), Err)
    }

    pub fn refuse(&self, at: usize, kind: ErrorKind, message: &str) {
        _ = self.problem.set(Problem::new(at, kind, message));
    }

    pub fn enter(&self, at: usize) -> Result<(), &'static str> {
        if self.depth.get() == MAX_DEPTH {
            _ = self.problem.set(Problem::too_deep(at));
        }
        if self.problem.get().is_some() {
            return Err("");
        }
        self.depth.set(self.depth.get() + 1);
        Ok(())
    }

    pub fn leave<T>(&self, inside: Option<T>) -> Result<T, &'static str> {
        self.depth.set(self.depth.get() - 1);
        inside.ok_or("")
    }

    /// Says whether these operators come right after one of LTL.
    pub fn note_prefixes(
        &self,
        span: Range<usize>,
        prefixes: &[(Option<Quantifier>, Temporal)],
    ) -> bool {
        let is_linear = prefixes.iter().all(|prefix| prefix.0.is_none());
        self.after_linear_prefix.replace(is_linear.then_some(span.end)) == Some(span.start)
    }

    /// Tools disagree on how far a temporal operator reaches. GreatSPN's two do even after brackets.
    pub fn refuse_open_end(&self, at: usize, operand: &Expr) {
        if self.language == Language::GreatSpn {
            let message = "GreatSPN's editor and its solver read this in two ways: add parentheses, as in `EF (a && b)` or `(EF a) && b`";
            self.refuse(at, ErrorKind::Syntax, message);
        } else if !matches!(operand.form, Form::Brackets(_)) {
            let message = "other tools read this in two ways: add brackets, as in `AG(p && q)` or `AG(p) && q`";
            self.refuse(at, ErrorKind::Syntax, message);
        }
    }

    /// GreatSPN does not say how a row of these groups.
    pub fn refuse_row_of_arrows(&self, operands: &[Expr]) {
        let is_arrow = |operand: &Expr| matches!(operand.form, Form::Implies(_));
        if self.language == Language::GreatSpn
            && (operands.len() > 2 || operands.len() > 1 && operands.iter().any(is_arrow))
        {
            let message = "add parentheses to this row of `->` and `<->`";
            self.refuse(operands[1].at, ErrorKind::Syntax, message);
        }
    }

    pub fn refuse_connective_beside_until(&self, operands: [&Expr; 2]) {
        if let Some(operand) = operands.into_iter().find(|it| reaches_far(it)) {
            let message = "other tools read this in two ways: add brackets, as in `(p && q) U r` or `p && (q U r)`";
            self.refuse(operand.at, ErrorKind::Syntax, message);
        }
    }

    /// In papers on LTL, `U` binds more tightly than any connective.
    pub fn warn_of_connective_beside_until(&self, operands: [&Expr; 2]) {
        if self.language == Language::Own && operands.into_iter().any(reaches_far) {
            let message = "`(p -> q U r)` is read as `((p -> q) U r)`, and likewise for `&&` and `||`, unlike in most papers: add brackets";
            self.warnings.borrow_mut().push(message.to_owned());
        }
    }
}

fn reaches_far(operand: &Expr) -> bool {
    matches!(
        operand.form,
        Form::Joined(..) | Form::Implies(_) | Form::Equivalent(_) | Form::Binder(_)
    )
}
