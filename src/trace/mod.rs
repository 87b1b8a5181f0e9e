//! The way back: from the nodes and paths of the P/T net to those of the coloured net.
//!
//! ```
//! use mcc_unfold::trace::{Path, Replay};
//! use mcc_unfold::{pnml, unfold::Unfolding};
//!
//! let net = pnml::read_file("examples/swap.pnml")?;
//! let unfolding = Unfolding::new(&net)?;
//! let path = Path::read("path", "t6 t7".as_bytes(), &unfolding)?;
//!
//! let mut replay = Replay::new(&unfolding);
//! let step = replay.fire(path.steps[0])?;
//! assert_eq!(step.binding.display(&net).to_string(), "lend x=s2");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binding;
mod choose;
mod error;
mod lookup;

mod origins;
mod path;
mod player;
mod replay;
mod rules;
mod seeker;

pub use crate::firing::Tokens;
pub use binding::Binding;
pub use error::StepError;
pub use lookup::{Lookup, PtNode};
pub use origins::{Origins, PlaceOrigin};
pub use path::Path;
pub use player::Step;
pub use replay::Replay;

pub(crate) use player::Player;
pub(crate) use rules::Rules;
