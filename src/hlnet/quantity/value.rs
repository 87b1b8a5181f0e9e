//! What a quantity comes to.

use super::{Connective, Operation, Quantity, RealFunction, Rounding};
use crate::hlnet::{Comparison, Function, Operator};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Integer(i64),
    Real(f64),
    Truth(bool),
    /// It is not known here. All of its parts that are known are usable.
    Open,
}

/// Gives the leaves of a quantity their values.
pub(crate) trait Surroundings<Leaf> {
    fn leaf(&mut self, leaf: &Leaf) -> Value;

    /// The value of an external operation, whose operands are usable.
    fn external(&mut self, _operands: &[Value]) -> Value {
        Value::Open
    }
}

impl Value {
    /// What an operation gives that has no value.
    pub const NONE: Self = Self::Real(f64::NAN);

    /// Not a number, if it is none.
    pub fn as_real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
            Self::Truth(_) | Self::Open => f64::NAN,
        }
    }

    fn is_usable(self) -> bool {
        !matches!(self, Self::Real(real) if !real.is_finite())
    }

    /// For an operation that cannot be carried out yet.
    fn open_unless_unusable(operands: impl IntoIterator<Item = Self>) -> Self {
        operands.into_iter().find(|operand| !operand.is_usable()).unwrap_or(Self::Open)
    }

    /// Equal but for the errors of rounding, which depend on the order of operations.
    pub fn is_near(self, other: Self) -> bool {
        const TOLERANCE: f64 = 1e-13;
        let (own, other) = (self.as_real(), other.as_real());
        own == other
            || own.is_nan() && other.is_nan()
            || (own - other).abs() <= TOLERANCE * own.abs().min(other.abs())
    }
}

impl<Leaf> Quantity<Leaf> {
    /// It must be one of the [`Readings`](super::Readings), in which all that is real says so.
    #[inline(always)]
    pub(crate) fn value(&self, around: &mut impl Surroundings<Leaf>) -> Value {
        // Most operands are leaves, and a call for each would cost more than the arithmetic.
        match self {
            Self::Leaf(leaf) => around.leaf(leaf),

            Self::Chain(first, rest) => chained(first, rest, around),
            Self::Apply(operation, operands) => match (operation, &operands[..]) {
                (Operation::ToReal, [Self::Leaf(leaf)]) => to_real(around.leaf(leaf)),
                _ => applied(*operation, operands, around),
            },
        }
    }
}

fn chained<Leaf>(
    first: &Quantity<Leaf>,
    rest: &[(Operator, Quantity<Leaf>)],
    around: &mut impl Surroundings<Leaf>,
) -> Value {
    let mut left = first.value(around);
    for (operator, right) in rest {
        left = binary(*operator, left, right.value(around));
    }
    left
}

fn applied<Leaf>(
    operation: Operation,
    operands: &[Quantity<Leaf>],
    around: &mut impl Surroundings<Leaf>,
) -> Value {
    let first = operands[0].value(around);
    let others = operands[1..].iter().map(|operand| operand.value(around));
    match (operation, first) {
        (Operation::If, Value::Truth(truth)) => operands[2 - usize::from(truth)].value(around),
        (Operation::If, Value::Open) => Value::open_unless_unusable(others),
        (Operation::Binary(operator), _) => {
            others.fold(first, |left, right| binary(operator, left, right))
        }
        (Operation::Compare(how), _) => {
            others.fold(first, |left, right| compared(how, left, right))
        }
        (Operation::Connect(connective), _) => {
            others.fold(first, |left, right| connected(connective, left, right))
        }
        (Operation::External(..), _) => {
            let values: Vec<_> = [first].into_iter().chain(others).collect();
            values
                .iter()
                .copied()
                .find(|value| !value.is_usable())
                .unwrap_or_else(|| around.external(&values))
        }
        _ => unary(operation, first),
    }
}

#[inline(always)]
fn to_real(number: Value) -> Value {
    if matches!(number, Value::Open) { number } else { Value::Real(number.as_real()) }
}

