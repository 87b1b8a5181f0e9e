//! The `mcc` command: arguments, files, progress and exit codes. No part of the library's API.

mod answers;
mod args;
mod asking;
mod blocks;
mod check;
mod coloured;
mod commands;
mod examinations;
mod explain;
mod failure;
mod files;
mod folding;
mod greatspn;
mod input;
mod instance;
mod interrupt;
mod job;
mod json;
mod manual;
mod messages;
mod output;
mod overflow;
mod picture;
mod progress;
mod replace;
mod report;
mod run;
mod table;
mod target;
mod telling;
mod trace;

use std::process::ExitCode;

use clap::FromArgMatches;

use crate::source::printable;
use failure::Failure;
use messages::{note, note_shortfalls, tell, warn};

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    match run() {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Undecided) => ExitCode::from(3),
        Err(Failure::Violated) => ExitCode::from(4),
        Err(failure) => {
            // The lines of an excerpt are ours, and it has no other control character.
            let message = failure.to_string();
            tell(&format!(
                "error: {}",
                if matches!(failure, Failure::Read(_)) { message } else { printable(&message) }
            ));
            ExitCode::from(if matches!(failure, Failure::Usage(_)) { 2 } else { 1 })
        }
    }
}

fn run() -> Result<(), Failure> {
    args::refuse_spaced_level(std::env::args_os())?;
    let cli = args::Cli::from_arg_matches(&manual::command_line().get_matches());
    commands::run(cli.unwrap_or_else(|error| error.exit()).command)
}
