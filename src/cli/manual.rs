//! The completion scripts and the man page, from the definitions of the arguments.

use std::io;

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::args::Cli;

pub(super) fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "mcc", &mut script);
    script
}

/// One page, with a section for each command.
pub(super) fn man_page() -> io::Result<Vec<u8>> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let (mut page, whole) = (Vec::new(), Man::new(cli.clone()));
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    for command in cli.get_subcommands() {
        let (mut parts, man) = (Vec::new(), Man::new(command.clone()));
        Roff::new()
            .control("SH", [&*format!("MCC {}", command.get_name().to_uppercase())])
            .to_writer(&mut page)?;
        man.render_synopsis_section(&mut parts)?;
        man.render_description_section(&mut parts)?;
        man.render_options_section(&mut parts)?;
        let example = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        Roff::new().control("PP", []).text([roman(example)]).to_writer(&mut parts)?;
        for line in String::from_utf8_lossy(&parts).lines() {
            page.extend(
                [if line.starts_with(".SH") { ".PP" } else { line }, "\n"].concat().bytes(),
            );
        }
    }
    Ok(page)
}
