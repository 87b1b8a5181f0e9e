//! Properties over the P/T nodes. They stream like nets, and can be much larger.

mod lola;
mod xml;

pub(crate) use lola::LolaFormulas;
pub(crate) use xml::XmlFormulas;

use crate::hlnet::{PlaceId, TransitionId};
use crate::unfold::Unfolding;

fn has_place(unfolding: &Unfolding<'_>, places: &[PlaceId]) -> bool {
    places.iter().any(|&place| !unfolding.places_of(place).is_empty())
}

fn has_transition(unfolding: &Unfolding<'_>, transitions: &[TransitionId]) -> bool {
    transitions.iter().any(|&transition| !unfolding.transitions_of(transition).is_empty())
}
