//! From a file to the builder. The dialect is chosen first, and the file then goes one way through.
//!
//! Each dialect has a folder or a file. `symmetric` has PNML's declarations and terms, which two of them use,
//! and the other files beside this one have what all of them do.

mod arcs;
mod choice;
mod draft;
mod labels;
mod references;
mod time;

mod symmetric;

mod greatspn;
mod plain;
mod pneditor;
mod pnml;
mod tapaal;

use crate::hlnet::Net;
use crate::source::{ErrorKind, ReadError, ReadOptions, Source};
use crate::xml::{Element, Tree};
pub(crate) use draft::Draft;
pub use draft::Model;
pub(crate) use greatspn::chosen_page;
pub(crate) use plain::is_plain_text;

/// A kind of file that holds a net.
struct Dialect {
    recognises: fn(root: Element<'_>) -> bool,
    read: for<'t> fn(root: Element<'t>, &ReadOptions) -> Result<Draft, ReadError>,
    /// The place, transition or arc that has this id in the net.
    find: for<'t> fn(root: Element<'t>, &ReadOptions, id: &str) -> Option<Element<'t>>,
}

/// The first that recognises a file reads it.
const DIALECTS: [Dialect; 5] = [
    Dialect { recognises: greatspn::recognises, read: greatspn::read, find: greatspn::find },
    Dialect { recognises: pneditor::recognises, read: pneditor::read, find: pneditor::find },
    Dialect { recognises: pnml::is_of_pipe, read: pnml::read, find: pnml::find },
    Dialect { recognises: tapaal::recognises, read: tapaal::read, find: tapaal::find },
    Dialect { recognises: pnml::recognises, read: pnml::read, find: pnml::find },
];

fn dialect_of(root: Element<'_>) -> Result<&'static Dialect, ReadError> {
    let unknown = || {
        match root.name() {
"workspaceElements" => root.error(ErrorKind::Unsupported, "the files of CPN Tools are not supported: their inscriptions are programs in ML"),
other => root.invalid(&format!("expected `<pnml>`, GreatSPN's `<project>` or PNEditor's `<document>`, found `<{other}>`")),
}
    };
    DIALECTS.iter().find(|dialect| (dialect.recognises)(root)).ok_or_else(unknown)
}

/// The net as it was drawn.
pub(crate) fn model(source: &Source, options: &ReadOptions) -> Result<Model, ReadError> {
    if let Some(draft) = plain::read(source, options)? {
        return draft.finish();
    }
    let tree = Tree::parse(source)?;
    (dialect_of(tree.root())?.read)(tree.root(), options)?.finish()
}

/// The net of a PNML file, for programs that know neither inhibitor arcs nor priorities.
pub(crate) fn plain_pnml(source: &Source) -> Result<Net, ReadError> {
    Ok(pnml::read_plain(Tree::parse(source)?.root())?.finish()?.net.into_counted())
}

/// Points a later stage's error at the place, transition or arc with this id.
pub(crate) fn locate(
    source: &Source,
    options: &ReadOptions,
    id: &str,
    message: &str,
) -> Option<ReadError> {
    let tree = Tree::parse(source).ok()?;
    let node = (dialect_of(tree.root()).ok()?.find)(tree.root(), options, id)?;
    Some(node.point_at(ErrorKind::Invalid, message))
}
