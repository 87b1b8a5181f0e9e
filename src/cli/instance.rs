//! `mcc instance`: from a coloured contest folder to a P/T one.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::args::{Asked, Common, Reduce};
use super::asking::{self, Batch};
use super::examinations::{chosen, formula_files, xml_files};
use super::input::{Input, MODEL_FILE};
use super::output::{Contents, Outputs};
use super::overflow::note_overflow;
use super::target::{Base, Target};
use super::{Failure, interrupt};
use crate::format::{Pnml, WithFormulas};
use crate::formula::{Audience, PropertySet, examinations};

struct FormulaFile {
    name: OsString,
    properties: PropertySet,
}

/// If no examination is `wanted`, all are.
pub(super) fn convert(
    common: &Common,
    asked: &Asked,
    reduce: &Reduce,
    wanted: &[String],
) -> Result<(), Failure> {
    let folder = common.input();
    if folder.is_file() || folder == Path::new("-") {
        return Err(Failure::Refused(format!(
            "`{}` is not a folder that holds {MODEL_FILE}",
            folder.display()
        )));
    }
    let paths = chosen(xml_files(&folder)?, wanted, &folder)?;
    let input = Input::read_for(common, asked.purpose(false))?;
    let Base(Target::File(out)) = Base::of(common, &input, "-PT", None) else {
        return Err(Failure::Usage("an instance is a folder, so -o must name one".to_owned()));
    };
    let mut batches = formula_files(&paths, &input, common)?;
    batches.extend(asking::batches(asked, &input, common)?);
    let is_missing = |name: &&str| {
        let file = OsString::from(format!("{name}.xml"));
        (wanted.is_empty() || wanted.iter().any(|it| it == name))
            && batches.iter().all(|batch| batch.file_name(Audience::Contest) != file)
    };
    let mut missing: Vec<_> = examinations::GENERATED.into_iter().filter(is_missing).collect();
    if reduce.is_for_formulas() {
        missing.extend([examinations::DEADLOCK].into_iter().filter(is_missing));
        for name in missing.drain(..) {
            let question =
                examinations::question(name, &input.net).map_err(|error| input.locate(&error))?;
            batches.push(Batch::of_examination(name, question.into_iter().collect()));
        }
    }
    let options = asking::options(reduce, &mut batches, &input.net)?;
    let file = |batch: &Batch| {
        Ok(FormulaFile {
            name: batch.file_name(Audience::Contest),
            properties: batch.set(Audience::Contest, &input.net)?,
        })
    };
    let mut files: Vec<_> = batches.iter().map(file).collect::<Result<_, Failure>>()?;
    let unfolding = input.unfold(&options, common)?;
    for examination in missing {
        let name = OsString::from(format!("{examination}.xml"));
        let generated = examinations::generated(examination, &unfolding);
        files.extend(generated.map(|properties| FormulaFile { name, properties }));
    }
    let (names, sets): (Vec<_>, Vec<_>) =
        files.into_iter().map(|file| (file.name, file.properties)).unzip();
    note_overflow("verifypn", &unfolding, &sets, common);
    let pnml = Pnml::default();
    let net = WithFormulas::new(&pnml, &sets);
    let formats: Vec<_> = net.formulas().collect();

    let mut outputs = Outputs::new(common, &input);
    outputs.add_net(Target::at(out.join(MODEL_FILE)), &net, &unfolding)?;
    outputs.add(Target::at(out.join("iscolored")), Contents::Text("FALSE\n".to_owned()));
    for (name, format) in names.iter().zip(&formats) {
        outputs.add_net(Target::at(out.join(name)), format, &unfolding)?;
    }
    let created =
        create_folders(&out).map_err(|error| Failure::writing(Target::File(out), error))?;
    outputs.write().inspect_err(|_| created.iter().for_each(|folder| _ = fs::remove_dir(folder)))
}

/// Returns those that were missing, innermost first.
fn create_folders(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let is_missing = |path: &&Path| !path.as_os_str().is_empty() && !path.exists();
    let missing: Vec<_> = folder.ancestors().take_while(is_missing).map(Path::to_owned).collect();
    let mut unfinished = interrupt::unfinished();
    unfinished.extend(missing.iter().rev().cloned());
    fs::create_dir_all(folder).map(|()| missing)
}
