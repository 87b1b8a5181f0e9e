//! A question on its way to an answer. Each fact that is found makes it simpler.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::answer::{Means, Outcome};
use super::approximate::{necessary, sufficient};
use super::evidence::{End, Valuation};
use super::facts::{Evidence, Facts};
use super::goal::{Goal, Job, Need};
use super::ground::{Instances, grounded};
use super::model::Model;
use super::simplify::{Simplifier, goal_of, lost_goal_of};
use crate::compiled::Fault;
use crate::firing::TokenGame;
use crate::formula::Question;
use crate::formula::claim::{Ask, Claim, Junction, Quantifier, Temporal};
use crate::system::{Fairness, Sequence};
use crate::tuning::{MOST_APPROXIMATING_ATOMS, MOST_COPIES, MOST_LEMMAS};

pub(super) struct Task<'m> {
    model: &'m Model<'m>,
    pub number: usize,
    /// As it was asked, with its binders spelled out.
    pub asked: Ask,
    pub instances: Instances,
    pub fairness: Fairness,
    /// What is still open: a boolean combination of *parts*, each of which is one goal. In LTL a part
    /// is `E` with any formula behind it.
    rest: Claim,
    is_grounded: bool,
    pub jobs: Vec<Job>,
    pub outcome: Outcome,
    pub evidence: Evidence,
    /// Those of the facts that it has used.
    pub runs: Vec<Sequence>,
    pub spent: Duration,
    pub obstacles: Vec<String>,
}

impl<'m> Task<'m> {
    pub fn new(number: usize, question: &Question, model: &'m Model<'m>) -> Self {
        let fairness =
            Fairness { lines: question.fairness.clone(), of_each_binding: model.options.fairness };
        let mut instances = Instances::default();
        let ground = grounded(&question.ask, &fairness, model, &mut instances);
        let is_grounded = ground.is_some();
        let (asked, uses_symmetry) = ground.unwrap_or_else(|| (question.ask.clone(), false));
        let too_many = format!(
            "a binder around a temporal operator has more than {MOST_COPIES} values, so only --with can take it"
        );
        let rest = match &asked {
            Ask::Ctl(claim) => claim.clone(),
            Ask::Ltl(Quantifier::Some, path) => on_some_run(path.clone()),
            Ask::Ltl(Quantifier::All, path) => !on_some_run(!path.clone()),
            Ask::Bound(_) | Ask::StateSpace => Claim::Truth(true),
        };
        Self {
            model,
            number,
            asked,
            instances,
            fairness,
            rest,
            is_grounded,
            jobs: Vec::new(),
            outcome: Outcome::Unknown,
            evidence: Evidence {
                means: Vec::from_iter(uses_symmetry.then_some(Means::Symmetry)),
                ..Evidence::default()
            },
            runs: Vec::new(),
            spent: Duration::ZERO,
            obstacles: Vec::from_iter((!is_grounded).then_some(too_many)),
        }
    }

    /// No engine will work on it any more.
    pub fn give_up(&mut self, obstacle: String) {
        self.obstacles.insert(0, obstacle);
        self.outcome = Outcome::Unknown;
        self.jobs.clear();
    }

    /// The goal that says all that was asked, and whether it is true if the question is.
    pub fn whole_goal(&self) -> (Goal, bool) {
        match &self.asked {
            Ask::Ctl(claim) => (self.ctl_goal(claim), true),
            Ask::Ltl(quantifier, path) => {
                let is_same = *quantifier == Quantifier::Some;
                (Goal::Ltl(path.clone().being(is_same), self.fairness.clone()), is_same)
            }
            Ask::Bound(count) => (Goal::Bound(count.clone()), true),
            Ask::StateSpace => (Goal::StateSpace, true),
        }
    }

    /// `start` is in the initial marking.
    pub fn learn(&mut self, facts: &Facts, start: &mut TokenGame) -> Result<(), Fault> {
        if self.asked.claim().is_none() || !self.is_grounded {
            self.learn_whole(facts);
            return Ok(());
        }
        let earlier = std::mem::take(&mut self.evidence);
        loop {
            let before = self.rest.clone();
            self.rest = self.with_simpler_parts(&before, facts, start)?;
            if self.rest == before {
                break;
            }
        }
        self.evidence.include(&earlier);
        let is_minor = |means: &Means| {
            matches!(means, Means::InitialMarking | Means::Rewriting | Means::Symmetry)
        };
        self.evidence.means.sort_by_key(|means| is_minor(means).then_some(*means));
        if let Claim::Truth(truth) = self.rest {
            self.outcome = Outcome::Holds(truth);
            if self.evidence.means.iter().all(|&means| means == Means::Symmetry) {
                self.evidence.means.insert(0, Means::Rewriting);
            }
        }
        self.jobs = self.open_jobs(facts, start)?;
        Ok(())
    }

