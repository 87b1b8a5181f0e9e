//! The coloured net in motion: markings, and the bindings that a marking enables.
//!
//! No P/T net is made. A marked place is a relation that changes, and is joined with the guard.

mod effect;
mod enabling;
mod joining;
mod marking;
mod tokens;
mod watch;

pub(crate) use effect::{Effect, Obstacle};
pub(crate) use enabling::{Change, Enabling};
pub(crate) use joining::{Pattern, Scope};
pub(crate) use marking::{Marked, Marking};
pub use tokens::Tokens;
pub(crate) use tokens::{colour_text, stretch_words, tokens_text};
pub(crate) use watch::Watch;
