//! The list of commands, the completion scripts and the man page, from the definitions of the arguments.

use std::io;

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::args::Cli;

/// The commands, by what a user wants to do.
const GROUPS: [(&str, &[&str]); 6] = [
    ("Ask and look", &["check", "report", "draw", "invariants", "symmetries"]),
    ("Unfold for another tool", &["tina", "lola", "pnml", "smpt", "greatspn", "instance"]),
    ("Unfold in other forms", &["hlnet", "info", "skeleton"]),
    ("Write a net as one would type it", &["text"]),
    ("Read that tool's answer in colours", &["trace", "explain"]),
    ("About mcc", &["completions", "man", "version"]),
];

/// The command line, with a help that has the commands in groups, and an example of each.
pub(super) fn command_line() -> Command {
    let cli = Cli::command();
    // The list is only in the help of `mcc` itself, so a run of a command need not wait for it.
    let first = std::env::args_os().nth(1).unwrap_or_default();
    if cli.find_subcommand(first).is_some() {
        return cli;
    }
    let (heading, literal) = (cli.get_styles().get_header(), cli.get_styles().get_literal());
    let mut list = String::new();
    for (group, names) in GROUPS {
        list += &format!("{heading}{group}:{heading:#}\n");
        for command in names.iter().filter_map(|name| cli.find_subcommand(name)) {
            let [about, example] = [command.get_about(), command.get_after_help()]
                .map(|text| text.map(ToString::to_string).unwrap_or_default());
            list += &format!("  {literal}{:12}{literal:#} {about}\n", command.get_name());
            list += &format!("{:15}{}\n", "", example.lines().last().unwrap_or_default());
        }
        list += "\n";
    }
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{list}{heading}Options:{heading:#}\n{{options}}{{after-help}}"
    );
    cli.help_template(template)
}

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
