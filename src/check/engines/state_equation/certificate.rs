//! Why no marking meets some rows: a weighted sum of tokens that never grows, and would have to.
//!
//! The solver only suggests the weights. They are made whole and checked exactly, so that a
//! rounding error can cost a proof, and can never give one.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::equation::{Allowance, Equation, Failure, Row, Sum};
use crate::check::invariant::Relation;
use crate::tuning::MOST_SOLVER_RATIO;

/// An invariant over the places of a view.
pub(super) struct Certificate {
    pub sum: Sum,
    pub relation: Relation,
    pub value: i128,
}

/// Farkas's lemma says that there is one, if the rows have no solution.
pub(super) fn invariant_against(
    equation: &Equation,
    rows: &[Row],
    allowance: &mut Allowance,
) -> Result<Certificate, Failure> {
    // Large numbers do not fit one row with the others. They go into the objective, which is then how far the
    // rows are from having a solution.
    let (mut problem, is_large) =
        (Problem::new(OptimizationDirection::Minimize), equation.has_large_numbers(rows));
    let scale = MOST_SOLVER_RATIO as f64 / equation.largest_number(rows) as f64;
    let mut unknown = |cost, number: i128| {
        problem.add_var(if is_large { number as f64 * scale } else { cost }, (0.0, f64::INFINITY))
    };
    // A weight is the first less the second. Their costs ask for few places, with positive weights.
    let weights: Vec<_> =
        equation.initial.iter().map(|&it| [unknown(1.0, it), unknown(1.5, -it)]).collect();
    let factors: Vec<_> = rows.iter().map(|row| unknown(1.0, row.bound)).collect();
    let weighted =
        |place: usize, by: i128| [(weights[place][0], by as f64), (weights[place][1], -by as f64)];
    for effect in &equation.effects {
        let gain = effect.iter().flat_map(|&(place, gain)| weighted(place, gain));
        problem.add_constraint(gain, ComparisonOp::Le, 0.0);
    }
    let mut columns: Vec<_> = (0..weights.len()).map(|place| weighted(place, 1).to_vec()).collect();
    for (row, &factor) in rows.iter().zip(&factors) {
        row.sum.iter().for_each(|&(place, entry)| columns[place].push((factor, entry as f64)));
    }
    columns.into_iter().for_each(|column| problem.add_constraint(column, ComparisonOp::Ge, 0.0));
    let marked = equation.initial.iter().enumerate().filter(|it| *it.1 != 0);
    let bounds = rows.iter().zip(&factors).filter(|it| it.0.bound != 0);
    let total = marked.flat_map(|(place, &tokens)| weighted(place, tokens));
    let total = total.chain(bounds.map(|(row, &factor)| (factor, row.bound as f64)));
    if is_large {
        problem.add_constraint(factors.iter().map(|&factor| (factor, 1.0)), ComparisonOp::Eq, 1.0);
    } else {
        problem.add_constraint(total, ComparisonOp::Le, -1.0);
    }

    let solution = equation.solve(problem, rows, allowance)?.ok_or(Failure::Final)?;
    let weights =
        weights.iter().map(|&[more, less]| solution.var_value(more) - solution.var_value(less));
    let suggested: Vec<_> =
        weights.chain(factors.iter().map(|&it| solution.var_value(it))).collect();
    let whole = in_whole_numbers(&suggested).ok_or(Failure::Final)?;
    let (weights, factors) = whole.split_at(equation.initial.len());
    checked(equation, rows, weights, factors).ok_or(Failure::Final)
}

/// With `0 <= (weights + factors * rows) * marking <= weights * initial + factors * bounds < 0`.
fn checked(
    equation: &Equation,
    rows: &[Row],
    weights: &[i128],
    factors: &[i128],
) -> Option<Certificate> {
    let weigh = |sum: &[(usize, i128)]| {
        sum.iter().try_fold(0i128, |total, &(place, tokens)| {
            total.checked_add(weights[place].checked_mul(tokens)?)
        })
    };
    let gains: Vec<_> = equation.effects.iter().map(|it| weigh(it)).collect::<Option<_>>()?;
    let initially = weigh(&Sum::from_iter(equation.initial.iter().copied().enumerate()))?;
    let (mut combined, mut most) = (weights.to_vec(), initially);
    for (row, &factor) in rows.iter().zip(factors) {
        most = most.checked_add(factor.checked_mul(row.bound)?)?;
        for &(place, entry) in &row.sum {
            combined[place] = combined[place].checked_add(factor.checked_mul(entry)?)?;
        }
    }
    let is_proof = gains.iter().all(|&gain| gain <= 0)
        && factors.iter().chain(&combined).all(|&it| it >= 0)
        && most < 0;
    let divisor =
        weights.iter().fold(0, |divisor, &weight| num_integer::gcd(divisor, weight)).max(1);
    is_proof.then(|| Certificate {
        sum: weights
            .iter()
            .map(|weight| weight / divisor)
            .enumerate()
            .filter(|it| it.1 != 0)
            .collect(),
        relation: if gains.iter().all(|&gain| gain == 0) {
            Relation::Equal
        } else {
            Relation::AtMost
        },
        value: initially / divisor,
    })
}

/// Small whole numbers in about the same ratios.
fn in_whole_numbers(values: &[f64]) -> Option<Vec<i128>> {
    const MOST_SCALE: f64 = 1e15;
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let is_real = |value: &f64| value.abs() > largest * 1e-11;
    let mut scale = 1.0 / values.iter().copied().filter(is_real).map(f64::abs).reduce(f64::min)?;
    for value in values.iter().copied().filter(is_real) {
        scale *= denominator(value.abs() * scale);
        if scale * largest > MOST_SCALE {
            return None;
        }
    }
    Some(values.iter().map(|value| (value * scale).round() as i128).collect())
}

/// That of the first continued fraction that is very near `value`.
fn denominator(value: f64) -> f64 {
    let (mut rest, mut before, mut last) = (value, 0.0, 1.0);
    while ((value * last).round() - value * last).abs() > 1e-6 + value * last * 1e-10 {
        rest = 1.0 / rest.fract();
        (before, last) = (last, rest.floor() * last + before);
    }
    last
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One token goes from the first place to the second, which is to hold two.
    #[test]
    fn only_weights_that_prove_something_pass() {
        let equation = Equation::new(vec![1, 0], vec![vec![(0, -1), (1, 1)]]);
        let passes = |tokens, weights: [i128; 2], factor| {
            checked(&equation, &[Row::at_least(&[(1, 1)], tokens)], &weights, &[factor]).is_some()
        };
        assert!(passes(2, [1, 1], 1));
        assert!(!passes(1, [1, 1], 1), "one token can get there");
        assert!(!passes(2, [0, 1], 1), "this sum grows");
        assert!(!passes(2, [1, 1], 2), "the row outweighs the sum");
        assert!(!passes(-5, [0, 0], -1), "a negative factor turns the row round");
        assert!(!passes(2, [i128::MAX, i128::MAX], i128::MAX), "it overflows");
    }

    #[test]
    fn thirds_and_noise_become_whole() {
        assert_eq!(
            in_whole_numbers(&[0.5, -1.0 / 3.0, 1e-17, 0.7000000001]),
            Some(vec![15, -10, 0, 21])
        );
    }
}
