//! Looks for witnesses by firing bindings one after another, with no memory of other runs.

mod aim;
mod habit;
mod hunt;
mod lassos;
mod shorten;
mod urn;
mod walker;

pub(super) use hunt::Hunt;
pub(super) use lassos::Lassos;
pub(super) use shorten::{shortened, shortened_for};
