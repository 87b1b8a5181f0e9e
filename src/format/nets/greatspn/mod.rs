//! GreatSPN's formats, which have rates: the project of its editor, and the two files of its solvers.

mod legacy;
mod memo;
mod nodes;
mod project;

pub use legacy::{LegacyDef, LegacyNet};
pub use project::Project;

use super::Limits;
use crate::format::{FormatError, Naming};
use crate::hlnet::Value;
use crate::rates::{Rates, real_text};
use crate::unfold::Unfolding;

/// The formats write names of their own, and this scheme takes the least work to set up.
const UNUSED_NAMING: Naming = Naming::Numbered("p");

/// The formats number their nodes, and cannot be given the same net unfolded in another way.
fn admit(rates: &Rates<'_>, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
    if !std::ptr::addr_eq(rates.unfolding(), unfolding) {
        return Err("this format writes only the unfolding of its own rates".into());
    }
    Limits::GREATSPN.admit(unfolding)
}

fn value_text(value: Value) -> String {
    match value {
        Value::Integer(integer) => integer.to_string(),
        real => real_text(real.as_real()),
    }
}
