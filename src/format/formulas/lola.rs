//! Properties in LoLA's syntax: on each line an id, a tab and a formula.

use super::{has_place, has_transition};
use crate::format::quoting::one_line;
use crate::format::{Document, Format, Lola, Naming};
use crate::formula::{Property, Token};
use crate::hlnet::PlaceId;
use crate::unfold::Unfolding;

pub(crate) struct LolaFormulas<'p>(pub &'p [Property]);

impl LolaFormulas<'_> {
    /// LoLA crashes on the bound of a constant, so a bound of nothing is asked of an empty place.
    pub fn needs_spare_place(&self, unfolding: &Unfolding<'_>) -> bool {
        let mut tokens = self.0.iter().flat_map(|property| &property.formula);
        tokens.any(|token| matches!(token, Token::Bound(origins) if !has_place(unfolding, origins)))
    }
}

impl Format for LolaFormulas<'_> {
    fn naming(&self) -> Naming {
        Lola::default().naming()
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        for Property { id, formula, .. } in self.0 {
            document.text(format!("{}\t", one_line(id)));
            formula.iter().for_each(|next| token(document, next));
            document.text("\n");
        }
    }
}

/// Everything that is made of parts goes in brackets, so no precedence matters.
fn token(document: &mut Document<'_>, token: &Token) {
    let unfolding = document.unfolding();
    match token {
        Token::Open(operator) if operator.is_unary() => {
            document.text(format!("{} (", operator.symbol))
        }
        Token::Open(_) => document.text("("),
        Token::Next(operator) => document.text(format!(" {} ", operator.symbol)),
        Token::Close(_) => document.text(")"),
        Token::Truth(truth) => document.text(if *truth { "TRUE" } else { "FALSE" }),
        Token::Deadlock => document.text("DEADLOCK"),
        Token::Fireable(origins) if has_transition(unfolding, origins) => {
            document.text("(");
            document.separated(" OR ", |list| {
                list.transition_names(origins.iter().copied(), |line, name| {
                    line.text("FIREABLE(").transition(name).text(")");
                });
            });
            document.text(")");
        }
        Token::Fireable(_) => document.text("FALSE"),
        Token::Integer(value) => document.text(value.to_string()),
        Token::Tokens(origins) if has_place(unfolding, origins) => sum(document, "(", origins),
        Token::Tokens(_) => document.text("0"),
        Token::Bound(origins) if has_place(unfolding, origins) => sum(document, "MAX(", origins),
        Token::Bound(_) => document.text(format!("MAX(p{})", unfolding.place_count())),
    }
}

fn sum(document: &mut Document<'_>, opening: &str, origins: &[PlaceId]) {
    document.text(opening);
    document.separated(" + ", |list| {
        list.places(origins.iter().copied(), |line, place, _| _ = line.place(place))
    });
    document.text(")");
}
