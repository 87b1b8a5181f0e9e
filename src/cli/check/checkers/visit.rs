//! One question to a checker: reduce the net for it, write the files, run the program, read its answer.

use std::io;
use std::time::Duration;

use super::checker::{Call, Profile};
use super::path;
use super::process::{self, Ending};
use super::program::Program;
use super::workspace::{TooLarge, Workspace};
use crate::check::Verdict;
use crate::format::{Output, WithFormulas};
use crate::formula::claim::{Ask, Claim};
use crate::formula::{Audience, PropertySet, Question};
use crate::hlnet::{ArcKind, Net, cut_short};
use crate::system::Sequence;
use crate::tuning::{CHECKER_BYTES_A_SECOND, CHECKER_STEPS_A_SECOND, MOST_CHECKER_BYTES};
use crate::unfold::{Cancel, Reduction, UnfoldOptions, Unfolding};

pub(super) struct Visit {
    pub program: Program,
    pub net: &'static Net,
    /// The position of the question among those that were asked.
    pub number: usize,
    pub question: Question,
    /// The verdict that a path can show, if one is wanted.
    pub path_for: Option<bool>,
    pub time: Duration,
    pub memory: u64,
    pub cancel: Cancel,
}

pub(super) struct Reply {
    pub verdict: Verdict,
    pub run: Option<Sequence>,
}

impl Visit {
    /// The error says why there is no verdict.
    pub fn reply(&self) -> Result<Reply, String> {
        let (Profile { name, has_next_without_places, .. }, checker) =
            (self.profile(), self.program.checker);
        let (ask, unfolding) = (&self.question.ask, self.reduced()?);
        let has_next = ask.claim().is_some_and(Claim::has_next);
        if has_next && !has_next_without_places && unfolding.place_count() == 0 {
            return Err(format!("the reduced net has no place, so {name} is not asked"));
        }
        if !matches!(unfolding.arc_heavier_than(i32::MAX as u64, &ArcKind::ALL), Ok(None)) {
            return Err(format!("an arc may weigh more than {name} can count"));
        }
        let workspace =
            self.workspace(&unfolding).map_err(|error| match error.downcast::<TooLarge>() {
                _ if self.cancel.is_cancelled() => {
                    format!("time ran out while the net was written for {name}")
                }
                Ok(TooLarge) => {
                    format!(
                        "the reduced net has {} transitions, too many for {name} in this time",
                        unfolding.transition_count()
                    )
                }
                Err(error) => format!("the net cannot be written for {name}: {error}"),
            })?;
        let call = Call {
            is_ltl: matches!(ask, Ask::Ltl(..)),
            has_next,
            wants_path: self.path_for.is_some(),
        };
        let ending = process::run(
            &self.program.file,
            &checker.arguments(call),
            &workspace,
            self.memory,
            &self.cancel,
        );
        let verdict = match ending {
            Err(error) => Err(format!("{name} could not be run: {error}")),
            Ok(Ending::Stopped) => Err(format!("{name} was stopped when time ran out")),
            Ok(Ending::Flooded) => Err(format!("{name} was stopped because it wrote too much")),
            Ok(Ending::Exited(status)) if !status.success() => {
                Err(format!("{name} failed with {status}{}", last_words(&workspace)))
            }
            Ok(Ending::Exited(_)) => checker
                .verdict(&workspace)
                .ok_or_else(|| format!("{name} gave no verdict{}", last_words(&workspace))),
        }?;
        let text =
            checker.path(&workspace).filter(|_| self.path_for.map(Verdict::Holds) == Some(verdict));
        let run = text.map_or(Ok(None), |text| path::replayed(&text, &unfolding));
        Ok(Reply {
            verdict,
            run: run.map_err(|reason| format!("the path of {name} does not replay: {reason}"))?,
        })
    }

    fn profile(&self) -> &'static Profile {
        self.program.checker.profile()
    }

    fn reduced(&self) -> Result<Unfolding<'_>, String> {
        let most_steps =
            Some((self.time.as_secs_f64().clamp(1.0, 1e6) * CHECKER_STEPS_A_SECOND) as u64);
        let options = UnfoldOptions { extensions: true, most_steps, ..UnfoldOptions::default() };
        let options = options
            .with_reduction(Reduction::Formulas)
            .with_cancel(&self.cancel)
            .with_questions(self.net, [&self.question]);
        let too_large =
            |_| format!("the net is too large to unfold for {} in this time", self.profile().name);
        Unfolding::with_options(self.net, &options).map_err(too_large)
    }

    fn workspace(&self, unfolding: &Unfolding<'_>) -> io::Result<Workspace> {
        let (Profile { net_file, formula_file, audience, .. }, mut question) =
            (self.profile(), self.question.clone());
        // A line of LoLA's starts with the id, and its own files hold only a formula.
        if *audience == Audience::Lola {
            question.id.clear();
        }
        let sets = [PropertySet::new([question], *audience).map_err(io::Error::other)?];
        let format = self.program.checker.net_format();
        let net = WithFormulas::new(&*format, &sets);
        let mut room = (self.time.as_secs_f64().max(0.1) * CHECKER_BYTES_A_SECOND)
            .min(MOST_CHECKER_BYTES) as u64;
        if Output::new(&net, unfolding).map_err(io::Error::other)?.expected_bytes() > room {
            return Err(io::Error::other(TooLarge));
        }
        let workspace = match &self.program.keep {
            Some(folder) => Workspace::kept_in(folder, &(self.number + 1).to_string())?,
            None => Workspace::temporary()?,
        };
        net.formulas().try_for_each(|formulas| {
            workspace.write(formula_file, &formulas, unfolding, &mut room, &self.cancel)
        })?;
        workspace.write(net_file, &net, unfolding, &mut room, &self.cancel)?;
        Ok(workspace)
    }
}

/// The last line that it printed, after a colon.
fn last_words(workspace: &Workspace) -> String {
    let last_line = |stream| Some(workspace.read(stream)?.trim().lines().last()?.to_owned());
    let line = last_line(Workspace::STDERR).or_else(|| last_line(Workspace::STDOUT));
    line.map_or_else(String::new, |line| format!(": {}", cut_short(&line, 200)))
}
