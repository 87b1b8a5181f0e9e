//! What a command says on stderr.

use std::io::{self, Write};

use super::args::Common;
use crate::budget::Shortfall;
use crate::source::printable;

pub(super) fn note(common: &Common, message: &str) {
    if !common.quiet {
        tell(&format!("note: {}", printable(message)));
    }
}

/// For what may make an answer another than the user thinks. `--quiet` does not hide it.
pub(super) fn warn(message: &str) {
    tell(&format!("warning: {}", printable(message)));
}

pub(super) fn note_shortfalls(common: &Common, shortfalls: impl IntoIterator<Item = Shortfall>) {
    for shortfall in shortfalls {
        note(common, &shortfall.to_string());
    }
}

/// Unlike `eprintln!`, does not panic when stderr is closed.
pub(super) fn tell(message: &str) {
    _ = writeln!(io::stderr(), "{message}");
}
