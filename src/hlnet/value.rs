//! The value of a simple term, for readers and writers. The engines evaluate compiled terms instead.

use super::{Net, Operator, Term, VariableId};

/// The colour of some variables.
pub(crate) type Valuation<'v> = (&'v Net, &'v [(VariableId, u64)]);

impl Term {
    /// Has this value, and is not folded into the numbers around it, so that a writer finds it again.
    pub(crate) fn parameter(number: usize, value: i64) -> Self {
        Self::Arithmetic(
            Operator::Max,
            vec![Self::Number(value), Self::Number(i64::MIN + number as i64)],
        )
    }

    /// Its number, if it is one of the first `count` parameters.
    pub(crate) fn as_parameter(&self, count: usize) -> Option<usize> {
        let Self::Arithmetic(Operator::Max, operands) = self else { return None };
        let [Self::Number(_), Self::Number(mark)] = operands[..] else { return None };
        usize::try_from(mark.abs_diff(i64::MIN)).ok().filter(|&number| number < count)
    }

    /// That of a number, or the position of a scalar colour, which is 1 for a true condition. `None` if it has
    /// none, or if it has a multiset in it. Without `colours` it must be pure arithmetic.
    pub(crate) fn value(&self, colours: Option<Valuation<'_>>) -> Option<i64> {
        let value = |term: &Self| term.value(colours);
        let scalar = |colour: &Self| match colours?.0.shape_of(colour)[..] {
            [sort] => Some(sort),
            _ => None,
        };
        let stepped = |colour: &Self, by: i64| {
            Some((value(colour)? + by).rem_euclid(colours?.0[scalar(colour)?].size as i64))
        };
        match self {
            Self::Number(number) => Some(*number),
            Self::Arithmetic(operator, operands) => operands[1..]
                .iter()
                .try_fold(value(&operands[0])?, |left, it| operator.apply(left, value(it)?).ok()),
            Self::Function(function, operand) => function.apply(value(operand)?).ok(),
            Self::If(parts) => value(&parts[if value(&parts[0])? == 1 { 1 } else { 2 }]),
            Self::Compare(how, left, right) => Some(how.holds(value(left)?, value(right)?).into()),
            Self::Constant(_, colour) => Some(*colour as i64),
            Self::Variable(own) => colours?.1.iter().find(|it| it.0 == *own).map(|it| it.1 as i64),
            Self::Successor(colour) => stepped(colour, 1),
            Self::Predecessor(colour) => stepped(colour, -1),
            Self::Position(colour) => Some(value(colour)? + 1),
            Self::ValueOf(colour) => {
                Some(colours?.0.range_start(&[scalar(colour)?])? + value(colour)?)
            }
            Self::Not(operand) => Some(1 - value(operand)?),
            Self::And(all) => {
                all.iter().try_fold(1, |so_far, it| if so_far == 1 { value(it) } else { Some(0) })
            }
            Self::Or(all) => {
                all.iter().try_fold(0, |so_far, it| if so_far == 0 { value(it) } else { Some(1) })
            }
            _ => None,
        }
    }
}
