//! Properties as they are written. Names mean nothing yet, and nothing has a type.

use std::ops;

use super::declarations::Operation;
use crate::formula::claim::{Junction, Quantifier, Temporal};
use crate::hlnet::Comparison;
use crate::source::ErrorKind;

/// The deepest nesting of a property. A chain of one operator is one level.
pub(crate) const MAX_DEPTH: usize = 200;

/// A condition, a count or a colour, with names as in a text of properties.
///
/// [`Question::new`](crate::formula::Question::new) checks it against a net. `!`, `+`, `-` and `*` build it too.
#[derive(Clone, Debug)]
pub struct Expr {
    pub(crate) form: Form,
    /// Where it stands in its text.
    pub(crate) at: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Integer(i64),
    Truth(bool),
    Deadlock,
    /// The marking is the initial one.
    Initial,
    /// `_`
    Any,
    /// A place, a constant or a bound variable.
    Name(String),
    /// GreatSPN's `#P`, which is a number only if the place has no colours.
    Plain(String),
    /// A template or a constant of GreatSPN.
    Parameter(String),
    /// `P(a, _)`
    Tokens(String, Vec<Expr>),
    Tuple(Vec<Expr>),
    /// `x++`, so many times.
    Steps(Box<Expr>, i64),
    Fireable(Vec<Call>),
    Bound(Box<Expr>),
    Negative(Box<Expr>),
    Add(Vec<Expr>),
    Multiply(Vec<Expr>),
    Compare(Comparison, Box<[Expr; 2]>),
    Not(Box<Expr>),
    Joined(Junction, Vec<Expr>),
    /// To the right.
    Implies(Vec<Expr>),
    Equivalent(Vec<Expr>),
    Binder(Box<Binder>),
    Paths(Quantifier, Box<Expr>),
    Temporal(Temporal, Box<Expr>),
    Until(Box<[Expr; 2]>),
    WeakUntil(Box<[Expr; 2]>),
    Release(Box<[Expr; 2]>),
    Brackets(Box<Expr>),
    OfANet(Operation, Vec<Expr>),
}

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub at: usize,
}

/// `t(x=a, y=b)`
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub transition: Name,
    pub values: Vec<(Name, Expr)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Binder {
    /// `None` for a sum.
    pub junction: Option<Junction>,
    pub variables: Vec<Name>,
    pub sort: Name,
    pub body: Expr,
}

/// What is wrong with a property, and where in its text.
#[derive(Debug)]
pub(crate) struct Problem {
    pub at: usize,
    pub kind: ErrorKind,
    pub message: String,
}

impl Problem {
    pub fn new(at: usize, kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { at, kind, message: message.into() }
    }

    pub fn invalid(at: usize, message: impl Into<String>) -> Self {
        Self::new(at, ErrorKind::Invalid, message)
    }

    pub fn too_deep(at: usize) -> Self {
        Self::new(
            at,
            ErrorKind::Limit,
            format!("this is nested past the limit of {MAX_DEPTH} levels"),
        )
    }
}

impl Form {
    pub fn at(self, at: usize) -> Expr {
        Expr { form: self, at }
    }
}

fn name(text: &str) -> Name {
    Name { text: text.to_owned(), at: 0 }
}

impl Expr {
    /// All tokens of a place, or a constant, or a bound variable.
    pub fn name(name: &str) -> Self {
        Form::Name(name.to_owned()).at(0)
    }

    /// A count, or a colour of a range.
    pub fn integer(value: i64) -> Self {
        Form::Integer(value).at(0)
    }

    /// `_`, any colour.
    pub fn any() -> Self {
        Form::Any.at(0)
    }

    /// `P(a, _)`
    pub fn tokens(place: &str, colours: impl IntoIterator<Item = Self>) -> Self {
        Form::Tokens(place.to_owned(), colours.into_iter().collect()).at(0)
    }

    /// `fireable(t(x=a))`
    pub fn fireable<'v>(
        transition: &str,
        values: impl IntoIterator<Item = (&'v str, Self)>,
    ) -> Self {
        let values = values.into_iter().map(|(variable, value)| (name(variable), value)).collect();
        Form::Fireable(vec![Call { transition: name(transition), values }]).at(0)
    }

    /// `deadlock`
    pub fn deadlock() -> Self {
        Form::Deadlock.at(0)
    }

