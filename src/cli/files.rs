//! What kind of thing a path leads to.

use std::io;
use std::path::Path;

use same_file::Handle;

pub(super) fn is_stream(path: &Path) -> bool {
    // These stand for an open descriptor even when it leads to a regular file.
    let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    descriptors.iter().any(|descriptor| path.starts_with(descriptor))
        || path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// Opening anything else, such as a named pipe, could block.
pub(super) fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// A terminal may well be read and written, so only regular files count.
pub(super) fn regular(handle: io::Result<Handle>) -> Option<Handle> {
    handle.ok().filter(|handle| handle.as_file().metadata().is_ok_and(|it| it.is_file()))
}
