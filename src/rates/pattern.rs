//! The long names of one coloured node, as a stem and a slot for each colour.

use std::sync::Arc;

use super::words::{Words, legible};
use crate::compiled::Var;
use crate::hlnet::Radix;

pub(crate) struct Pattern {
    pub stem: String,
    pub slots: Vec<Slot>,
    /// How many of them are used.
    pub(super) nodes: u64,
}

/// A colour in a name.
pub(crate) struct Slot {
    /// What stands before it. It starts and ends with `_`.
    pub lead: String,
    pub words: Arc<Words>,
    /// In a place, by how much its next word changes the colour.
    pub stride: u64,
    /// In a transition, what it shows. There is none for a sort of one colour.
    pub variable: Option<Var>,
}

impl Pattern {
    pub(super) fn new(id: &str, slots: Vec<Slot>, nodes: u64) -> Self {
        let front = if id.starts_with(|first: char| first.is_ascii_digit()) { "_" } else { "" };
        Self { stem: front.to_owned() + &legible(id), slots, nodes }
    }

    /// All of them, the last slot varying fastest.
    pub(super) fn names(&self) -> impl Iterator<Item = String> {
        let radix = Radix::new(self.slots.iter().map(|slot| slot.words.size));
        (0..radix.size()).map(move |colour| {
            let mut name = self.stem.clone();
            for (slot, value) in self.slots.iter().zip(radix.split(colour)) {
                let word = slot.words.word(value);
                name.extend([&slot.lead, word.prefix]);
                name.extend(word.number.map(|number| number.to_string()));
            }
            name
        })
    }
}
