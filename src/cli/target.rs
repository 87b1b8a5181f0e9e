//! Where an output goes.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::{Path, PathBuf};

use super::args::Common;
use super::files::is_stream;
use super::input::Input;

pub(super) enum Target {
    Stdout,
    /// A pipe or a device, which is written in place.
    Stream(PathBuf),
    File(PathBuf),
}

/// An output's name without its extension, or the stream that was asked for.
pub(super) struct Base(pub Target);

impl Base {
    /// `suffix` follows the input's name, as in `model-PT`.
    pub fn of(common: &Common, input: &Input, suffix: &str, extension: Option<&str>) -> Self {
        Self(match (&common.out, &input.base_name) {
            _ if common.name => Target::File(file_name(input.net.name()).into()),
            (Some(out), _) if out == Path::new("-") => Target::Stdout,
            (Some(out), _) if is_stream(out) => Target::Stream(out.clone()),
            (Some(out), _)
                if extension.is_some() && out.extension() == extension.map(OsStr::new) =>
            {
                Target::File(out.with_extension(""))
            }
            (Some(out), _) => Target::File(out.clone()),
            (None, Some(base_name)) => Target::File(appended(base_name, suffix).into()),
            (None, None) => Target::Stdout,
        })
    }

    pub fn with_extension(&self, extension: impl AsRef<OsStr>) -> Target {
        match &self.0 {
            Target::Stdout => Target::Stdout,
            Target::Stream(path) => Target::Stream(path.clone()),
            Target::File(base) => {
                Target::at(appended(&appended(base.as_ref(), "."), extension).into())
            }
        }
    }
}

impl Target {
    /// A report has no extension of its own, so `-o` is its whole name.
    pub fn of_report(common: &Common, input: &Input) -> Self {
        match &common.out {
            _ if common.name => Base::of(common, input, "", None).with_extension("txt"),
            Some(_) => Base::of(common, input, "", None).0,
            None => Self::Stdout,
        }
    }

    pub fn at(path: PathBuf) -> Self {
        if is_stream(&path) { Self::Stream(path) } else { Self::File(path) }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stdout => f.write_str("to stdout"),
            Self::Stream(path) | Self::File(path) => write!(f, "`{}`", path.display()),
        }
    }
}

fn appended(name: &OsStr, suffix: impl AsRef<OsStr>) -> OsString {
    let mut name = name.to_owned();
    name.push(suffix);
    name
}

/// The net's name as the name of a visible file in the current folder, on any system.
fn file_name(net: &str) -> String {
    const MAX_BYTES: usize = 200;
    let is_safe = |at, c: char| c.is_alphanumeric() || at > 0 && matches!(c, '-' | '.' | ' ' | '+');
    let kept = net.char_indices().take_while(|&(at, _)| at < MAX_BYTES);
    kept.map(|(at, c)| if is_safe(at, c) { c } else { '_' }).collect()
}
