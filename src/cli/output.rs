//! Writes files whole or not at all: beside their targets first, then all renamed together.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use indicatif::DecimalBytes;
use same_file::Handle;
use tempfile::NamedTempFile;

use super::args::Common;
use super::blocks::BlockWriter;
use super::files::{regular, regular_file};
use super::input::Input;
use super::progress::Bar;
use super::replace::{self, Finished, folder_of};
use super::target::{Base, Target};
use super::{Failure, interrupt, note_shortfalls};
use crate::format::{Format, Output, Progress, Unwritable, WriteOptions};
use crate::unfold::Unfolding;

/// An estimate may be too high by a few percent, and must not refuse a net that fits.
const ESTIMATE_MARGIN: f64 = 0.9;

pub(super) enum Contents<'a> {
    Text(String),
    Streamed(Box<Output<'a>>),
    /// Too long to hold in memory, and of a length that is not known.
    Generated(Generate<'a>),
}

pub(super) type Generate<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;

/// The files of one command.
pub(super) struct Outputs<'a> {
    common: &'a Common,
    input: &'a Input,
    files: Vec<(Target, Contents<'a>)>,
}

impl<'a> Outputs<'a> {
    pub fn new(common: &'a Common, input: &'a Input) -> Self {
        Self { common, input, files: Vec::new() }
    }

    /// Lays out a file, unless `format` cannot hold the net.
    pub fn add_net(
        &mut self,
        target: Target,
        format: &'a dyn Format,
        unfolding: &'a Unfolding<'a>,
    ) -> Result<(), Failure> {
        let output = Output::new(format, unfolding).map_err(|error| {
            match error.downcast::<Unwritable>() {
                Ok(error) => self.input.point_at(&error.node, error.message),
                Err(error) => Failure::Refused(error.to_string()),
            }
        })?;
        note_shortfalls(self.common, output.shortfall());
        self.add(target, Contents::Streamed(Box::new(output)));
        Ok(())
    }

    pub fn add(&mut self, target: Target, contents: Contents<'a>) {
        self.files.push((target, contents));
    }

    pub fn write(self) -> Result<(), Failure> {
        self.check()?;
        let floods_terminal = |(target, _): &(Target, _)| {
            matches!(target, Target::Stdout) && io::stdout().is_terminal()
        };
        let is_shown = !self.common.quiet && !self.files.iter().any(floods_terminal);
        let bar = Bar::new(
            is_shown,
            self.files.iter().map(|(_, contents)| contents.bytes()).fold(0, u64::saturating_add),
        );
        let (mut finished, mut targets) = (Vec::new(), Vec::new());
        for (target, contents) in &self.files {
            let file = self
                .write_one(target, contents, &bar)
                .map_err(|error| Failure::writing(target, error))?;
            if let Some(file) = file {
                finished.push(file);
                targets.push(target);
            }
        }
        if finished.is_empty() {
            return Ok(());
        }
        let mut unfinished = interrupt::unfinished();
        replace::all_or_none(finished)
            .map_err(|stuck| Failure::writing(targets[stuck.index], stuck.error))?;
        unfinished.clear();
        Ok(())
    }

    /// Refuses what is bound to go wrong, before anything is written.
    fn check(&self) -> Result<(), Failure> {
        let (mut needed, mut paths) = (0u64, Vec::new());
        for (target, contents) in &self.files {
            let existing = match target {
                Target::Stdout => regular(Handle::stdout()),
                Target::Stream(path) | Target::File(path) => regular_file(path),
            };
            if existing.is_some_and(|file| self.input.has_read(&file)) {
                return Err(Failure::Refused(format!(
                    "will not write {target}: it is an input; choose another name with -o"
                )));
            }
            let Target::File(path) = target else { continue };
            needed = needed.saturating_add(contents.bytes());
            let free = fs4::available_space(folder_of(&destination(path))).unwrap_or(u64::MAX);
            let problem = if path.is_dir() {
                "it is a folder".to_owned()
            } else if let Err(error) = path.try_exists() {
                error.to_string()
            } else if paths.contains(&destination(path)) {
                "two outputs would have this name".to_owned()
            } else if needed as f64 * ESTIMATE_MARGIN > free as f64 {
                format!(
                    "the output would take about {}, and the disk has {} free",
                    DecimalBytes(needed),
                    DecimalBytes(free)
                )
            } else {
                paths.push(destination(path));
                continue;
            };
            return Err(Failure::Refused(format!("will not write {target}: {problem}")));
        }
        Ok(())
    }

    /// Only a regular file has yet to be put in place.
    fn write_one(
        &self,
        target: &Target,
        contents: &Contents<'_>,
        bar: &Bar,
    ) -> io::Result<Option<Finished>> {
        let write = |out: &mut (dyn Write + Send)| match contents {
            Contents::Text(text) => out.write_all(text.as_bytes()).and_then(|()| out.flush()),
            Contents::Generated(generate) => {
                let mut buffered = BufWriter::with_capacity(1 << 16, out);
                generate(&mut buffered).and_then(|()| buffered.flush())
            }
            Contents::Streamed(document) => {
                let mut before = Progress::default();
                let report = |now| bar.advance(std::mem::replace(&mut before, now), now);
                document.write(out, &WriteOptions::default().with_jobs(self.common.jobs), report)
            }
        };
        match target {
            Target::Stdout => write(&mut io::stdout())?,
            Target::Stream(path) => write(&mut OpenOptions::new().append(true).open(path)?)?,
            Target::File(path) => {
                let destination = destination(path);
                let temporary = temporary_beside(&destination)?;
                let mut blocks = BlockWriter::new(temporary.as_file(), contents.bytes());
                write(&mut blocks)?;
                blocks.finish()?;
                return Ok(Some(Finished { temporary: temporary.into_temp_path(), destination }));
            }
        }
        Ok(None)
    }
}

/// Writes a command's only output.
pub(super) fn write_only(
    common: &Common,
    input: &Input,
    target: Target,
    contents: Contents<'_>,
) -> Result<(), Failure> {
    let mut outputs = Outputs::new(common, input);
    outputs.add(target, contents);
    outputs.write()
}

/// Like [`write_only`], for text that is small enough to be held in memory.
pub(super) fn write_text(
    common: &Common,
    input: &Input,
    extension: &str,
    text: String,
) -> Result<(), Failure> {
    let target = Base::of(common, input, "", Some(extension)).with_extension(extension);
    write_only(common, input, target, Contents::Text(text))
}

/// Writes what goes to stdout by default.
pub(super) fn write_report(
    common: &Common,
    input: &Input,
    contents: Contents<'_>,
) -> Result<(), Failure> {
    write_only(common, input, Target::of_report(common, input), contents)
}

/// Like [`write_report`], for a list that is as long as the P/T net.
pub(super) fn write_listing(
    common: &Common,
    input: &Input,
    format: &dyn Format,
    unfolding: &Unfolding<'_>,
) -> Result<(), Failure> {
    let mut outputs = Outputs::new(common, input);
    outputs.add_net(Target::of_report(common, input), format, unfolding)?;
    outputs.write()
}

pub(super) fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout();
    stdout
        .write_all(bytes)
        .and_then(|()| stdout.flush())
        .map_err(|error| Failure::writing(Target::Stdout, error))
}

impl Contents<'_> {
    fn bytes(&self) -> u64 {
        match self {
            Self::Text(text) => text.len() as u64,
            Self::Streamed(document) => document.expected_bytes(),
            Self::Generated(_) => 0,
        }
    }
}

/// Follows symbolic links, so that a rename replaces the file and not the link to it.
fn destination(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let follow = |path: &PathBuf| Some(folder_of(path).join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS).last().unwrap_or_default()
}

fn temporary_beside(destination: &Path) -> io::Result<NamedTempFile> {
    let mut unfinished = interrupt::unfinished();
    // Created like any new file, so that the umask decides who may read it.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let temporary = tempfile::Builder::new()
        .prefix(".mcc-")
        .suffix(".tmp")
        .make_in(folder_of(destination), create)?;
    unfinished.push(temporary.path().to_owned());
    if let Ok(older) = destination.metadata() {
        // Some file systems have no permissions to set.
        _ = temporary.as_file().set_permissions(older.permissions());
    }
    Ok(temporary)
}
