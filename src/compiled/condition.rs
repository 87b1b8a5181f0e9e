//! Compiled conditions. Negations are pushed into the atoms, and whatever concerns one variable
//! alone is folded into a set of values.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Cond, Number, RangeSet, Scalar, Source, Test, Var, wrap};
use crate::hlnet::Comparison;

impl Cond {
    pub const TRUE: Self = Self::And(Vec::new());
    pub const FALSE: Self = Self::Or(Vec::new());

    pub fn constant(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    pub fn within(variable: Var, size: u64, values: RangeSet) -> Self {
        match values.len() {
            0 => Self::FALSE,
            all if all == size => Self::TRUE,
            _ => Self::In { variable, size, values },
        }
    }

    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, conditions)
    }

    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, conditions)
    }

    /// The conjunction, or else the disjunction, of `conditions`.
    pub fn join(is_and: bool, conditions: impl IntoIterator<Item = Self>) -> Self {
        // For each variable, the values that decide the result on their own.
        let mut deciding = BTreeMap::<_, Vec<Range<u64>>>::new();
        let mut parts = Vec::new();
        let flatten = |condition| match condition {
            Self::And(parts) if is_and => parts,
            Self::Or(parts) if !is_and => parts,
            other => vec![other],
        };
        for part in conditions.into_iter().flat_map(flatten) {
            match part {
                Self::In { variable, size, values } => {
                    let values = if is_and { values.complement(size) } else { values };
                    deciding.entry((variable, size)).or_default().extend(values.ranges());
                }
                other => parts.push(other),
            }
        }
        let sets = deciding.into_iter().map(|((variable, size), ranges)| {
            let values: RangeSet = ranges.into_iter().collect();
            Self::within(variable, size, if is_and { values.complement(size) } else { values })
        });
        let mut parts: Vec<_> = sets.chain(parts).collect();
        if parts.contains(&Self::constant(!is_and)) {
            return Self::constant(!is_and);
        }
        match parts.len() {
            1 => parts.remove(0),
            _ if is_and => Self::And(parts),
            _ => Self::Or(parts),
        }
    }

    pub fn compare(comparison: Comparison, left: Scalar, right: Scalar) -> Self {
        let size = left.size;
        match (&left.source, &right.source) {
            (Source::Zero, Source::Zero) => {
                Self::constant(comparison.holds(left.shift, right.shift))
            }
            (Source::Zero, Source::Variable(_)) => {
                Self::compare(comparison.mirrored(), right, left)
            }
            (&Source::Variable(variable), Source::Zero) => {
                let values = solutions(comparison, left.shift, right.shift, size);
                Self::within(variable, size, values.into_iter().collect())
            }
            (&Source::Variable(variable), &Source::Variable(other)) if variable == other => {
                // The outcome changes only where one side wraps around.
                let mut cuts = [0, size - left.shift, size - right.shift, size];
                cuts.sort_unstable();
                let holds =
                    |at| comparison.holds((at + left.shift) % size, (at + right.shift) % size);
                let pieces = cuts.windows(2).filter(|cut| holds(cut[0])).map(|cut| cut[0]..cut[1]);
                Self::within(variable, size, pieces.collect())
            }
            _ => Self::Compare(comparison, left, right),
        }
    }

    pub fn numbers(comparison: Comparison, left: Number, right: Number) -> Self {
        Self::Test(true, Box::new(Test::Numbers(comparison, left, right)))
    }

    /// The comparison of two numbers that this is, if it is one.
    pub fn as_numbers(&self) -> Option<(Comparison, &Number, &Number)> {
        let Self::Test(outcome, test) = self else { return None };
        let Test::Numbers(how, left, right) = &**test else { return None };
        Some((if *outcome { *how } else { how.negated() }, left, right))
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::And(parts) => Self::any(parts.iter().map(Self::negated)),
            Self::Or(parts) => Self::all(parts.iter().map(Self::negated)),
            Self::In { variable, size, values } => {
                Self::within(*variable, *size, values.complement(*size))
            }
            Self::Compare(how, left, right) => {
                Self::Compare(how.negated(), left.clone(), right.clone())
            }
            Self::Test(outcome, test) => Self::Test(!outcome, test.clone()),
        }
    }

    /// The conditions inside that are neither a conjunction nor a disjunction.
    pub fn atoms(&self) -> Vec<&Self> {
        match self {
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::atoms).collect(),
            Self::In { .. } | Self::Compare(..) | Self::Test(..) => vec![self],
        }
    }

    pub fn conjuncts(self) -> Vec<Self> {
        match self {
            Self::And(conjuncts) => conjuncts,
            other => vec![other],
        }
    }
}

/// The `x` for which `(x + shift) mod size` compares so to `bound`, as two ranges in ascending
/// order. Either may be empty.
pub(crate) fn solutions(
    comparison: Comparison,
    shift: u64,
    bound: u64,
    size: u64,
) -> [Range<u64>; 2] {
    let (first, count) = match comparison {
        Comparison::Equal => (bound, 1),
        Comparison::NotEqual => (bound + 1, size - 1),
        Comparison::Less => (0, bound),
        Comparison::LessOrEqual => (0, bound + 1),
        Comparison::Greater => (bound + 1, size - bound - 1),
        Comparison::GreaterOrEqual => (bound, size - bound),
    };
    let start = wrap(wrap(first, size) + size - shift, size);
    [0..(start + count).saturating_sub(size), start..(start + count).min(size)]
}
