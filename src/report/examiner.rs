//! Answers queries about one net: from its whole graph if that is small, and else by the engines of `check`.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::findings::Finding;
use super::query::Query;
use super::survey::Survey;
use crate::budget::Cancel;
use crate::check::{self, Answer, CheckOptions, Event, Outcome, Using, alarm};
use crate::firing::Ruleset;
use crate::formula::Question;
use crate::hlnet::Net;
use crate::system::{Group, Memory, allowance};
use crate::tuning::{FOREVER, SHARE_WHEN_UNBOUNDED};
use crate::unfold::{UnfoldError, checked_program};

/// The one limit on time.
#[derive(Clone, Copy)]
pub(super) struct Clock<'o> {
    options: &'o CheckOptions,
    deadline: Instant,
}

pub(super) struct Examiner<'e> {
    pub net: &'e Net,
    pub rules: Arc<Ruleset>,
    pub clock: Clock<'e>,
    pub survey: Option<Survey>,
    symmetries: Option<Group>,
}

pub(super) struct Found(FxHashMap<Query, Finding>);

impl<'o> Clock<'o> {
    pub fn start(options: &'o CheckOptions) -> Self {
        let time = options.total_timeout.unwrap_or(options.timeout).min(FOREVER);
        Self { options, deadline: Instant::now() + time }
    }

    /// That share of the time that is left.
    fn part(self, share: f64) -> Duration {
        self.deadline.saturating_duration_since(Instant::now()).mul_f64(share)
    }

    pub fn within<T>(self, share: f64, job: impl FnOnce(&Cancel) -> T) -> T {
        alarm::within(self.part(share), &self.options.cancel, job)
    }
}

impl<'e> Examiner<'e> {
    pub fn new(net: &'e Net, clock: Clock<'e>) -> Result<Self, UnfoldError> {
        let rules = Arc::new(Ruleset::new(net, checked_program(net, &clock.options.cancel)?));
        let memory = Memory::new(allowance(clock.options.memory));
        let explore = |cancel: &Cancel| Survey::of(net, &rules, &memory, cancel);
        let survey =
            clock.options.uses(Using::Explorer).then(|| clock.within(1.0 / 3.0, explore)).flatten();
        Ok(Self { net, rules, clock, survey, symmetries: None })
    }

    pub fn symmetries(&mut self) -> &Group {
        self.symmetries.get_or_insert_with(|| Group::of(self.net, &self.rules.program))
    }

    /// They get this share of the time that is left.
    pub fn ask(&mut self, queries: Vec<Query>, share: f64) -> Result<Found, UnfoldError> {
        self.ask_until(queries, share, |_| false)
    }

    /// Like [`Self::ask`], but once the net is seen to have no end of markings, the questions that
    /// a search would have to finish for get only a short try.
    pub fn ask_of_any_size(
        &mut self,
        queries: Vec<Query>,
        share: f64,
    ) -> Result<Found, UnfoldError> {
        let is_unbounded = |answer: &Answer| answer.outcome == Outcome::Unbounded;
        let mut found = self.ask_until(queries.clone(), share, is_unbounded)?;
        if found.0.values().any(|finding| is_unbounded(&finding.answer)) {
            let open = queries.into_iter().filter(|query| !found.0[query].is_known());
            let (branching, others) =
                open.partition(|query| matches!(query, Query::Live(_) | Query::Reversible));
            found.0.extend(self.ask(others, share)?.0);
            found.0.extend(self.ask(branching, share * SHARE_WHEN_UNBOUNDED)?.0);
        }
        Ok(found)
    }

    /// The engines stop once an answer `is_enough`.
    pub fn ask_until(
        &mut self,
        queries: Vec<Query>,
        share: f64,
        is_enough: impl FnMut(&Answer) -> bool,
    ) -> Result<Found, UnfoldError> {
        let net = self.net;
        let answers: Vec<_> = if let Some(survey) = &mut self.survey {
            queries.iter().map(|query| survey.answer(query, net)).collect()
        } else {
            let questions: Vec<_> = queries.iter().map(|query| query.question(net)).collect();
            let asked: Vec<_> = questions.iter().flatten().cloned().collect();
            let mut answers = self.run(&asked, share, true, is_enough)?.into_iter();
            let answer = |(query, question): (&Query, &Option<_>)| {
                let too_large = || vec!["the initial marking is too large to spell out".to_owned()];
                let answer = question.as_ref().and_then(|_| answers.next());
                answer.unwrap_or_else(|| Answer::unknown(query.id(), too_large()))
            };
            queries.iter().zip(&questions).map(answer).collect()
        };
        let entry = |(query, answer): (Query, _)| {
            let text = query.text(net);
            (query, Finding { text, answer })
        };
        Ok(Found(queries.into_iter().zip(answers).map(entry).collect()))
    }

    /// For questions that need no run.
    pub fn check(&self, questions: &[Question], share: f64) -> Result<Vec<Answer>, UnfoldError> {
        self.run(questions, share, false, |_| false)
    }

    fn run(
        &self,
        questions: &[Question],
        share: f64,
        wants_runs: bool,
        mut is_enough: impl FnMut(&Answer) -> bool,
    ) -> Result<Vec<Answer>, UnfoldError> {
        if questions.is_empty() {
            return Ok(Vec::new());
        }
        let (own, time) = (self.clock.options, self.clock.part(share));
        let open =
            |it: &Question| Answer::unknown(&it.id, vec!["it was no longer needed".to_owned()]);
        let mut answers: Vec<_> = questions.iter().map(open).collect();
        let outcome = alarm::within(FOREVER, &own.cancel, |cancel| {
            let options = CheckOptions {
                timeout: time,
                total_timeout: Some(time),
                wants_witnesses: wants_runs && own.wants_witnesses,
                fairness: None,
                cancel: cancel.clone(),
                ..own.clone()
            };
            check::answers_with(self.net, questions, &options, |event| {
                if let Event::Answered(number, answer) = event {
                    answers[number].clone_from(answer);
                    is_enough(answer).then(|| cancel.cancel());
                }
            })
        });
        match outcome {
            Err(UnfoldError::Cancelled) if !own.cancel.is_cancelled() => Ok(answers),
            other => other,
        }
    }
}

impl Found {
    pub fn take(&mut self, query: &Query) -> Finding {
        self.0.remove(query).expect("it was asked")
    }

    pub fn take_stuck(&mut self) -> Option<Finding> {
        self.0.extract_if(|query, _| matches!(query, Query::Stuck(_))).next().map(|it| it.1)
    }
}
