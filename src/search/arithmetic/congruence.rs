//! `(slope * unknown + a) mod b = c`, where `a`, `b` and `c` are sums of bound variables.
//!
//! Its solutions are exactly a progression, so they need neither of the general passes. That counts
//! where there is one progression for each of a million values of `b`.

use super::sum::{Factor, Sum};
use crate::compiled::{Interval, Machine};
use crate::hlnet::Operator;
use crate::search::lattice::Lattice;

pub(in crate::search) struct Congruence {
    slope: i128,
    offset: Sum,
    divisor: Sum,
    remainder: Sum,
}

impl Congruence {
    /// `None` unless `difference = 0` has that form.
    pub(super) fn of(difference: &Sum) -> Option<Self> {
        let (term, rest) = difference.split_unknown()?;
        let Factor::Apply(Operator::Modulo, dividend, divisor) = &term.factor else { return None };
        let (unknown, offset) = dividend.split_unknown()?;
        let are_known = [&offset, divisor, &rest].iter().all(|sum| sum.is_of_bound_variables());
        if term.coefficient.abs() != 1 || unknown.factor != Factor::Unknown || !are_known {
            return None;
        }
        Some(Self {
            slope: unknown.coefficient,
            offset,
            divisor: (**divisor).clone(),
            remainder: rest.times(-term.coefficient)?,
        })
    }

    /// Thins `lattice` out to the solutions. They all lie in the returned interval.
    pub fn solve(&self, lattice: &mut Lattice, machine: &mut Machine) -> Interval {
        machine.work += 8;
        let (divisor, remainder) = (self.divisor.value(machine), self.remainder.value(machine));
        let possible = if divisor > 0 { 0..divisor } else { divisor + 1..1 };
        if !possible.contains(&remainder) {
            return Interval::EMPTY;
        }
        lattice.require(self.slope, remainder - self.offset.value(machine), divisor.abs())
    }
}
