//! What the analyses found, as text.

mod invariants;
mod symmetries;

pub use invariants::InvariantList;
pub use symmetries::{Generators, symmetries_in_words};
