//! The command line. The help, the completions and the man page all come from here.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::Resettable;
use clap::{Arg, ArgAction, ArgGroup, Args, Parser, Subcommand, ValueEnum, ValueHint};
use clap_complete::Shell;

use super::{Failure, check, report};

use crate::draw::Form;
use crate::formula::Audience;
use crate::input::ReadOptions;
use crate::unfold::{Reduction, UnfoldOptions};

/// Answers questions about coloured Petri nets, and unfolds them into place/transition nets
#[derive(Parser)]
#[command(name = "mcc", version, disable_version_flag = true, args_override_self = true)]
#[command(after_help = "`mcc help COMMAND` lists the flags of a command.")]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Print the version
    #[arg(short, long, short_alias = 'V', action = ArgAction::Version)]
    version: (),
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Answer questions about the net, with a witness or a counterexample in colours
    #[command(after_help = "Example:\n  mcc check diners.PNPRO --set N=4 --formula 'EF deadlock'")]
    #[command(mut_arg("out", as_report))]
    Check(check::Arguments),

    /// Find bounds, deadlocks, dead transitions and soundness, with no formula to write
    #[command(after_help = "Example:\n  mcc report diners.PNPRO -o report.html")]
    #[command(mut_arg("out", |out| as_report(out).help("The whole name of the output, which is a page if it ends in .html [default: stdout]")))]
    Report(report::Arguments),

    /// Print the coloured net in our own language, with its stored properties
    #[command(after_help = "Example:\n  mcc text diners.PNPRO -o diners.mcc")]
    #[command(mut_arg("out", as_report))]
    Text(Common),

    /// Write a TINA net with structured place names and labelled transitions (BASE.net)
    #[command(after_help = "Example:\n  mcc tina -i model.pnml -o unfolded")]
    Tina(Unfold),

    /// Write a TPN script if the net is a ring (BASE.tpn), else a TINA net (BASE.net)
    #[command(after_help = "Example:\n  mcc hlnet -i model.pnml --sliced --verbose")]
    Hlnet {
        #[command(flatten)]
        unfold: Unfold,
        /// Give places structured names, and not p_0, p_1, ...
        #[arg(long)]
        sliced: bool,
        /// Label each transition with its coloured transition
        #[arg(long)]
        verbose: bool,
        /// Write the coloured net itself, for TINA's editor nd
        #[arg(long, conflicts_with_all = ["formulas", "formula", "queries", "formulas_as", "reduce"])]
        debug: bool,
    },

    /// Write a TINA net with the table from coloured to P/T nodes that SMPT reads (BASE.net)
    #[command(after_help = "Example:\n  mcc smpt -i model.pnml -o unfolded")]
    Smpt(Unfold),

    /// Write a LoLA net (BASE.net)
    #[command(
        after_help = "Example:\n  mcc lola -i model.pnml -o - | lola --formula='EF DEADLOCK'"
    )]
    Lola(Unfold),

    /// Write a P/T net in PNML (BASE-PT.pnml)
    #[command(after_help = "Example:\n  mcc pnml -i model.pnml --properties")]
    Pnml {
        #[command(flatten)]
        unfold: Unfold,
        /// Add the table from coloured to P/T nodes
        #[arg(long)]
        properties: bool,
        /// Write the coloured net itself, as a symmetric net of the standard (BASE-COL.pnml)
        #[arg(long, alias = "colored")]
        #[arg(conflicts_with_all = ["properties", "nupn", "stats", "formulas", "formula", "queries", "formulas_as", "reduce"])]
        coloured: bool,
        /// Group the places into units that never hold more than one token together
        #[arg(long)]
        nupn: bool,
        /// Give places structured names, which is already the default
        #[arg(long)]
        sliced: bool,
    },

    /// Write a GreatSPN project with the rate of each binding (BASE-PT.PNPRO)
    #[command(after_help = "Example:\n  mcc greatspn model.PNPRO --legacy -o unfolded")]
    #[command(mut_arg("ignore_priorities", |flag| flag.hide(true)), mut_arg("reduce", |flag| flag.hide(true)))]
    Greatspn {
        #[command(flatten)]
        common: Common,
        /// Write the files of GreatSPN's solvers instead (BASE.net and BASE.def)
        #[arg(long)]
        legacy: bool,
        /// Print the numbers of places, transitions and arcs, and write no file
        #[arg(long)]
        stats: bool,
        #[command(flatten)]
        reduce: Reduce,
    },
    /// Write a TINA net whose names spell out the colours (BASE.net)
    #[command(after_help = "Example:\n  mcc info -i model.pnml --stats")]
    Info {
        #[command(flatten)]
        unfold: Unfold,
        /// Write the coloured net itself, for TINA's editor nd
        #[arg(long, conflicts_with_all = ["formulas", "formula", "queries", "formulas_as", "reduce"])]
        debug: bool,
    },

    /// Write a TINA net with one node for each coloured node, which only counts tokens (BASE.net)
    #[command(after_help = "Example:\n  mcc skeleton -i model.pnml -o skeleton")]
    Skeleton(Common),

    /// Turn a contest folder into a P/T one, with its formulas and four more examinations (BASE-PT/)
    #[command(after_help = "Example:\n  mcc instance Philosophers-COL-000005 -o unfolded")]
    Instance {
        #[command(flatten)]
        common: Common,
        /// Write only the formulas of this examination, if it has any. May be repeated
        #[arg(long, value_name = "NAME")]
        examination: Vec<String>,
        #[command(flatten)]
        asked: Asked,
        #[command(flatten)]
        reduce: Reduce,
    },

    /// Draw the coloured net (BASE.html, or .svg, .tex, .dot)
    #[command(after_help = "Example:\n  mcc draw -i model.pnml -o figure.svg")]
    #[command(group = ArgGroup::new("of_the_unfolding").args(["unfolded", "trace"]))]
    #[command(mut_arg("reduce", |reduce| reduce.requires("of_the_unfolding")))]
    Draw {
        #[command(flatten)]
        common: Common,
        /// The form of the picture [default: by the extension of -o, else html]
        #[arg(long)]
        format: Option<Form>,
        /// Draw the P/T net, if it has at most 600 nodes and 1500 arcs
        #[arg(long)]
        unfolded: bool,
        /// Draw the reachability graph
        #[arg(long, conflicts_with = "of_the_unfolding")]
        graph: bool,
        /// Add a stepper for this path of the P/T net to the page. May be - for stdin
        #[arg(long, value_name = "PATH")]
        trace: Option<PathBuf>,
        #[command(flatten)]
        asked: Asked,
        #[command(flatten)]
        reduce: Reduce,
    },

    /// Print the coloured node, with its colour or binding, for each of these P/T nodes
    #[command(after_help = "Example:\n  mcc explain model.pnml t4711 p12")]
    #[command(mut_args(with_more_words))]
    Explain {
        #[command(flatten)]
        common: Common,
        /// The name of a P/T place or transition
        #[arg(value_name = "NAME")]
        nodes: Vec<String>,
        /// The naming scheme [default: the first that has the name]
        #[arg(long, value_name = "SCHEME")]
        names: Option<Scheme>,
        #[command(flatten)]
        asked: Asked,
        #[command(flatten)]
        reduce: Reduce,
    },
    /// Replay a path of the P/T net, and print it as a firing sequence of the coloured net
    #[command(after_help = "Example:\n  mcc trace model.pnml path.txt --reduce")]
    #[command(mut_args(with_more_words))]
    Trace {
        #[command(flatten)]
        common: Common,
        /// Names of transitions, or a path as LoLA, TINA or TAPAAL prints it. May be - for stdin
        path: Option<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        asked: Asked,
        #[command(flatten)]
        reduce: Reduce,
    },
    /// Print place invariants of the net that `tina` writes
    #[command(mut_arg("out", as_report))]
    #[command(after_help = "Example:\n  mcc invariants -i model.pnml --families")]
    Invariants {
        #[command(flatten)]
        common: Common,
        /// Print only the families, in coloured terms
        #[arg(long)]
        families: bool,
    },

    /// Print which permutations of each sort leave the net and its marking unchanged
    #[command(mut_arg("out", as_report))]
    #[command(after_help = "Example:\n  mcc symmetries -i model.pnml --generators")]
    Symmetries {
        #[command(flatten)]
        common: Common,
        /// Print generators, as cycles of P/T places
        #[arg(long)]
        generators: bool,
    },

    /// Print a shell's completion script
    #[command(
        alias = "completion",
        after_help = "Example:\n  mcc completions bash > ~/.local/share/bash-completion/completions/mcc"
    )]
    Completions {
        /// The shell that will read it
        shell: Shell,
    },

    /// Print the man page
    #[command(after_help = "Example:\n  mcc man > ~/.local/share/man/man1/mcc.1")]
    Man,

    /// Print the version
    #[command(after_help = "Example:\n  mcc version")]
    Version,
}

