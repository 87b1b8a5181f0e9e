//! Works backward from the values that a sum must have to those that its unknown may have.
//!
//! What the other terms leave of the target is the target of one term, and so on down to the
//! unknown. No solution is ever lost, but values that are none may stay.

use super::line::Line;
use num_integer::gcd;

use super::divisors::divisors;
use super::sum::{Factor, Sum};
use crate::compiled::{Interval, Machine, RangeSet, ceil_div, floor_div};
use crate::hlnet::{Comparison, Operator};
use crate::search::lattice::Lattice;

pub(super) struct Narrowing<'a> {
    machine: &'a mut Machine,
    /// The unknown lies in here, is on the lattice, and is one of the listed values.
    hull: Interval,
    lattice: Option<&'a mut Lattice>,
    listed: Option<RangeSet>,
}

impl<'a> Narrowing<'a> {
    pub fn new(hull: Interval, lattice: Option<&'a mut Lattice>, machine: &'a mut Machine) -> Self {
        Self { machine, hull, lattice, listed: None }
    }

    pub fn compare_to_zero(&mut self, sum: &Sum, how: Comparison) {
        let all = self.bounds(sum);
        let target = match how {
            Comparison::Equal => Interval::point(0),
            Comparison::Less => Interval { high: -1, ..all },
            Comparison::LessOrEqual => Interval { high: 0, ..all },
            Comparison::Greater => Interval { low: 1, ..all },
            Comparison::GreaterOrEqual => Interval { low: 0, ..all },
            Comparison::NotEqual if all.low == 0 => Interval { low: 1, ..all },
            Comparison::NotEqual if all.high == 0 => Interval { high: -1, ..all },
            Comparison::NotEqual => all,
        };
        self.confine_within(sum, all, target);
    }

    /// Fills the empty `out` with the candidates that are left.
    pub fn keep(self, candidates: &RangeSet, out: &mut RangeSet) {
        match self.listed {
            Some(listed) => {
                out.push_within(&candidates.intersection(&listed), self.hull.to_range())
            }
            None => out.push_within(candidates, self.hull.to_range()),
        }
    }

    fn bounds(&mut self, sum: &Sum) -> Interval {
        let mut total = Interval::point(sum.constant);
        for term in &sum.terms {
            total = total + self.bounds_of_factor(&term.factor).times(term.coefficient);
        }
        total
    }

    #[inline]
    fn bounds_of_factor(&mut self, factor: &Factor) -> Interval {
        let bounds = match factor {
            Factor::Unknown => Some(self.hull),
            Factor::Bound(variable) => Some(Interval::point(self.machine.values[*variable])),
            Factor::Evaluated(number) => self.machine.number(number).ok().map(Interval::point),
            Factor::Open(_, bounds) => Some(*bounds),
            Factor::Apply(operator, left, right) => {
                Interval::apply(*operator, self.operand(left), self.operand(right))
            }
        };
        bounds.unwrap_or(Interval::INTEGERS)
    }

    fn operand(&mut self, sum: &Sum) -> Interval {
        self.bounds(sum).intersection(Interval::INTEGERS)
    }

    fn confine(&mut self, sum: &Sum, target: Interval) {
        if sum.has_unknown() && !self.hull.is_empty() {
            let all = self.bounds(sum);
            self.confine_within(sum, all, target);
        }
    }

    /// `all` are the bounds of `sum`.
    fn confine_within(&mut self, sum: &Sum, all: Interval, target: Interval) {
        let target = target.intersection(all);
        if target.is_empty() {
            self.hull = Interval::EMPTY;
        }
        for term in sum.terms.iter().filter(|term| term.has_unknown) {
            if self.hull.is_empty() {
                return;
            }
            let own = self.bounds_of_factor(&term.factor);
            let scaled = own.times(term.coefficient);
            let others = Interval { low: all.low - scaled.low, high: all.high - scaled.high };
            let wanted = (target - others).divided_by(term.coefficient).intersection(own);
            match &term.factor {
                _ if wanted.is_empty() => self.hull = Interval::EMPTY,
                Factor::Unknown => self.hull = wanted,
                Factor::Apply(operator, left, right) => {
                    self.confine_operands(*operator, left, right, wanted)
                }
                Factor::Bound(_) | Factor::Evaluated(_) | Factor::Open(..) => {}
            }
        }
        if let Some(value) = target.value() {
            self.match_residues(sum, value);
        }
    }

