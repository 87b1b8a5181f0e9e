//! Shares the time among the questions, checks what the engines find, and gives each answer when it is due.

use std::collections::hash_map::Entry;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::answer::{Answer, Event, Means, Outcome, Progress};
use super::facts::{Contradiction, Evidence, Fact, Facts, Finding};
use super::goal::{Goal, Job, Need};
use super::model::Model;
use super::options::CheckOptions;
use super::task::Task;
use super::workers::{Worker, Workers};
use super::{alarm, evidence};
use crate::firing::TokenGame;
use crate::formula::Question;
use crate::formula::claim::Ask;
use crate::hlnet::Net;
use crate::tuning::{FOREVER, STEPS_FOR_A_PATH, STEPS_FOR_A_RUN};
use crate::unfold::{UnfoldError, checked_program};

const OUT_OF_TIME: &str = "time ran out";

struct Scheduler<'m, 'o> {
    model: &'m Model<'m>,
    questions: &'m [Question],
    observe: &'o mut dyn FnMut(Event<'_>),
    workers: Workers<'m>,
    facts: Facts,
    /// The tasks that have no answer yet.
    open: Vec<Task<'m>>,
    /// For those that wait only for a run, the steps at which they stop waiting.
    waiting: FxHashMap<usize, u64>,
    answers: Vec<Option<Answer>>,
    game: TokenGame,
    timeout: Duration,
    deadline: Instant,
    /// Time up to here has been charged to the tasks.
    charged: Instant,
}

