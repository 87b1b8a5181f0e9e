//! Another checker as an engine. It works on one goal at a time, beside the rounds of the others.
//!
//! Checkers count in 31 bits and say nothing when that overflows. So a verdict is taken only with a
//! run, which the scheduler replays, or with a proof that no count or sum can get so large.

use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::checker::Profile;
use super::program::Program;
use super::visit::{Reply, Visit};
use crate::check::{
    self, Engine, Evidence, Finding, Goal, Job, Means, Need, Report, Slice, Verdict,
};
use crate::formula::Question;
use crate::formula::claim::{Ask, Quantifier};
use crate::formula::count::{Count, Selection};
use crate::hlnet::Net;
use crate::tuning::{CHECKER_HEAD_START, POLL, STACK_BYTES};
use crate::unfold::Cancel;

pub(in crate::cli::check) struct Guest {
    program: Program,
    net: &'static Net,
    running: Option<Running>,
    /// The goals that it has been asked, each with the reason if that came to nothing.
    asked: FxHashMap<Goal, Option<String>>,
    has_started: bool,
    /// For each limit that was tried, whether all tokens together stay within it.
    limits: FxHashMap<i128, bool>,
}

struct Running {
    goal: Goal,
    /// As the checker got it.
    ask: Ask,
    is_negated: bool,
    deadline: Instant,
    cancel: Cancel,
    thread: JoinHandle<Result<Reply, String>>,
}

impl Engine for Guest {
    fn can_decide(&self, job: &Job) -> bool {
        job.need == Need::Verdict
            && job.goal != Goal::StateSpace
            && !self.asked.contains_key(&job.goal)
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        let (start, is_first) = (Instant::now(), !std::mem::replace(&mut self.has_started, true));
        let patience = if slice.is_alone {
            Duration::MAX
        } else if is_first && check::is_small(slice.model) {
            // The others would be done before the checker has read its files.
            CHECKER_HEAD_START.min(slice.model.options.time_for(1) / 4)
        } else {
            Duration::ZERO
        };
        let is_wanted = |running: &Running| slice.jobs.iter().any(|job| job.goal == running.goal);
        if let Some(running) = self.running.take_if(|running| !is_wanted(running)) {
            running.cancel.cancel();
            _ = running.thread.join();
        }
        loop {
            if let Some(running) = self.running.take_if(|running| running.thread.is_finished()) {
                let goal = running.goal.clone();
                let outcome = self
                    .judged(running, slice)
                    .map(|(finding, evidence)| report.add(&goal, finding, evidence));
                self.asked.insert(goal, outcome.err());
                if slice.is_alone {
                    return;
                }
            }
            let Some(running) = &self.running else {
                let Some(job) = slice.jobs.iter().find(|job| self.can_decide(job)) else { return };
                match self.start(job, slice) {
                    Ok(running) => self.running = Some(running),
                    Err(obstacle) => _ = self.asked.insert(job.goal.clone(), Some(obstacle)),
                }
                continue;
            };
            if Instant::now() >= running.deadline {
                running.cancel.cancel();
            }
            if start.elapsed() >= patience || slice.cancel.is_cancelled() {
                return;
            }
            std::thread::sleep((start.elapsed() / 8).clamp(POLL / 20, POLL));
        }
    }

    fn obstacle(&self, goal: &Goal) -> Option<String> {
        self.asked.get(goal)?.clone()
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        self.running.iter().for_each(|running| running.cancel.cancel());
    }
}

impl Guest {
    pub fn new(program: Program, net: &'static Net) -> Self {
        Self {
            program,
            net,
            running: None,
            asked: FxHashMap::default(),
            has_started: false,
            limits: FxHashMap::default(),
        }
    }

