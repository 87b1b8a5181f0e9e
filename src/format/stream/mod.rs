//! Turns a format's description of a file into bytes, as fast as they can be written.

mod chunks;
mod decimal;
mod document;
mod items;
mod line;
mod pen;
mod pipeline;
mod render;
mod section;
mod spares;
mod stencils;
mod text;

pub use chunks::{Output, Progress};
pub use document::Document;
pub use items::{Arc, Place, Transition, TransitionName};
pub use line::Line;
pub(super) use line::take_digit;
pub(crate) use spares::Spares;

pub(crate) use pen::Pen;
