//! Runs a check on a thread of its own, so that a signal or the clock can always end it with a report.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;

use indicatif::HumanCount;

use super::checkers::{Guest, Program};
use crate::check::{self, Answer, CheckOptions, Engine, Event, Progress};
use crate::cli::failure::Failure;
use crate::cli::interrupt::{self, LastWords};
use crate::cli::messages::warn;
use crate::cli::progress::Bar;
use crate::formula::Question;
use crate::hlnet::Net;
use crate::tuning::{LEAST_GRACE, POLL, STACK_BYTES};
use crate::unfold::UnfoldError;

pub(super) struct Check {
    pub net: &'static Net,
    pub questions: &'static [Question],
    pub options: CheckOptions,
    pub program: Option<Program>,
}

enum Message {
    Answered(usize, Box<Answer>),
    Progress(Progress),
    Refused(UnfoldError),
}

impl Check {
    /// Each answer is given to `print` once, as soon as it is known.
    pub fn supervised(
        self,
        last_words: &LastWords,
        shows_progress: bool,
        mut print: impl FnMut(usize, &Answer) -> Result<(), Failure>,
    ) -> Result<Result<Vec<Answer>, UnfoldError>, Failure> {
        let (questions, time) = (self.questions, self.options.time_for(self.questions.len()));
        let limit = Instant::now() + time + (time / 16).max(LEAST_GRACE);
        let (messages, bar) = (self.start()?, Bar::spinner(shows_progress));
        let _guest = Dismissal;
        let (mut answers, mut missing) = (vec![None; questions.len()], questions.len());
        while missing > 0 && !last_words.are_due() {
            match messages.recv_timeout(4 * POLL) {
                Ok(Message::Answered(number, answer)) => {
                    bar.aside(|| print(number, &answer))?;
                    (answers[number], missing) = (Some(*answer), missing - 1);
                }
                Ok(Message::Progress(progress)) => {
                    bar.say(|| progress_text(progress, questions.len()))
                }
                Ok(Message::Refused(error)) => return Ok(Err(error)),
                Err(RecvTimeoutError::Timeout) if Instant::now() < limit => {}
                Err(RecvTimeoutError::Timeout) => break,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Failure::Refused(
                        "the check failed: this is a bug in mcc, please report it".to_owned(),
                    ));
                }
            }
        }
        drop(bar);
        let cause = if last_words.are_due() { "the check was interrupted" } else { "time ran out" };
        for (number, answer) in answers.iter_mut().enumerate().filter(|it| it.1.is_none()) {
            print(
                number,
                answer.insert(Answer::unknown(&questions[number].id, vec![cause.to_owned()])),
            )?;
        }
        Ok(Ok(answers.into_iter().flatten().collect()))
    }

    fn start(self) -> Result<mpsc::Receiver<Message>, Failure> {
        let (sender, receiver) = mpsc::channel();
        let Self { net, questions, options, program } = self;
        let work = move || {
            let guest =
                program.map(|program| Box::new(Guest::new(program, net)) as Box<dyn Engine>);
            let outcome =
                check::answers_beside(guest, net, questions, &options, &mut |event| match event {
                    Event::Answered(number, answer) => {
                        _ = sender.send(Message::Answered(number, Box::new(answer.clone())))
                    }
                    Event::Progress(progress) => _ = sender.send(Message::Progress(progress)),
                    Event::Conflict(message) => warn(message),
                });
            if let Err(error) = outcome {
                _ = sender.send(Message::Refused(error));
            }
        };
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
        thread
            .map(|_| receiver)
            .map_err(|error| Failure::Refused(format!("cannot start a thread: {error}")))
    }
}

/// However the check ends, a checker ends with it.
struct Dismissal;

impl Drop for Dismissal {
    fn drop(&mut self) {
        interrupt::dismiss_guest();
    }
}

fn progress_text(Progress { answered, markings, steps }: Progress, asked: usize) -> String {
    let [markings, steps] = [markings, steps].map(HumanCount);
    format!("{answered} of {asked} answered, {markings} markings, {steps} steps walked")
}
