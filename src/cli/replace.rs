//! Puts finished files in place: all of them, or none.

use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::TempPath;

/// A complete temporary file, and where it belongs.
pub(super) struct Finished {
    pub temporary: TempPath,
    pub destination: PathBuf,
}

/// Which file could not be put in place, by its index, and why.
#[derive(Debug)]
pub(super) struct Stuck {
    pub index: usize,
    pub error: io::Error,
}

/// What has been done so far, and is undone if this is dropped before the end.
#[derive(Default)]
struct Journal {
    /// Each older file under a temporary name, with its own.
    set_aside: Vec<Finished>,
    placed: Vec<PathBuf>,
}

pub(super) fn all_or_none(files: Vec<Finished>) -> Result<(), Stuck> {
    let mut journal = Journal::default();
    // An older file that can be moved can be replaced. A single rename needs no way back.
    if files.len() > 1 {
        for (index, file) in files.iter().enumerate() {
            journal.set_aside(&file.destination).map_err(|error| Stuck { index, error })?;
        }
    }
    for (index, Finished { temporary, destination }) in files.into_iter().enumerate() {
        temporary.persist(&destination).map_err(|failed| Stuck { index, error: failed.error })?;
        journal.placed.push(destination);
    }
    journal.placed.clear();
    journal.set_aside.clear();
    Ok(())
}

impl Journal {
    fn set_aside(&mut self, destination: &Path) -> io::Result<()> {
        match destination.symlink_metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            Err(error) => return Err(error),
            Ok(older) if older.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Ok(_) => {}
        }
        let reserved = tempfile::Builder::new()
            .prefix(".mcc-")
            .suffix(".old")
            .tempfile_in(folder_of(destination))?;
        let temporary = reserved.into_temp_path();
        fs::rename(destination, &temporary)?;
        self.set_aside.push(Finished { temporary, destination: destination.to_owned() });
        Ok(())
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        for new in &self.placed {
            _ = fs::remove_file(new);
        }
        for Finished { temporary, destination } in self.set_aside.drain(..) {
            // Under another name is better than lost.
            if let Err(failed) = temporary.persist(destination) {
                _ = failed.path.keep();
            }
        }
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_rename_brings_the_older_files_back() {
        let folder = tempfile::tempdir().unwrap();
        let finished = |name: &str| Finished {
            temporary: tempfile::NamedTempFile::new_in(&folder).unwrap().into_temp_path(),
            destination: folder.path().join(name),
        };
        let files = Vec::from(["replaced", "new", "stuck"].map(finished));
        fs::write(&files[0].destination, "first").unwrap();
        fs::write(&files[2].destination, "last").unwrap();
        fs::remove_file(&files[2].temporary).unwrap();

        assert_eq!(all_or_none(files).unwrap_err().index, 2);
        let older =
            ["replaced", "stuck"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
        assert_eq!(older, ["first", "last"]);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }
}
