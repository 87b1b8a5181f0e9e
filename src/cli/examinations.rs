//! The files of formulas in a contest folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::args::Common;
use super::asking::Batch;
use super::input::Input;
use super::{Failure, note};
use crate::formula::examinations;
use crate::xml::Tree;

/// How the names of the contest's formula files start.
const EXAMINATIONS: [&str; 4] = ["CTL", "LTL", "Reachability", "UpperBounds"];

pub(super) fn xml_files(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let unlisted = |error| Failure::Refused(format!("cannot list `{}`: {error}", folder.display()));
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).map_err(unlisted)? {
        let path = entry.map_err(unlisted)?.path();
        let is_xml =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"));
        let is_added_by_a_mac = stem(&path).starts_with("._");
        if is_xml && !is_added_by_a_mac {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}

pub(super) fn stem(path: &Path) -> &str {
    path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

/// The files of the `wanted` examinations. A folder's own file of formulas is an examination too.
pub(super) fn chosen(
    mut paths: Vec<PathBuf>,
    wanted: &[String],
    folder: &Path,
) -> Result<Vec<PathBuf>, Failure> {
    let known =
        [&examinations::OF_THE_NET_ALONE[..], &examinations::WITH_A_FILE, &examinations::GENERATED]
            .concat();
    for name in wanted.iter().filter(|name| paths.iter().all(|path| stem(path) != *name)) {
        if examinations::WITH_A_FILE.contains(&name.as_str()) {
            return Err(Failure::Refused(format!("`{}` has no `{name}.xml`", folder.display())));
        }
        if !known.contains(&name.as_str()) {
            let known = known.join(", ");
            return Err(Failure::Usage(format!(
                "there is no examination `{name}`; the known ones are {known}"
            )));
        }
    }
    paths.retain(|path| wanted.is_empty() || wanted.iter().any(|name| name == stem(path)));
    Ok(paths)
}

/// Contest folders also hold XML that is about the model.
pub(super) fn formula_files(
    paths: &[PathBuf],
    input: &Input,
    common: &Common,
) -> Result<Vec<Batch>, Failure> {
    let mut files = Vec::new();
    for path in paths {
        let name = path.file_name().unwrap_or_default();
        let source = input.open(path)?;
        let is_examination =
            EXAMINATIONS.iter().any(|start| name.to_string_lossy().starts_with(start));
        if is_examination || Tree::parse(&source)?.root().name() == "property-set" {
            files.push(Batch::of_xml(path, source));
        } else {
            note(common, &format!("`{}` holds no formulas, and is left out", path.display()));
        }
    }
    Ok(files)
}
