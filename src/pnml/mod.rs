//! Reads and writes coloured nets in PNML.
//!
//! Whatever the reader does not understand is a [`ReadError`] with a line and a column. So are
//! inhibitor arcs and priorities, which [`crate::input`] reads.

mod standard;
mod writer;

pub use crate::source::{ErrorKind, Location, ReadError};
pub use standard::Unsayable;
pub use writer::to_string;

use std::io::Read;
use std::path::Path;

use crate::hlnet::Net;
use crate::read::plain_pnml;
use crate::source::Source;

/// Where the names of PNML's namespace and net types start.
pub(crate) const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";

/// Reads the net in a PNML file.
pub fn read_file(path: impl AsRef<Path>) -> Result<Net, ReadError> {
    plain_pnml(&Source::open(path.as_ref())?)
}

/// Reads a net from PNML in any supported encoding. Errors call the input `name`.
pub fn read(name: &str, input: impl Read) -> Result<Net, ReadError> {
    plain_pnml(&Source::read(name, input, 0)?)
}

/// Like [`to_string`], but with only what the official grammar of symmetric nets has. Ids become names of XML.
/// Every term of the net must have a value, which making its unfolding checks.
pub fn to_standard_string(net: &Net) -> Result<String, Unsayable> {
    standard::standard(net).map(|net| to_string(&net))
}
