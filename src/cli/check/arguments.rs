//! The command line of `mcc check`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::checkers::Choice;
use super::report::Style;
use crate::check::{CheckOptions, Using};
use crate::cli::args::{Asked, Common};
use crate::cli::telling::Detail;
use crate::formula::Strength;

#[derive(Args)]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    pub(super) common: Common,
    /// Also use lola or verifypn, from the PATH unless a program is named
    #[arg(long, value_name = "CHECKER[=PROGRAM]", value_parser = Choice::parse)]
    pub(super) with: Option<Choice>,
    /// The time for each property [default: 60, or no limit with --total-timeout]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// The time for all properties together. What one leaves goes to the others
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    total_timeout: Option<Duration>,
    /// Assume that each single binding is treated fairly
    #[arg(long, value_name = "STRENGTH")]
    fair: Option<Fair>,
    /// The memory for stored markings [default: half of what is free, at most 8192]
    #[arg(long, value_name = "MIB")]
    memory: Option<u32>,
    /// Where the random choices of walks start
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Try only this means
    #[arg(long, value_name = "MEANS")]
    only: Option<Only>,
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
    /// Print lines in the form of the Model Checking Contest
    #[arg(long, conflicts_with_all = ["json", "stepper"])]
    pub(super) contest: bool,
    /// Write a page that steps through the first witness
    #[arg(long, value_name = "FILE")]
    pub(super) stepper: Option<PathBuf>,
    /// Show each step of a long run, and each token of a large marking
    #[arg(long)]
    whole_run: bool,
    /// Exit with 4 if a property is false
    #[arg(long)]
    pub(super) assert: bool,
    /// Leave the files and the command lines of the checker in this folder
    #[arg(long, value_name = "DIR", requires = "with")]
    pub(super) keep: Option<PathBuf>,
    #[command(flatten)]
    pub(super) asked: Asked,
    /// An examination of the contest, such as CTLCardinality or Liveness. May be repeated
    #[arg(long, value_name = "NAME")]
    pub(super) examination: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Only {
    /// State equations
    Proofs,
    /// Random and guided runs
    Walks,
    /// A search of all markings, whose witnesses are the shortest
    Explorer,
    /// That search, on the net sliced and with its colours merged, and up to symmetry
    Quotient,
    /// That search, with stubborn sets
    Stubborn,
    /// The coverability tree
    Coverability,
    /// Decision diagrams
    Diagrams,
    /// The program of --with
    Checker,
}

#[derive(Clone, Copy, ValueEnum)]
enum Fair {
    /// It fires again and again, if from some point on it is always enabled
    Weak,
    /// It fires again and again, if it is enabled again and again
    Strong,
}

pub(in crate::cli) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds| seconds > 0.0);
    seconds
        .and_then(|it| Duration::try_from_secs_f64(it).ok())
        .ok_or("write a positive number of seconds")
}

impl Arguments {
    pub(super) fn style(&self) -> Style {
        match (self.json, self.contest) {
            (true, _) => Style::Json,
            (_, true) => Style::Contest,
            _ => Style::Words,
        }
    }

    pub(super) fn detail(&self) -> Detail {
        if self.whole_run { Detail::Whole } else { Detail::Brief }
    }

    pub(super) fn options(&self) -> CheckOptions {
        CheckOptions {
            timeout: self.timeout.or(self.total_timeout).unwrap_or(CheckOptions::default().timeout),
            total_timeout: self.total_timeout,
            fairness: self.fair.map(|fair| match fair {
                Fair::Weak => Strength::Weak,
                Fair::Strong => Strength::Strong,
            }),
            memory: self.memory.map(|mebibytes| u64::from(mebibytes) << 20),
            seed: self.seed,
            jobs: self.common.jobs,
            using: self.only.map_or(Using::Everything, |only| match only {
                Only::Proofs => Using::Proofs,
                Only::Walks => Using::Walks,
                Only::Explorer => Using::Explorer,
                Only::Quotient => Using::Quotient,
                Only::Stubborn => Using::StubbornSets,
                Only::Coverability => Using::Coverability,
                Only::Diagrams => Using::Diagrams,
                Only::Checker => Using::Nothing,
            }),
            wants_witnesses: !self.contest,
            ..CheckOptions::default()
        }
    }
}
