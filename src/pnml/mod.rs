//! Reads and writes coloured nets in PNML.
//!
//! Whatever the reader does not understand is a [`ReadError`] with a line and a column. So are
//! inhibitor arcs and priorities, which [`crate::input`] reads.

mod arcs;
mod declarations;
mod nodes;
mod operators;
mod outline;
mod symbols;
pub(crate) mod tapaal;
mod terms;
mod toolspecific;
mod writer;

pub use crate::source::{ErrorKind, Location, ReadError};
pub use writer::to_string;

use std::io::Read;
use std::path::Path;

use rustc_hash::FxHashMap;

use crate::hlnet::{BuildError, Net, NetBuilder, VariableId};
use crate::source::Source;
use crate::xml::{Element, Located, Tree};
use outline::Outline;

/// Where the names of PNML's namespace and net types start.
pub(crate) const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";

/// Reads the net in a PNML file.
pub fn read_file(path: impl AsRef<Path>) -> Result<Net, ReadError> {
    parse(&Source::open(path.as_ref())?)
}

/// Reads a net from PNML in any supported encoding. Errors call the input `name`.
pub fn read(name: &str, input: impl Read) -> Result<Net, ReadError> {
    parse(&Source::read(name, input, 0)?)
}

fn parse(source: &Source) -> Result<Net, ReadError> {
    net(Tree::parse(source)?.root(), false, &mut Vec::new())
}

/// Inhibitor arcs and priorities are the extensions.
pub(crate) fn net(
    root: Element<'_>,
    allows_extensions: bool,
    notes: &mut Vec<String>,
) -> Result<Net, ReadError> {
    let outline = Outline::of(root)?;
    notes.extend(toolspecific::review(root)?);
    let mut reader = Reader::new(outline.name, allows_extensions);
    reader.declarations(&outline.declarations)?;
    reader.nodes(&outline)?;
    Ok(reader.finish(notes))
}

/// The place, transition or arc with this id.
pub(crate) fn find<'t>(root: Element<'t>, id: &str) -> Option<Element<'t>> {
    let outline = Outline::of(root).ok()?;
    let mut nodes = outline.places().chain(outline.transitions()).chain(outline.arcs());
    nodes.find(|node| node.attribute("id") == Some(id))
}

/// The net so far and the ids that it knows. Each file of this module adds its own methods.
struct Reader<'t> {
    builder: NetBuilder,
    allows_extensions: bool,
    /// Whether a transition belongs to the second player of a game.
    has_players: bool,
    sorts: FxHashMap<&'t str, declarations::SortState<'t>>,
    symbols: symbols::Symbols<'t>,
    variables: FxHashMap<&'t str, VariableId>,
    expansion: operators::Expansion<'t>,
    /// The variables met in the current label, including any that an operator then ignored.
    variables_read: Vec<VariableId>,
    references: FxHashMap<&'t str, nodes::Reference<'t>>,
}

impl Reader<'_> {
    fn new(name: &str, allows_extensions: bool) -> Self {
        Self {
            builder: NetBuilder::new(name),
            allows_extensions,
            has_players: false,
            sorts: FxHashMap::default(),
            symbols: symbols::Symbols::default(),
            variables: FxHashMap::default(),
            expansion: operators::Expansion::default(),
            variables_read: Vec::new(),
            references: FxHashMap::default(),
        }
    }

    fn finish(self, notes: &mut Vec<String>) -> Net {
        if self.has_players {
            notes.push(
                "the players of the game are left out: they do not change what can fire".to_owned(),
            );
        }
        self.builder.finish()
    }
}

/// Records what the id of `element` means, unless it already means something.
fn define<'t, T>(
    table: &mut FxHashMap<&'t str, T>,
    element: Element<'t>,
    meaning: T,
) -> Result<&'t str, ReadError> {
    let id = element.required("id")?;
    table.insert(id, meaning).map_or(Ok(id), |_| taken(element))
}

fn taken<T>(element: Element<'_>) -> Result<T, ReadError> {
    Err(BuildError::DuplicateId(element.required("id")?.to_owned())).at(element)
}

fn look_up<T: Copy>(
    table: &FxHashMap<&str, T>,
    element: Element<'_>,
    attribute: &str,
    what: &str,
) -> Result<T, ReadError> {
    let id = element.required(attribute)?;
    table.get(id).copied().ok_or_else(|| element.unknown(what, id, table.keys().copied()))
}
