//! The coloured net, set up to fire millions of times a second.

mod holds;
mod runner;
mod state;
mod system;
mod trail;

pub(super) use runner::Runner;
pub(super) use state::State;
pub(super) use system::{Move, System};
pub(super) use trail::Trail;
