//! Expressions whose values may be real numbers, or may depend on the marking.

mod readings;
mod value;

pub(crate) use readings::Readings;
pub(crate) use value::{Surroundings, Value};

use super::{Comparison, Operator, PlaceId, Term};

/// A rate or a weight as it is written, or a number or a condition inside one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Quantity<Leaf = Atom> {
    /// What has no parts.
    Leaf(Leaf),
    /// `a - b + c` or `a * b / c`, from left to right.
    Chain(Box<Self>, Vec<(Operator, Self)>),
    /// An operation, and as many operands as it takes.
    Apply(Operation, Vec<Self>),
}

/// A leaf of a [`Quantity`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Atom {
    /// An integer that is written in digits, or is a constant.
    Number(i64),
    /// An integer that the binding decides.
    Integer(Term),
    /// A condition that the binding decides.
    Condition(Term),
    /// A real number that is written in digits.
    Real(f64),
    /// A real constant, with its value.
    Constant(String, f64),
    /// The number of tokens in a place, all colours together.
    Tokens(PlaceId),
    /// The argument of a density.
    Argument,
    /// The name of a file or a function, without its quotes.
    Quoted(String),
}

/// What a [`Quantity`] does with its operands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Operation {
    /// Parentheses.
    Group,
    /// A minus in front.
    Negate,
    /// Makes an integer a real. Files leave it implicit.
    ToReal,
    /// The absolute value.
    Abs,
    /// The factorial of an integer.
    Factorial,
    /// An operation on two numbers, which is exact if they are reals.
    Binary(Operator),
    /// From a real to an integer.
    Round(Rounding),
    /// From a real to a real.
    Real(RealFunction),
    /// The second operand if the first holds, and else the third.
    If,
    /// The opposite of a condition.
    Not,
    /// Joins two or more conditions, from left to right.
    Connect(Connective),
    /// Compares two numbers.
    Compare(Comparison),
    /// What only the net's consumer can evaluate, by its name in GreatSPN.
    External(External, &'static str),
}

/// The kinds of [`Operation::External`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum External {
    /// A file's name, and this many indices.
    Table(usize),
    /// A function's name, and any numbers.
    Call,
    /// A flux of a metabolic model.
    Flux,
    /// A distribution with this many parameters.
    Distribution(usize),
}

/// Which integer a real becomes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rounding {
    /// The least that is not below it.
    Up,
    /// The greatest that is not above it.
    Down,
    /// The nearest, and the greater of two.
    Nearest,
}

/// The functions of [`f64`] that have these names.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs)]
pub enum RealFunction {
    Sqrt,
    Exp,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
}

/// The ways to join conditions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Connective {
    /// `&&`
    And,
    /// `||`
    Or,
    /// `->`
    Implies,
    /// `<->`
    Equivalent,
}

impl Operation {
    /// A fixed delay.
    pub(crate) const DELAY: Self = Self::External(External::Distribution(1), "I");

    /// Those that GreatSPN writes like `Min[a, b]`, but for the external ones.
    const NAMED: [(&str, Self); 20] = [
        ("If", Self::If),
        ("Abs", Self::Abs),
        ("Factorial", Self::Factorial),
        ("Min", Self::Binary(Operator::Min)),
        ("Max", Self::Binary(Operator::Max)),
        ("Mod", Self::Binary(Operator::Remainder)),
        ("Pow", Self::Binary(Operator::Power)),
        ("Binomial", Self::Binary(Operator::Binomial)),
        ("Fract", Self::Binary(Operator::Quotient)),
        ("Ceil", Self::Round(Rounding::Up)),
        ("Floor", Self::Round(Rounding::Down)),
        ("Round", Self::Round(Rounding::Nearest)),
        ("Sqrt", Self::Real(RealFunction::Sqrt)),
        ("Exp", Self::Real(RealFunction::Exp)),
        ("Sin", Self::Real(RealFunction::Sin)),
        ("Cos", Self::Real(RealFunction::Cos)),
        ("Tan", Self::Real(RealFunction::Tan)),
        ("Asin", Self::Real(RealFunction::Asin)),
        ("Acos", Self::Real(RealFunction::Acos)),
        ("Atan", Self::Real(RealFunction::Atan)),
    ];

    pub(crate) fn named(word: &str) -> Option<Self> {
        Self::NAMED.iter().find(|(name, _)| *name == word).map(|&(_, operation)| operation)
    }

    pub(crate) fn name(self) -> Option<&'static str> {
        match self {
            Self::External(_, name) => Some(name),
            _ => Self::NAMED.iter().find(|(_, other)| *other == self).map(|&(name, _)| name),
        }
    }

    pub(crate) fn of<Leaf>(self, operand: Quantity<Leaf>) -> Quantity<Leaf> {
        Quantity::Apply(self, vec![operand])
    }
}

impl<Leaf> Quantity<Leaf> {
    pub(crate) fn operands(&self) -> impl Iterator<Item = &Self> {
        let (first, rest) = match self {
            Self::Leaf(_) => (&[][..], &[][..]),
            Self::Chain(first, rest) => (std::slice::from_ref(&**first), &rest[..]),
            Self::Apply(_, operands) => (&operands[..], &[][..]),
        };
        first.iter().chain(rest.iter().map(|(_, operand)| operand))
    }

    /// Whether `test` holds of this, or of any part at any depth.
    pub(crate) fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.operands().any(|operand| operand.any(test))
    }

    /// The same expression with other leaves.
    pub(crate) fn map<Other>(&self, leaf: &mut impl FnMut(&Leaf) -> Other) -> Quantity<Other> {
        match self {
            Self::Leaf(own) => Quantity::Leaf(leaf(own)),
            Self::Chain(first, rest) => Quantity::Chain(
                Box::new(first.map(leaf)),
                rest.iter().map(|(operator, operand)| (*operator, operand.map(leaf))).collect(),
            ),
            Self::Apply(operation, operands) => {
                Quantity::Apply(*operation, operands.iter().map(|it| it.map(leaf)).collect())
            }
        }
    }
}