fn unary(operation: Operation, operand: Value) -> Value {
    let of_integer =
        |function: Function, integer| function.apply(integer).map_or(Value::NONE, Value::Integer);
    match (operation, operand) {
        (Operation::Group, _) | (_, Value::Open) => operand,
        (Operation::Not, Value::Truth(truth)) => Value::Truth(!truth),
        (Operation::Negate, _) => binary(Operator::Minus, Value::Integer(0), operand),
        (Operation::ToReal, _) => to_real(operand),
        (Operation::Abs, Value::Integer(integer)) => of_integer(Function::Abs, integer),
        (Operation::Abs, _) => Value::Real(operand.as_real().abs()),
        (Operation::Factorial, Value::Integer(integer)) => of_integer(Function::Factorial, integer),
        (Operation::Real(function), _) => Value::Real(function.of(operand.as_real())),
        (Operation::Round(rounding), _) => match rounding.of(operand.as_real()) {
            whole if whole.abs() < i64::MAX as f64 => Value::Integer(whole as i64),
            _ => Value::NONE,
        },
        _ => Value::NONE,
    }
}

#[inline(always)]
fn binary(operator: Operator, left: Value, right: Value) -> Value {
    match (left, right) {
        (Value::Real(left), Value::Real(right)) => Value::Real(of_reals(operator, left, right)),
        _ => mixed(operator, left, right),
    }
}

fn mixed(operator: Operator, left: Value, right: Value) -> Value {
    use Operator::{Divide, Modulo, Quotient, Remainder};
    let divides = matches!(operator, Divide | Modulo | Quotient | Remainder);
    match (left, right) {
        (Value::Open, _) if divides && right.as_real() == 0.0 => Value::NONE,
        (Value::Open, _) | (_, Value::Open) => Value::open_unless_unusable([left, right]),
        (Value::Integer(left), Value::Integer(right)) => {
            operator.apply(left, right).map_or(Value::NONE, Value::Integer)
        }
        _ => Value::Real(of_reals(operator, left.as_real(), right.as_real())),
    }
}

#[inline(always)]
fn of_reals(operator: Operator, left: f64, right: f64) -> f64 {
    match operator {
        Operator::Plus => left + right,
        Operator::Minus => left - right,
        Operator::Multiply => left * right,
        Operator::Quotient => left / right,
        // The processor's minimum and power would hide an operand without a value.
        _ if left.is_nan() || right.is_nan() => f64::NAN,
        Operator::Remainder => left % right,
        Operator::Min => left.min(right),
        Operator::Max => left.max(right),
        Operator::Power => left.powf(right),
        Operator::Divide | Operator::Modulo | Operator::Binomial => f64::NAN,
    }
}

fn compared(how: Comparison, left: Value, right: Value) -> Value {
    match (left, right) {
        _ if !left.is_usable() || !right.is_usable() => Value::NONE,
        (Value::Open, _) | (_, Value::Open) => Value::Open,
        (Value::Integer(left), Value::Integer(right)) => Value::Truth(how.holds(left, right)),
        _ => Value::Truth(how.holds(left.as_real(), right.as_real())),
    }
}

/// An operand that decides does so whether or not the other has a value.
fn connected(connective: Connective, left: Value, right: Value) -> Value {
    let deciding = match connective {
        Connective::Implies => {
            return connected(Connective::Or, unary(Operation::Not, left), right);
        }
        Connective::And => Some(Value::Truth(false)),
        Connective::Or => Some(Value::Truth(true)),
        Connective::Equivalent => None,
    };
    match (deciding, left, right) {
        (Some(deciding), ..) if left == deciding || right == deciding => deciding,
        (Some(_), Value::Truth(_), Value::Truth(_)) => left,
        (None, Value::Truth(_), Value::Truth(_)) => Value::Truth(left == right),
        _ => Value::open_unless_unusable([left, right]),
    }
}

impl Rounding {
    pub(crate) fn of(self, real: f64) -> f64 {
        match self {
            Self::Up => real.ceil(),
            Self::Down => real.floor(),
            Self::Nearest => (real + 0.5).floor(),
        }
    }
}

impl RealFunction {
    fn of(self, real: f64) -> f64 {
        match self {
            Self::Sqrt => real.sqrt(),
            Self::Exp => real.exp(),
            Self::Sin => real.sin(),
            Self::Cos => real.cos(),
            Self::Tan => real.tan(),
            Self::Asin => real.asin(),
            Self::Acos => real.acos(),
            Self::Atan => real.atan(),
        }
    }
}
