//! `mcc report`: what holds of a net, as text, as JSON or as a page.

mod json;
mod names;
mod page;
mod summary;
mod words;

use std::io::Write;
use std::time::Duration;

use clap::Args;

use super::args::{Common, Purpose};
use super::check::seconds;
use super::failure::Failure;
use super::input::Input;
use super::output::{Contents, write_report};
use super::progress::Bar;
use super::run::Replayer;
use crate::check::CheckOptions;
use crate::hlnet::Net;
use crate::report::{Finding, Report};
use summary::Summary;

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The time for all findings together
    #[arg(long, alias = "total-timeout", value_name = "SECONDS", value_parser = seconds, default_value = "20")]
    timeout: Duration,
    /// The memory for stored markings [default: half of what is free, at most 8192]
    #[arg(long, value_name = "MIB")]
    memory: Option<u32>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// List every node and every problem, even if that takes more than a screen
    #[arg(long)]
    all: bool,
    /// Exit with 4 if there is a problem
    #[arg(long)]
    assert: bool,
}

/// A report, with what it takes to replay its runs.
struct Subject<'s> {
    net: &'s Net,
    report: &'s Report,
    replayer: Replayer<'s>,
    /// For the runs of soundness.
    from_the_source: Replayer<'s>,
}

pub(super) fn report(arguments: &Arguments) -> Result<(), Failure> {
    let common = &arguments.common;
    let extension =
        common.out.as_ref().and_then(|out| Some(out.extension()?.to_str()?.to_lowercase()));
    let is_page = matches!(extension.as_deref(), Some("html" | "htm"));
    if is_page && arguments.json {
        return Err(Failure::Usage("--json cannot be written as a page".to_owned()));
    }
    let input = Input::read_for(common, Purpose::Names)?;
    let options = CheckOptions {
        timeout: arguments.timeout,
        memory: arguments.memory.map(|mebibytes| u64::from(mebibytes) << 20),
        jobs: common.jobs,
        ..CheckOptions::default()
    };
    let bar = Bar::spinner(!common.quiet);
    let report = bar.during("looking at the net", || Report::of(&input.net, &options));
    drop(bar);
    let (net, report) = (input.net.drawn(), &report.map_err(|error| input.locate(&error))?);
    let started = report.workflow.as_ref().and_then(|workflow| workflow.started.as_ref());
    let subject = Subject {
        net,
        report,
        replayer: Replayer::new(net),
        from_the_source: Replayer::new(started.unwrap_or(net)),
    };
    let summary = Summary::of(&subject)?;
    let contents = if is_page {
        Contents::Text(page::page(&subject, &summary)?)
    } else if arguments.json {
        Contents::Generated(Box::new(|out: &mut dyn Write| json::write(&subject, out)))
    } else {
        Contents::Text(words::text(&summary, common, arguments.all))
    };
    write_report(common, &input, contents)?;
    if arguments.assert && !summary.problems.is_empty() {
        return Err(Failure::Violated);
    }
    if report.findings().all(Finding::is_known) { Ok(()) } else { Err(Failure::Undecided) }
}
