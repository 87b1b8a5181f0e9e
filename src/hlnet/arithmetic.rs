//! The operations on integers, and their values.

/// An operation on two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `+`
    Plus,
    /// `-`
    Minus,
    /// `*`
    Multiply,
    /// Division, rounded down.
    Divide,
    /// The remainder of [`Operator::Divide`], which has the divisor's sign.
    Modulo,
    /// Division, rounded toward zero.
    Quotient,
    /// The remainder of [`Operator::Quotient`], which has the dividend's sign.
    Remainder,
    /// The lesser.
    Min,
    /// The greater.
    Max,
    /// The first to the power of the second, rounded toward zero.
    Power,
    /// The number of ways to choose the second out of the first, which is 0 if there is none.
    Binomial,
}

/// An operation on one integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Function {
    /// The absolute value.
    Abs,
    /// The product of the numbers from 1 to it. A negative number has none.
    Factorial,
}

/// Why an operation has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub(crate) enum NoValue {
    #[error("an integer overflows the limit of 2^63 - 1")]
    Overflow,
    #[error("a number is divided by zero")]
    DivisionByZero,
    #[error("a negative number has no factorial")]
    NegativeFactorial,
}

/// How an operator is written.
pub(crate) struct Notation {
    /// Its element in PNML. Those after `mod` are our own, for what GreatSPN's nets have.
    pub element: &'static str,
    /// What stands between its operands. Without one, it is written as a call of its element.
    pub infix: Option<&'static str>,
}

impl Operator {
    /// In the order of the variants.
    const NOTATIONS: [(Self, &str, Option<&str>); 11] = [
        (Self::Plus, "addition", Some("+")),
        (Self::Minus, "subtraction", Some("-")),
        (Self::Multiply, "mult", Some("*")),
        (Self::Divide, "div", Some("div")),
        (Self::Modulo, "mod", Some("mod")),
        (Self::Quotient, "quotient", Some("/")),
        (Self::Remainder, "remainder", Some("rem")),
        (Self::Min, "min", None),
        (Self::Max, "max", None),
        (Self::Power, "power", None),
        (Self::Binomial, "binomial", None),
    ];

    pub(crate) fn notation(self) -> Notation {
        let (_, element, infix) = Self::NOTATIONS[self as usize];
        Notation { element, infix }
    }

    pub(crate) fn of_element(name: &str) -> Option<Self> {
        Self::NOTATIONS.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    pub(crate) fn apply(self, left: i64, right: i64) -> Result<i64, NoValue> {
        let is_rounded_up = || left.wrapping_rem(right) != 0 && (left < 0) != (right < 0);
        let result = match self {
            Self::Plus => left.checked_add(right),
            Self::Minus => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide | Self::Modulo | Self::Quotient | Self::Remainder if right == 0 => {
                return Err(NoValue::DivisionByZero);
            }
            Self::Divide => left.checked_div(right).map(|it| it - i64::from(is_rounded_up())),
            Self::Modulo => {
                Some(left.wrapping_rem(right) + if is_rounded_up() { right } else { 0 })
            }
            Self::Quotient => left.checked_div(right),
            Self::Remainder => Some(left.wrapping_rem(right)),
            Self::Min => Some(left.min(right)),
            Self::Max => Some(left.max(right)),
            Self::Power if left == 0 && right < 0 => return Err(NoValue::DivisionByZero),
            Self::Power => power(left, right),
            Self::Binomial => binomial(left, right),
        };
        result.ok_or(NoValue::Overflow)
    }
}

impl Function {
    pub(crate) fn apply(self, operand: i64) -> Result<i64, NoValue> {
        let result = match self {
            Self::Abs => operand.checked_abs(),
            Self::Factorial if operand < 0 => return Err(NoValue::NegativeFactorial),
            Self::Factorial => (1..=operand).try_fold(1, i64::checked_mul),
        };
        result.ok_or(NoValue::Overflow)
    }
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        _ if exponent == 0 => Some(1),
        0 | 1 => Some(base),
        -1 => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        _ if exponent < 0 => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}

fn binomial(total: i64, chosen: i64) -> Option<i64> {
    if chosen < 0 || chosen > total {
        return Some(0);
    }
    // Each step at least doubles the result, so it ends or overflows soon.
    let mut result = 1i64;
    for step in 0..chosen.min(total - chosen) {
        let next = i128::from(result) * i128::from(total - step) / i128::from(step + 1);
        result = next.try_into().ok()?;
    }
    Some(result)
}
