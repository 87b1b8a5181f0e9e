//! Multi-valued decision diagrams over the markings of a P/T net.
//!
//! A level stands for a group of places, whose markings are numbered as they appear. So no bound has to be known.

mod backward;
mod count;
mod force;
mod forest;
mod grouping;
mod meter;
mod order;
mod product;
mod relation;
mod saturation;
mod space;
mod spans;

pub(crate) use forest::{EMPTY, Id};
pub(crate) use meter::{Halt, Pace};
pub(crate) use order::{Order, Recipe};
pub(crate) use space::Space;
