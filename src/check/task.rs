//! A question on its way to an answer. Each fact that is found makes it simpler.

use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::brief::{Brief, Evidence, Finding, Record};
use super::course::{Course, End};
use super::motion::Runner;
use super::simplify::{Simplifier, goal_of, grounded};
use super::{Means, Verdict};
use crate::compiled::Fault;
use crate::formula::claim::{Ask, Claim};
use crate::formula::count::Count;
use crate::formula::logics::as_ctl;

/// The most parts of one formula that are tried for being constant.
const MAX_DOUBTED: usize = 256;

#[derive(Default)]
pub(super) struct Facts {
    reached: FxHashMap<Claim, Evidence>,
    never: FxHashMap<Claim, Evidence>,
    records: FxHashMap<Count, i128>,
    decided: FxHashMap<Ask, (bool, Evidence)>,
}

#[derive(Clone)]
pub(super) struct Task {
    /// As it was asked, and what is left of that.
    pub first: Ask,
    pub ask: Ask,
    /// If not, the built-in means leave it alone.
    pub is_grounded: bool,
    pub verdict: Option<Verdict>,
    pub evidence: Evidence,
    pub spent: Duration,
    pub obstacles: Vec<String>,
    /// What it needs to know.
    pub brief: Brief,
}

impl Facts {
    /// Says whether any is new. Of two for the same thing, the first counts.
    pub fn add(&mut self, findings: Vec<Finding>) -> bool {
        let size = |facts: &Self| facts.reached.len() + facts.never.len() + facts.decided.len();
        let (before, mut has_record) = (size(self), false);
        for finding in findings {
            match finding {
                Finding::Reached(claim, evidence) => {
                    _ = self.reached.entry(claim).or_insert(evidence)
                }
                Finding::Never(claim, evidence) => _ = self.never.entry(claim).or_insert(evidence),
                Finding::Decided(ask, verdict, evidence) => {
                    _ = self.decided.entry(ask).or_insert((verdict, evidence))
                }
                Finding::Seen(Record { count, value }) => {
                    let record = self.records.entry(count).or_insert(i128::MIN);
                    has_record |= value > *record;
                    *record = value.max(*record);
                }
            }
        }
        has_record || size(self) > before
    }
}

impl Task {
    pub fn new(ask: &Ask) -> Self {
        let first = match ask {
            Ask::Ctl(claim) => grounded(claim).map(Ask::Ctl),
            Ask::Ltl(quantifier, path) => grounded(path).map(|path| Ask::Ltl(*quantifier, path)),
            Ask::Bound(_) => Some(ask.clone()),
        };
        let is_grounded = first.is_some();
        let first = first.unwrap_or_else(|| ask.clone());
        let too_many = "a binder around a temporal operator has more than 65536 values, so only --with can take it";
        Self {
            ask: first.clone(),
            first,
            is_grounded,
            verdict: None,
            evidence: Evidence::default(),
            spent: Duration::ZERO,
            obstacles: Vec::from_iter((!is_grounded).then(|| too_many.to_owned())),
            brief: Brief::default(),
        }
    }

    /// No built-in means will work on it any more.
    pub fn give_up(&mut self, obstacle: String) {
        self.obstacles.push(obstacle);
        (self.is_grounded, self.brief) = (false, Brief::default());
    }

    pub fn is_linear(&self) -> bool {
        matches!(self.ask, Ask::Ltl(..))
    }

    /// `start` is in the initial marking.
    pub fn learn(&mut self, facts: &Facts, start: &mut Runner<'_>) -> Result<(), Fault> {
        if self.verdict.is_some() || !self.is_grounded {
            return Ok(());
        }
        let mut used = Evidence::default();
        if let Ask::Bound(count) = &self.ask {
            let value =
                start.count(count)?.max(facts.records.get(count).copied().unwrap_or(i128::MIN));
            let record = Record { count: count.clone(), value };
            if let Some(proof) = record.broken().and_then(|claim| facts.never.get(&claim)) {
                (self.verdict, self.evidence) = (Some(Verdict::Bound(value)), proof.clone());
            }
            self.brief.records = vec![record];
            return Ok(());
        }
        let mut lesson = Lesson { facts, start, used: &mut used };
        loop {
            let simpler = lesson.applied_to(&self.ask)?;
            if std::mem::replace(&mut self.ask, simpler) == self.ask {
                break;
            }
        }
        used.include(&self.evidence);
        used.means.sort_by_key(|means| {
            matches!(means, Means::InitialMarking | Means::Rewriting).then_some(*means)
        });
        self.evidence = used;
        if let Some(&Claim::Truth(truth)) = self.ask.claim() {
            self.verdict = Some(Verdict::Holds(truth));
            self.evidence.means.extend(self.evidence.means.is_empty().then_some(Means::Rewriting));
        }
        self.brief = brief_for(&self.ask, start)?;
        Ok(())
    }
}

