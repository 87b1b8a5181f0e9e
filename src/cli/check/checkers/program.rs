//! From the argument of `--with` to a program.

use std::path::{Path, PathBuf};

use super::checker::{Checker, Profile};
use super::{lola, verifypn};
use crate::cli::failure::Failure;

const ALL: [&dyn Checker; 2] = [&lola::Lola, &verifypn::Verifypn];

/// What `--with` says.
#[derive(Clone)]
pub(in crate::cli::check) struct Choice {
    checker: &'static dyn Checker,
    program: Option<PathBuf>,
}

/// A checker that is there.
#[derive(Clone)]
pub(in crate::cli::check) struct Program {
    pub(super) checker: &'static dyn Checker,
    pub(super) file: PathBuf,
    pub(super) keep: Option<PathBuf>,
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
}

/// A bare name is looked for only on the PATH, as a shell does, and not in its relative folders.
fn located(program: &Path) -> Option<PathBuf> {
    if program.components().count() > 1 {
        return std::path::absolute(program).ok().filter(|file| file.is_file());
    }
    let mut name = program.as_os_str().to_owned();
    name.push(if program.extension().is_some() { "" } else { std::env::consts::EXE_SUFFIX });
    let folders = std::env::var_os("PATH")?;
    let folders = std::env::split_paths(&folders).filter(|folder| folder.is_absolute());
    folders.map(|folder| folder.join(&name)).find(|file| file.is_file())
}
