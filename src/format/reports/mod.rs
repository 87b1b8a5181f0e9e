//! What the analyses found, as text.

mod invariants;
mod symmetries;

pub use invariants::InvariantList;
pub(crate) use invariants::families_in_words;
pub use symmetries::{Generators, symmetries_in_words};
