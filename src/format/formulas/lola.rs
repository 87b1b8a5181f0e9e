//! Properties in LoLA's syntax: on each line an id, a tab and a formula.

use super::spares_of;
use crate::format::quoting::one_line;
use crate::format::{Document, Spares};
use crate::formula::{Property, Token};
use crate::hlnet::PlaceId;

pub(super) fn lay_out(properties: &[Property], document: &mut Document<'_>) {
    for Property { id, formula, .. } in properties {
        document.text(format!("{}\t", one_line(id)));
        formula.iter().for_each(|next| token(document, next));
        document.text("\n");
    }
}
/// Everything that is made of parts goes in brackets, so no precedence matters.
fn token(document: &mut Document<'_>, token: &Token) {
    let spares = spares_of(token, document.unfolding());
    match token {
        Token::Open(operator) if operator.is_unary() => {
            document.text(format!("{} (", operator.symbol))
        }
        Token::Open(_) => document.text("("),
        Token::Next(operator) => document.text(format!(" {} ", operator.symbol)),
        Token::Close(_) => document.text(")"),

        Token::Deadlock => document.text("DEADLOCK"),
        Token::Fireable(_) if spares.has_transition() => {
            document.text(format!("FIREABLE({})", document.names().spare_transition));
        }
        Token::Fireable(origins) => {
            document.text("(");
            document.separated(" OR ", |list| {
                list.transition_names(origins.iter().copied(), |line, name| {
                    line.text("FIREABLE(").transition(name).text(")");
                });
            });
            document.text(")");
        }

        Token::Integer(value) => document.text(value.to_string()),
        Token::Tokens(origins) => sum(document, "(", origins),
        Token::Bound(origins) => sum(document, "MAX(", origins),
    }
}

fn sum(document: &mut Document<'_>, opening: &str, origins: &[PlaceId]) {
    document.text(opening);
    if Spares::for_places(origins, document.unfolding()).has_place() {
        document.text(document.names().spare_place.clone());
    }
    document.separated(" + ", |list| {
        list.places(origins.iter().copied(), |line, place, _| _ = line.place(place))
    });
    document.text(")");
}
