//! Solves a comparison of numbers for one variable, without trying its values.
//!
//! There are two passes. `narrow` works backward through the expression with intervals, and drops
//! values that cannot be solutions. `walk` then cuts what is left into pieces on which the expression
//! is a straight line, and solves each piece exactly. Neither needs to know every operator: `narrow`
//! leaves the operands of an unknown one alone, and `walk` evaluates it one value at a time.
//!
//! Neither is used unless bounds show that the comparison has a value for all the candidates.

mod congruence;
mod divisors;
mod line;
mod narrow;
mod sum;
mod walk;

pub(super) use congruence::Congruence;
pub(super) use sum::{Roles, Sum};
pub(super) use walk::Walk;

use std::ops::Range;

use super::lattice::Lattice;
use crate::compiled::{Cond, Interval, Machine, Number, PerVar, RangeSet, Var, Within};
use crate::hlnet::Comparison;
use narrow::Narrowing;

/// `difference` compares so to zero.
#[derive(Clone)]
pub(super) struct Equation {
    difference: Sum,
    how: Comparison,
    /// What it takes to check for a value, where that is not known once and for all.
    risk: Option<Box<Risk>>,
}

#[derive(Clone)]
struct Risk {
    atom: Cond,
    unknown: Var,
    /// `None` for a variable that is bound.
    domains: PerVar<Option<Range<u64>>>,
}

impl Equation {
    /// `None` if `atom` is no comparison of numbers or of colours.
    pub fn of(atom: &Cond, roles: &Roles<'_>) -> Option<Self> {
        let (how, difference) = match atom {
            Cond::Compare(how, left, right) => {
                let [left, right] = [left, right].map(|side| Number::position(side.clone()));
                (*how, Sum::difference(&left, &right, roles)?)
            }
            Cond::Test(..) => {
                let (how, left, right) = atom.as_numbers()?;
                (how, Sum::difference(left, right, roles)?)
            }
            Cond::And(_) | Cond::Or(_) | Cond::In { .. } => return None,
        };
        let is_safe = atom.never_fails(Within(&|variable| Some(roles.domains[variable].clone())));
        let risk = (!is_safe).then(|| {
            let open =
                |(domain, &is_bound): (&Range<u64>, &bool)| (!is_bound).then(|| domain.clone());
            let domains = roles.domains.iter().zip(roles.is_bound).map(open).collect();
            Box::new(Risk { atom: atom.clone(), unknown: roles.unknown, domains })
        });
        Some(Self { difference, how, risk })
    }

    /// The same as a congruence, if it is one and always has a value.
    pub fn as_congruence(&self) -> Option<Congruence> {
        if self.how != Comparison::Equal || self.risk.is_some() {
            return None;
        }
        Congruence::of(&self.difference)
    }

    /// Whether [`Self::solve`] applies, and goes through long pieces.
    pub fn is_solvable(&self) -> bool {
        self.difference.is_piecewise_linear()
    }

    /// Whether the comparison has a value for all of `candidates`.
    pub fn is_safe(&self, candidates: &RangeSet, machine: &mut Machine) -> bool {
        let Some(risk) = &self.risk else { return true };
        machine.work += self.difference.steps();
        let values = |variable: Var| {
            if variable == risk.unknown {
                return Some(candidates.hull());
            }
            let bound = machine.values[variable];
            Some(risk.domains[variable].clone().unwrap_or(bound..bound + 1))
        };
        risk.atom.never_fails(Within(&values))
    }

    /// Fills the empty `out` with candidates, among which are all that satisfy it. If there is a
    /// `lattice`, it may be made coarser.
    pub fn narrow(
        &self,
        candidates: &RangeSet,
        lattice: Option<&mut Lattice>,
        out: &mut RangeSet,
        machine: &mut Machine,
    ) {
        machine.work += 3 * self.difference.steps();
        let mut narrowing =
            Narrowing::new(Interval::of_range(&candidates.hull()), lattice, machine);
        narrowing.compare_to_zero(&self.difference, self.how);
        narrowing.keep(candidates, out);
    }

    /// Adds to `out` exactly the values of `lattice` in `range` that satisfy it. Returns the number
    /// of pieces, and stops once that is above `most`.
    pub fn solve(
        &self,
        range: Range<u64>,
        lattice: Lattice,
        most: u64,
        out: &mut RangeSet,
        machine: &mut Machine,
    ) -> u64 {
        let (mut first, mut pieces) = (lattice.first_from(range.start), 0);
        while first < range.end && pieces <= most && !machine.is_exhausted() {
            machine.work += 2 * self.difference.steps();
            let mut walk =
                Walk::new(first, lattice.stride, lattice.count(first..range.end), machine);
            let line = walk.along(&self.difference);
            let value_at = |index: u64| (first + index * lattice.stride).min(range.end);
            for (sign, indices) in line.signs(walk.len) {
                if self.how.holds(sign, 0) {
                    out.push(value_at(indices.start)..value_at(indices.end));
                }
            }
            first = value_at(walk.len);
            pieces += 1;
        }
        pieces
    }
}