    fn start(&self, job: &Job, slice: &Slice<'_>) -> Result<Running, String> {
        let (Profile { name, audience, has_bounds, .. }, options) =
            (self.program.checker.profile(), slice.model.options);
        let (ask, path_for) = match &job.goal {
            goal if goal.fairness().is_some() => return Err(format!("{name} has no fairness")),
            Goal::Bound(_) if !has_bounds => return Err(format!("{name} has no bounds")),
            Goal::Reach(_) => (job.goal.ask(), Some(true)),
            // Checkers take LTL only on all paths.
            Goal::Ltl(path, _) => (Ask::Ltl(Quantifier::All, !path.clone()), Some(false)),
            Goal::Ctl(claim, _) => (Ask::Ctl(claim.clone().being(!job.is_negated)), None),
            goal => (goal.ask(), None),
        };
        let question =
            audience.adapted(Question::of("property", ask.clone())).map_err(|it| it.message)?;
        // Its path for another logic need not be a run that shows the verdict.
        let path_for = path_for.filter(|_| question.ask == ask && !job.goal.has_temporal_binder());
        let (ask, time, cancel) = (question.ask.clone(), options.time_for(1), Cancel::default());
        let visit = Visit {
            program: self.program.clone(),
            net: self.net,
            number: job.question,
            question,
            path_for,
            time,
            memory: slice.model.memory.all(),
            cancel: cancel.clone(),
        };
        let thread =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || visit.reply());
        let thread = thread.map_err(|error| format!("{name} could not be run: {error}"))?;
        let is_negated = matches!(job.goal, Goal::Ltl(..))
            || matches!(job.goal, Goal::Ctl(..)) && job.is_negated;
        Ok(Running {
            goal: job.goal.clone(),
            ask,
            is_negated,
            deadline: Instant::now() + time,
            cancel,
            thread,
        })
    }

    /// The error says why its reply does not count.
    fn judged(
        &mut self,
        running: Running,
        slice: &Slice<'_>,
    ) -> Result<(Finding, Evidence), String> {
        let Profile { name, has_sound_ltl, .. } = self.program.checker.profile();
        let Reply { verdict, run } =
            running.thread.join().unwrap_or_else(|_| Err(format!("{name} could not be run")))?;
        let finding = match (&running.goal, verdict) {
            (Goal::Bound(count), Verdict::Bound(value)) if value >= slice.facts.record(count) => {
                Finding::Bound(value)
            }
            (Goal::Reach(_) | Goal::Ctl(..) | Goal::Ltl(..), Verdict::Holds(truth)) => {
                Finding::Holds(truth != running.is_negated)
            }
            _ => return Err(format!("{name} answered {verdict}, which cannot be right")),
        };
        match (&run, &running.goal, &running.ask) {
            (Some(_), ..) => {}
            (None, Goal::Reach(_), _) if verdict == Verdict::Holds(true) => {
                return Err(format!(
                    "{name} says that the marking can be reached, and gave no path"
                ));
            }
            (None, _, Ask::Ltl(..)) if !has_sound_ltl => {
                return Err(format!(
                    "{name} gave no run, and its LTL is known to go wrong: use --with verifypn"
                ));
            }
            (None, _, ask) if !self.fits(ask, slice) => {
                return Err(format!(
                    "{name} gave no run, and no proof was found that all counts fit its 31 bits"
                ));
            }
            (None, ..) => {}
        }
        Ok((finding, Evidence::of(Means::Checker(name), run)))
    }

    /// Whether the sum of all tokens is known to keep every count in `ask` within 31 bits.
    fn fits(&mut self, ask: &Ask, slice: &Slice<'_>) -> bool {
        let mut limit = i128::from(i32::MAX);
        ask.for_each_count(|count| {
            // A checker adds up what is on each side of a comparison.
            let mut factors = FxHashMap::<_, i128>::default();
            count.terms.iter().for_each(|(factor, it)| {
                *factors.entry(it.place).or_default() += i128::from(factor.abs())
            });
            let room = i128::from(i32::MAX) - i128::from(count.constant.abs());
            limit = limit.min(room.div_euclid(factors.into_values().fold(1, i128::max)));
        });
        // Few proofs serve many questions if the limit is rounded down.
        let Some(bits) = limit.checked_ilog2() else { return false };
        let limit = (1 << bits) - 1;
        let total = Count {
            terms: self.net.places().map(|place| (1, Selection::whole(place))).collect(),
            constant: 0,
        };
        *self.limits.entry(limit).or_insert_with(|| check::stays_within(&total, limit, slice))
    }
}