    fn confine_operands(&mut self, operator: Operator, left: &Sum, right: &Sum, target: Interval) {
        match operator {
            Operator::Multiply => {
                self.confine_factor(left, right, target);
                self.confine_factor(right, left, target);
            }
            Operator::Divide => {
                let divisor = self.operand(right);
                let remainders =
                    Interval { low: (divisor.low + 1).min(0), high: (divisor.high - 1).max(0) };
                self.confine(left, target.corners(divisor, |a, b| a * b) + remainders);
            }
            Operator::Modulo => {
                if let Some(remainder) = target.value() {
                    self.confine_remainder(left, right, remainder);
                }
            }
            Operator::Min | Operator::Max => {
                let either = if operator == Operator::Min {
                    Interval { low: target.low, ..Interval::INTEGERS }
                } else {
                    Interval { high: target.high, ..Interval::INTEGERS }
                };
                self.confine(left, either);
                self.confine(right, either);
            }
            // Not to narrow is always right.
            _ => {}
        }
    }

    fn confine_factor(&mut self, factor: &Sum, cofactor: &Sum, product: Interval) {
        if !factor.has_unknown() || self.hull.is_empty() {
            return;
        }
        let by = self.operand(cofactor);
        if !by.contains(0) {
            let (low, high) =
                (product.corners(by, ceil_div).low, product.corners(by, floor_div).high);
            self.confine(factor, Interval { low, high });
        } else if !product.contains(0) {
            self.confine(factor, product.union(-product));
        }
        if let (Some(product), None) = (product.value(), by.value()) {
            self.must_divide(factor, product);
        }
    }

    fn confine_remainder(&mut self, dividend: &Sum, divisor: &Sum, remainder: i128) {
        if let Some(modulus) = self.operand(divisor).value().filter(|&modulus| modulus != 0) {
            if let Some(line) = self.line(dividend) {
                self.must_be_congruent(line.step, remainder - line.value, modulus.abs());
            }
        } else if let Some(dividend) = self.operand(dividend).value() {
            self.must_divide(divisor, dividend - remainder);
        }
    }

    /// The terms that have no value yet can only add multiples of their common divisor.
    fn match_residues(&mut self, sum: &Sum, value: i128) {
        if sum.terms.len() < 2 || self.hull.is_empty() || self.hull.value().is_some() {
            return;
        }
        let (mut slope, mut rest, mut modulus) = (0, value - sum.constant, 0);
        for term in &sum.terms {
            if term.factor == Factor::Unknown {
                slope = term.coefficient;
            } else if let Some(known) = self.bounds_of_factor(&term.factor).value() {
                rest -= term.coefficient * known;
            } else {
                modulus = gcd(modulus, term.coefficient.abs());
            }
        }
        if modulus > 1 {
            self.must_be_congruent(slope, rest, modulus);
        }
    }

    /// `slope * unknown` and `residue` leave the same remainder.
    fn must_be_congruent(&mut self, slope: i128, residue: i128, modulus: i128) {
        if let Some(lattice) = &mut self.lattice {
            self.hull = self.hull.intersection(lattice.require(slope, residue, modulus));
        }
    }

    fn must_divide(&mut self, sum: &Sum, multiple: i128) {
        if multiple == 0 || self.hull.is_empty() {
            return;
        }
        let Some(line) = self.line(sum).filter(|line| line.step != 0) else { return };
        // Factorising must not take longer than trying the candidates would.
        let patience = (self.hull.high - self.hull.low) as u64;
        let Some(divisors) = divisors(multiple.unsigned_abs() as u64, patience, self.machine)
        else {
            return;
        };
        let mut values = Vec::new();
        for divisor in divisors.into_iter().map(i128::from).flat_map(|divisor| [divisor, -divisor])
        {
            let solution = Interval::point(divisor - line.value).divided_by(line.step);
            values.push(solution.intersection(self.hull).to_range());
        }
        let values: RangeSet = values.into_iter().collect();
        self.listed = Some(match &self.listed {
            Some(earlier) => earlier.intersection(&values),
            None => values,
        });
    }

    /// `sum` as a straight line in the unknown, if it is one and its numbers are small.
    fn line(&mut self, sum: &Sum) -> Option<Line> {
        let mut line = Line::steady(sum.constant);
        for term in &sum.terms {
            let part = match &term.factor {
                factor if !term.has_unknown => Line::steady(self.bounds_of_factor(factor).value()?),
                Factor::Unknown => Line { value: 0, step: 1 },
                Factor::Apply(Operator::Multiply, left, right) => {
                    self.line(left)?.times(self.line(right)?).filter(Line::is_small)?
                }
                Factor::Apply(..) | Factor::Bound(_) | Factor::Evaluated(_) | Factor::Open(..) => {
                    return None;
                }
            };
            line = line.plus(term.coefficient, part);
        }
        Some(line).filter(Line::is_small)
    }
}
