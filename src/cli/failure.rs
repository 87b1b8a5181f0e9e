//! Why a command stops.

use std::io;

use crate::source::ReadError;

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{0}")]
    Refused(String),
    /// The command line asks for something that makes no sense.
    #[error("{0}")]
    Usage(String),
    #[error("cannot write {0}: {1}")]
    Write(String, io::Error),
    /// Whoever reads the output has seen enough, which is no error.
    #[error("the output was closed")]
    ClosedPipe,
    /// The report is whole, and says why.
    #[error("some property has no answer")]
    Undecided,
    #[error("some property is false")]
    Violated,
}

impl Failure {
    pub fn writing(target: impl ToString, error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Write(target.to_string(), error),
        }
    }
}
