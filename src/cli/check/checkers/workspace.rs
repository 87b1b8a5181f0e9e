//! The folder in which a checker runs once. It is removed afterwards, unless it is to be kept.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::cli::interrupt;
use crate::format::{self, Format, WriteOptions};
use crate::unfold::{Cancel, Unfolding};

pub(super) struct Workspace {
    pub folder: PathBuf,
}

/// The files would take the checker too long to read.
#[derive(Debug, thiserror::Error)]
#[error("the files are too large")]
pub(super) struct TooLarge;

/// Fails once it is cancelled, or has been given too much.
struct Limited<'l> {
    file: File,
    room: &'l mut u64,
    cancel: &'l Cancel,
}

impl Workspace {
    pub const STDOUT: &str = "stdout.txt";
    pub const STDERR: &str = "stderr.txt";

    pub fn temporary() -> io::Result<Self> {
        let mut guest = interrupt::guest();
        let folder = tempfile::Builder::new().prefix("mcc-").tempdir()?.keep();
        guest.folder = Some(folder.clone());
        Ok(Self { folder })
    }

    /// A folder that is new, so that nothing is overwritten, and no earlier result is taken for this one.
    pub fn kept_in(parent: &Path, name: &str) -> io::Result<Self> {
        let mut folder = parent.join(name);
        for copy in 2.. {
            match fs::create_dir(&folder) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                    folder = parent.join(format!("{name}.{copy}"))
                }
                outcome => {
                    outcome?;
                    break;
                }
            }
        }
        Ok(Self { folder })
    }

    /// Takes what it writes from `room`.
    pub fn write(
        &self,
        name: &str,
        format: &dyn Format,
        unfolding: &Unfolding<'_>,
        room: &mut u64,
        cancel: &Cancel,
    ) -> io::Result<()> {
        let out = Limited { file: File::create(self.folder.join(name))?, room, cancel };
        format::write(format, unfolding, out, &WriteOptions::default().with_cancel(cancel))
    }

    pub fn read(&self, name: &str) -> Option<String> {
        let file = Some(self.folder.join(name)).filter(|file| file.is_file())?;
        Some(String::from_utf8_lossy(&fs::read(file).ok()?).into_owned())
    }

    pub fn bytes(&self) -> u64 {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.metadata().ok()).map(|metadata| metadata.len()).sum()
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        interrupt::guest().remove_folder();
    }
}

impl Write for Limited<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let left =
            self.room.checked_sub(bytes.len() as u64).filter(|_| !self.cancel.is_cancelled());
        *self.room = left.ok_or_else(|| io::Error::other(TooLarge))?;
        self.file.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
