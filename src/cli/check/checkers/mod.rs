//! Real checkers, for hard questions. A new one is a file that implements [`Checker`], and a row in [`ALL`].

mod lola;
mod path;
mod process;
mod verifypn;
mod visit;
mod workspace;

use std::path::{Path, PathBuf};

use crate::check::Verdict;
use crate::cli::Failure;
use crate::format::Format;
use crate::formula::Audience;
use crate::hlnet::Net;
use visit::Visit;
use workspace::Workspace;

const ALL: [&dyn Checker; 2] = [&lola::Lola, &verifypn::Verifypn];

trait Checker: Sync {
    fn profile(&self) -> &'static Profile;

    fn net_format(&self) -> Box<dyn Format>;

    /// It runs in the folder of its files, and no name from the model is among these.
    fn arguments(&self, call: Call) -> Vec<&'static str>;

    /// What it left in that folder. Its streams are in `stdout.txt` and `stderr.txt`.
    fn verdict(&self, workspace: &Workspace) -> Option<Verdict>;
    fn path(&self, workspace: &Workspace) -> Option<String>;
}

struct Profile {
    name: &'static str,
    /// What its program may be called on the PATH.
    programs: &'static [&'static str],
    home: &'static str,
    net_file: &'static str,
    formula_file: &'static str,
    audience: Audience,
    /// Whether its LTL repeats a dead marking, as ours does.
    has_stuttering_ltl: bool,
    has_bounds: bool,
}

#[derive(Clone, Copy)]
struct Call {
    is_ltl: bool,
    has_next: bool,
    wants_path: bool,
}

/// What `--with` says.
#[derive(Clone)]
pub(super) struct Choice {
    checker: &'static dyn Checker,
    program: Option<PathBuf>,
}

/// A checker that is there.
pub(super) struct Program {
    checker: &'static dyn Checker,
    file: PathBuf,
    keep: Option<PathBuf>,
}

impl Choice {
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, program) =
            text.split_once('=').map_or((text, None), |(name, it)| (name, Some(it.into())));
        let checker = ALL.into_iter().find(|checker| checker.profile().name == name);
        let known = ALL.map(|checker| checker.profile().name).join(" and ");
        Ok(Self { checker: checker.ok_or(format!("the checkers are {known}"))?, program })
    }
}

impl Program {
    pub fn find(
        Choice { checker, program }: &Choice,
        keep: Option<PathBuf>,
    ) -> Result<Self, Failure> {
        let Profile { name, programs, home, .. } = checker.profile();
        let found = match program {
            Some(program) => located(program),
            None => programs.iter().find_map(|program| located(Path::new(program))),
        };
        let file = found.ok_or_else(|| {
            let missing = match program {
                Some(program) => format!("there is no program `{}`", program.display()),
                None => format!("`{name}` is not on the PATH"),
            };
            Failure::Refused(format!(
                "{missing}: get {name} from {home}, and name it with --with {name}=PROGRAM"
            ))
        })?;
        if let Some(folder) = &keep {
            std::fs::create_dir_all(folder)
                .map_err(|error| Failure::writing(format!("`{}`", folder.display()), error))?;
        }
        Ok(Self { checker: *checker, file, keep })
    }

    pub fn on<'v>(&'v self, net: &'v Net) -> Visit<'v> {
        Visit { program: self, net }
    }
}

/// A bare name is looked for on the PATH, and then here.
fn located(program: &Path) -> Option<PathBuf> {
    let folders =
        std::env::var_os("PATH").filter(|_| program.components().count() == 1).unwrap_or_default();
    let mut name = program.as_os_str().to_owned();
    name.push(std::env::consts::EXE_SUFFIX);
    let on_path = std::env::split_paths(&folders).map(|folder| folder.join(&name));
    std::path::absolute(on_path.chain([program.to_owned()]).find(|file| file.is_file())?).ok()
}
