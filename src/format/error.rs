//! Why a format does not write a net.

use std::error::Error;

/// Any error with which a [`Format`](super::Format) turns a net down.
pub type FormatError = Box<dyn Error + Send + Sync>;

/// A node that a built-in format cannot write in a way that its readers understand.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Unwritable {
    /// The id of the coloured place or transition.
    pub node: String,
    /// What is wrong with it.
    pub message: String,
}

impl Unwritable {
    pub(crate) fn boxed(kind: &str, node: &str, problem: &str) -> FormatError {
        Box::new(Self { node: node.to_owned(), message: format!("{kind} `{node}`: {problem}") })
    }
}
