//! The coloured net in motion: one kind of marking, one firing rule, and the bindings that may fire.
//!
//! No P/T net is made. A marked place is a relation that changes, and is joined with the guard.

mod bindings;
mod effect;
mod enabling;
mod game;
mod leapfrog;
mod marking;
mod ruleset;
mod tokens;
mod watch;

pub(crate) use bindings::EnabledBindings;
pub(crate) use effect::Effect;
pub(crate) use game::{Obstacle, TokenGame};
pub(crate) use marking::{Delta, Marking, Piece, push_number, take_number};
pub(crate) use ruleset::{Ruleset, Touch, Transition};
pub use tokens::Tokens;
pub(crate) use tokens::{colour_text, stretch_words, tokens_text};
