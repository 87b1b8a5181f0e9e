//! A number as a sum of multiples of factors, seen from one unknown variable.
//!
//! Like terms are gathered, so an unknown that stands in several places of a linear expression has
//! one coefficient. A variable counts as the position of its colour, from 0.

use std::ops::Range;

use crate::compiled::{Interval, Machine, Number, PerVar, Scalar, Source, Var, Within};
use crate::hlnet::{Function, Operator};

/// Factors have 64 bits, so within these limits no sum, and no difference of two, overflows.
const MAX_COEFFICIENTS: u128 = 1 << 61;
const MAX_CONSTANT: u128 = 1 << 123;
/// A longer sum is not worth solving, and gathering its terms would be quadratic.
const MAX_TERMS: usize = 256;

/// What is known about each variable.
pub(in crate::search) struct Roles<'a> {
    pub unknown: Var,
    pub is_bound: &'a PerVar<bool>,
    pub domains: &'a PerVar<Range<u64>>,
}

#[derive(Clone, Default, PartialEq)]
pub(in crate::search) struct Sum {
    pub(super) constant: i128,
    pub(super) terms: Vec<Multiple>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Multiple {
    /// Not zero.
    pub coefficient: i128,
    pub factor: Factor,
    pub has_unknown: bool,
}

#[derive(Clone, PartialEq)]
pub(super) enum Factor {
    Unknown,
    Bound(Var),
    /// A number over bound variables that is no arithmetic, such as a cardinality.
    Evaluated(Number),
    /// A number of which only bounds are known, such as a later variable.
    Open(Number, Interval),
    Apply(Operator, Box<Sum>, Box<Sum>),
}

impl Sum {
    /// `None` if it is too large, or if a part has no bounds.
    pub fn of(number: &Number, roles: &Roles<'_>) -> Option<Self> {
        match number {
            Number::Constant(value) => Some(Self::constant((*value).into())),
            Number::Value(first, Scalar { source: Source::Variable(variable), shift, size }) => {
                let mut position = Self::variable(*variable, *size, roles);
                if *shift > 0 {
                    let shifted = position.plus(Self::constant((*shift).into()))?;
                    position =
                        Self::apply(Operator::Modulo, shifted, Self::constant((*size).into()))?;
                }
                position.plus(Self::constant((*first).into()))
            }
            Number::Function(Function::Abs, operand) => {
                let operand = Self::of(operand, roles)?;
                Self::apply(Operator::Max, operand.clone().times(-1)?, operand)
            }
            Number::Arithmetic(operator, operands) => {
                // A chain becomes as deep as it is long.
                let (first, rest) =
                    operands.split_first().filter(|_| operands.len() <= MAX_TERMS)?;
                let mut sum = Self::of(first, roles)?;
                for operand in rest {
                    sum = Self::apply(*operator, sum, Self::of(operand, roles)?)?;
                }
                Some(sum)
            }
            _ => Self::opaque(number, roles),
        }
    }

    pub fn difference(left: &Number, right: &Number, roles: &Roles<'_>) -> Option<Self> {
        Self::apply(Operator::Minus, Self::of(left, roles)?, Self::of(right, roles)?)
    }

    /// About what it costs to go through it once.
    pub fn steps(&self) -> u64 {
        let of_term = |term: &Multiple| match &term.factor {
            Factor::Apply(_, left, right) => 1 + left.steps() + right.steps(),
            Factor::Unknown | Factor::Bound(_) | Factor::Evaluated(_) | Factor::Open(..) => 1,
        };
        self.terms.iter().map(of_term).sum()
    }

    pub(super) fn has_unknown(&self) -> bool {
        self.terms.iter().any(|term| term.has_unknown)
    }

    pub(super) fn is_of_bound_variables(&self) -> bool {
        self.terms.iter().all(|term| matches!(term.factor, Factor::Bound(_)))
    }

    /// It must be [of bound variables](Self::is_of_bound_variables).
    pub(super) fn value(&self, machine: &Machine) -> i128 {
        let multiple = |term: &Multiple| match term.factor {
            Factor::Bound(variable) => term.coefficient * i128::from(machine.values[variable]),
            _ => unreachable!("only a bound variable has a value"),
        };
        self.constant + self.terms.iter().map(multiple).sum::<i128>()
    }

