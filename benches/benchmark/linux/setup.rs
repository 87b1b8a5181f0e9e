//! The benchmark's command line, and the commands that it times.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use clap::{Parser, ValueEnum};
use tempfile::TempDir;

use super::process::{self, Run};

pub const MCC: &str = env!("CARGO_BIN_EXE_mcc");
const OUR_PATIENCE: Duration = Duration::from_secs(300);

#[derive(Clone, Copy, ValueEnum)]
pub enum Suite {
    /// The paper's Table 1, against the peers
    Table1,
    /// Large outputs in each format, against the speed of the disk
    Formats,
    /// Two threads against one
    Threads,
    /// Time for each byte, and memory, as a family grows
    Growth,
    /// Guards with arithmetic, against one without
    Arithmetic,
    /// P/T nets of many nodes, against xmllint
    Nodes,
    /// Inhibitors and priorities, against plain arcs
    Extensions,
    /// GreatSPN's models, against its unfolder
    Greatspn,
    /// Nets with rates, against GreatSPN's unfolder and the disk
    Rates,
    /// Every contest instance, streamed to /dev/null
    Contest,
    /// The time of --stats, invariants, symmetries and draw
    Analyses,
    /// The sizes and times of --reduce, against TAPAAL
    Reduce,
    /// The explorer against verifypn's, and single questions on very large nets
    Questions,
    /// The formulas of large instances that are answered in two seconds, against verifypn
    Answers,
    /// Every category of the contest, with a second for each formula and ten for the other examinations
    Scores,
    /// LTL that needs the whole product, against verifypn, and fairness
    Liveness,
    /// Whether the workflows of IBM can finish and are safe, against LoLA
    Workflows,
    /// The time of a report, and its soundness against Woflan
    Reports,
}

#[derive(Parser)]
pub struct Options {
    /// [default: all]
    suites: Vec<Suite>,
    /// The binary of dalzilio/mcc, release 2
    #[arg(long)]
    pub original: Option<PathBuf>,
    /// The binary of its release 1.5, the last that writes rings
    #[arg(long)]
    pub original_1_5: Option<PathBuf>,
    /// The binary of TAPAAL's verifypn
    #[arg(long)]
    pub tapaal: Option<PathBuf>,
    /// The binary of LoLA
    #[arg(long)]
    pub lola: Option<PathBuf>,
    /// The folder IBM_SAP_bench of p-offtermatt/FastForward
    #[arg(long)]
    pub workflows: Option<PathBuf>,
    /// A Python that has pm4py
    #[arg(long)]
    pub pm4py: Option<PathBuf>,
    /// The folder of WoPeD's samples
    #[arg(long)]
    pub woped: Option<PathBuf>,
    /// A command that runs GreatSPN's unfolder, given the name of a project without `.PNPRO`
    #[arg(long)]
    pub greatspn: Option<PathBuf>,
    /// A folder of instances with their formulas, and with their verdicts in oracle/
    #[arg(long)]
    pub instances: Option<PathBuf>,
    /// Ask only one in so many of those formulas
    #[arg(long, default_value_t = 1)]
    pub every: usize,
    /// Take only one in so many of those instances
    #[arg(long, default_value_t = 1)]
    pub every_instance: usize,
    /// For `scores`, only the categories that start so
    #[arg(long, default_value = "")]
    pub category: String,
    /// How long each other engine tries to confirm an answer that has no consensus
    #[arg(long, default_value_t = 0.0)]
    pub confirm_seconds: f64,
    /// An earlier binary of mcc, for `answers` and `questions`
    #[arg(long)]
    pub earlier: Option<PathBuf>,
    /// The one core for `answers` and `scores`
    #[arg(long, default_value_t = 0)]
    pub core: usize,
    /// When to stop a peer
    #[arg(long, default_value_t = 300)]
    pub peer_seconds: u64,
    /// The folder that holds contest/, paper-models/ and greatspn/
    #[arg(long, default_value = "../shared")]
    pub corpus: PathBuf,
    /// Where outputs are written, and then removed
    #[arg(long, default_value = env!("CARGO_TARGET_TMPDIR"))]
    scratch: PathBuf,
    /// Where the chart of Table 1 goes
    #[arg(long, default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/table1.svg"))]
    pub chart: PathBuf,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

pub struct Setup {
    pub options: Options,
    /// The name and the file of each instance.
    pub contest: Vec<(String, PathBuf)>,
    paper: Vec<(String, PathBuf)>,
    scratch: TempDir,
}

pub fn models(folder: &Path) -> io::Result<Vec<(String, PathBuf)>> {
    let unreadable =
        |error| io::Error::other(format!("{}: {error}; see --corpus", folder.display()));
    let mut models = Vec::new();
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let path = entry?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        models.push((name, if path.is_dir() { path.join("model.pnml") } else { path }));
    }
    models.retain(|(_, file)| file.extension().is_some_and(|extension| extension == "pnml"));
    models.sort();
    Ok(models)
}

