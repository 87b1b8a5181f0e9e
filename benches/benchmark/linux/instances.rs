//! The contest's questions, each on its own, with the answers that its tools agree on.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::setup::{Setup, models};

/// An examination, and its short name in the files of verdicts.
type Examination = (&'static str, &'static str);

pub struct Category {
    pub name: &'static str,
    examinations: &'static [Examination],
}

pub const CATEGORIES: [Category; 6] = [
    Category {
        name: "Reachability",
        examinations: &[("ReachabilityCardinality", "RC"), ("ReachabilityFireability", "RF")],
    },
    Category {
        name: "CTL",
        examinations: &[("CTLCardinality", "CTLC"), ("CTLFireability", "CTLF")],
    },
    Category {
        name: "LTL",
        examinations: &[("LTLCardinality", "LTLC"), ("LTLFireability", "LTLF")],
    },
    Category { name: "Bounds", examinations: &[("UpperBounds", "UB")] },
    Category {
        name: "Global properties",
        examinations: &[
            ("ReachabilityDeadlock", "RD"),
            ("OneSafe", "OS"),
            ("StableMarking", "SM"),
            ("QuasiLiveness", "QL"),
            ("Liveness", "L"),
        ],
    },
    Category { name: "StateSpace", examinations: &[("StateSpace", "SS")] },
];

pub struct Question {
    pub model: PathBuf,
    pub name: String,
    pub examination: &'static str,
    /// A file with this property alone, if the examination has formulas.
    pub file: Option<PathBuf>,
    /// One for each figure. `?` where there is none.
    pub consensus: Vec<String>,
}

/// From lines in the contest's form.
pub fn verdicts(text: &str) -> Vec<String> {
    let lines = text
        .lines()
        .filter(|line| line.starts_with("FORMULA ") || line.starts_with("STATE_SPACE "));
    lines
        .filter_map(|line| line.split_whitespace().nth(2))
        .map(|word| word.replace("+inf", "inf"))
        .collect()
}

impl Category {
    pub fn questions(&self, setup: &Setup, folder: &Path) -> io::Result<Vec<Question>> {
        let (mut questions, instances) =
            (Vec::new(), models(folder)?.into_iter().filter(|it| it.1.exists()));
        for (instance, model) in instances.step_by(setup.options.every_instance) {
            for &(examination, short) in self.examinations {
                // There is no file where no tool had an answer.
                let oracle =
                    fs::read_to_string(folder.join(format!("oracle/{instance}-{short}.out")));
                let consensus = verdicts(&oracle.unwrap_or_default());
                let Ok(all) =
                    fs::read_to_string(model.with_file_name(format!("{examination}.xml")))
                else {
                    let (model, name) = (model.clone(), format!("{instance}-{examination}"));
                    questions.push(Question { model, name, examination, file: None, consensus });
                    continue;
                };
                for property in all.split("<property>").skip(1).step_by(setup.options.every) {
                    let name = between(property, "<id>", "</id>").to_owned();
                    let (file, body) =
                        (setup.scratch_file(&name), between(property, "", "</property>"));
                    fs::write(
                        &file,
                        format!("<property-set><property>{body}</property></property-set>"),
                    )?;
                    let number =
                        name.rsplit('-').next().and_then(|number| number.parse::<usize>().ok());
                    let consensus =
                        Vec::from_iter(number.and_then(|number| consensus.get(number)).cloned());
                    questions.push(Question {
                        model: model.clone(),
                        name,
                        examination,
                        file: Some(file),
                        consensus,
                    });
                }
            }
        }
        Ok(questions)
    }
}

fn between<'t>(text: &'t str, start: &str, end: &str) -> &'t str {
    let rest = text.split_once(start).unwrap_or_default().1;
    rest.split_once(end).unwrap_or_default().0
}
