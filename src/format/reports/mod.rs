//! What the analyses found, as text.

pub(crate) mod invariants;
pub(crate) mod symmetries;
