//! Properties of a coloured net: [`Question`]s, which may name colours, and the contest's own files.
//!
//! [`Formulas`](crate::format::Formulas) writes them over the P/T nodes. A checker that wants the contest's as
//! data goes through their [`Token`]s, and finds the P/T nodes with
//! [`Unfolding::places_of`](crate::unfold::Unfolding::places_of) and `transitions_of`.

mod audience;
mod build;
pub(crate) mod claim;
pub(crate) mod count;
pub(crate) mod display;
pub mod examinations;
pub(crate) mod initial;
pub(crate) mod logics;
mod lola;
mod operators;
mod priorities;
pub(crate) mod question;
pub(crate) mod stored;
pub(crate) mod text;
mod tokens;
mod xml;

pub use audience::{Audience, Unsayable};
pub use claim::Strength;
pub use operators::Operator;
pub(crate) use priorities::with_priorities;
pub use question::Question;
pub use stored::Stored;
pub use text::syntax::Expr;
pub(crate) use tokens::parse;

use std::io::Read;
use std::path::Path;

use crate::hlnet::{Net, PlaceId, TransitionId};
use crate::source::{ReadError, Source};

/// Reads a file of the contest's properties about `net`.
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

/// The properties of one file.
#[derive(Clone, Debug)]
pub struct PropertySet {
    pub(crate) audience: Audience,
    pub(crate) properties: Vec<Property>,
    pub(crate) questions: Vec<Question>,
}

impl PropertySet {
    /// These questions, in the language of `audience`.
    pub fn new(
        questions: impl IntoIterator<Item = Question>,
        audience: Audience,
    ) -> Result<Self, Unsayable> {
        let questions = questions.into_iter().map(|question| audience.adapted(question));
        Ok(Self {
            audience,
            properties: Vec::new(),
            questions: questions.collect::<Result<_, _>>()?,
        })
    }

    /// Those of a file of the contest, in its order. Questions, and what is read for TINA, have no tokens, and are not among them.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }

    #[cfg(feature = "cli")]
    pub(crate) fn largest_number(&self) -> u128 {
        let tokens = self.properties.iter().flat_map(|property| &property.formula);
        let written = tokens.filter_map(|token| match token {
            Token::Integer(value) => Some(value.unsigned_abs()),
            _ => None,
        });
        let meant = self.questions.iter().map(|question| question.ask.largest_number().into());
        written.chain(meant).max().unwrap_or(0)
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
