//! From the name of a P/T node to its number.

use std::cell::OnceCell;

use crate::analysis::ring::Ring;
use crate::unfold::{Names, Naming, Unfolding};

/// A node of the P/T net, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PtNode {
    /// Its position in [`Unfolding::places`].
    Place(u64),
    /// Its position in [`Unfolding::transitions`].
    Transition(u64),
}

/// Reads the names of one P/T net in one naming scheme.
pub struct Lookup<'u> {
    unfolding: &'u Unfolding<'u>,
    naming: Naming,
    /// Most paths need none.
    names: OnceCell<Names>,
    ring: OnceCell<Option<Ring>>,
}

impl<'u> Lookup<'u> {
    /// For the names that a format with this `naming` writes.
    pub fn new(unfolding: &'u Unfolding<'u>, naming: Naming) -> Self {
        Self { unfolding, naming, names: OnceCell::new(), ring: OnceCell::new() }
    }

    /// The node with this name, which may be in TINA's braces. The names that TINA gives the nodes of
    /// a [ring script](crate::format::ring_script) belong to every scheme.
    pub fn node(&self, name: &str) -> Option<PtNode> {
        self.transition(name)
            .map(PtNode::Transition)
            .or_else(|| self.place(unbraced(name)).map(PtNode::Place))
    }

    pub(super) fn transition(&self, name: &str) -> Option<u64> {
        if name.contains('.') {
            let (transition, value) = self.ring()?.transition_called(unbraced(name))?;
            return Some(self.unfolding.transitions_of(transition).start + value);
        }
        let (prefix, number) = numbered(unbraced(name))?;
        let origin = (number < self.unfolding.transition_count())
            .then(|| self.unfolding.transition_at(number))?;
        let expected =
            if self.naming == Naming::Spelled { &self.names().transitions[origin.0] } else { "t" };
        (prefix == expected).then_some(number)
    }

    fn place(&self, name: &str) -> Option<u64> {
        let (names, unfolding) = (self.names(), self.unfolding);
        if name.contains('.') {
            return self
                .ring()?
                .place_called(name)
                .map(|(place, colour)| unfolding.number_of(place, colour).0);
        }
        if names.are_numbered {
            let digits = name.strip_prefix(&names.places.first()?.stem)?;
            return number(digits).filter(|&number| number < unfolding.place_count());
        }
        let mut kept = names
            .places_called(name)
            .filter(|&(place, colour)| unfolding.stores[place.0].colours.contains(colour));
        kept.next().map(|(place, colour)| unfolding.number_of(place, colour).0)
    }

    /// Says which names there are.
    pub fn range(&self) -> String {
        format!("{}, and {}", self.range_of_transitions(), self.range_of_places())
    }

    pub(super) fn range_of_transitions(&self) -> String {
        match self.unfolding.transition_count() {
            0 => "the net has no transition".to_owned(),
            count => format!("the transitions are t0 to t{}", count - 1),
        }
    }

    fn range_of_places(&self) -> String {
        let Some(last) = self.unfolding.place_count().checked_sub(1) else {
            return "the net has no place".to_owned();
        };
        let numbered = format!("the places are p0 to p{last}");
        if self.names().are_numbered {
            return numbered;
        }
        let [first, last] = [0, last]
            .map(|number| self.unfolding.place_at(number))
            .map(|(place, colour)| self.names().place(place, colour));
        format!("{numbered}, or {first} to {last}")
    }

    fn ring(&self) -> Option<&Ring> {
        self.ring.get_or_init(|| Ring::of(self.unfolding)).as_ref()
    }

    fn names(&self) -> &Names {
        self.names.get_or_init(|| Names::new(self.unfolding, self.naming))
    }
}

fn unbraced(name: &str) -> &str {
    name.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(name)
}

/// What precedes the last digits, and their value.
fn numbered(name: &str) -> Option<(&str, u64)> {
    let prefix = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((prefix, number(&name[prefix.len()..])?))
}

/// We write no sign and no leading zero.
fn number(digits: &str) -> Option<u64> {
    digits.parse().ok().filter(|_| digits == "0" || !digits.starts_with(['0', '+']))
}
