//! Shares the time among the questions, the built-in means and another checker.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::brief::{Brief, Finding};
use super::crew::Crew;
use super::delegate::{Delegate, NoReply, Reply, Request};
use super::explore::is_small;
use super::motion::{Runner, System, Trail};
use super::task::{Facts, Task};
use super::walk::Lassos;
use super::{Answer, CheckOptions, Means, alarm, conclusion};
use crate::budget::Cancel;
use crate::formula::Question;
use crate::hlnet::Net;
use crate::unfold::{UnfoldError, checked_program};

/// The most time of a question before it goes to the other checker, or before LTL is given up.
const FIRST_SHARE: Duration = Duration::from_secs(1);
/// Longer than anyone waits, and short enough for the arithmetic of clocks.
const FOREVER: Duration = Duration::from_secs(1 << 28);
/// The steps of a search for a path that the other checker did not give.
const FOR_A_MISSING_PATH: u64 = 1 << 25;

pub(crate) struct Surroundings<'s> {
    pub delegate: Option<&'s dyn Delegate>,
    pub report: &'s dyn Fn(Progress),
}

#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Progress {
    pub answered: usize,
    pub markings: u64,
    pub steps: u64,
}

struct Portfolio<'p> {
    net: &'p Net,
    options: &'p CheckOptions,
    surroundings: &'p Surroundings<'p>,
    timeout: Duration,
    crew: Crew<'p>,
    /// It is left in the initial marking.
    runner: Runner<'p>,
    tasks: Vec<Task>,
    facts: Facts,
}

pub(crate) fn answers_in(
    net: &Net,
    questions: &[Question],
    options: &CheckOptions,
    surroundings: &Surroundings<'_>,
) -> Result<Vec<Answer>, UnfoldError> {
    let (start, net, timeout) = (Instant::now(), net.counted(), options.timeout.min(FOREVER));
    let all_time = timeout.saturating_mul(questions.len().max(1) as u32).min(FOREVER);
    let program =
        alarm::within(all_time, &[&options.cancel], |cancel| match checked_program(net, cancel) {
            Err(_) if cancel.is_cancelled() => {
                Ok(Err("time ran out while the net was checked".to_owned()))
            }
            outcome => outcome.map(Ok),
        })?;
    let system = program.as_ref().map_err(String::clone).and_then(|program| {
        Ok((
            program,
            System::new(net, program)
                .map_err(|fault| format!("in the initial marking, {fault}"))?,
        ))
    });
    let answers = match &system {
        Err(obstacle) => {
            questions.iter().map(|it| conclusion::unknown(it, vec![obstacle.clone()])).collect()
        }
        Ok((program, system)) => {
            let mut portfolio = Portfolio {
                net,
                options,
                surroundings,
                timeout,
                crew: Crew::new(net, program, system, options),
                runner: Runner::new(system),
                tasks: questions.iter().map(|question| Task::new(&question.ask)).collect(),
                facts: Facts::default(),
            };
            alarm::within(all_time, &[&options.cancel], |cancel| portfolio.teach(cancel));
            portfolio.charge(&Vec::from_iter(0..questions.len()), start.elapsed());
            portfolio.work();
            portfolio.answers(questions)
        }
    };
    if options.cancel.is_cancelled() { Err(UnfoldError::Cancelled) } else { Ok(answers) }
}

