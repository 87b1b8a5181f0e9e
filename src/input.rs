//! Reads a net from any kind of file that `mcc` knows, recognised by its content.
//!
//! These are PNML, also as ProM and pm4py write it, GreatSPN's projects, and TAPAAL's files.
//!
//! ```
//! use mcc_unfold::input::{self, ReadOptions};
//! use mcc_unfold::unfold::{UnfoldOptions, Unfolding};
//!
//! let mut reading = ReadOptions::default();
//! reading.values.insert("N".to_owned(), "4".to_owned());
//! let model = input::read_file("examples/diners.PNPRO", &reading)?;
//!
//! let mut unfolding = UnfoldOptions::default();
//! unfolding.extensions = true;
//! assert_eq!(Unfolding::with_options(&model.net, &unfolding)?.transition_count(), 12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The net may have inhibitor arcs and priorities. [`UnfoldOptions::extensions`] must then be set.
//!
//! [`UnfoldOptions::extensions`]: crate::unfold::UnfoldOptions::extensions

pub use crate::source::{ErrorKind, Location, ReadError, ReadOptions};

use std::io::Read;
use std::path::Path;

use crate::greatspn;
use crate::hlnet::Net;
use crate::pnml::{self, tapaal};
use crate::source::{Source, printable};
use crate::xml::{Element, Tree};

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

/// The kinds of file that hold a net.
#[derive(Clone, Copy)]
enum Dialect {
    Pnml,
    Tapaal,
    GreatSpn,
}

impl Dialect {
    fn of(root: Element<'_>) -> Result<Self, ReadError> {
        match root.name() {
            "pnml" if tapaal::is_tapaal(root) => Ok(Self::Tapaal),
            "pnml" => Ok(Self::Pnml),
            "project" => Ok(Self::GreatSpn),
            other => Err(root.invalid(&format!(
                "expected `<pnml>` or GreatSPN's `<project>`, found `<{other}>`"
            ))),
        }
    }
}

pub(crate) fn parse(source: &Source, options: &ReadOptions) -> Result<Model, ReadError> {
    let (tree, mut notes) = (Tree::parse(source)?, Vec::new());
    let net = match Dialect::of(tree.root())? {
        Dialect::Pnml => {
            options.refuse_page(source)?;
            options.check_names(&[], source)?;
            pnml::net(tree.root(), true, &mut notes)?
        }
        Dialect::Tapaal => {
            options.refuse_page(source)?;
            tapaal::net(tree.root(), options, &mut notes)?
        }
        Dialect::GreatSpn => greatspn::net(tree.root(), options, &mut notes)?,
    };
    Ok(Model { net, notes: notes.iter().map(|note| printable(note)).collect() })
}

/// Points a later stage's error at the place, transition or arc with this id.
pub(crate) fn locate(
    source: &Source,
    options: &ReadOptions,
    id: &str,
    message: &str,
) -> Option<ReadError> {
    let tree = Tree::parse(source).ok()?;
    let node = match Dialect::of(tree.root()).ok()? {
        Dialect::Pnml => pnml::find(tree.root(), id)?,
        Dialect::Tapaal => tapaal::find(tree.root(), id)?,
        Dialect::GreatSpn => greatspn::find(tree.root(), options, id)?,
    };
    Some(node.point_at(ErrorKind::Invalid, message))
}
