//! The contest's own properties, which name whole nodes. Their lists are written on all cores.

use super::notation::{Heading, List, ListKind, Notation, Position};
use crate::format::{Document, Spares};
use crate::formula::{Property, PropertySet, Token, with_priorities};
use crate::hlnet::PlaceId;
use crate::unfold::Unfolding;

pub(super) fn lay_out(set: &PropertySet, notation: &dyn Notation, document: &mut Document<'_>) {
    for Property { id, description, formula } in spelled_out(set, document.unfolding()) {
        let [before, after] = notation.around(Heading {
            id: &id,
            description: description.as_deref(),
            is_negated: false,
        });
        document.text(before);
        formula.iter().for_each(|next| token(next, notation, document));
        document.text(after);
    }
}

pub(super) fn spares(set: &PropertySet, unfolding: &Unfolding<'_>) -> Spares {
    let of_token = |token: Token| match token {
        Token::Fireable(origins) => Spares::for_transitions(&origins, unfolding),
        Token::Tokens(origins) | Token::Bound(origins) => Spares::for_places(&origins, unfolding),
        Token::Open(_) | Token::Next(_) | Token::Close(_) | Token::Deadlock | Token::Integer(_) => {
            Spares::None
        }
    };
    spelled_out(set, unfolding)
        .into_iter()
        .flat_map(|it| it.formula)
        .map(of_token)
        .max()
        .unwrap_or_default()
}

fn spelled_out(set: &PropertySet, unfolding: &Unfolding<'_>) -> Vec<Property> {
    let levels = unfolding.priority_levels();
    let mut properties = set.properties().to_vec();
    if !levels.is_empty() {
        for property in &mut properties {
            property.formula = with_priorities(&property.formula, &levels, unfolding.net());
        }
    }
    properties
}

fn token(token: &Token, notation: &dyn Notation, document: &mut Document<'_>) {
    match token {
        Token::Open(operator) => document.text(notation.operator(operator, Position::Open)),
        Token::Next(operator) => document.text(notation.operator(operator, Position::Next)),
        Token::Close(operator) => document.text(notation.operator(operator, Position::Close)),
        Token::Deadlock => document.text(notation.deadlock()),
        Token::Integer(value) => document.text(notation.integer(*value)),
        Token::Tokens(origins) => places(origins, notation.list(ListKind::Tokens), document),
        Token::Bound(origins) => places(origins, notation.list(ListKind::Bound), document),
        Token::Fireable(origins)
            if Spares::for_transitions(origins, document.unfolding()).has_transition() =>
        {
            document.text(notation.never(&document.names().spare_transition));
        }
        Token::Fireable(origins) => {
            let List { open, before, after, separator, close } = notation.list(ListKind::Fireable);
            document.text(open);
            document.separated(separator, |list| {
                list.transition_names(origins.iter().copied(), move |line, name| {
                    line.text(before).transition(name).text(after);
                });
            });
            document.text(close);
        }
    }
}

fn places(
    origins: &[PlaceId],
    List { open, before, after, separator, close }: List,
    document: &mut Document<'_>,
) {
    document.text(open);
    if Spares::for_places(origins, document.unfolding()).has_place() {
        document.text([before, &document.names().spare_place, after].concat());
    }
    document.separated(separator, |list| {
        list.places(origins.iter().copied(), move |line, place, _| {
            line.text(before).place(place).text(after);
        });
    });
    document.text(close);
}
