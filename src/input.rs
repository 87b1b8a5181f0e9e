//! Reads a net from any kind of file that `mcc` knows, recognised by its content.
//!
//! These are PNML, also as PIPE, Wolfgang, ProM and other tools write it, the files of GreatSPN,
//! TAPAAL, PNEditor, TINA and LoLA, and [our own text](crate::language).
//!
//! ```
//! use mcc_unfold::input::{self, ReadOptions};
//! use mcc_unfold::unfold::UnfoldOptions;
//!
//! let model = input::read_file("examples/diners.PNPRO", &ReadOptions::default().with_value("N", 4))?;
//! assert_eq!(model.unfold(&UnfoldOptions::default())?.transition_count(), 12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! This is the way in for a program that heeds inhibitor arcs and priorities.

pub use crate::read::Model;
pub use crate::source::{ErrorKind, Location, ReadError, ReadOptions};

use std::io::Read;
use std::path::Path;

use crate::source::Source;
use crate::unfold::{UnfoldError, UnfoldOptions, Unfolding};
use crate::{language, read};

/// Reads the net in a file.
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model, ReadError> {
    parse(&Source::open(path.as_ref())?, options)
}

/// Like [`read_file`]. Errors call the input `name`.
pub fn read(name: &str, input: impl Read, options: &ReadOptions) -> Result<Model, ReadError> {
    parse(&Source::read(name, input, 0)?, options)
}

/// Gives a later stage's error the position of its node, by reading the file again.
///
/// `node` is an id such as [`UnfoldError::node`](crate::unfold::UnfoldError::node) gives. `None` if the
/// file has no such node any more.
pub fn point_at(
    path: impl AsRef<Path>,
    options: &ReadOptions,
    node: &str,
    message: &str,
) -> Option<ReadError> {
    locate(&Source::open(path.as_ref()).ok()?, options, node, message)
}

fn parse(source: &Source, options: &ReadOptions) -> Result<Model, ReadError> {
    let model = as_drawn(source, options)?;
    Ok(Model { net: model.net.into_counted(), ..model })
}

pub(crate) fn as_drawn(source: &Source, options: &ReadOptions) -> Result<Model, ReadError> {
    if language::recognises(source) {
        language::read(source, options)
    } else {
        read::model(source, options)
    }
}

pub(crate) fn locate(
    source: &Source,
    options: &ReadOptions,
    node: &str,
    message: &str,
) -> Option<ReadError> {
    match language::recognises(source) {
        true => language::locate(source, node, message),
        false => read::locate(source, options, node, message),
    }
}

impl Model {
    /// Plans the unfolding, with the inhibitor arcs and priorities that the net has.
    pub fn unfold(&self, options: &UnfoldOptions) -> Result<Unfolding<'_>, UnfoldError> {
        Unfolding::with_options(&self.net, &UnfoldOptions { extensions: true, ..options.clone() })
    }
}
