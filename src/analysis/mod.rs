//! Facts about a coloured net. Each answer may be incomplete, but is never false.

pub(crate) mod ring;
pub(crate) mod skeleton;
pub(crate) mod untouched;
