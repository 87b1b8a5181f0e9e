//! What a term is by itself, before its position says what it must be.

use super::Reader;
use super::scope::{Found, Meaning};
use crate::formula::text::declarations::Operation;
use crate::formula::text::syntax::{Expr, Form};
use crate::hlnet::{Function, Operator, SortId};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::language) enum Builtin {
    Binary(Operator),
    Unary(Function),
    Card,
    Count,
    Position,
    Choose,
    Contains,
    Without,
}

/// No sort can be called by one of these names.
pub(in crate::language) const BUILTINS: [(&str, Builtin); 14] = [
    ("min", Builtin::Binary(Operator::Min)),
    ("max", Builtin::Binary(Operator::Max)),
    ("power", Builtin::Binary(Operator::Power)),
    ("binomial", Builtin::Binary(Operator::Binomial)),
    ("quotient", Builtin::Binary(Operator::Quotient)),
    ("remainder", Builtin::Binary(Operator::Remainder)),
    ("abs", Builtin::Unary(Function::Abs)),
    ("factorial", Builtin::Unary(Function::Factorial)),
    ("card", Builtin::Card),
    ("count", Builtin::Count),
    ("position", Builtin::Position),
    ("choose", Builtin::Choose),
    ("contains", Builtin::Contains),
    ("without", Builtin::Without),
];

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    BUILTINS.iter().find(|it| it.0 == name).map(|it| it.1)
}

impl Reader<'_> {
    /// The sort that it names, if it is a variable, a constant or the like. That says whether it is cyclic.
    pub(super) fn named_sort(&self, expr: &Expr) -> Option<SortId> {
        match &expr.unbracketed().form {
            Form::Name(name) => match self.scope.find(name, None)? {
                Found::Variable(at) => Some(self.net()[self.scope.rule.variables[at].id].sort),
                Found::Constant(sort, _) | Found::Declared(&Meaning::Subset(sort, _)) => Some(sort),
                Found::Declared(_) => None,
            },
            Form::Tokens(name, _) if builtin(name).is_none() => match self.scope.declared.get(name)
            {
                Some(Meaning::Sort(sort)) => Some(*sort),
                _ => (name == "bool").then_some(SortId::BOOL),
            },
            Form::Steps(colour, _) => self.named_sort(colour),
            Form::OfANet(Operation::Dot, _) => Some(SortId::DOT),
            Form::OfANet(Operation::Component, number) => match number[0].form {
                Form::Integer(position) => self
                    .scope
                    .filtered
                    .get(usize::try_from(position).ok()?.checked_sub(1)?)
                    .copied(),
                _ => None,
            },
            Form::OfANet(Operation::Numbered, parts) => match &parts[0].form {
                Form::Name(prefix) => {
                    let all = self.scope.constants.get(prefix)?;
                    Some(all[0].1).filter(|&sort| all.iter().all(|it| it.1 == sort))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The scalar sorts of its colours. `None` if only its position can tell, as for `all` or `3`.
    pub(super) fn shape(&self, expr: &Expr) -> Option<Vec<SortId>> {
        let among = |operands: &[Expr]| operands.iter().find_map(|it| self.shape(it));
        match &expr.unbracketed().form {
            Form::Tuple(parts) => {
                Some(parts.iter().map(|it| self.shape(it)).collect::<Option<Vec<_>>>()?.concat())
            }
            Form::Add(_) | Form::Multiply(_) if self.is_number(expr) => None,
            Form::Add(operands) | Form::OfANet(Operation::Span, operands) => among(operands),
            Form::OfANet(Operation::List, items) => {
                items.iter().find_map(|it| self.shape(counted(it).1))
            }
            Form::Negative(operand) | Form::Steps(operand, _) => self.shape(operand),
            Form::Multiply(factors) => self.shape(factors.last()?),
            Form::OfANet(Operation::Filter, operands) => self.shape(&operands[0]),
            Form::Tokens(name, operands) if builtin(name) == Some(Builtin::Without) => {
                among(operands)
            }
            _ if is_condition(expr) => Some(vec![SortId::BOOL]),
            _ => self.named_sort(expr).map(|sort| self.net()[sort].components.clone()),
        }
    }

    /// Whether it is an integer, or one colour of a range.
    pub(super) fn is_number(&self, expr: &Expr) -> bool {
        let is_of_a_range = || {
            self.named_sort(expr)
                .is_some_and(|it| self.net().range_start(&self.net()[it].components).is_some())
        };
        match &expr.unbracketed().form {
            Form::Integer(_) | Form::OfANet(Operation::Divisor | Operation::Modulus, _) => true,
            Form::Add(operands) | Form::Multiply(operands) => {
                operands.iter().all(|it| self.is_number(it))
            }
            Form::Negative(operand) | Form::Steps(operand, _) => self.is_number(operand),
            Form::Name(name) => match self.scope.find(name, None) {
                Some(Found::Declared(meaning)) => matches!(meaning, Meaning::Parameter(_)),
                _ => is_of_a_range(),
            },
            Form::Tokens(name, operands) => match builtin(name) {
                Some(builtin) => !matches!(builtin, Builtin::Contains | Builtin::Without),
                None => is_of_a_range() && operands.iter().all(|it| self.is_number(it)),
            },
            Form::OfANet(Operation::Component, _) => is_of_a_range(),
            _ => false,
        }
    }
}

pub(super) fn is_condition(expr: &Expr) -> bool {
    match &expr.unbracketed().form {
        Form::Truth(_)
        | Form::Not(_)
        | Form::Joined(..)
        | Form::Implies(_)
        | Form::Equivalent(_) => true,
        Form::Compare(..) | Form::OfANet(Operation::In, _) => true,
        Form::Tokens(name, _) => builtin(name) == Some(Builtin::Contains),
        _ => false,
    }
}

/// The factors of an item's count, and what it counts.
pub(super) fn counted(item: &Expr) -> (&[Expr], &Expr) {
    match &item.form {
        Form::Multiply(factors) => match factors.split_last() {
            Some((last, count))
                if !matches!(
                    last.form,
                    Form::OfANet(Operation::Divisor | Operation::Modulus, _)
                ) =>
            {
                (count, last)
            }
            _ => (&[], item),
        },
        _ => (&[], item),
    }
}
