//! The net that a command works on, and where it came from.

use std::cell::RefCell;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::args::{Common, Purpose};
use super::files::{is_stream, regular, regular_file};
use super::{Failure, note, note_shortfalls};
use crate::formula::{Stored, stored};

use crate::hlnet::Net;
use crate::input::{self, Model, ReadOptions};
use crate::source::{ReadError, Source};
use crate::unfold::{UnfoldError, UnfoldOptions, Unfolding};

/// What the contest calls the net in an instance's folder.
pub(super) const MODEL_FILE: &str = "model.pnml";

pub(super) struct Input {
    pub net: Net,
    /// `None` for stdin.
    pub file: Option<PathBuf>,
    /// The name of the file without its extension, or that of the folder.
    pub base_name: Option<OsString>,
    options: ReadOptions,
    /// `None` for a regular file, which is read again if an error must be pointed at.
    source: Option<Source>,
    /// Every regular file that the command has read, and so must not write to.
    opened: RefCell<Vec<Handle>>,
}

impl Input {
    pub fn read(common: &Common) -> Result<Self, Failure> {
        Self::read_for(common, Purpose::Ids)
    }

    pub fn read_for(common: &Common, purpose: Purpose) -> Result<Self, Failure> {
        let path = &common.input();
        let (file, base_name) = if path == Path::new("-") {
            (None, None)
        } else if path.is_dir() {
            let folder = path.canonicalize().unwrap_or_default();
            let name = path.file_name().or(folder.file_name()).unwrap_or(OsStr::new("model"));
            (Some(path.join(MODEL_FILE)), Some(name.to_owned()))
        } else {
            (Some(path.to_owned()), path.file_stem().map(OsStr::to_owned))
        };
        let opened = RefCell::default();
        let source = open(file.as_deref(), &opened)?;
        let mut options = ReadOptions {
            is_nameless: matches!(purpose, Purpose::Ids | Purpose::Rates),
            rates: purpose == Purpose::Rates,
            ..common.read_options()
        };
        if purpose == Purpose::Queries {
            options = stored::with_assignments(&source, options)?;
        }
        let Model { mut net, notes } = input::as_drawn(&source, &options)?;
        for message in notes {
            note(common, &message);
        }
        if common.ignore_priorities {
            net.ignore_priorities();
        }
        let can_be_read_again = file.as_deref().is_some_and(|file| !is_stream(file));
        Ok(Self {
            net,
            file,
            base_name,
            options,
            source: (!can_be_read_again).then_some(source),
            opened,
        })
    }

    /// Reads another of the command's inputs, which is stdin if it is `-`.
    pub fn open(&self, path: &Path) -> Result<Source, Failure> {
        let file = Some(path).filter(|&path| path != Path::new("-"));
        if file.is_none() && self.file.is_none() {
            return Err(Failure::Usage(
                "the net and another input cannot both come from stdin".to_owned(),
            ));
        }
        Ok(open(file, &self.opened)?)
    }

    /// The net's own file, and how it was read.
    pub fn origin(&self) -> Result<(Source, &ReadOptions), Failure> {
        let source = match &self.source {
            Some(kept) => kept.only(0..kept.text().len()),
            None => open(self.file.as_deref(), &self.opened)?,
        };
        Ok((source, &self.options))
    }

    /// That file, and the properties in it.
    pub fn stored(&self, common: &Common) -> Result<(Source, Stored), Failure> {
        let (source, _) = self.origin()?;
        let stored = Stored::parse(&source, &self.options, &common.read_options(), &self.net)?;
        Ok((source, stored))
    }

    pub fn has_read(&self, file: &Handle) -> bool {
        self.opened.borrow().contains(file)
    }

    pub fn unfold(
        &self,
        options: &UnfoldOptions,
        common: &Common,
    ) -> Result<Unfolding<'_>, Failure> {
        let unfolding =
            Unfolding::with_options(&self.net, options).map_err(|error| self.locate(&error))?;
        note_shortfalls(common, unfolding.shortfalls().iter().copied());
        Ok(unfolding)
    }

    /// Points `error` at its node in the file.
    pub fn locate(&self, error: &UnfoldError) -> Failure {
        self.point_at(error.node(), error.to_string())
    }

    pub fn point_at(&self, node: &str, message: String) -> Failure {
        let located = match (&self.source, &self.file) {
            (Some(source), _) => input::locate(source, &self.options, node, &message),
            (None, Some(file)) => input::point_at(file, &self.options, node, &message),
            (None, None) => None,
        };
        located.map_or(Failure::Refused(message), Failure::Read)
    }
}

fn open(file: Option<&Path>, opened: &RefCell<Vec<Handle>>) -> Result<Source, ReadError> {
    opened.borrow_mut().extend(file.map_or_else(|| regular(Handle::stdin()), regular_file));
    match file {
        Some(file) => Source::open(file),
        None => Source::read("<stdin>", io::stdin(), 0),
    }
}