impl Setup {
    pub fn from_command_line() -> io::Result<Self> {
        let options = Options::parse();
        let (contest, paper) = (
            models(&options.corpus.join("contest"))?,
            models(&options.corpus.join("paper-models"))?,
        );
        Ok(Self { scratch: tempfile::tempdir_in(&options.scratch)?, options, contest, paper })
    }

    pub fn suites(&self) -> &[Suite] {
        if self.options.suites.is_empty() { Suite::value_variants() } else { &self.options.suites }
    }

    /// The first model whose name starts so.
    pub fn model(&self, name: &str) -> io::Result<&Path> {
        let found = self.contest.iter().chain(&self.paper).find(|model| model.0.starts_with(name));
        found
            .map(|model| &*model.1)
            .ok_or_else(|| io::Error::other(format!("the corpus has no {name}")))
    }

    pub fn scratch_file(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// `mcc ARGUMENTS`, writing to a file unless they say otherwise.
    pub fn ours(&self, arguments: &str, model: &Path) -> io::Result<Run> {
        let mut command = self.unfolder(Path::new(MCC), arguments, model);
        self.cleaned(process::run(&mut command, OUR_PATIENCE, None))
    }

    /// A release of the original tool, if its binary was given.
    pub fn original(
        &self,
        binary: &Option<PathBuf>,
        command: &str,
        model: &Path,
    ) -> io::Result<Option<Run>> {
        binary
            .as_ref()
            .map(|binary| self.peer(&mut self.unfolder(binary, command, model)))
            .transpose()
    }

    /// TAPAAL unfolds the net in memory for a trivial query, and writes nothing.
    pub fn tapaal(&self, model: &Path, reduces: bool) -> io::Result<Option<Run>> {
        const QUERY: &str = "<property-set><property><id>q</id><formula><exists-path><finally><deadlock/>\
                             </finally></exists-path></formula></property></property-set>";
        let Some(binary) = &self.options.tapaal else { return Ok(None) };
        let (mut command, query) = (Command::new(binary), self.scratch_file("query.xml"));
        fs::write(&query, QUERY)?;
        command.args(["--noverify", "-r", "0", "-R", "0", "-q", "0", "-x", "1"]);
        if !reduces {
            command.args(["--disable-partitioning", "--disable-symmetry-vars", "--disable-cfp"]);
        }
        self.peer(command.arg(model).arg(query)).map(Some)
    }

    /// GreatSPN's unfolder on `page.PNPRO` among the scratch files.
    pub fn greatspn(&self) -> io::Result<Option<Run>> {
        let (binary, base) = (self.options.greatspn.as_ref(), self.scratch_file("page"));
        process::median_of_peer(|| {
            binary.map(|binary| self.peer(Command::new(binary).arg(&base))).transpose()
        })
    }

    /// `mcc check MODEL ARGUMENTS`
    pub fn check(&self, model: &Path, arguments: &[&str]) -> io::Result<Run> {
        self.peer(Command::new(MCC).arg("check").arg(model).args(arguments))
    }

    /// The limit: as many zeros as `run` wrote, to a file or to nowhere.
    pub fn limit(&self, run: &Run, to_file: bool) -> io::Result<Run> {
        let target = if to_file { self.scratch_file("out") } else { "/dev/null".into() };
        let mut dd = Command::new("dd");
        dd.args(["if=/dev/zero", "bs=256K", "iflag=count_bytes", "status=none"]);
        dd.arg(format!("count={}", run.bytes)).arg(format!("of={}", target.display()));
        self.cleaned(process::run(&mut dd, OUR_PATIENCE, None))
    }

    fn unfolder(&self, binary: &Path, arguments: &str, model: &Path) -> Command {
        let (mut command, mut words) = (Command::new(binary), arguments.split(' '));
        command
            .args(words.next())
            .arg("-i")
            .arg(model)
            .arg("-o")
            .arg(self.scratch_file("out"))
            .args(words);
        command
    }

    pub fn peer(&self, command: &mut Command) -> io::Result<Run> {
        self.cleaned(process::run(
            command,
            Duration::from_secs(self.options.peer_seconds),
            Some(16 << 30),
        ))
    }

    /// Removes what a run wrote, so that the next does not pay for replacing it.
    fn cleaned(&self, run: io::Result<Run>) -> io::Result<Run> {
        for entry in fs::read_dir(&self.scratch)? {
            let path = entry?.path();
            if path
                .file_name()
                .is_some_and(|name| name.to_string_lossy().split('.').next() == Some("out"))
            {
                fs::remove_file(path)?;
            }
        }
        run
    }
}
