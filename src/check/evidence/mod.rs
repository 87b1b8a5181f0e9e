//! Runs as evidence: each is replayed before it counts, then shortened, and put into words last.

mod explain;
mod marking;
mod replay;
mod shorten;
mod valuation;
mod witness;

pub(crate) use marking::about_marking;
pub(super) use replay::{shown, verify};
pub(super) use valuation::{End, Valuation};
pub(super) use witness::{Shown, has_run, witness};