    fn learn_whole(&mut self, facts: &Facts) {
        let (goal, is_same) = self.whole_goal();
        if let Some(known) = facts.of(&goal) {
            self.outcome = match known.outcome {
                Outcome::Holds(truth) => Outcome::Holds(truth == is_same),
                ref other => other.clone(),
            };
            self.evidence.clone_from(&known.evidence);
            self.runs = Vec::from_iter(known.evidence.run.clone().filter(|_| self.is_grounded));
        }
        self.jobs =
            Vec::from_iter((!self.outcome.is_known()).then(|| self.job(goal, Need::Verdict)));
    }

    pub fn job(&self, goal: Goal, need: Need) -> Job {
        Job { goal, need, question: self.number, is_negated: matches!(self.rest, Claim::Not(_)) }
    }

    fn is_linear(&self) -> bool {
        matches!(self.asked, Ask::Ltl(..))
    }

    fn goal(&self, part: &Claim) -> Goal {
        match (goal_of(part), part) {
            (Some(condition), _) => Goal::Reach(condition.clone()),
            (None, Claim::Paths(_, path)) if self.is_linear() => {
                Goal::Ltl((**path).clone(), self.fairness.clone())
            }
            _ => self.ctl_goal(part),
        }
    }

    /// Every path can be continued fairly, so fairness matters only to an operator that needs a whole run.
    fn ctl_goal(&self, claim: &Claim) -> Goal {
        let mut needs_a_run = |part: &Claim| match part {
            Claim::Paths(quantifier, path) => match **path {
                Claim::Temporal(Temporal::Next, _) => false,
                Claim::Temporal(Temporal::Globally, _) => *quantifier == Quantifier::Some,
                _ => *quantifier == Quantifier::All,
            },
            _ => false,
        };
        let fairness =
            if claim.any(&mut needs_a_run) { self.fairness.clone() } else { Fairness::default() };
        Goal::Ctl(claim.clone(), fairness)
    }

    fn with_simpler_parts(
        &mut self,
        rest: &Claim,
        facts: &Facts,
        start: &mut TokenGame,
    ) -> Result<Claim, Fault> {
        map_parts(rest, &mut |part| {
            start.machine.pay(part.atoms().min(MOST_APPROXIMATING_ATOMS))?;
            if let Some(truth) = self.settled(part, facts) {
                return Ok(Claim::Truth(truth));
            }
            let (Claim::Paths(_, path), true) = (part, self.is_linear()) else {
                let part = self.at_start(part, start)?;
                return Ok(Simplifier::new(self.model, facts, &mut self.evidence).simplified(&part));
            };
            let path = map_parts(path, &mut |it| self.at_start(it, start))?;
            Ok(on_some_run(
                Simplifier::new(self.model, facts, &mut self.evidence).simplified(&path),
            ))
        })
    }

    fn settled(&mut self, part: &Claim, facts: &Facts) -> Option<bool> {
        if let Some([way_on, way_back]) = self.way_home(part)
            && let (Some((true, path)), Some((false, proof))) =
                (facts.truth(&way_on.goal), facts.truth(&way_back.goal))
        {
            self.evidence.include(proof);
            self.evidence.add_means(Means::Ranking);
            self.evidence.include(path);
            return Some(false);
        }
        let mut implying = self.approximations(part).into_iter().filter_map(|job| {
            facts.truth(&job.goal).filter(|(truth, _)| *truth == (job.need == Need::Witness))
        });
        let (truth, evidence) = facts.truth(&self.goal(part)).or_else(|| implying.next())?;
        self.evidence.include(evidence);
        self.runs.extend(evidence.run.clone());
        Some(truth)
    }

    /// For `EF !EF p`: two goals that refute it together. `home` has the argument.
    fn way_home(&self, part: &Claim) -> Option<[Job; 2]> {
        let target = lost_goal_of(part).filter(|_| !self.is_linear())?;
        let descent = self.model.descent()?;
        Some([
            self.job(descent.way_to(target), Need::Witness),
            self.job(Goal::Reach(descent.obstacle_to(target)), Need::Proof),
        ])
    }

