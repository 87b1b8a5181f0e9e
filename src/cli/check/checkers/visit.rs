//! One question to a checker: reduce the net for it, write the files, run the program, read its answer.

use std::io;

use super::process::{self, Ending};
use super::{Call, Profile, Program, Workspace, path};
use crate::check::{Delegate, NoReply, Reply, Request, Verdict};
use crate::format::{Output, WithFormulas};
use crate::formula::claim::{Ask, Claim, Quantifier, Temporal};
use crate::formula::{Audience, PropertySet, Question};
use crate::hlnet::{Net, cut_short};
use crate::unfold::{Cancel, Reduction, UnfoldOptions, Unfolding};

/// No checker reads faster, so larger files would only take the time from the built-in means.
const BYTES_A_SECOND: f64 = 30e6;
const MOST_BYTES: f64 = 2e9;
/// Each step of the reduction gets about a tenth of the time.
const STEPS_A_SECOND: f64 = 3e7;

pub(in crate::cli::check) struct Visit<'v> {
    pub(super) program: &'v Program,
    pub(super) net: &'v Net,
}

impl Delegate for Visit<'_> {
    fn name(&self) -> &'static str {
        self.profile().name
    }

    fn ask(&self, request: &Request, cancel: &Cancel) -> Result<Reply, NoReply> {
        let (name, asked) = (self.name(), &request.question);
        if matches!(asked.ask, Ask::Bound(_)) && !self.profile().has_bounds {
            return Err(NoReply::Unable(format!("{name} has no bounds")));
        }
        let question = self
            .profile()
            .audience
            .adapted(asked.clone())
            .map_err(|it| NoReply::Unable(it.message))?;
        let is_doubtful =
            matches!(question.ask, Ask::Ltl(..)) && !self.profile().has_stuttering_ltl;
        // Its path for another logic need not be a run that shows the verdict.
        let path_for = request.path_for.filter(|_| question.ask == asked.ask);
        let reply = self.reply(question, path_for, request, cancel);
        if !is_doubtful
            || matches!(reply, Ok(Reply { cycle: Some(_), .. }) | Err(NoReply::Unable(_)))
        {
            return reply;
        }
        let deadlock = Question {
            ask: Ask::Ctl(Quantifier::Some.of(Temporal::Finally, Claim::Deadlock)),
            ..asked.clone()
        };
        match self.reply(deadlock, None, request, cancel)?.verdict {
            Verdict::Holds(false) => reply,
            _ => Err(NoReply::Unable(format!(
                "the net has a deadlock, and the LTL of {name} does not repeat a dead marking: use --with verifypn"
            ))),
        }
    }
}

impl Visit<'_> {
    fn profile(&self) -> &'static Profile {
        self.program.checker.profile()
    }

    fn reply(
        &self,
        question: Question,
        path_for: Option<bool>,
        request: &Request,
        cancel: &Cancel,
    ) -> Result<Reply, NoReply> {
        let (name, checker) = (self.name(), self.program.checker);
        let mut is_next = |part: &Claim| matches!(part, Claim::Temporal(Temporal::Next, _));
        let has_next = question.ask.claim().is_some_and(|claim| claim.any(&mut is_next));
        let call = Call {
            is_ltl: matches!(question.ask, Ask::Ltl(..)),
            has_next,
            wants_path: path_for.is_some(),
        };
        let unfolding = self.reduced(&question, request, cancel)?;
        if has_next && unfolding.place_count() == 0 {
            // There verifypn finds no next marking. With one marking, the built-in means need no help.
            return Err(NoReply::Unable(format!(
                "the reduced net has no place, so {name} is not asked"
            )));
        }
        let workspace = self.workspace(question, &unfolding, request, cancel).map_err(|error| {
            NoReply::Unable(match error.kind() {
                _ if cancel.is_cancelled() => {
                    format!("time ran out while the net was written for {name}")
                }
                io::ErrorKind::FileTooLarge => {
                    format!(
                        "the reduced net has {} transitions, too many for {name} in this time",
                        unfolding.transition_count()
                    )
                }
                _ => format!("the net cannot be written for {name}: {error}"),
            })
        })?;
        let ending = process::run(
            &self.program.file,
            &checker.arguments(call),
            &workspace,
            request.memory,
            cancel,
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
        };
        let verdict = verdict.map_err(NoReply::Failed)?;
        match checker.path(&workspace).filter(|_| path_for.map(Verdict::Holds) == Some(verdict)) {
            Some(text) => path::replayed(verdict, &text, &unfolding).map_err(|reason| {
                NoReply::Failed(format!("the path of {name} does not replay: {reason}"))
            }),
            None => Ok(Reply { verdict, steps: None, cycle: None }),
        }
    }

    fn reduced(
        &self,
        question: &Question,
        request: &Request,
        cancel: &Cancel,
    ) -> Result<Unfolding<'_>, NoReply> {
        let most_steps = Some((request.time.as_secs_f64().max(1.0) * STEPS_A_SECOND) as u64);
        let options = UnfoldOptions { extensions: true, most_steps, ..UnfoldOptions::default() };
        let options = options
            .with_reduction(Reduction::Formulas)
            .with_cancel(cancel)
            .with_questions(self.net, [question]);
        let too_large = |_| {
            NoReply::Unable(format!(
                "the net is too large to unfold for {} in this time",
                self.name()
            ))
        };
        Unfolding::with_options(self.net, &options).map_err(too_large)
    }

    fn workspace(
        &self,
        mut question: Question,
        unfolding: &Unfolding<'_>,
        request: &Request,
        cancel: &Cancel,
    ) -> io::Result<Workspace> {
        let Profile { net_file, formula_file, audience, .. } = *self.profile();
        // A line of LoLA's starts with the id, and its own files hold only a formula.
        if audience == Audience::Lola {
            question.id.clear();
        }
        let (format, sets) = (
            self.program.checker.net_format(),
            [PropertySet::new([question], audience).map_err(io::Error::other)?],
        );
        let net = WithFormulas::new(&*format, &sets);
        let mut room =
            (request.time.as_secs_f64().max(0.1) * BYTES_A_SECOND).min(MOST_BYTES) as u64;
        if Output::new(&net, unfolding).map_err(io::Error::other)?.expected_bytes() > room {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let workspace = match &self.program.keep {
            Some(folder) => Workspace::kept_in(folder, &(request.number + 1).to_string())?,
            None => Workspace::temporary()?,
        };
        net.formulas().try_for_each(|formulas| {
            workspace.write(formula_file, &formulas, unfolding, &mut room, cancel)
        })?;
        workspace.write(net_file, &net, unfolding, &mut room, cancel)?;
        Ok(workspace)
    }
}

/// The last line that it printed, after a colon.
fn last_words(workspace: &Workspace) -> String {
    let last_line = |stream| Some(workspace.read(stream)?.trim().lines().last()?.to_owned());
    let line = last_line(Workspace::STDERR).or_else(|| last_line(Workspace::STDOUT));
    line.map_or_else(String::new, |line| format!(": {}", cut_short(&line, 200)))
}