pub(super) fn run(
    net: &Net,
    questions: &[Question],
    options: &CheckOptions,
    workers: impl for<'m> FnOnce(&'m Model<'m>) -> Vec<Worker<'m>>,
    observe: &mut dyn FnMut(Event<'_>),
) -> Result<Vec<Answer>, UnfoldError> {
    let (start, net, all_time) = (Instant::now(), net.counted(), options.time_for(questions.len()));
    let program = alarm::within(all_time, &options.cancel, |cancel| {
        let program = checked_program(net, cancel);
        if cancel.is_cancelled() { Ok(None) } else { program.map(Some) }
    })?;
    let answers = if let Some(program) = program {
        let model = &Model::new(net, program, options);
        let scheduler = Scheduler {
            model,
            questions,
            observe,
            workers: Workers::new(model, workers(model)),
            facts: Facts::default(),
            open: questions
                .iter()
                .enumerate()
                .map(|(number, it)| Task::new(number, it, model))
                .collect(),
            waiting: FxHashMap::default(),
            answers: vec![None; questions.len()],
            game: TokenGame::new(&model.rules),
            timeout: options.timeout.min(FOREVER),
            deadline: start + all_time,
            charged: start,
        };
        scheduler.answers()
    } else {
        let unknown = |(number, question): (usize, &Question)| {
            let answer = Answer::unknown(
                &question.id,
                vec![format!("{OUT_OF_TIME} while the net was checked")],
            );
            observe(Event::Answered(number, &answer));
            answer
        };
        questions.iter().enumerate().map(unknown).collect()
    };
    if options.cancel.is_cancelled() { Err(UnfoldError::Cancelled) } else { Ok(answers) }
}

impl<'m> Scheduler<'m, '_> {
    fn answers(mut self) -> Vec<Answer> {
        self.note_initial_values();
        self.teach(true);
        // Easy answers wait for the first round, so that on a small net they all come in order.
        while !self.open.is_empty() && !self.model.options.cancel.is_cancelled() {
            let (jobs, limit) = (self.jobs(), self.time_left());
            let found = self.workers.round(&jobs, &self.facts, limit);
            if self.accept(found) {
                self.teach(false);
            }
            self.charge();
            self.conclude();
            let answered = self.questions.len() - self.open.len();
            (self.observe)(Event::Progress(Progress { answered, ..self.workers.progress() }));
        }
        self.answers.into_iter().flatten().collect()
    }

    fn note_initial_values(&mut self) {
        for task in &self.open {
            if let Ask::Bound(count) = &task.asked
                && let Ok(value) = self.game.count(count)
            {
                let (goal, finding) = (Goal::Bound(count.clone()), Finding::Attains(value));
                _ = self.facts.add(Fact { goal, finding, evidence: Evidence::default() });
            }
        }
    }

    /// Until the first of the open tasks is out of time, if they go on sharing it.
    fn time_left(&self) -> Duration {
        let most_spent = self.open.iter().map(|task| task.spent).max().unwrap_or_default();
        let shared = self.timeout.saturating_sub(most_spent).saturating_mul(self.open.len() as u32);
        let end = self.deadline.min(self.charged + shared.min(FOREVER));
        end.saturating_duration_since(Instant::now())
    }

    fn charge(&mut self) {
        let now = Instant::now();
        let share =
            (now - std::mem::replace(&mut self.charged, now)) / self.open.len().max(1) as u32;
        self.open.iter_mut().for_each(|task| task.spent += share + Duration::from_nanos(1));
    }

    /// Each goal once.
    fn jobs(&self) -> Vec<Job> {
        let (mut jobs, mut positions) = (Vec::<Job>::new(), FxHashMap::<_, usize>::default());
        let lemmas =
            self.workers.lemmas().map(Goal::Reach).filter(|goal| self.facts.of(goal).is_none());
        let lemmas: Vec<_> = lemmas
            .map(|goal| Job { goal, need: Need::Proof, question: 0, is_negated: false })
            .collect();
        for job in self.open.iter().flat_map(|task| &task.jobs).chain(&lemmas) {
            match positions.entry(&job.goal) {
                Entry::Occupied(at) if jobs[*at.get()].need != job.need => {
                    jobs[*at.get()].need = Need::Verdict
                }
                Entry::Occupied(_) => {}
                Entry::Vacant(vacant) => {
                    vacant.insert(jobs.len());
                    jobs.push(job.clone());
                }
            }
        }
        jobs
    }

    /// Takes the facts whose runs replay and that contradict no other. Says whether there were any.
    fn accept(&mut self, found: Vec<(usize, Fact)>) -> bool {
        let (mut is_news, mut disputed) = (false, Vec::new());
        for (position, fact) in found {
            let (goal, is_external) = (fact.goal.clone(), fact.evidence.is_of_a_checker());
            let (engine, is_partial) =
                (names(&fact.evidence.means), matches!(fact.finding, Finding::PartlyCounted(_)));
            // A run that was found in time is replayed even if that takes a little longer.
            self.game.heed(&self.model.options.cancel);
            let problem = match evidence::verify(&fact, &mut self.game) {
                Err(_) => continue,
                Ok(Err(flaw)) => format!("the run that {engine} gave {flaw}"),
                Ok(Ok(())) => match self.facts.add(fact) {
                    Err(Contradiction(means)) => format!("{engine} and {} disagree", names(&means)),
                    Ok(is_settled) => {
                        if is_settled {
                            self.workers.favour(position);
                        }
                        is_news |= is_settled || is_partial;
                        continue;
                    }
                },
            };
            // A checker's word counts only where nothing speaks against it, so the others go on.
            if !is_external {
                disputed.push(goal.clone());
            }
            self.dispute(&goal, &problem, is_external);
        }
        disputed.iter().for_each(|goal| self.facts.forget(goal));
        is_news
    }

    fn dispute(&mut self, goal: &Goal, problem: &str, is_external: bool) {
        for task in
            self.open.iter_mut().filter(|task| task.jobs.iter().any(|job| job.goal == *goal))
        {
            let id = &self.questions[task.number].id;
            if is_external {
                (self.observe)(Event::Conflict(&format!(
                    "on `{id}`, {problem}, so that checker is not believed"
                )));
                task.obstacles.push(problem.to_owned());
            } else {
                (self.observe)(Event::Conflict(&format!(
                    "on `{id}`, {problem}: this is a bug in mcc, please report it"
                )));
                task.give_up(problem.to_owned());
            }
        }
    }

    fn teach(&mut self, is_first: bool) {
        // What has been found in time is worth the moment that it takes to use it.
        let limit = self.time_left() + self.model.options.time_for(1) / 32;
        alarm::within(limit, &self.model.options.cancel, |cancel| {
            self.game.heed(cancel);
            self.game.restart();
            let is_learning = |task: &&mut Task<'_>| {
                !task.outcome.is_known() && (is_first || !task.jobs.is_empty())
            };
            for task in self.open.iter_mut().filter(is_learning) {
                if let Err(fault) = task.learn(&self.facts, &mut self.game) {
                    let cause = if cancel.is_cancelled() {
                        OUT_OF_TIME.to_owned()
                    } else {
                        fault.to_string()
                    };
                    task.give_up(format!("in the initial marking, {cause}"));
                    self.game.restart();
                }
            }
        });
    }

    /// Answers the tasks that are settled, out of time, or past all help.
    fn conclude(&mut self) {
        for mut task in std::mem::take(&mut self.open) {
            let to_deadline = self.deadline.saturating_duration_since(Instant::now());
            let left = self.timeout.saturating_sub(task.spent).min(to_deadline);
            let answer = match task.outcome.is_known() {
                true => self.known(&mut task, left),
                false if left.is_zero() || !self.can_help(&task) => {
                    Some(self.unknown(&task, left.is_zero()))
                }
                false => None,
            };
            match answer {
                None => self.open.push(task),
                Some(answer) => {
                    (self.observe)(Event::Answered(task.number, &answer));
                    self.answers[task.number] = Some(answer);
                    // The time for its witness was its own.
                    self.charged = Instant::now();
                }
            }
        }
    }

    fn can_help(&self, task: &Task<'_>) -> bool {
        task.jobs.iter().any(|job| self.workers.can_decide(job))
    }

    /// `None` while it waits for a run.
    fn known(&mut self, task: &mut Task<'m>, left: Duration) -> Option<Answer> {
        let (model, id) = (self.model, &self.questions[task.number].id);
        let mut witness = None;
        if model.options.wants_witnesses {
            let (goal, is_same) = task.whole_goal();
            let own = self.facts.truth(&goal);
            if own.is_some_and(|(truth, _)| task.outcome != Outcome::Holds(truth == is_same)) {
                let problem = "the search for its run gave the opposite verdict";
                (self.observe)(Event::Conflict(&format!(
                    "on `{id}`, {problem}: this is a bug in mcc, please report it"
                )));
                return Some(Answer::unknown(id, vec![problem.to_owned()]));
            }
            let own = own.and_then(|(_, evidence)| evidence.run.as_ref());
            let steps = self.workers.steps;
            let is_first = !self.waiting.contains_key(&task.number);
            let least = if task.asked.is_of_reachable_markings() {
                STEPS_FOR_A_PATH
            } else {
                STEPS_FOR_A_RUN
            };
            let patience = *self.waiting.entry(task.number).or_insert(steps + steps.max(least));
            task.jobs = vec![task.job(goal, Need::Run)];
            let can_wait = !left.is_zero() && steps < patience && self.can_help(task);
            if can_wait && !is_first && own.is_none() {
                return None;
            }
            witness = match evidence::witness(task, own, can_wait, left, model, &mut self.game) {
                Ok(evidence::Shown::NotYet) => return None,
                Ok(evidence::Shown::By(witness)) => Some(witness),
                Ok(evidence::Shown::Never) | Err(_) => None,
            };
        }
        let Evidence { means, invariants: proof, .. } = std::mem::take(&mut task.evidence);
        Some(Answer {
            verdict: task.outcome.verdict(),
            outcome: task.outcome.clone(),
            means,
            invariants: proof.iter().map(|it| it.display(model.net).to_string()).collect(),
            proof,
            witness,
            ..Answer::unknown(id, Vec::new())
        })
    }

    fn unknown(&self, task: &Task<'_>, is_out_of_time: bool) -> Answer {
        let mut lines = task.obstacles.clone();
        for obstacle in task.jobs.iter().flat_map(|job| self.workers.obstacles(&job.goal)) {
            if !lines.contains(&obstacle) {
                lines.push(obstacle);
            }
        }
        lines.extend(is_out_of_time.then(|| OUT_OF_TIME.to_owned()));
        if lines.is_empty() {
            lines.push("the means that were tried do not decide it".to_owned());
        }
        let Progress { markings, steps, .. } = self.workers.progress();
        if markings + steps > 0 {
            lines.push(format!("{markings} marking(s) were explored, and {steps} step(s) walked"));
        }
        if let Some(known) = task.jobs.first().and_then(|job| self.facts.of(&job.goal)) {
            lines.extend(known.least.map(|least| format!("the bound is at least {least}")));
            lines.extend(known.most.map(|most| format!("the bound is at most {most}")));
        }
        Answer {
            outcome: task.outcome.clone(),
            ..Answer::unknown(&self.questions[task.number].id, lines)
        }
    }
}

fn names(means: &[Means]) -> String {
    means.first().map_or("the initial marking".to_owned(), |first| format!("`{first}`"))
}

#[cfg(test)]
mod tests;
