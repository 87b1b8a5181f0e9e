//! Exact linear algebra on sparse integer vectors.
//!
//! A vector that would overflow, or that comes after the budget is used up, is dropped. That loses
//! solutions, and never makes a false one.

use std::collections::BTreeMap;

use num_integer::gcd;
use rustc_hash::FxHashMap;

use crate::budget::Budget;

/// The most vectors that the search for non-negative solutions keeps at a time, beyond its start.
const MAX_GROWTH: usize = 1000;

/// Coordinates in ascending order, none of them zero.
pub(super) type Vector = Vec<(usize, i64)>;

/// Adds up the entries of each coordinate, and divides by their common divisor.
pub(super) fn vector(entries: impl IntoIterator<Item = (usize, i128)>) -> Option<Vector> {
    let mut entries: Vec<_> = entries.into_iter().collect();
    entries.sort_by_key(|entry| entry.0);
    let sum = |same: &[(usize, i128)]| {
        Some((same[0].0, same.iter().try_fold(0i128, |sum, entry| sum.checked_add(entry.1))?))
    };
    let mut sums: Vec<_> = entries.chunk_by(|a, b| a.0 == b.0).map(sum).collect::<Option<_>>()?;
    sums.retain(|entry| entry.1 != 0);
    let divisor = sums.iter().fold(0, |divisor, entry| gcd(divisor, entry.1.unsigned_abs()));
    let divisor = i128::try_from(divisor).ok()?;
    let reduced = |(at, value): (usize, i128)| {
        Some((at, (value / divisor).try_into().ok().filter(|&value| value != i64::MIN)?))
    };
    sums.into_iter().map(reduced).collect()
}

fn entry(vector: &Vector, at: usize) -> i64 {
    vector.binary_search_by_key(&at, |entry| entry.0).map_or(0, |found| vector[found].1)
}

/// A positive multiple of `a` plus a multiple of `b`, with a zero at `at`.
fn cancelled(a: &Vector, b: &Vector, at: usize, budget: &mut Budget) -> Option<Vector> {
    budget.spend(8 * (a.len() + b.len()) as u64);
    let (x, y) = (i128::from(entry(a, at)), i128::from(entry(b, at)));
    let a = a.iter().map(|&(at, value)| (at, i128::from(value) * y.abs()));
    let b = b.iter().map(|&(at, value)| (at, i128::from(value) * -x * y.signum()));
    vector(a.chain(b)).filter(|_| !budget.is_spent())
}

/// The linear combinations of some vectors.
#[derive(Default)]
pub(super) struct Span {
    by_first_coordinate: FxHashMap<usize, Vector>,
}

impl Span {
    /// Says whether the span has grown.
    pub fn insert(&mut self, vector: Vector, budget: &mut Budget) -> bool {
        match self.remainder(vector, budget) {
            Some(rest) if !rest.is_empty() => {
                self.by_first_coordinate.insert(rest[0].0, rest);
                true
            }
            _ => false,
        }
    }

    pub fn extend(&mut self, vectors: Vec<Vector>, budget: &mut Budget) {
        for vector in vectors {
            self.insert(vector, budget);
        }
    }

    fn remainder(&self, mut vector: Vector, budget: &mut Budget) -> Option<Vector> {
        while let Some(pivot) =
            vector.first().and_then(|first| self.by_first_coordinate.get(&first.0))
        {
            vector = cancelled(&vector, pivot, pivot[0].0, budget)?;
        }
        Some(vector)
    }
}

/// Homogeneous equations. Each row holds an unknown's coefficients in the equations, and then, at
/// `equations` plus its number, the unknown itself.
pub(super) struct System {
    pub equations: usize,
    pub rows: Vec<Vector>,
}

impl System {
    /// A basis of the solutions that use only the `allowed` unknowns.
    pub fn solutions(&self, allowed: impl Fn(usize) -> bool, budget: &mut Budget) -> Vec<Vector> {
        let (mut span, mut solutions) = (Span::default(), Vec::new());
        for row in self.rows_of(allowed) {
            match span.remainder(row, budget) {
                Some(rest) if self.is_solved(&rest) => solutions.push(self.solution(&rest)),
                Some(rest) => _ = span.insert(rest, budget),
                None => {}
            }
        }
        solutions
    }

