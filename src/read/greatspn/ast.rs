//! GreatSPN's expressions as they are written. Names mean nothing yet, and nothing has a type.

use crate::hlnet::{Comparison, Connective, Operation, Operator};
use crate::source::Span;

/// A condition, a number, a colour or a set of colours.
pub(super) struct Expr {
    pub form: Form,
    /// The literal, the name or the operator. Errors point at it.
    pub span: Span,
}

pub(super) enum Form {
    Integer,
    Real,
    Name,
    /// `@C[1]`: the component with this index, among those of this class.
    Component {
        class: Option<Span>,
        index: usize,
    },
    Parentheses(Box<Expr>),
    Not(Box<Expr>),
    Negation(Box<Expr>),
    /// `x++--`
    Steps(Box<Expr>, Vec<Sign>),
    /// `a - b + c` or `a * b / c`, from left to right. However long, it is one level.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// Two or more operands, from left to right.
    Connected(Connective, Vec<Expr>),
    Compare(Comparison, Box<[Expr; 2]>),
    /// `x in Low`, or `x !in Low` if it is negated.
    In {
        operands: Box<[Expr; 2]>,
        is_negated: bool,
    },
    /// `Min[a, b]`, and also `when a : b ; ever c ;`
    Call(Operation, Vec<Expr>),
    /// `CN[x]`
    Position(Box<Expr>),
    Subclass(Box<Expr>),
    Cardinality(Multiset),
    /// `#P`, or else `Card[#P]`. The span is that of `#P`.
    Tokens {
        is_total: bool,
    },
    Quoted,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    Plus,
    Minus,
}

/// A signed sum of tuples.
pub(super) struct Multiset {
    pub summands: Vec<(Sign, Summand)>,
    pub span: Span,
}

pub(super) enum Summand {
    Parentheses(Multiset),
    Constant(Span),
    Tuple(Box<Tuple>),
}

/// `count [guard] <parts> [filter]`
pub(super) struct Tuple {
    pub count: Option<Expr>,
    pub guard: Option<Expr>,
    pub parts: Vec<Expr>,
    pub filter: Option<Expr>,
    pub span: Span,
}

impl Sign {
    pub fn times(self, other: Self) -> Self {
        if self == other { Self::Plus } else { Self::Minus }
    }
}

impl Expr {
    /// The numbers that it does arithmetic on. Whatever rounds, counts or tests has none.
    pub fn numbers(&self) -> Vec<&Self> {
        match &self.form {
            Form::Parentheses(only) | Form::Negation(only) => vec![only],
            Form::Chain(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|link| &link.1)).collect()
            }
            Form::Call(Operation::If, operands) => operands.iter().skip(1).collect(),
            Form::Call(
                Operation::Abs | Operation::Factorial | Operation::Binary(_) | Operation::Real(_),
                operands,
            ) => operands.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether `test` holds of this, or of any of its [numbers](Self::numbers) at any depth.
    pub fn any_number(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.numbers().into_iter().any(|number| number.any_number(test))
    }
}