    /// For `EF p` with a temporal `p`: goals of reachability that settle it.
    fn approximations(&self, part: &Claim) -> Vec<Job> {
        let Claim::Paths(Quantifier::Some, path) = part else { return Vec::new() };
        let Claim::Temporal(Temporal::Finally, goal) = &**path else { return Vec::new() };
        if self.is_linear() || goal.is_of_a_marking() || goal.atoms() > MOST_APPROXIMATING_ATOMS {
            return Vec::new();
        }
        let both = [(sufficient(goal, true), Need::Witness), (necessary(goal), Need::Proof)];
        let useful =
            both.into_iter().filter(|(condition, _)| !matches!(condition, Claim::Truth(_)));
        useful.map(|(condition, need)| self.job(Goal::Reach(condition), need)).collect()
    }

    /// Its value, if the initial marking alone gives it.
    fn at_start(&mut self, part: &Claim, start: &mut TokenGame) -> Result<Claim, Fault> {
        let mut valuation = Valuation::new(part);
        valuation.note(start)?;
        let value = valuation.value(if start.is_dead()? { End::Dead } else { End::Open });
        value.inspect(|_| self.evidence.add_means(Means::InitialMarking));
        Ok(value.map_or_else(|| part.clone(), Claim::Truth))
    }

    fn open_jobs(&self, facts: &Facts, start: &mut TokenGame) -> Result<Vec<Job>, Fault> {
        let (mut jobs, mut conditions) = (Vec::new(), Vec::new());
        for part in parts(&self.rest) {
            jobs.push(self.job(self.goal(part), Need::Verdict));
            jobs.extend(self.way_home(part).into_iter().flatten());
            jobs.extend(self.approximations(part));
            conditions.extend(part.conditions().into_iter().filter(|_| goal_of(part).is_none()));
        }
        let (atoms, mut seen) = (conditions.iter().flat_map(|it| parts(it)), FxHashSet::default());
        for lemma in
            conditions.iter().copied().chain(atoms).filter(|&it| seen.insert(it)).take(MOST_LEMMAS)
        {
            // What holds at the start is not out of reach, but its opposite may be.
            jobs.push(
                self.job(Goal::Reach(lemma.clone().being(!start.holds(lemma)?)), Need::Proof),
            );
        }
        jobs.retain(|job| facts.truth(&job.goal).is_none());
        Ok(jobs)
    }
}

/// `E path`, as one part for each disjunct.
fn on_some_run(path: Claim) -> Claim {
    match path {
        Claim::Truth(_) => path,
        Claim::Joined(Junction::Any, operands) => {
            Claim::joined(Junction::Any, operands.into_iter().map(on_some_run))
        }
        Claim::Not(inner) if matches!(*inner, Claim::Joined(Junction::All, _)) => {
            Claim::joined(Junction::Any, inner.operands().iter().map(|it| on_some_run(!it.clone())))
        }
        _ => Claim::Paths(Quantifier::Some, Box::new(path)),
    }
}

/// What only boolean operators stand above.
fn parts(claim: &Claim) -> Vec<&Claim> {
    match claim {
        Claim::Truth(_) => Vec::new(),
        Claim::Not(_) | Claim::Joined(..) | Claim::Same(_) => {
            claim.operands().iter().flat_map(parts).collect()
        }
        _ => vec![claim],
    }
}

/// With the constants among the new parts worked out.
fn map_parts(
    claim: &Claim,
    change: &mut impl FnMut(&Claim) -> Result<Claim, Fault>,
) -> Result<Claim, Fault> {
    Ok(match claim {
        Claim::Truth(_) => claim.clone(),
        Claim::Not(operand) => !map_parts(operand, change)?,
        Claim::Joined(junction, operands) => {
            let mut changed = Vec::new();
            for operand in operands {
                match map_parts(operand, change)? {
                    Claim::Truth(truth) if truth != junction.neutral() => {
                        return Ok(Claim::Truth(truth));
                    }
                    other => changed.push(other),
                }
            }
            Claim::joined(*junction, changed)
        }
        Claim::Same(both) => match [map_parts(&both[0], change)?, map_parts(&both[1], change)?] {
            [Claim::Truth(truth), other] | [other, Claim::Truth(truth)] => other.being(truth),
            both => Claim::Same(Box::new(both)),
        },
        part => change(part)?,
    })
}
