//! Interval arithmetic on a rate that depends on the marking, which finds those that no marking mends.

use super::scene::{Leaf, Scene, Tree};
use crate::hlnet::{Operation, Operator, Quantity, Value};

/// Every value that the rate can have lies between these.
#[derive(Clone, Copy)]
pub(super) struct Span {
    least: f64,
    most: f64,
}

pub(super) struct DividesByZero;

impl Span {
    const ANY: Self = Self { least: f64::NEG_INFINITY, most: f64::INFINITY };
    const TOKENS: Self = Self { least: 0.0, ..Self::ANY };

    pub fn of(tree: &Tree, scene: &mut Scene<'_>) -> Result<Self, DividesByZero> {
        let (tree, value) = (scene.chosen(tree), tree.value(scene));
        if value != Value::Open {
            return Ok(Self::around([value.as_real()]));
        }
        Ok(match tree {
            Quantity::Leaf(Leaf::Tokens(_)) => Self::TOKENS,
            Quantity::Leaf(_) => Self::ANY,
            Quantity::Chain(first, rest) => {
                rest.iter().try_fold(Self::of(first, scene)?, |left, (operator, right)| {
                    left.with(*operator, Self::of(right, scene)?)
                })?
            }
            Quantity::Apply(operation, operands) => {
                let mut operand = |index: usize| Self::of(&operands[index], scene);
                match operation {
                    Operation::ToReal => operand(0)?,
                    Operation::Negate => Self::around([0.0]).with(Operator::Minus, operand(0)?)?,
                    Operation::Abs => Self::TOKENS,
                    Operation::Binary(operator) => (1..operands.len())
                        .try_fold(operand(0)?, |left, at| left.with(*operator, operand(at)?))?,
                    Operation::If => {
                        let [a, b] = [1, 2].map(|branch| operand(branch).unwrap_or(Self::ANY));
                        Self::around([a.least, a.most, b.least, b.most])
                    }
                    _ => Self::ANY,
                }
            }
        })
    }

    /// Whether it is negative wherever it is not zero.
    pub fn is_negative(self) -> bool {
        self.least < 0.0 && self.most <= 0.0
    }

    fn around<const N: usize>(values: [f64; N]) -> Self {
        if values.iter().any(|value| value.is_nan()) {
            return Self::ANY;
        }
        let least = values.into_iter().fold(f64::INFINITY, f64::min);
        Self { least, most: values.into_iter().fold(least, f64::max) }
    }

    fn with(self, operator: Operator, right: Self) -> Result<Self, DividesByZero> {
        let corners = |apply: fn(f64, f64) -> f64| {
            let [a, b, c, d] = [self.least, self.most, right.least, right.most];
            Self::around([apply(a, c), apply(a, d), apply(b, c), apply(b, d)])
        };
        Ok(match operator {
            Operator::Plus => Self::around([self.least + right.least, self.most + right.most]),
            Operator::Minus => Self::around([self.least - right.most, self.most - right.least]),
            // A count has no limit, but is never infinite.
            Operator::Multiply => corners(|a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b }),
            Operator::Min => corners(f64::min),
            Operator::Max => corners(f64::max),
            Operator::Quotient | Operator::Divide | Operator::Remainder | Operator::Modulo
                if right.least == 0.0 && right.most == 0.0 =>
            {
                return Err(DividesByZero);
            }
            // Integers round towards zero.
            Operator::Quotient if right.least >= 0.0 || right.most <= 0.0 => {
                let signs = self.with(Operator::Multiply, right)?;
                let end = |sign: f64| if sign == 0.0 { 0.0 } else { sign * f64::INFINITY };
                Self::around([end(signs.least.min(0.0)), end(signs.most.max(0.0))])
            }
            _ => Self::ANY,
        })
    }
}
