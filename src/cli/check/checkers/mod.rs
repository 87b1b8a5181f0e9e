//! Real checkers, for hard questions. A new one is a file that implements `Checker`, and a row in `program`.

mod checker;
mod guest;
mod lola;
mod path;
mod process;
mod program;
mod verifypn;
mod visit;
mod workspace;

pub(super) use guest::Guest;
pub(super) use program::{Choice, Program};
