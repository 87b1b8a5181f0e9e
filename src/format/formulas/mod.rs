//! Properties over the P/T nodes. They stream like nets, and can be much larger.

mod lola;
mod xml;

pub(crate) use lola::LolaFormulas;
pub(crate) use xml::XmlFormulas;

use super::Spares;
use crate::formula::{Property, Token};
use crate::unfold::Unfolding;

/// The spare nodes that the net needs, for these properties to name no empty list.
pub(crate) fn spares_for<'p>(
    properties: impl IntoIterator<Item = &'p Property>,
    unfolding: &Unfolding<'_>,
) -> Spares {
    let tokens = properties.into_iter().flat_map(|property| &property.formula);
    tokens.map(|token| spares_of(token, unfolding)).max().unwrap_or_default()
}

fn spares_of(token: &Token, unfolding: &Unfolding<'_>) -> Spares {
    match token {
        Token::Fireable(origins) => Spares::for_transitions(origins, unfolding),
        Token::Tokens(origins) | Token::Bound(origins) => Spares::for_places(origins, unfolding),
        Token::Open(_) | Token::Next(_) | Token::Close(_) | Token::Deadlock | Token::Integer(_) => {
            Spares::None
        }
    }
}
