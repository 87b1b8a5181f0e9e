//! Goes through the reachable markings, nearest first, and never makes the P/T net.

mod census;
mod ctl;
mod explorer;
mod graph;
mod search;
mod successors;

pub(super) use census::is_small;
pub use census::{StateSpace, state_space};
pub(super) use explorer::Explorer;
