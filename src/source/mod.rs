//! The text of an input file, and errors that point into it. Nothing here knows its syntax.

mod error;
mod options;
mod suggest;
mod text;

pub(crate) use error::printable;
pub use error::{ErrorKind, Location, ReadError};
pub use options::ReadOptions;
pub(crate) use suggest::no_such;
pub(crate) use text::{Source, Span};
