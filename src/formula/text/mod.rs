//! From a property as people write it to its meaning: `grammar` or `elements` gives a `syntax`
//! tree, and `meaning` checks it against a net. A typed net has the same grammar, and its own `declarations`.

pub(super) mod context;
pub(crate) mod declarations;
pub(super) mod elements;
pub(crate) mod grammar;
pub(super) mod hints;
pub(crate) mod lines;
pub(super) mod meaning;
mod names;
pub(crate) mod syntax;

pub(crate) use context::is_in_word;
