//! The contest's examinations. Four of them have no formula file, and are stated here in CTL over
//! the coloured nodes: asked of the P/T net, they would be about each colour or binding on its own.

use super::build::{all_of, always, any_of, at_most, possibly};
use super::{Audience, Property, PropertySet, Token};
use crate::hlnet::{PlaceId, TransitionId};
use crate::unfold::Unfolding;

/// These mean the same on the P/T net, and need no formulas.
pub const OF_THE_NET_ALONE: [&str; 2] = ["StateSpace", "ReachabilityDeadlock"];
/// An instance has a file of formulas for each of these.
pub const WITH_A_FILE: [&str; 7] = [
    "UpperBounds",
    "ReachabilityCardinality",
    "ReachabilityFireability",
    "CTLCardinality",
    "CTLFireability",
    "LTLCardinality",
    "LTLFireability",
];
/// [`generated`] states these.
pub const GENERATED: [&str; 4] = ["OneSafe", "StableMarking", "QuasiLiveness", "Liveness"];

/// The one property of an examination in [`GENERATED`].
pub fn generated(name: &str, unfolding: &Unfolding<'_>) -> Option<PropertySet> {
    let net = unfolding.net().drawn();
    let tokens = |place: PlaceId| Token::Tokens(vec![place]);
    let is_safe = |place: PlaceId| at_most(tokens(place), Token::Integer(1));
    let is_stable = |place: PlaceId| {
        let initially = Token::Integer(unfolding.stores[place.0].marking.cardinality() as i128);
        always(all_of([
            at_most(tokens(place), initially.clone()),
            at_most(initially, tokens(place)),
        ]))
    };
    let can_fire = |transition: TransitionId| possibly(vec![Token::Fireable(vec![transition])]);
    let (meaning, formula) = match name {
        "OneSafe" => (
            "No coloured place ever holds more than one token, all colours together",
            always(all_of(net.places().map(is_safe))),
        ),
        "StableMarking" => (
            "Some coloured place always holds the same number of tokens",
            any_of(net.places().map(is_stable)),
        ),
        "QuasiLiveness" => {
            ("Every coloured transition can fire", all_of(net.transitions().map(can_fire)))
        }
        "Liveness" => (
            "Every coloured transition can always fire again",
            always(all_of(net.transitions().map(can_fire))),
        ),
        _ => return None,
    };
    let property = Property { id: name.to_owned(), description: Some(meaning.to_owned()), formula };
    Some(PropertySet {
        audience: Audience::Contest,
        properties: vec![property],
        questions: Vec::new(),
    })
}
