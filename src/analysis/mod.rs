//! Facts about a coloured net. Each answer may be incomplete, but is never false.

pub(crate) mod idle;
pub(crate) mod invariants;
pub(crate) mod ring;
pub(crate) mod sizes;
pub(crate) mod skeleton;
pub(crate) mod symmetry;
pub(crate) mod units;
