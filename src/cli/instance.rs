//! `mcc instance`: from a coloured contest folder to a P/T one.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::args::Common;
use super::input::{Input, MODEL_FILE};
use super::output::{Contents, Outputs};
use super::target::{Base, Target};
use super::{Failure, interrupt, note};
use crate::format::formulas::XmlFormulas;
use crate::format::{Format, Pnml};
use crate::formula::{self, Audience, Property, examinations};
use crate::unfold::UnfoldOptions;
use crate::xml::Source;

/// How the names of the contest's formula files start.
const EXAMINATIONS: [&str; 4] = ["CTL", "LTL", "Reachability", "UpperBounds"];

pub(super) fn convert(common: &Common, options: &UnfoldOptions) -> Result<(), Failure> {
    let folder = common.input();
    if folder.is_file() || folder == Path::new("-") {
        return Err(Failure::Refused(format!(
            "`{}` is not a folder that holds {MODEL_FILE}",
            folder.display()
        )));
    }
    let input = Input::read(&folder)?;
    let Base(Target::File(out)) = Base::of(common, &input, "-PT", None) else {
        return Err(Failure::Usage("an instance is a folder, so -o must name one".to_owned()));
    };
    let mut files = formula_files(&folder, &input, common)?;
    let unfolding = input.unfold(options)?;
    for property in examinations::all(&unfolding) {
        let name = OsString::from(format!("{}.xml", property.id));
        if files.iter().all(|(taken, _)| *taken != name) {
            files.push((name, vec![property]));
        }
    }

    let net = Pnml::default();
    let formats: Vec<_> = files
        .iter()
        .map(|(_, properties)| XmlFormulas { properties, naming: net.naming() })
        .collect();
    let mut outputs = Outputs::new(common, &input);
    outputs.add(Target::at(out.join(MODEL_FILE)), Contents::of(&net, &unfolding));
    outputs.add(Target::at(out.join("iscolored")), Contents::Text("FALSE\n".to_owned()));
    for ((name, _), format) in files.iter().zip(&formats) {
        outputs.protect(&folder.join(name));
        outputs.add(Target::at(out.join(name)), Contents::of(format, &unfolding));
    }
    let created =
        create_folders(&out).map_err(|error| Failure::writing(Target::File(out), error))?;
    outputs.write().inspect_err(|_| created.iter().for_each(|folder| _ = fs::remove_dir(folder)))
}

/// The name and the properties of each. Contest folders also hold XML that is about the model.
fn formula_files(
    folder: &Path,
    input: &Input,
    common: &Common,
) -> Result<Vec<(OsString, Vec<Property>)>, Failure> {
    let mut paths = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>())
        .map_err(|error| {
            Failure::Refused(format!("cannot list `{}`: {error}", folder.display()))
        })?;
    paths.retain(|path| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
    });
    paths.sort();
    let mut files = Vec::new();
    for path in paths {
        let name = path.file_name().unwrap_or_default();
        // What a Mac adds to an archive.
        if name.to_string_lossy().starts_with("._") {
            continue;
        }
        let source = Source::open(&path)?;
        let is_examination =
            EXAMINATIONS.iter().any(|start| name.to_string_lossy().starts_with(start));
        if is_examination || formula::is_property_set(&source)? {
            files.push((name.to_owned(), formula::parse(&source, &input.net, Audience::Contest)?));
        } else {
            note(common, &format!("`{}` holds no formulas, and is left out", path.display()));
        }
    }
    Ok(files)
}

/// Returns those that were missing, innermost first.
fn create_folders(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
    let missing: Vec<_> = folder.ancestors().take_while(is_missing).map(Path::to_owned).collect();
    let mut unfinished = interrupt::unfinished();
    unfinished.extend(missing.iter().rev().cloned());
    fs::create_dir_all(folder).map(|()| missing)
}
