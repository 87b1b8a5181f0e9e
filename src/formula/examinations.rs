//! The contest's examinations. Four of them have no formula file, and are stated here in CTL over
//! the coloured nodes: asked of the P/T net, they would be about each colour or binding on its own.

use super::build::{all_of, always, any_of, at_most, possibly};
use super::claim::{Ask, Claim, Firing, Junction, Quantifier, Temporal};
use super::count::{Count, Selection};
use super::{Audience, Property, PropertySet, Question, Token};
use crate::compiled::{self, Fault, NodeFault};
use crate::hlnet::{Comparison, Net, PlaceId, TransitionId};
use crate::unfold::{UnfoldError, Unfolding};

/// These mean the same on the P/T net, and need no formulas.
pub const OF_THE_NET_ALONE: [&str; 2] = [STATE_SPACE, DEADLOCK];
pub(crate) const STATE_SPACE: &str = "StateSpace";
pub(crate) const DEADLOCK: &str = "ReachabilityDeadlock";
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

/// Like [`generated`], and also for those in [`OF_THE_NET_ALONE`], as a question that needs no unfolding.
pub fn question(name: &str, net: &Net) -> Result<Option<Question>, UnfoldError> {
    let net = net.drawn();
    let always = |claim| Quantifier::All.of(Temporal::Globally, claim);
    let possibly = |claim| Quantifier::Some.of(Temporal::Finally, claim);
    let compared = |place: PlaceId, how, number: u128| {
        let (tokens, number) = (Count::of(Selection::whole(place)), i64::try_from(number).ok());
        let claim = number.and_then(|it| Claim::comparing(tokens, how, Count::constant(it)));
        claim.ok_or(UnfoldError::of(net, NodeFault::Place(place, Fault::TooManyTokens)))
    };
    let all_can_fire = || {
        let can_fire = |id| possibly(Claim::Fireable(vec![Firing::any(id)]));
        Claim::Joined(Junction::All, net.transitions().map(can_fire).collect())
    };
    let claim = match name {
        STATE_SPACE => return Ok(Some(Question::state_space())),
        DEADLOCK => possibly(Claim::Deadlock),
        "OneSafe" => {
            let safe = net.places().map(|place| compared(place, Comparison::LessOrEqual, 1));
            always(Claim::Joined(Junction::All, safe.collect::<Result<_, _>>()?))
        }
        "StableMarking" => {
            let stores = compiled::stores(net, &vec![false; net.places().len()])
                .map_err(|fault| UnfoldError::of(net, fault))?;
            let stable = net.places().zip(stores).map(|(place, store)| {
                compared(place, Comparison::Equal, store.marking.cardinality()).map(always)
            });
            Claim::Joined(Junction::Any, stable.collect::<Result<_, _>>()?)
        }
        "QuasiLiveness" => all_can_fire(),
        "Liveness" => always(all_can_fire()),
        _ => return Ok(None),
    };
    Ok(Some(Question::of(name, Ask::Ctl(claim))))
}
