//! Rewrites a formula into one with the same meaning that LoLA reads correctly.

use super::build::{Formula, always, not, possibly};
use super::{Operator, Token};
use crate::hlnet::Net;

/// LoLA holds constants and coefficients in signed 32 bits.
const MAX_CONSTANT: i128 = i32::MAX as i128;

/// The error says what LoLA would get wrong.
pub(super) fn adapted(formula: Formula, net: &Net) -> Result<Formula, String> {
    // These are the only two places where LoLA takes `DEADLOCK`.
    if formula == possibly(vec![Token::Deadlock]) || formula == always(not(vec![Token::Deadlock])) {
        return Ok(formula);
    }
    let mut adapted = Formula::new();
    let mut comparison_start = 0;
    for token in formula {
        match token {
            Token::Deadlock => {
                adapted.extend(not(vec![Token::Fireable(net.transitions().collect())]))
            }
            Token::Open(operator) if operator.is_comparison() => {
                comparison_start = adapted.len();
                adapted.push(token);
            }
            Token::Close(operator) if operator.is_comparison() => {
                adapted.push(token);
                let comparison = adapted.split_off(comparison_start);
                adapted.extend(with_a_place(within_limits(comparison)?));
            }
            other => adapted.push(other),
        }
    }
    Ok(adapted)
}

/// LoLA turns a comparison of two constants into `TRUE` or `FALSE`, which it then simplifies
/// wrongly. An empty place on the right keeps it from that.
fn with_a_place(mut comparison: Formula) -> Formula {
    if !comparison.iter().any(|token| matches!(token, Token::Tokens(_))) {
        let plus = Operator::named("integer-sum").expect("the name is in the table of operators");
        let end = comparison.len() - 1;
        comparison.splice(end..end, [Token::Next(plus), Token::Tokens(Vec::new())]);
    }
    comparison
}

/// LoLA multiplies a comparison out, and adds up its constants.
fn within_limits(comparison: Formula) -> Result<Formula, String> {
    let mut operands: Vec<Magnitude> = Vec::new();
    let mut starts = Vec::new();
    for token in &comparison {
        match token {
            Token::Open(_) => starts.push(operands.len()),
            Token::Close(operator) => {
                let is_product = operator.name == "integer-product";
                let combine = if is_product { Magnitude::times } else { Magnitude::plus };
                let whole = operands.drain(starts.pop().unwrap_or(0)..).reduce(combine);
                operands.extend(whole);
            }
            Token::Integer(value) => {
                operands.push(Magnitude { constant: value.abs(), coefficient: 0 })
            }
            Token::Tokens(_) | Token::Bound(_) => {
                operands.push(Magnitude { constant: 0, coefficient: 1 })
            }
            Token::Next(_) | Token::Deadlock | Token::Fireable(_) => {}
        }
        let largest = operands.last().map_or(0, |last| last.constant.max(last.coefficient));
        if largest > MAX_CONSTANT {
            return Err(format!(
                "a number here reaches {largest}, and LoLA reads at most {MAX_CONSTANT}"
            ));
        }
    }
    Ok(comparison)
}

/// Bounds on the absolute values in a linear sum.
struct Magnitude {
    constant: i128,
    coefficient: i128,
}

impl Magnitude {
    fn plus(self, other: Self) -> Self {
        Self {
            constant: self.constant + other.constant,
            coefficient: self.coefficient + other.coefficient,
        }
    }

    /// At most one of the two has a coefficient.
    fn times(self, other: Self) -> Self {
        let coefficient = if self.coefficient > 0 {
            self.coefficient.saturating_mul(other.constant)
        } else {
            other.coefficient.saturating_mul(self.constant)
        };
        Self { constant: self.constant.saturating_mul(other.constant), coefficient }
    }
}