fn as_report(out: Arg) -> Arg {
    out.value_name("FILE").help("The whole name of the output [default: stdout]")
}

/// After `-i`, the first word is not the net. [`Common::displaced`] hands it on.
fn with_more_words(argument: Arg) -> Arg {
    match argument.get_id().as_str() {
        "input" => argument.conflicts_with(Resettable::Reset),
        "out" => as_report(argument),
        _ => argument,
    }
}

/// A level needs `=`, since the flag may stand alone before the input.
pub(super) fn refuse_spaced_level(words: impl Iterator<Item = OsString>) -> Result<(), Failure> {
    let words: Vec<_> = words.collect();
    for pair in
        words.windows(2).filter(|pair| pair[0] == "--reduce" && !Path::new(&pair[1]).exists())
    {
        if let Some(level) = pair[1].to_str().filter(|word| Level::from_str(word, false).is_ok()) {
            return Err(Failure::Usage(format!(
                "there is no file `{level}`; did you mean `--reduce={level}`?"
            )));
        }
    }
    Ok(())
}

/// What every command that reads a net takes.
#[derive(Args, Clone)]
pub(super) struct Common {
    /// The coloured net: a text of ours, a file of PNML or of an editor, a folder that holds model.pnml, or - for stdin
    #[arg(value_name = "INPUT", required_unless_present = "file", conflicts_with = "file")]
    input: Option<PathBuf>,
    /// The same as INPUT
    #[arg(short = 'i', long, value_name = "PATH")]
    file: Option<PathBuf>,
    /// The net to read, if the file has several
    #[arg(long, value_name = "NAME")]
    pub page: Option<String>,
    /// The value of a template or a constant. May be repeated. `check` also takes a range, as in N=2..8
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Unfold as if all transitions had one priority
    #[arg(long)]
    pub ignore_priorities: bool,
    /// Read a timed net of TINA or TAPAAL without its time, which may add behaviour
    #[arg(long)]
    pub ignore_time: bool,
    /// The output, with or without its extension, or - for stdout
    #[arg(short, long, value_name = "BASE", value_hint = ValueHint::AnyPath)]
    pub out: Option<PathBuf>,
    /// Name the output after the net, and not after the input
    #[arg(long)]
    pub name: bool,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Show no progress bar and no notes
    #[arg(short, long)]
    pub quiet: bool,
}

