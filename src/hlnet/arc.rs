//! Arcs, and their kinds.

use std::ops::{Index, IndexMut};

use super::{PlaceId, Term};

/// An arc, seen from its transition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Arc {
    /// The other end.
    pub place: PlaceId,
    /// The multiset that it carries.
    pub inscription: Term,
    /// Only an arc with a variable can be at fault later, so only its id is kept. The second box halves the field.
    pub(crate) id: Option<Box<Box<str>>>,
    pub(crate) is_on_total: bool,
}

impl Arc {
    pub(crate) fn new(place: PlaceId, inscription: Term) -> Self {
        Self { place, inscription, id: None, is_on_total: false }
    }

    /// Its weight, if it is an inhibitor that tests all colours together. Only a net
    /// [as it was drawn](super::Net::drawn) has such arcs.
    pub fn total(&self) -> Option<i64> {
        match self.inscription.operands().next() {
            Some(&Term::Number(weight)) if self.is_on_total => Some(weight),
            _ => None,
        }
    }
}

/// What an arc does.
// Match on it without `_`, so that a new kind is met wherever it matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ArcKind {
    /// The transition takes tokens from the place.
    Input,
    /// The transition gives tokens to the place.
    Output,
    /// The transition cannot fire while the place has at least the arc's tokens of any one colour.
    Inhibitor,
}

impl ArcKind {
    pub(crate) const ALL: [Self; 3] = [Self::Input, Self::Output, Self::Inhibitor];

    /// The source and the target of an arc of this kind.
    pub(crate) fn ends<T>(self, place: T, transition: T) -> (T, T) {
        match self {
            Self::Input | Self::Inhibitor => (place, transition),
            Self::Output => (transition, place),
        }
    }
}

/// One value for each kind of arc.
#[derive(Clone, Default)]
pub(crate) struct ByKind<T> {
    pub inputs: T,
    pub outputs: T,
    pub inhibitors: T,
}

impl<T> Index<ArcKind> for ByKind<T> {
    type Output = T;

    fn index(&self, kind: ArcKind) -> &T {
        match kind {
            ArcKind::Input => &self.inputs,
            ArcKind::Output => &self.outputs,
            ArcKind::Inhibitor => &self.inhibitors,
        }
    }
}

impl<T> IndexMut<ArcKind> for ByKind<T> {
    fn index_mut(&mut self, kind: ArcKind) -> &mut T {
        match kind {
            ArcKind::Input => &mut self.inputs,
            ArcKind::Output => &mut self.outputs,
            ArcKind::Inhibitor => &mut self.inhibitors,
        }
    }
}
