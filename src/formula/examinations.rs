//! The examinations that have no formula file, stated in CTL over the coloured nodes.
//!
//! Asked of the P/T net as they stand, they would be about each colour or binding on its own.

use super::{Operator, Property, Token};
use crate::hlnet::{PlaceId, TransitionId};
use crate::unfold::Unfolding;

type Formula = Vec<Token>;

pub(crate) fn all(unfolding: &Unfolding<'_>) -> [Property; 4] {
    let net = unfolding.net();
    let at_most = |a: &Token, b: &Token| apply("integer-le", [vec![a.clone()], vec![b.clone()]]);
    let is_safe = |place: PlaceId| at_most(&Token::Tokens(vec![place]), &Token::Integer(1));
    let is_stable = |place: PlaceId| {
        let initially = unfolding.program.places[place.0].marking.cardinality();
        let (now, initially) = (Token::Tokens(vec![place]), Token::Integer(initially as i128));
        always(all_of([at_most(&now, &initially), at_most(&initially, &now)]))
    };
    let can_fire = |transition: TransitionId| possibly(vec![Token::Fireable(vec![transition])]);
    [
        (
            "OneSafe",
            "No coloured place ever holds more than one token, all colours together",
            always(all_of(net.places().map(is_safe))),
        ),
        (
            "StableMarking",
            "Some coloured place always holds the same number of tokens",
            joined("disjunction", false, net.places().map(is_stable)),
        ),
        (
            "QuasiLiveness",
            "Every coloured transition can fire",
            all_of(net.transitions().map(can_fire)),
        ),
        (
            "Liveness",
            "Every coloured transition can always fire again",
            always(all_of(net.transitions().map(can_fire))),
        ),
    ]
    .map(|(id, meaning, formula)| Property {
        id: id.into(),
        description: Some(meaning.into()),
        formula,
    })
}

fn always(formula: Formula) -> Formula {
    apply("all-paths", [apply("globally", [formula])])
}

fn possibly(formula: Formula) -> Formula {
    apply("exists-path", [apply("finally", [formula])])
}

fn all_of(operands: impl IntoIterator<Item = Formula>) -> Formula {
    joined("conjunction", true, operands)
}

/// The contest's grammar wants at least two operands.
fn joined(name: &str, if_none: bool, operands: impl IntoIterator<Item = Formula>) -> Formula {
    let mut operands: Vec<_> = operands.into_iter().collect();
    match operands.len() {
        0 => vec![Token::Truth(if_none)],
        1 => operands.remove(0),
        _ => apply(name, operands),
    }
}

fn apply(name: &str, operands: impl IntoIterator<Item = Formula>) -> Formula {
    let operator = Operator::named(name).expect("the name is in the table of operators");
    let mut formula = Vec::new();
    for operand in operands {
        formula.push(if formula.is_empty() {
            Token::Open(operator)
        } else {
            Token::Next(operator)
        });
        formula.extend(operand);
    }
    formula.push(Token::Close(operator));
    formula
}
