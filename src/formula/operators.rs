//! The operators of the property language, in one table.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Type {
    Boolean,
    Integer,
}

/// A temporal, boolean or arithmetic operator, or a comparison.
#[derive(Debug, PartialEq)]
pub struct Operator {
    /// The name of its XML element.
    pub name: &'static str,
    /// In LoLA's syntax, what precedes its only operand or stands between its operands.
    pub(crate) symbol: &'static str,
    pub(super) arity: RangeInclusive<usize>,
    pub(super) operands: Type,
    pub(super) result: Type,
}

const ONE: RangeInclusive<usize> = 1..=1;
const TWO: RangeInclusive<usize> = 2..=2;
const MANY: RangeInclusive<usize> = 1..=usize::MAX;

const fn logical(
    name: &'static str,
    symbol: &'static str,
    arity: RangeInclusive<usize>,
) -> Operator {
    Operator { name, symbol, arity, operands: Type::Boolean, result: Type::Boolean }
}

const fn comparison(name: &'static str, symbol: &'static str) -> Operator {
    Operator { name, symbol, arity: TWO, operands: Type::Integer, result: Type::Boolean }
}

const fn arithmetic(
    name: &'static str,
    symbol: &'static str,
    arity: RangeInclusive<usize>,
) -> Operator {
    Operator { name, symbol, arity, operands: Type::Integer, result: Type::Integer }
}

static ALL: [Operator; 22] = [
    logical("all-paths", "ALLPATH", ONE),
    logical("exists-path", "EXPATH", ONE),
    logical("globally", "ALWAYS", ONE),
    logical("finally", "EVENTUALLY", ONE),
    logical("next", "NEXTSTATE", ONE),
    logical("until", "UNTIL", TWO),
    logical("negation", "NOT", ONE),
    logical("conjunction", "AND", MANY),
    logical("disjunction", "OR", MANY),
    logical("exclusive-disjunction", "XOR", MANY),
    logical("implication", "->", TWO),
    logical("equivalence", "<->", TWO),
    comparison("integer-le", "<="),
    comparison("integer-lt", "<"),
    comparison("integer-eq", "="),
    comparison("integer-ne", "!="),
    comparison("integer-ge", ">="),
    comparison("integer-gt", ">"),
    arithmetic("integer-sum", "+", MANY),
    // Checkers disagree on a difference of one operand.
    arithmetic("integer-difference", "-", 2..=usize::MAX),
    arithmetic("integer-product", "*", MANY),
    arithmetic("integer-division", "/", TWO),
];

impl Operator {
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        ALL.iter().find(|operator| operator.name == name)
    }

    pub(super) fn is_comparison(&self) -> bool {
        self.operands == Type::Integer && self.result == Type::Boolean
    }

    pub(crate) fn is_unary(&self) -> bool {
        self.arity == ONE
    }

    /// The elements that wrap its two operands, if it has any.
    pub(crate) fn wrappers(&self) -> Option<[&'static str; 2]> {
        (self.name == "until").then_some(["before", "reach"])
    }
}
