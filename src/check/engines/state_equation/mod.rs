//! The state equation (Murata 1989): proves that no reachable marking satisfies a claim, by counting tokens.
//!
//! A view groups the colours into a few places, whose tokens obey a state equation. The claim is
//! weakened to linear conditions on those, and refuted case by case. `docs/means.md` has the argument.

mod binders;
mod cases;
mod certificate;
mod classes;
mod cuts;
mod equation;
mod guards;
mod named;
mod prover;
mod relaxed;
mod unfolded;
mod view;

pub(super) use prover::Prover;
#[cfg(feature = "cli")]
pub(crate) use prover::stays_within;
