//! The PNML element of each term that is only its operands, for reading and for writing.

use super::{Comparison, Function, Operator, Term};

/// Each comparison's element for colours and for numbers, and then the others that mean it.
const COMPARISONS: [(Comparison, &[&str]); 6] = [
    (Comparison::Equal, &["equality", "equality", "eq"]),
    (Comparison::NotEqual, &["inequality", "inequality", "neq"]),
    (Comparison::Less, &["lessthan", "lt", "ltp"]),
    (Comparison::LessOrEqual, &["lessthanorequal", "leq"]),
    (Comparison::Greater, &["greaterthan", "gt", "gtp"]),
    (Comparison::GreaterOrEqual, &["greaterthanorequal", "geq"]),
];

impl Term {
    /// `None` for a term that needs an attribute or a sort.
    pub(crate) fn element(&self) -> Option<&'static str> {
        Some(match self {
            Self::Arithmetic(operator, _) => operator.notation().element,
            Self::Compare(how, left, _) => {
                COMPARISONS[*how as usize].1[usize::from(left.is_number())]
            }
            Self::Times(count, _) if matches!(**count, Self::Number(_)) => "numberof",
            Self::Times(..) => "scalarproduct",
            Self::Tuple(_) => "tuple",
            Self::Add(_) => "add",
            Self::Subtract(_) => "subtract",
            Self::Successor(_) => "successor",
            Self::Predecessor(_) => "predecessor",
            Self::And(_) => "and",
            Self::Or(_) => "or",
            Self::Not(_) => "not",
            Self::Imply(..) => "imply",
            Self::Contains(..) => "contains",
            Self::Cardinality(_) => "cardinality",
            Self::CardinalityOf(..) => "cardinalityof",
            Self::Function(Function::Abs, _) => "abs",
            Self::Function(Function::Factorial, _) => "factorial",
            Self::Position(_) => "colourposition",
            Self::If(_) => "if",
            Self::Difference(..) => "difference",
            Self::Filter(..) => "filter",
            Self::Constant(..)
            | Self::Variable(_)
            | Self::ElementOf(..)
            | Self::Members(..)
            | Self::All(_)
            | Self::Empty(_)
            | Self::Number(_)
            | Self::ValueOf(_)
            | Self::Stretch(..)
            | Self::Component(..) => return None,
        })
    }

    /// The term of this element, if it is one of those. Its `count` operands are yet to be filled in,
    /// and it has another number of them if that is fixed.
    pub(crate) fn blank(element: &str, count: usize) -> Option<Self> {
        let (one, all) = (|| Box::new(Self::DOT), || vec![Self::DOT; count]);
        if let Some(operator) = Operator::of_element(element) {
            return Some(Self::Arithmetic(operator, all()));
        }
        if let Some(&(how, _)) =
            COMPARISONS.iter().find(|(_, elements)| elements.contains(&element))
        {
            return Some(Self::Compare(how, one(), one()));
        }
        Some(match element {
            "scalarproduct" => Self::Times(one(), one()),

            "add" => Self::Add(all()),
            "subtract" => Self::Subtract(all()),
            "successor" => Self::Successor(one()),
            "predecessor" => Self::Predecessor(one()),
            "and" => Self::And(all()),
            "or" => Self::Or(all()),
            "not" => Self::Not(one()),
            "imply" => Self::Imply(one(), one()),
            "contains" => Self::Contains(one(), one()),
            "cardinality" => Self::Cardinality(one()),
            "cardinalityof" => Self::CardinalityOf(one(), one()),
            // The rest are our own, for what GreatSPN's nets have and the standard lacks.
            "abs" => Self::Function(Function::Abs, one()),
            "factorial" => Self::Function(Function::Factorial, one()),
            "colourposition" => Self::Position(one()),
            "if" => Self::If(Box::new([Self::DOT; 3])),
            "difference" => Self::Difference(one(), one()),
            "filter" => Self::Filter(one(), one()),
            _ => return None,
        })
    }
}
