//! Tokens of a coloured place, and how people write them.

use std::ops::Range;

use crate::hlnet::{Net, PlaceId, SortId};

/// More consecutive colours than this are written by their ends.
const SPELLED_OUT: u64 = 12;

/// Equally many tokens of each of some consecutive colours.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tokens {
    /// Where they are, or where they go.
    pub place: PlaceId,
    /// As numbers in the sort of the place.
    pub colours: Range<u64>,
    /// How many there are of each colour. At least 1.
    pub count: u128,
}

impl Tokens {
    /// Prints them like `2'a + 2'b`. Plain tokens are only counted.
    pub fn display(&self, net: &Net) -> impl std::fmt::Display {
        let sort = net[self.place].sort;
        if net.shape(self.place) == [SortId::DOT] {
            return self.count.to_string();
        }
        let count = if self.count == 1 { String::new() } else { format!("{}'", self.count) };
        let words = stretch_words(net, sort, self.colours.clone());
        words.iter().map(|word| format!("{count}{word}")).collect::<Vec<_>>().join(" + ")
    }
}

/// The tokens of one place, as a sum.
pub(crate) fn tokens_text(net: &Net, tokens: &[Tokens]) -> String {
    tokens.iter().map(|tokens| tokens.display(net).to_string()).collect::<Vec<_>>().join(" + ")
}

/// A tuple has no spaces, so that a binding splits into words.
pub(crate) fn colour_text(net: &Net, sort: SortId, colour: u64) -> String {
    let components = net[sort].components.iter().zip(net[sort].radix.split(colour));
    let names: Vec<_> = components.map(|(&scalar, value)| net.colour_name(scalar, value)).collect();
    match &names[..] {
        [only] => only.to_string(),
        _ => format!("({})", names.join(",")),
    }
}

/// Each of `colours`, or one word for all of them.
pub(crate) fn stretch_words(net: &Net, sort: SortId, colours: Range<u64>) -> Vec<String> {
    let text = |colour| colour_text(net, sort, colour);
    if colours.end - colours.start <= SPELLED_OUT {
        return colours.map(text).collect();
    }
    vec![format!("{}..{}", text(colours.start), text(colours.end - 1))]
}