struct Lesson<'l, 's> {
    facts: &'l Facts,
    start: &'l mut Runner<'s>,
    used: &'l mut Evidence,
}

impl Lesson<'_, '_> {
    fn applied_to(&mut self, ask: &Ask) -> Result<Ask, Fault> {
        if let Some((verdict, evidence)) = self.facts.decided.get(ask) {
            self.include(evidence);
            return Ok(Ask::Ctl(Claim::Truth(*verdict)));
        }
        Ok(match ask {
            Ask::Bound(_) => ask.clone(),
            Ask::Ctl(claim) => Ask::Ctl(self.simplified(claim)?),
            Ask::Ltl(quantifier, path) => {
                let path = self.simplified(path)?;
                let is_reachability = |claim: &Claim| {
                    let normal =
                        Simplifier { never: &FxHashMap::default(), used: &mut Evidence::default() }
                            .simplified(claim);
                    outermost(&normal)
                        .iter()
                        .all(|part| part.is_of_a_marking() || goal_of(part).is_some())
                };
                as_ctl(*quantifier, &path)
                    .filter(is_reachability)
                    .map_or(Ask::Ltl(*quantifier, path), Ask::Ctl)
            }
        })
    }

    /// Goals are looked up first, as they were when they were sought.
    fn simplified(&mut self, claim: &Claim) -> Result<Claim, Fault> {
        let claim = self.at_start(claim)?;
        Ok(Simplifier { never: &self.facts.never, used: self.used }.simplified(&claim))
    }

    fn include(&mut self, evidence: &Evidence) {
        self.used.include(evidence);
        if self.used.trail.is_none() {
            self.used.trail.clone_from(&evidence.trail);
        }
    }

    /// What stands outside all temporal operators is about the initial marking.
    fn at_start(&mut self, claim: &Claim) -> Result<Claim, Fault> {
        if let Claim::Truth(_) = claim {
            return Ok(claim.clone());
        }
        if let Claim::Not(_) | Claim::Joined(..) | Claim::Same(_) = claim {
            let operands = claim.operands().iter().map(|operand| self.at_start(operand));
            let mut operands = operands.collect::<Result<Vec<_>, _>>()?.into_iter();
            return Ok(claim.map(|same| operands.next().unwrap_or_else(|| same.clone())));
        }
        if let Some(evidence) = goal_of(claim).and_then(|goal| self.facts.reached.get(goal)) {
            self.include(evidence);
            return Ok(Claim::Truth(true));
        }
        let mut course = Course::new(claim);
        course.note(self.start)?;
        let value = course.value(if self.start.is_dead()? { End::Dead } else { End::Open });
        value.inspect(|_| self.used.add_means(Means::InitialMarking));
        Ok(value.map_or_else(|| claim.clone(), Claim::Truth))
    }
}

/// The parts that only boolean operators stand above.
fn outermost(claim: &Claim) -> Vec<&Claim> {
    match claim {
        Claim::Not(_) | Claim::Joined(..) | Claim::Same(_) => {
            claim.operands().iter().flat_map(outermost).collect()
        }
        _ => vec![claim],
    }
}

fn brief_for(ask: &Ask, start: &mut Runner<'_>) -> Result<Brief, Fault> {
    let mut brief = Brief::default();
    let Some(claim) = ask.claim().filter(|claim| !claim.is_of_a_marking()) else {
        return Ok(brief);
    };
    let (goals, others): (Vec<_>, Vec<_>) =
        outermost(claim).into_iter().partition(|part| goal_of(part).is_some());
    brief.sought = goals.into_iter().filter_map(goal_of).cloned().collect();
    if !others.is_empty() {
        brief.temporal.push(ask.clone());
    }
    let conditions: Vec<_> = others.into_iter().flat_map(Claim::conditions).collect();
    let atoms = conditions.iter().flat_map(|condition| outermost(condition));
    let mut seen = FxHashSet::default();
    for part in
        conditions.iter().copied().chain(atoms).filter(|&part| seen.insert(part)).take(MAX_DOUBTED)
    {
        // What holds at the start is not out of reach, but its opposite may be.
        brief.doubted.push(part.clone().being(!start.holds(part)?));
    }
    Ok(brief)
}
