//! From a property as people write it to its meaning: `grammar` or `elements` gives a `syntax`
//! tree, and `meaning` checks it against a net.

pub(super) mod context;
pub(super) mod elements;
pub(super) mod grammar;
pub(super) mod hints;
pub(super) mod lines;
pub(super) mod meaning;
mod names;
pub(super) mod syntax;
