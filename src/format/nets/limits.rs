//! Keeps from a reader the numbers that are too large for it.

use crate::format::{FormatError, Unwritable};
use crate::hlnet::ArcKind;
use crate::unfold::Unfolding;

/// The largest numbers that a program reads.
pub(crate) struct Limits {
    reader: &'static str,
    marking: u64,
    weight: u64,
}

impl Limits {
    /// It wraps larger numbers around without a word.
    pub const LOLA: Self =
        Self { reader: "LoLA", marking: u32::MAX as u64, weight: u16::MAX as u64 };
    pub const TINA: Self =
        Self { reader: "TINA", marking: i32::MAX as u64, weight: i32::MAX as u64 };

    pub const GREATSPN: Self = Self { reader: "GreatSPN", ..Self::TINA };

    pub fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        let net = unfolding.net();
        for place in net.places() {
            if let Some(problem) = self.of_marking(unfolding.stores[place.0].marking.heaviest()) {
                return Err(Unwritable::boxed("place", &net[place].id, &problem));
            }
        }
        let Some(arc) = unfolding.arc_heavier_than(self.weight, &ArcKind::ALL)? else {
            return Ok(());
        };
        let problem = self.of_weight(&net[arc.place].id, arc.weight).unwrap_or_default();
        Err(Unwritable::boxed("transition", &net[arc.transition].id, &problem))
    }

    /// What is wrong with a place that starts with so many tokens, if anything is.
    pub fn of_marking(&self, tokens: u64) -> Option<String> {
        (tokens > self.marking).then(|| {
            self.explained(
                &format!("it starts with {tokens} tokens in one P/T place"),
                self.marking,
            )
        })
    }

    pub fn of_weight(&self, place: &str, weight: u64) -> Option<String> {
        (weight > self.weight)
            .then(|| self.explained(&format!("an arc at `{place}` weighs {weight}"), self.weight))
    }

    fn explained(&self, fact: &str, most: u64) -> String {
        format!("{fact}, and {} reads at most {most}; `mcc pnml` has no such limit", self.reader)
    }
}
