//! Chooses the reader for a file, by its content.

use crate::hlnet::Net;
use crate::pnml;
use crate::source::{ErrorKind, ReadError, Source};
use crate::xml::{Element, Tree};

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

pub(crate) fn parse(source: &Source) -> Result<Net, ReadError> {
    let tree = Tree::parse(source)?;
    match Dialect::of(tree.root())? {
        Dialect::Pnml => pnml::net(tree.root()),
    }
}

/// Points a later stage's error at the place, transition or arc with this id.
pub(crate) fn locate(source: &Source, id: &str, message: &str) -> Option<ReadError> {
    let tree = Tree::parse(source).ok()?;
    let node = match Dialect::of(tree.root()).ok()? {
        Dialect::Pnml => pnml::find(tree.root(), id)?,
    };
    Some(node.point_at(ErrorKind::Invalid, message))
}