    /// `initial`
    pub fn initial() -> Self {
        Form::Initial.at(0)
    }

    /// `forall x in S: body`
    pub fn forall(variable: &str, sort: &str, body: Self) -> Self {
        Self::binder(Some(Junction::All), variable, sort, body)
    }

    /// `exists x in S: body`
    pub fn exists(variable: &str, sort: &str, body: Self) -> Self {
        Self::binder(Some(Junction::Any), variable, sort, body)
    }

    /// `sum x in S: body`
    pub fn sum(variable: &str, sort: &str, body: Self) -> Self {
        Self::binder(None, variable, sort, body)
    }

    fn binder(junction: Option<Junction>, variable: &str, sort: &str, body: Self) -> Self {
        let binder = Binder { junction, variables: vec![name(variable)], sort: name(sort), body };
        Form::Binder(Box::new(binder)).at(0)
    }

    /// The colour so many steps on, or back: `x++` is one.
    pub fn stepped(self, steps: i64) -> Self {
        Form::Steps(Box::new(self), steps).at(0)
    }

    /// Compares two counts, or two colours.
    pub fn is(self, how: Comparison, other: Self) -> Self {
        Form::Compare(how, Box::new([self, other])).at(0)
    }

    /// `self && other`
    pub fn and(self, other: Self) -> Self {
        Form::Joined(Junction::All, vec![self, other]).at(0)
    }

    /// `self || other`
    pub fn or(self, other: Self) -> Self {
        Form::Joined(Junction::Any, vec![self, other]).at(0)
    }

    /// `X self`
    pub fn next(self) -> Self {
        Form::Temporal(Temporal::Next, Box::new(self)).at(0)
    }

    /// `F self`
    pub fn finally(self) -> Self {
        Form::Temporal(Temporal::Finally, Box::new(self)).at(0)
    }

    /// `G self`
    pub fn globally(self) -> Self {
        Form::Temporal(Temporal::Globally, Box::new(self)).at(0)
    }

    /// `(self U goal)`
    pub fn until(self, goal: Self) -> Self {
        Form::Until(Box::new([self, goal])).at(0)
    }

    /// `(self W goal)`
    pub fn weak_until(self, goal: Self) -> Self {
        Form::WeakUntil(Box::new([self, goal])).at(0)
    }

    /// `(self R kept)`
    pub fn release(self, kept: Self) -> Self {
        Form::Release(Box::new([self, kept])).at(0)
    }

    /// The `A` of `AG`.
    pub fn on_all_paths(self) -> Self {
        Form::Paths(Quantifier::All, Box::new(self)).at(0)
    }

    /// The `E` of `EF`.
    pub fn on_some_path(self) -> Self {
        Form::Paths(Quantifier::Some, Box::new(self)).at(0)
    }

    /// `bound(self)`
    pub fn bound(self) -> Self {
        Form::Bound(Box::new(self)).at(0)
    }

    /// Whether it has a temporal operator that no quantifier stands before.
    pub(crate) fn is_temporal(&self) -> bool {
        match &self.form {
            Form::Temporal(..) | Form::Until(_) | Form::WeakUntil(_) | Form::Release(_) => true,
            Form::Brackets(only) | Form::Not(only) => only.is_temporal(),
            Form::Binder(binder) => binder.body.is_temporal(),
            Form::Joined(_, all) | Form::Implies(all) | Form::Equivalent(all) => {
                all.iter().any(Self::is_temporal)
            }
            _ => false,
        }
    }

    pub(crate) fn unbracketed(&self) -> &Self {
        match &self.form {
            Form::Brackets(inside) => inside.unbracketed(),
            _ => self,
        }
    }
}

impl ops::Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        let at = self.at;
        Form::Not(Box::new(self)).at(at)
    }
}

impl ops::Neg for Expr {
    type Output = Self;

    fn neg(self) -> Self {
        let at = self.at;
        Form::Negative(Box::new(self)).at(at)
    }
}

impl ops::Add for Expr {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Form::Add(vec![self, other]).at(0)
    }
}

impl ops::Sub for Expr {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl ops::Mul<i64> for Expr {
    type Output = Self;

    fn mul(self, factor: i64) -> Self {
        Form::Multiply(vec![self, Self::integer(factor)]).at(0)
    }
}
