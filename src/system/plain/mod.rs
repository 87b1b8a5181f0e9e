//! The P/T net in memory, for the techniques that need to know what each single binding touches.

mod closure;
mod marking;
mod net;
mod predicate;
mod stubborn;

pub(crate) use marking::{OMEGA, PlainMarking, Tokens};
#[cfg(feature = "cli")]
pub(crate) use net::Event;
pub(crate) use net::{Access, PlainNet};
pub(crate) use predicate::{Predicate, Sum};
pub(crate) use stubborn::{Kept, Stubborn};
