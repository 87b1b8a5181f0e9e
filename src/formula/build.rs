//! Puts formulas together from the elements that the contest's own files use.

use super::{Operator, Token};

pub(super) type Formula = Vec<Token>;

/// A comparison with the tokens in no place, which a writer turns into an empty place.
pub(super) fn truth(value: bool) -> Formula {
    let nothing = Token::Tokens(Vec::new());
    if value { at_most(nothing, Token::Integer(0)) } else { at_most(Token::Integer(1), nothing) }
}

pub(super) fn at_most(less: Token, more: Token) -> Formula {
    apply("integer-le", [vec![less], vec![more]])
}

pub(super) fn not(formula: Formula) -> Formula {
    apply("negation", [formula])
}

pub(super) fn always(formula: Formula) -> Formula {
    apply("all-paths", [apply("globally", [formula])])
}

pub(super) fn possibly(formula: Formula) -> Formula {
    apply("exists-path", [apply("finally", [formula])])
}

pub(super) fn all_of(operands: impl IntoIterator<Item = Formula>) -> Formula {
    joined("conjunction", true, operands)
}

pub(super) fn any_of(operands: impl IntoIterator<Item = Formula>) -> Formula {
    joined("disjunction", false, operands)
}

/// The contest's grammar wants at least two operands.
fn joined(name: &str, if_none: bool, operands: impl IntoIterator<Item = Formula>) -> Formula {
    let mut operands: Vec<_> = operands.into_iter().collect();
    match operands.len() {
        0 => truth(if_none),
        1 => operands.remove(0),
        _ => apply(name, operands),
    }
}

fn apply(name: &str, operands: impl IntoIterator<Item = Formula>) -> Formula {
    let operator = Operator::named(name).expect("the name is in the table of operators");
    let mut formula = vec![Token::Open(operator)];
    for (index, operand) in operands.into_iter().enumerate() {
        if index > 0 {
            formula.push(Token::Next(operator));
        }
        formula.extend(operand);
    }
    formula.push(Token::Close(operator));
    formula
}