    /// Solutions without a negative entry and with minimal support, by Farkas' algorithm.
    pub fn positive_solutions(
        &self,
        allowed: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Vec<Vector> {
        let mut rows: Vec<_> = self.rows_of(allowed).collect();
        let most = rows.len() + MAX_GROWTH;
        while let Some(equation) = self.cheapest_equation(&rows, budget) {
            let (mut kept, open): (Vec<_>, Vec<_>) =
                rows.into_iter().partition(|row| entry(row, equation) == 0);
            let (above, below): (Vec<_>, Vec<_>) =
                open.iter().partition(|row| entry(row, equation) > 0);
            let pairs = above.iter().flat_map(|a| below.iter().map(move |b| (a, b))).take(4 * most);
            let mut sums: Vec<_> =
                pairs.filter_map(|(a, b)| cancelled(a, b, equation, budget)).collect();
            sums.sort_by_key(|sum| self.unknowns(sum).len());
            for sum in sums {
                budget.spend(4 * kept.len() as u64);
                if !budget.is_spent()
                    && kept.len() < most
                    && !kept.iter().any(|row| self.is_within(row, &sum))
                {
                    kept.push(sum);
                }
            }
            rows = kept;
        }
        rows.iter().filter(|row| self.is_solved(row)).map(|row| self.solution(row)).collect()
    }

    /// The equation whose elimination adds the fewest rows.
    fn cheapest_equation(&self, rows: &[Vector], budget: &mut Budget) -> Option<usize> {
        let mut signs = BTreeMap::<_, [i64; 2]>::new();
        for row in rows {
            budget.spend(4 * row.len() as u64);
            for &(equation, value) in row.iter().take_while(|entry| entry.0 < self.equations) {
                signs.entry(equation).or_default()[usize::from(value > 0)] += 1;
            }
        }
        let cheapest =
            signs.into_iter().min_by_key(|&(_, [below, above])| below * above - below - above);
        cheapest.map(|(equation, _)| equation).filter(|_| !budget.is_spent())
    }

    fn rows_of(&self, allowed: impl Fn(usize) -> bool) -> impl Iterator<Item = Vector> {
        self.rows.iter().filter(move |row| allowed(row[row.len() - 1].0 - self.equations)).cloned()
    }

    fn unknowns<'v>(&self, row: &'v Vector) -> &'v [(usize, i64)] {
        &row[row.partition_point(|entry| entry.0 < self.equations)..]
    }

    fn is_within(&self, part: &Vector, whole: &Vector) -> bool {
        let mut unknowns = part.iter().rev().take_while(|entry| entry.0 >= self.equations);
        unknowns.all(|&(at, _)| entry(whole, at) != 0)
    }

    fn is_solved(&self, row: &Vector) -> bool {
        row[0].0 >= self.equations
    }

    fn solution(&self, row: &Vector) -> Vector {
        row.iter().map(|&(at, value)| (at - self.equations, value)).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const EQUATIONS: usize = 3;
    type Column = [i64; EQUATIONS];

    fn system(columns: &[Column]) -> System {
        let row = |(unknown, column): (usize, &Column)| {
            let entries = column.iter().map(|&value| value.into()).enumerate();
            vector(entries.chain([(EQUATIONS + unknown, 1)])).unwrap()
        };
        System { equations: EQUATIONS, rows: columns.iter().enumerate().map(row).collect() }
    }

    fn solves(solution: &Vector, columns: &[Column]) -> bool {
        let sum = |equation: usize| -> i64 {
            solution.iter().map(|&(unknown, weight)| weight * columns[unknown][equation]).sum()
        };
        !solution.is_empty() && (0..EQUATIONS).all(|equation| sum(equation) == 0)
    }

    /// Every solution whose weights are 0, 1 or 2.
    fn small_solutions(columns: &[Column]) -> Vec<Vector> {
        let weights = crate::hlnet::Radix::new(columns.iter().map(|_| 3));
        let candidate = |number| vector(weights.split(number).map(i128::from).enumerate()).unwrap();
        (0..weights.size()).map(candidate).filter(|it| solves(it, columns)).collect()
    }

    fn columns() -> impl Strategy<Value = Vec<Column>> {
        prop::collection::vec(prop::array::uniform3(-2..=2i64), 1..7)
    }

    #[test]
    fn a_vector_is_summed_reduced_and_dropped_on_overflow() {
        assert_eq!(vector([(3, 4), (1, 6), (2, 5), (2, -5)]), Some(vec![(1, 3), (3, 2)]));
        assert_eq!(vector([(0, 1), (1, 1 << 70)]), None);
    }

    proptest! {
        #[test]
        fn the_basis_is_independent_and_spans_all_solutions(columns in columns()) {
            let (mut span, budget) = (Span::default(), &mut Budget::new(u64::MAX));
            for solution in system(&columns).solutions(|_| true, budget) {
                prop_assert!(solves(&solution, &columns));
                prop_assert!(span.insert(solution, budget));
            }
            for solution in small_solutions(&columns) {
                prop_assert!(!span.insert(solution, budget));
            }
        }

        #[test]
        fn each_positive_solution_holds_one_that_is_found(columns in columns()) {
            let found = system(&columns).positive_solutions(|_| true, &mut Budget::new(u64::MAX));
            for solution in &found {
                prop_assert!(solves(solution, &columns) && solution.iter().all(|it| it.1 > 0));
            }
            for whole in small_solutions(&columns) {
                prop_assert!(found.iter().any(|part| part.iter().all(|it| entry(&whole, it.0) != 0)));
            }
        }

        #[test]
        fn a_short_budget_makes_no_false_solution(columns in columns(), steps in 0..600u64) {
            let basis = system(&columns).solutions(|_| true, &mut Budget::new(steps));
            let positive = system(&columns).positive_solutions(|_| true, &mut Budget::new(steps));
            prop_assert!(basis.iter().chain(&positive).all(|it| solves(it, &columns)));
        }
    }
}
