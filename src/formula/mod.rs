//! The Model Checking Contest's properties, over the nodes of a coloured net.
//!
//! [`Formulas`](crate::format::Formulas) writes them over the P/T nodes. A checker that wants them as
//! data goes through their [`Token`]s, and finds the P/T nodes with
//! [`Unfolding::places_of`](crate::unfold::Unfolding::places_of) and `transitions_of`.

mod build;
pub mod examinations;
mod lola;
mod operators;
mod priorities;
mod read;

pub use operators::Operator;
pub(crate) use priorities::with_priorities;
pub(crate) use read::parse;

use std::io::Read;
use std::path::Path;

use crate::hlnet::{Net, PlaceId, TransitionId};
use crate::source::{ReadError, Source};

/// Reads a file of properties about `net`.
pub fn read_file(
    path: impl AsRef<Path>,
    net: &Net,
    audience: Audience,
) -> Result<PropertySet, ReadError> {
    parse(&Source::open(path.as_ref())?, net, audience)
}

/// Like [`read_file`]. Errors call the input `name`.
pub fn read(
    name: &str,
    input: impl Read,
    net: &Net,
    audience: Audience,
) -> Result<PropertySet, ReadError> {
    parse(&Source::read(name, input, 0)?, net, audience)
}

/// Who will read the formulas. What they have no syntax for is refused while it can be located.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Audience {
    /// Any reader of the contest's XML.
    Contest,
    /// LoLA.
    Lola,
}

/// The properties of one file.
#[derive(Clone, Debug)]
pub struct PropertySet {
    pub(crate) audience: Audience,
    pub(crate) properties: Vec<Property>,
}

impl PropertySet {
    /// In the order of the file.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }
}

/// One question about a net.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Property {
    /// The name under which its verdict is reported.
    pub id: String,
    /// What it asks, in words.
    pub description: Option<String>,
    /// In the order in which it is written. A flat list needs no stack, however deep the formula.
    pub formula: Vec<Token>,
}

/// A piece of a formula.
///
/// Checkers misread boolean constants, so those are stated by comparing the tokens in no place.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Token {
    /// Comes before an operator's first operand.
    Open(&'static Operator),
    /// Comes between two operands.
    Next(&'static Operator),
    /// Comes after the last operand.
    Close(&'static Operator),
    /// No transition is enabled.
    Deadlock,
    /// Some binding of one of these is enabled, and none of a transition with a higher priority.
    Fireable(Vec<TransitionId>),
    /// A constant.
    Integer(i128),
    /// The number of tokens in these, all colours together.
    Tokens(Vec<PlaceId>),
    /// The most that this number can be.
    Bound(Vec<PlaceId>),
}