impl Portfolio<'_> {
    fn work(&mut self) {
        let timeout = self.timeout;
        let Some(delegate) = self.surroundings.delegate else {
            return self.finish(self.crew.tries_ltl);
        };
        // A small net is no trouble to the other checker, so it gets the questions that were meant for it.
        let is_small = is_small(self.runner.system);
        if !is_small {
            self.crew.tries_ltl = true;
            self.work_alone(|_| (timeout / 4).min(FIRST_SHARE));
        }
        for number in 0..self.tasks.len() {
            if self.tasks[number].verdict.is_none() && !self.options.cancel.is_cancelled() {
                self.work_with(delegate, number, is_small);
            }
        }
        self.crew.tries_ltl = true;
        self.finish(!is_small);
    }

    fn finish(&mut self, is_patient_with_ltl: bool) {
        let (timeout, brief_time) = (self.timeout, self.timeout.min(FIRST_SHARE));
        self.work_alone(|task| {
            if task.is_linear() && !is_patient_with_ltl { brief_time } else { timeout }
        });
    }

    /// Until each task has spent its `share`, or nothing more can be done for it.
    fn work_alone(&mut self, share: impl Fn(&Task) -> Duration) {
        while !self.options.cancel.is_cancelled() {
            let served = self.served(|task| task.spent < share(task));
            let left = served.iter().map(|&it| share(&self.tasks[it]) - self.tasks[it].spent).min();
            let Some(left) = left else { return };
            let start = Instant::now();
            self.round(
                &served,
                left.saturating_mul(served.len() as u32).min(FOREVER),
                &Cancel::default(),
            );
            self.charge(&served, start.elapsed());
        }
    }

    fn served(&self, is_due: impl Fn(&Task) -> bool) -> Vec<usize> {
        let is_served =
            |task: &Task| task.verdict.is_none() && is_due(task) && self.crew.can_help(&task.brief);
        (0..self.tasks.len()).filter(|&number| is_served(&self.tasks[number])).collect()
    }

    fn charge(&mut self, tasks: &[usize], time: Duration) {
        tasks.iter().for_each(|&number| self.tasks[number].spent += time / tasks.len() as u32);
    }

    fn round(&mut self, served: &[usize], limit: Duration, stop: &Cancel) {
        let (brief, deadline) = (self.brief(served), Instant::now() + limit);
        let findings = alarm::within(limit, &[&self.options.cancel, stop], |cancel| {
            self.crew.round(&brief, deadline, cancel)
        });
        self.learn(findings);
    }

    fn brief(&self, served: &[usize]) -> Brief {
        let (mut brief, mut seen) = (Brief::default(), FxHashSet::default());
        let own = || served.iter().map(|&number| &self.tasks[number].brief);
        brief
            .sought
            .extend(own().flat_map(|it| &it.sought).filter(|&claim| seen.insert(claim)).cloned());
        brief
            .doubted
            .extend(own().flat_map(|it| &it.doubted).filter(|&claim| seen.insert(claim)).cloned());
        brief.records.extend(own().flat_map(|it| &it.records).cloned());
        brief.temporal.extend(own().flat_map(|it| &it.temporal).cloned());
        brief
    }

    fn learn(&mut self, findings: Vec<Finding>) {
        if self.facts.add(findings) {
            self.teach(&self.options.cancel);
        }
        let answered = self.tasks.iter().filter(|task| task.verdict.is_some()).count();
        (self.surroundings.report)(Progress {
            answered,
            markings: self.crew.explorer.markings(),
            steps: self.crew.hunt.steps,
        });
    }

    fn teach(&mut self, cancel: &Cancel) {
        self.runner.heed(cancel);
        for task in &mut self.tasks {
            if let Err(fault) = task.learn(&self.facts, &mut self.runner) {
                let obstacle = if cancel.is_cancelled() {
                    "time ran out".to_owned()
                } else {
                    fault.to_string()
                };
                task.give_up(format!("in the initial marking, {obstacle}"));
                self.runner.restart();
            }
        }
        self.runner.heed(&self.options.cancel);
    }

    fn work_with(&mut self, delegate: &dyn Delegate, number: usize, is_alone: bool) {
        let (start, asked) = (Instant::now(), self.tasks[number].clone());
        let request =
            Request::new(number, &asked, self.timeout.saturating_sub(asked.spent), self.options);
        let reply = self.reply(delegate, &request, !is_alone && self.options.has_two_threads());
        let by = Means::Checker(delegate.name());
        let outcome =
            reply.and_then(|reply| request.judge(reply, &asked, by, self.net, &mut self.runner));
        self.runner.restart();
        self.charge(&[number], start.elapsed());
        match outcome {
            _ if self.tasks[number].verdict.is_some() => {}
            Err(NoReply::Failed(obstacle)) if is_alone => self.tasks[number].give_up(obstacle),
            Err(NoReply::Failed(obstacle) | NoReply::Unable(obstacle)) => {
                self.tasks[number].obstacles.push(obstacle)
            }
            Ok(outcome) => {
                // The built-in means may have made it simpler in the meantime.
                self.tasks[number] =
                    Task { spent: self.tasks[number].spent, is_grounded: true, ..asked };
                let path = if outcome.lacks_path { self.missing_path(number) } else { None };
                self.facts.add(outcome.findings);
                self.teach(&self.options.cancel);
                let evidence = &mut self.tasks[number].evidence;
                evidence.trail = evidence.trail.take().or(path);
            }
        }
        self.learn(Vec::new());
    }

    /// If it `has_help`, the built-in means go on beside the other checker.
    fn reply(
        &mut self,
        delegate: &dyn Delegate,
        request: &Request,
        has_help: bool,
    ) -> Result<Reply, NoReply> {
        let limit = request.time;
        let (start, options, stop) = (Instant::now(), self.options, &Cancel::default());
        std::thread::scope(|scope| {
            let asking = scope.spawn(|| {
                let reply = alarm::within(limit, &[&options.cancel, stop], |cancel| {
                    delegate.ask(request, cancel)
                });
                stop.cancel();
                reply
            });
            while has_help && !stop.is_cancelled() {
                let served = self.served(|_| true);
                if self.tasks[request.number].verdict.is_some() {
                    stop.cancel();
                } else if served.is_empty() {
                    break;
                } else {
                    self.round(&served, limit.saturating_sub(start.elapsed()), stop);
                }
            }
            asking.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    fn missing_path(&self, number: usize) -> Option<Trail> {
        let (task, mut findings) = (&self.tasks[number], Vec::new());
        alarm::within(self.timeout.saturating_sub(task.spent), &[&self.options.cancel], |cancel| {
            let mut lassos = Lassos::new(self.runner.system, self.options.seed);
            lassos.go_on(vec![&task.ask], FOR_A_MISSING_PATH, cancel, &mut findings);
        });
        match findings.pop()? {
            Finding::Decided(_, _, evidence) => evidence.trail,
            _ => None,
        }
    }

    fn answers(mut self, questions: &[Question]) -> Vec<Answer> {
        let answer = |(question, mut task): (&Question, Task)| {
            if task.verdict.is_some() {
                return conclusion::known(
                    question,
                    task,
                    self.options.wants_witnesses,
                    self.net,
                    &mut self.runner,
                );
            }
            if task.is_linear() && self.surroundings.delegate.is_none() && !self.crew.tries_ltl {
                task.obstacles.push(
                    "LTL is for a real checker: use --with verifypn or --with lola".to_owned(),
                );
            } else {
                task.obstacles.extend(conclusion::how_far(
                    &task,
                    &self.crew,
                    task.spent >= self.timeout,
                ));
            }
            conclusion::unknown(question, task.obstacles)
        };
        questions.iter().zip(std::mem::take(&mut self.tasks)).map(answer).collect()
    }
}
