//! GreatSPN's formats, which have rates: the project of its editor, and the two files of its solvers.

mod legacy;
mod memo;
mod nodes;
mod project;

pub use legacy::{LegacyDef, LegacyNet};
pub use project::Project;

use crate::format::{FormatError, Naming, Transition};
use crate::rates::{Kind, Rates};
use crate::unfold::Unfolding;

/// The formats write names of their own, and this scheme takes the least work to set up.
const UNUSED_NAMING: Naming = Naming::Numbered("p");

/// The formats number their nodes, and cannot be given the same net unfolded in another way.
fn admit(rates: &Rates<'_>, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
    if !std::ptr::addr_eq(rates.unfolding(), unfolding) {
        return Err("this format writes only the unfolding of its own rates".into());
    }
    Ok(())
}

/// A timed transition without input arcs has one server whatever it says, and Storm needs to be told.
fn servers(kind: Kind, transition: Transition<'_>, stated: Option<u64>) -> Option<u64> {
    if kind == Kind::Exponential && transition.inputs().len() == 0 { Some(1) } else { stated }
}