    /// The term with the unknown, if there is only one, and the sum of the others.
    pub(super) fn split_unknown(&self) -> Option<(&Multiple, Self)> {
        let mut with_unknown = self.terms.iter().filter(|term| term.has_unknown);
        let (Some(only), None) = (with_unknown.next(), with_unknown.next()) else { return None };
        let terms = self.terms.iter().filter(|term| !term.has_unknown).cloned().collect();
        Some((only, Self { constant: self.constant, terms }))
    }

    /// Whether it has a value once the unknown has, and is straight between a few breaks.
    pub(super) fn is_piecewise_linear(&self) -> bool {
        self.terms.iter().all(|term| match &term.factor {
            Factor::Unknown | Factor::Bound(_) | Factor::Evaluated(_) => true,
            Factor::Open(..) => false,
            Factor::Apply(operator, left, right) => {
                let is_curved = match operator {
                    Operator::Plus | Operator::Minus | Operator::Min | Operator::Max => false,

                    Operator::Multiply => left.has_unknown() && right.has_unknown(),
                    Operator::Divide
                    | Operator::Modulo
                    | Operator::Quotient
                    | Operator::Remainder => right.has_unknown(),
                    _ => term.has_unknown,
                };
                !is_curved && left.is_piecewise_linear() && right.is_piecewise_linear()
            }
        })
    }

    fn constant(constant: i128) -> Self {
        Self { constant, terms: Vec::new() }
    }

    fn of_factor(factor: Factor, has_unknown: bool) -> Self {
        Self { constant: 0, terms: vec![Multiple { coefficient: 1, factor, has_unknown }] }
    }

    fn variable(variable: Var, size: u64, roles: &Roles<'_>) -> Self {
        if variable == roles.unknown {
            return Self::of_factor(Factor::Unknown, true);
        }
        if roles.is_bound[variable] {
            return Self::of_factor(Factor::Bound(variable), false);
        }
        let values = Interval::of_range(&roles.domains[variable]);
        let number = Number::position(Scalar::variable(variable, size));
        Self::of_factor(Factor::Open(number, values), false)
    }

    fn opaque(number: &Number, roles: &Roles<'_>) -> Option<Self> {
        let is_known = |variable: &Var| *variable != roles.unknown && roles.is_bound[*variable];
        if number.variables().iter().all(is_known) {
            return Some(Self::of_factor(Factor::Evaluated(number.clone()), false));
        }
        let values = number.interval(Within(&|variable| Some(roles.domains[variable].clone())))?;
        Some(Self::of_factor(Factor::Open(number.clone(), values), false))
    }

    fn apply(operator: Operator, left: Self, right: Self) -> Option<Self> {
        match operator {
            Operator::Plus => left.plus(right),
            Operator::Minus => left.plus(right.times(-1)?),
            Operator::Multiply if left.terms.is_empty() => right.times(left.constant),
            Operator::Multiply if right.terms.is_empty() => left.times(right.constant),
            _ => {
                let has_unknown = left.has_unknown() || right.has_unknown();
                let factor = Factor::Apply(operator, Box::new(left), Box::new(right));
                Self::of_factor(factor, has_unknown).within_limits()
            }
        }
    }

    fn plus(mut self, other: Self) -> Option<Self> {
        self.constant += other.constant;
        for term in other.terms {
            match self.terms.iter_mut().find(|own| own.factor == term.factor) {
                Some(own) => own.coefficient += term.coefficient,
                None => self.terms.push(term),
            }
        }
        self.within_limits()
    }

    pub(super) fn times(mut self, by: i128) -> Option<Self> {
        self.constant = self.constant.checked_mul(by)?;
        for term in &mut self.terms {
            term.coefficient = term.coefficient.checked_mul(by)?;
        }
        self.within_limits()
    }

    fn within_limits(mut self) -> Option<Self> {
        self.terms.retain(|term| term.coefficient != 0);
        let sizes = self.terms.iter().map(|term| term.coefficient.unsigned_abs());
        let fits = sizes.fold(0, u128::saturating_add) <= MAX_COEFFICIENTS
            && self.constant.unsigned_abs() <= MAX_CONSTANT
            && self.steps() <= MAX_TERMS as u64;
        fits.then_some(self)
    }
}
