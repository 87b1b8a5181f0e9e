//! The state equation `marking = initial + effects * firings`, over numbers that need not be whole.

use std::collections::BTreeMap;
use std::time::Instant;

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution};

use crate::budget::Budget;
use crate::tuning::MOST_SOLVER_RATIO;

/// Places with their factors, by ascending place. No factor is zero.
pub(super) type Sum = Vec<(usize, i128)>;

#[derive(Default)]
pub(super) struct Equation {
    pub initial: Vec<i128>,
    pub effects: Vec<Sum>,
    /// For each transition, the places that it takes from and those that it gives to, if they are known.
    pub arcs: Option<Vec<[Vec<usize>; 2]>>,
}

/// The sum is at most the bound.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    pub sum: Sum,
    pub bound: i128,
}

/// What a proof may still take.
pub(super) struct Allowance {
    pub budget: Budget,
    pub deadline: Instant,
}

/// Why there is no proof.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Failure {
    /// With more steps there may be one.
    CutShort,
    Final,
}

/// `None` if a factor does not fit.
pub(super) fn sum_of(terms: impl IntoIterator<Item = (usize, i128)>) -> Option<Sum> {
    let mut factors = BTreeMap::<_, i128>::new();
    for (place, factor) in terms {
        let total = factors.entry(place).or_default();
        *total = total.checked_add(factor).filter(|&total| total != i128::MIN)?;
    }
    Some(factors.into_iter().filter(|&(_, factor)| factor != 0).collect())
}

impl Row {
    /// Sums of tokens are whole, so the bound is rounded down after a division.
    pub fn new(mut sum: Sum, bound: i128) -> Self {
        let divisor = sum.iter().fold(0, |divisor, it| num_integer::gcd(divisor, it.1)).max(1);
        sum.iter_mut().for_each(|it| it.1 /= divisor);
        Self { sum, bound: bound.div_euclid(divisor) }
    }

    pub fn at_least(sum: &[(usize, i128)], bound: i128) -> Self {
        Self::new(sum.iter().map(|&(place, factor)| (place, -factor)).collect(), -bound)
    }

    pub fn negated(&self) -> Self {
        Self::at_least(&self.sum, self.bound + 1)
    }

    pub fn is_met_by(&self, marking: &[f64]) -> bool {
        let value: f64 =
            self.sum.iter().map(|&(place, factor)| factor as f64 * marking[place]).sum();
        value <= self.bound as f64 + 1e-6
    }
}

impl Equation {
    pub fn new(initial: Vec<i128>, mut effects: Vec<Sum>) -> Self {
        effects.retain(|effect| !effect.is_empty());
        effects.sort_unstable();
        effects.dedup();
        Self { initial, effects, arcs: None }
    }

    /// The greatest of the initial tokens and the bounds.
    pub fn largest_number(&self, rows: &[Row]) -> i128 {
        self.initial
            .iter()
            .chain(rows.iter().map(|row| &row.bound))
            .map(|it| it.saturating_abs())
            .fold(1, i128::max)
    }

    pub fn has_large_numbers(&self, rows: &[Row]) -> bool {
        self.largest_number(rows) > MOST_SOLVER_RATIO
    }

    /// About what one solution costs.
    fn steps(&self, rows: &[Row]) -> u64 {
        let entries: usize =
            self.effects.iter().chain(rows.iter().map(|row| &row.sum)).map(Vec::len).sum();
        let size = (entries + self.initial.len()) as u64;
        3000 + size * (60 + (self.initial.len() + rows.len()) as u64 / 8)
    }

    /// `None` if the problem has no solution, as far as floating point can tell.
    pub fn solve(
        &self,
        mut problem: Problem,
        rows: &[Row],
        allowance: &mut Allowance,
    ) -> Result<Option<Solution>, Failure> {
        if !allowance.budget.afford(self.steps(rows)) {
            return Err(Failure::CutShort);
        }
        problem.set_time_limit(allowance.deadline.saturating_duration_since(Instant::now()));
        match problem.solve() {
            Ok(outcome) => outcome.into_solution().map(Some).or(Err(Failure::CutShort)),
            Err(microlp::Error::Infeasible) => Ok(None),
            Err(_) => Err(Failure::Final),
        }
    }

    /// A marking that meets the rows after few firings. That there is none proves nothing yet.
    pub fn marking(
        &self,
        rows: &[Row],
        allowance: &mut Allowance,
    ) -> Result<Option<Vec<f64>>, Failure> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let tokens: Vec<_> =
            self.initial.iter().map(|_| problem.add_var(0.0, (0.0, f64::INFINITY))).collect();
        let mut balances: Vec<_> = tokens.iter().map(|&variable| vec![(variable, 1.0)]).collect();
        for effect in &self.effects {
            let firings = problem.add_var(1.0, (0.0, f64::INFINITY));
            effect.iter().for_each(|&(place, gain)| balances[place].push((firings, -gain as f64)));
        }
        for (balance, &initial) in balances.into_iter().zip(&self.initial) {
            problem.add_constraint(balance, ComparisonOp::Eq, initial as f64);
        }
        for Row { sum, bound } in rows {
            let sum = sum.iter().map(|&(place, factor)| (tokens[place], factor as f64));
            problem.add_constraint(sum, ComparisonOp::Le, *bound as f64);
        }
        let solution = self.solve(problem, rows, allowance)?;
        Ok(solution.map(|solution| tokens.iter().map(|&it| solution.var_value(it)).collect()))
    }
}
