//! Reads a net from any kind of file that `mcc` knows, recognised by its content.
//!
//! The net may have inhibitor arcs and priorities. [`UnfoldOptions::extensions`] must then be set.
//!
//! [`UnfoldOptions::extensions`]: crate::unfold::UnfoldOptions::extensions

pub use crate::source::{ErrorKind, Location, ReadError};

use std::io::Read;
use std::path::Path;

use crate::hlnet::Net;
use crate::pnml;
use crate::source::Source;
use crate::xml::{Element, Tree};

/// Which net of a file is meant.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {}

/// What was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// The coloured net.
    pub net: Net,
    /// What the file has that was left out, since it does not change what can fire.
    pub notes: Vec<String>,
}

/// Reads the net in a file.
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model, ReadError> {
    parse(&Source::open(path.as_ref())?, options)
}

/// Like [`read_file`]. Errors call the input `name`.
pub fn read(name: &str, input: impl Read, options: &ReadOptions) -> Result<Model, ReadError> {
    parse(&Source::read(name, input, 0)?, options)
}

/// The kinds of file that hold a net.
#[derive(Clone, Copy)]
enum Dialect {
    Pnml,
}

impl Dialect {
    fn of(root: Element<'_>) -> Result<Self, ReadError> {
        match root.name() {
            "pnml" => Ok(Self::Pnml),
            other => Err(root.invalid(&format!("expected `<pnml>`, found `<{other}>`"))),
        }
    }
}

pub(crate) fn parse(source: &Source, _options: &ReadOptions) -> Result<Model, ReadError> {
    let tree = Tree::parse(source)?;
    match Dialect::of(tree.root())? {
        Dialect::Pnml => Ok(Model { net: pnml::net(tree.root(), true)?, notes: Vec::new() }),
    }
}

/// Points a later stage's error at the place, transition or arc with this id.
#[cfg(feature = "cli")]
pub(crate) fn locate(source: &Source, id: &str, message: &str) -> Option<ReadError> {
    let tree = Tree::parse(source).ok()?;
    let node = match Dialect::of(tree.root()).ok()? {
        Dialect::Pnml => pnml::find(tree.root(), id)?,
    };
    Some(node.point_at(ErrorKind::Invalid, message))
}
