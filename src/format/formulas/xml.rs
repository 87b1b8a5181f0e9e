//! Properties in the contest's XML.

use crate::format::{Document, Spares};
use crate::formula::{Property, Token};
use crate::hlnet::PlaceId;
use crate::xml::escape;

pub(super) fn lay_out(properties: &[Property], document: &mut Document<'_>) {
    document.text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    document.text("<property-set xmlns=\"http://mcc.lip6.fr/\">\n");
    for Property { id, description, formula } in properties {
        document.text(format!("<property>\n<id>{}</id>\n", escape(id)));
        if let Some(description) = description {
            document.text(format!("<description>{}</description>\n", escape(description)));
        }
        document.text("<formula>\n");
        formula.iter().for_each(|next| token(document, next));
        document.text("</formula>\n</property>\n");
    }
    document.text("</property-set>\n");
}
fn token(document: &mut Document<'_>, token: &Token) {
    let unfolding = document.unfolding();
    match token {
        Token::Open(operator) => {
            let wrapper = operator.wrappers().map(|[first, _]| format!("<{first}>\n"));
            document.text(format!("<{}>\n{}", operator.name, wrapper.unwrap_or_default()));
        }
        Token::Next(operator) => {
            if let Some([first, second]) = operator.wrappers() {
                document.text(format!("</{first}>\n<{second}>\n"));
            }
        }
        Token::Close(operator) => {
            let wrapper = operator.wrappers().map(|[_, second]| format!("</{second}>\n"));
            document.text(format!("{}</{}>\n", wrapper.unwrap_or_default(), operator.name));
        }

        Token::Deadlock => document.text("<deadlock/>\n"),
        Token::Fireable(origins) => {
            document.text("<is-fireable>\n");
            if Spares::for_transitions(origins, unfolding).has_transition() {
                document.text(format!(
                    "<transition>{}</transition>\n",
                    document.names().spare_transition
                ));
            }
            document.transition_names(origins.iter().copied(), |line, name| {
                line.text("<transition>").transition(name).text("</transition>\n");
            });
            document.text("</is-fireable>\n");
        }
        Token::Integer(value) => {
            document.text(format!("<integer-constant>{value}</integer-constant>\n"))
        }
        Token::Tokens(origins) => places(document, "tokens-count", origins),
        Token::Bound(origins) => places(document, "place-bound", origins),
    }
}

fn places(document: &mut Document<'_>, element: &str, origins: &[PlaceId]) {
    document.text(format!("<{element}>\n"));
    if Spares::for_places(origins, document.unfolding()).has_place() {
        document.text(format!("<place>{}</place>\n", document.names().spare_place));
    }
    document.places(origins.iter().copied(), |line, place, _| {
        line.text("<place>").place(place).text("</place>\n");
    });
    document.text(format!("</{element}>\n"));
}