impl Common {
    pub fn input(&self) -> PathBuf {
        self.file.clone().or(self.input.clone()).unwrap_or_default()
    }

    /// The word that stands where the net would, if `-i` gave the net.
    pub fn displaced(&self) -> Option<PathBuf> {
        self.file.as_ref().and(self.input.clone())
    }

    pub fn read_options(&self) -> ReadOptions {
        ReadOptions {
            page: self.page.clone(),
            ignores_time: self.ignore_time,
            values: self.set.iter().cloned().collect(),
            ..ReadOptions::default()
        }
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it like N=4")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

/// What every command that writes an unfolded net takes.
#[derive(Args)]
pub(super) struct Unfold {
    #[command(flatten)]
    pub common: Common,
    /// Print the numbers of places, transitions and arcs, and write no file
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub asked: Asked,
    /// The language in which properties are written [default: lola for `lola`, else xml]
    #[arg(long, value_name = "LANGUAGE")]
    pub formulas_as: Option<Language>,
    #[command(flatten)]
    pub reduce: Reduce,
}

/// The properties that go with a net.
#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "Properties")]
pub(super) struct Asked {
    /// A file of properties, as text or in the contest's XML. May be repeated
    #[arg(long, value_name = "FILE")]
    pub formulas: Vec<PathBuf>,
    /// One property, such as 'EF deadlock'. May be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub formula: Vec<String>,
    /// The properties in the net's own file
    #[arg(long)]
    pub queries: bool,
}

impl Asked {
    pub fn is_empty(&self) -> bool {
        self.formulas.is_empty() && self.formula.is_empty() && !self.queries
    }

    pub fn purpose(&self, shows_names: bool) -> Purpose {
        match self.queries {
            true => Purpose::Queries,
            false if shows_names || !self.is_empty() => Purpose::Names,
            false => Purpose::Ids,
        }
    }
}

/// How much of the net's file a command needs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Ids,
    /// Also the names that its editor shows.
    Names,
    /// Also its properties, with the values that they give to templates.
    Queries,
    /// Its ids and its rates.
    Rates,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Language {
    /// The contest's XML (.xml)
    Xml,
    /// LoLA's (.formulas)
    Lola,
    /// LTL for TINA (.ltl)
    Selt,
    /// CTL for TINA (.mmc)
    Muse,
}

impl From<Language> for Audience {
    fn from(language: Language) -> Self {
        match language {
            Language::Xml => Self::Contest,
            Language::Lola => Self::Lola,
            Language::Selt => Self::Selt,
            Language::Muse => Self::Muse,
        }
    }
}

#[derive(Args, Default)]
#[group(skip)]
pub(super) struct Reduce {
    /// Write a smaller net with the same answers. The default level does not keep the number of states
    #[arg(long, value_name = "LEVEL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "verdicts")]
    reduce: Option<Level>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    /// Keep the reachable markings, and which coloured transition leads from one to the next
    Markings,
    /// Also merge colours that behave alike, which keeps the verdict of every contest formula
    Verdicts,
    /// Also drop what cannot influence the given properties, which keeps only their verdicts
    Formulas,
}

impl Reduce {
    pub fn is_for_formulas(&self) -> bool {
        matches!(self.reduce, Some(Level::Formulas))
    }

    pub fn options(&self) -> UnfoldOptions {
        let reduce = self.reduce.map(|level| match level {
            Level::Markings => Reduction::Markings,
            Level::Verdicts => Reduction::Verdicts,
            Level::Formulas => Reduction::Formulas,
        });
        UnfoldOptions { reduce, extensions: true, ..UnfoldOptions::default() }
    }
}

/// The naming schemes, in the order in which they are tried.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Scheme {
    /// Those of `tina` and `pnml`
    Structured,
    /// Those of `lola`, `smpt` and `hlnet`
    Numbered,
    /// Those of `info`
    Spelled,
}
