//! One level of a search: the values of one variable, given those of the variables before it.
//!
//! The candidates start as the variable's domain, and each step narrows them. A value under which
//! a condition has none passes, so that the fault can be reported.

use std::ops::Range;

use index_vec::IndexVec;

use super::Depth;
use super::arithmetic::{Equation, Roles};
use super::lattice::Lattice;
use super::query::Query;
use super::step::{self, Step};
use crate::compiled::{Cond, Fault, Interval, MAX_TESTED, Machine, RangeSet, Rule, Var, solutions};

pub(super) struct Level {
    pub variable: Var,
    size: u64,
    domain: Range<u64>,
    steps: Vec<Step>,
}

/// Spare sets, so that narrowing does not allocate.
pub(super) type Spare = Vec<RangeSet>;

/// One pass through the steps of a level.
struct Pass<'a> {
    level: &'a Level,
    machine: &'a mut Machine,
    spare: &'a mut Spare,
    lattice: Lattice,
}

impl Level {
    pub fn all(order: &[Var], query: &Query, rule: &Rule) -> IndexVec<Depth, Self> {
        let (mut levels, mut is_bound) = (IndexVec::new(), rule.per_variable(false));
        for &variable in order {
            let roles = Roles { unknown: variable, is_bound: &is_bound, domains: &query.domains };
            let (size, domain) = (rule.variables[variable].size, query.domains[variable].clone());
            levels.push(Self { variable, size, domain, steps: step::steps(&roles, query, rule) });
            is_bound[variable] = true;
        }
        levels
    }

    /// Its candidates are the values of `set` that lie on the returned lattice.
    pub fn candidates(
        &self,
        set: &mut RangeSet,
        machine: &mut Machine,
        spare: &mut Spare,
    ) -> Lattice {
        self.candidates_within(self.domain.clone(), set, machine, spare)
    }

    /// Whether each value of the domain must be tried.
    pub fn tries_values(&self) -> bool {
        self.steps.iter().any(Step::tries_values)
    }

    pub fn candidates_within(
        &self,
        window: Range<u64>,
        set: &mut RangeSet,
        machine: &mut Machine,
        spare: &mut Spare,
    ) -> Lattice {
        set.clear();
        set.push(window.start.max(self.domain.start)..window.end.min(self.domain.end));
        machine.work += 1;
        let mut pass = Pass { level: self, machine, spare, lattice: Lattice::ALL };
        pass.apply_all(&self.steps, set);
        pass.lattice
    }
}

impl Pass<'_> {
    fn apply_all(&mut self, steps: &[Step], set: &mut RangeSet) {
        let mut narrowed = self.spare.pop().unwrap_or_default();
        for step in steps {
            if set.is_empty() {
                break;
            }
            narrowed.clear();
            self.apply(step, set, &mut narrowed);
            self.machine.work += 1 + narrowed.ranges().len() as u64;
            std::mem::swap(set, &mut narrowed);
        }
        self.spare.push(narrowed);
    }

    /// Fills the empty `out` with the values of `set` that pass.
    fn apply(&mut self, step: &Step, set: &RangeSet, out: &mut RangeSet) {
        let (machine, size) = (&mut *self.machine, self.level.size);
        match step {
            Step::Within(values) => out.push_common(set, values),
            Step::Rows(index) => {
                index.allowed(&machine.values).for_each(|range| out.push_within(set, range))
            }
            Step::Compare(comparison, shift, known) => match machine.scalar(known) {
                Ok(bound) => {
                    for range in solutions(*comparison, *shift, bound, size) {
                        out.push_within(set, range);
                    }
                }
                Err(_) => out.push_within(set, 0..size),
            },
            Step::Check(condition) => {
                if machine.holds(condition) != Ok(false) {
                    out.push_within(set, 0..size);
                }
            }
            Step::Narrow { equation, is_conjunct } => {
                if equation.is_safe(set, machine) {
                    equation.narrow(set, is_conjunct.then_some(&mut self.lattice), out, machine);
                } else {
                    out.push_within(set, 0..size);
                }
            }
            Step::Thin(congruence) => {
                let hull = congruence.solve(&mut self.lattice, machine);
                out.push_within(set, hull.intersection(Interval::of_range(&(0..size))).to_range());
            }
            Step::Solve(equation, condition) => {
                if equation.is_safe(set, machine) {
                    self.solve(equation, set, out);
                } else {
                    self.try_each(condition, set, out);
                }
            }
            Step::Try(condition) => self.try_each(condition, set, out),
            Step::All(steps) => {
                out.push_within(set, 0..size);
                self.apply_all(steps, out);
            }
            Step::Any(steps) => self.apply_any(steps, set, out),
        }
    }

    fn apply_any(&mut self, steps: &[Step], set: &RangeSet, out: &mut RangeSet) {
        let mut part = self.spare.pop().unwrap_or_default();
        for step in steps {
            part.clear();
            self.apply(step, set, &mut part);
            self.machine.work += 1;
            if !part.is_empty() {
                out.extend(part.ranges());
            }
        }
        self.spare.push(part);
    }

    fn solve(&mut self, equation: &Equation, set: &RangeSet, out: &mut RangeSet) {
        let mut pieces = 0;
        for range in set.ranges() {
            pieces += equation.solve(range, self.lattice, MAX_TESTED - pieces, out, self.machine);
            if pieces > MAX_TESTED {
                return self.machine.give_up(Fault::TooManyValues);
            }
        }
    }

    fn try_each(&mut self, condition: &Cond, set: &RangeSet, out: &mut RangeSet) {
        if self.lattice.len(set) > MAX_TESTED {
            return self.machine.give_up(Fault::TooManyValues);
        }
        for value in self.lattice.values(set) {
            self.machine.values[self.level.variable] = value;
            let outcome = self.machine.holds(condition);
            if self.machine.is_exhausted() {
                return;
            }
            if outcome != Ok(false) {
                out.push(value..value + 1);
            }
        }
    }
}
