//! Tries the views in turn, the cheapest first, and remembers which have failed for good.

use rustc_hash::FxHashMap;

use super::binders::Grounding;
use super::equation::{Allowance, Failure};
use super::named;
use super::relaxed::{Likeness, Relaxed};
use super::unfolded::Unfolded;
use super::view::refuted;
use crate::budget::{Budget, Cancel, steps};
use crate::check::answer::Means;
use crate::check::engine::{Engine, Report, Slice};
use crate::check::facts::{Evidence, Finding};
use crate::check::goal::{Goal, Job, Need, above};
use crate::check::model::Model;
use crate::check::options::Using;
use crate::formula::claim::Claim;
use crate::formula::count::Count;
use crate::tuning::{
    FIRST_PROOF_BY_CLASSES, FIRST_PROOF_BY_UNFOLDING, LEAST_FOR_UNFOLDING, MOST_EQUATION_NODES,
    PROOF_CREDIT, USUAL_SHARE,
};
use crate::unfold::{Interest, Reduction, UnfoldOptions, Unfolding};

pub(in crate::check) struct Prover<'m> {
    model: &'m Model<'m>,
    /// Made when they are first needed.
    views: Option<Views<'m>>,
    /// For each count, the condition that would break its record, as last seen.
    beyond: FxHashMap<Count, Option<Claim>>,
}

struct Views<'n> {
    model: &'n Model<'n>,
    relaxed: Relaxed<'n>,
    /// Whether the relaxed net has lost a transition that never fires.
    has_dropped: bool,
    unfolded: Option<Unfolded<'n>>,
    /// An attempt is not taken up again, so each waits until enough steps are saved. A first one is
    /// made on credit, since most proofs are quick.
    savings: u64,
    credit: u64,
    /// The steps that the next reduction needs. `None` if none is of use.
    next_unfolding: Option<u64>,
    attempts: FxHashMap<Claim, Attempts>,
}

/// For each kind of view, the steps that the next attempt gets. `None` once it has failed for good.
#[derive(Clone, Copy)]
struct Attempts {
    classes: Option<u64>,
    unfolded: Option<u64>,
}

const FIRST_ATTEMPTS: Attempts =
    Attempts { classes: Some(FIRST_PROOF_BY_CLASSES), unfolded: Some(FIRST_PROOF_BY_UNFOLDING) };

/// A condition to refute, and what follows if it is.
struct Obligation<'s> {
    condition: Claim,
    goal: &'s Goal,
    finding: Finding,
}

impl<'m> Prover<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        Self { model, views: None, beyond: FxHashMap::default() }
    }

    fn may_refute(&self, condition: &Claim) -> bool {
        let Some(views) = &self.views else { return true };
        let may_unfold = views.unfolded.is_some() || views.next_unfolding.is_some();
        views
            .attempts
            .get(condition)
            .is_none_or(|it| it.classes.is_some() || it.unfolded.is_some() && may_unfold)
    }

    fn obligation<'s>(&mut self, goal: &'s Goal, slice: &Slice<'_>) -> Option<Obligation<'s>> {
        match goal {
            Goal::Reach(condition) => Some(Obligation {
                condition: condition.clone(),
                goal,
                finding: Finding::Holds(false),
            }),
            Goal::Bound(count) => {
                let record = slice.facts.record(count);
                self.beyond.insert(count.clone(), above(count, record));
                Some(Obligation {
                    condition: above(count, record)?,
                    goal,
                    finding: Finding::AtMost(record),
                })
            }
            _ => None,
        }
    }
}

impl Engine for Prover<'_> {
    fn can_decide(&self, job: &Job) -> bool {
        let Model { net, options, .. } = self.model;
        if (net.places().len() + net.transitions().len()) as u64 > MOST_EQUATION_NODES {
            return false;
        }
        match &job.goal {
            Goal::Reach(condition) => {
                matches!(job.need, Need::Verdict | Need::Proof) && self.may_refute(condition)
            }
            // Other engines may raise the record.
            Goal::Bound(_) if options.using == Using::Everything => true,
            Goal::Bound(count) => {
                self.beyond.get(count).is_none_or(|it| it.iter().any(|it| self.may_refute(it)))
            }
            _ => false,
        }
    }

    fn share(&self) -> u64 {
        2 * USUAL_SHARE
    }

    fn tires(&self) -> bool {
        true
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        let mut jobs = slice.jobs.clone();
        jobs.sort_by_key(|job| job.need == Need::Proof);
        let mut open: Vec<_> =
            jobs.iter().filter_map(|job| self.obligation(&job.goal, slice)).collect();
        let views = self.views.get_or_insert_with(|| Views::new(self.model));
        (views.savings, views.credit) = (views.savings + slice.steps, PROOF_CREDIT * slice.steps);
        let mut is_proved = |it: &Obligation<'_>, proof: Option<Evidence>| {
            proof.map(|evidence| report.add(it.goal, it.finding.clone(), evidence)).is_some()
        };
        open.retain(|it| {
            !is_proved(
                it,
                views.attempt(&it.condition, |it| &mut it.classes, Views::by_classes, slice),
            )
        });
        if open.is_empty() {
            return;
        }
        let mut interest = Interest::default();
        open.iter().for_each(|it| it.goal.ask().add_to(&mut interest, self.model.net));
        views.unfold(interest, slice.cancel);
        if views.unfolded.is_some() {
            for it in &open {
                is_proved(
                    it,
                    views.attempt(&it.condition, |it| &mut it.unfolded, Views::by_unfolding, slice),
                );
            }
        }
    }
}

/// Whether the state equation shows that `count` is never above `most`.
#[cfg(feature = "cli")]
pub(crate) fn stays_within(count: &Count, most: i128, slice: &Slice<'_>) -> bool {
    let Some(condition) = above(count, most) else { return false };
    let (mut views, mut interest) = (Views::new(slice.model), Interest::default());
    let allowance = || Allowance {
        budget: Budget::new(steps::INVARIANTS).until(slice.cancel),
        deadline: slice.deadline,
    };
    views.by_classes(&condition, &mut allowance()).is_ok() || {
        Goal::Bound(count.clone()).ask().add_to(&mut interest, slice.model.net);
        (views.savings, views.next_unfolding) = (steps::MERGING, Some(steps::MERGING));
        views.unfold(interest, slice.cancel);
        views.by_unfolding(&condition, &mut allowance()).is_ok()
    }
}

impl<'n> Views<'n> {
    fn new(model: &'n Model<'n>) -> Self {
        Self {
            model,
            relaxed: Relaxed::new(model.net, &model.rules.program),
            has_dropped: false,
            unfolded: None,
            savings: 0,
            credit: 0,
            next_unfolding: Some(LEAST_FOR_UNFOLDING),
            attempts: FxHashMap::default(),
        }
    }

    fn attempt(
        &mut self,
        claim: &Claim,
        of_view: fn(&mut Attempts) -> &mut Option<u64>,
        prove: fn(&Self, &Claim, &mut Allowance) -> Result<Evidence, Failure>,
        &Slice { cancel, deadline, .. }: &Slice<'_>,
    ) -> Option<Evidence> {
        let mut attempts = self.attempts.get(claim).copied().unwrap_or(FIRST_ATTEMPTS);
        let is_affordable = |&steps: &u64| {
            steps <= self.savings || steps == FIRST_PROOF_BY_CLASSES && self.credit > 0
        };
        let steps =
            of_view(&mut attempts).filter(is_affordable).filter(|_| !cancel.is_cancelled())?;
        let mut allowance = Allowance { budget: Budget::new(steps).until(cancel), deadline };
        let outcome = prove(self, claim, &mut allowance);
        let spent = steps - allowance.budget.left();
        (self.savings, self.credit) =
            (self.savings.saturating_sub(spent), self.credit.saturating_sub(spent));
        *of_view(&mut attempts) = matches!(outcome, Err(Failure::CutShort)).then_some(4 * steps);
        self.attempts.insert(claim.clone(), attempts);
        outcome.ok()
    }

    fn by_classes(&self, claim: &Claim, allowance: &mut Allowance) -> Result<Evidence, Failure> {
        let mut evidence = named::refutation(claim, &self.relaxed, self.model, allowance)?;
        evidence.means.extend(self.has_dropped.then_some(Means::LiveColours));
        Ok(evidence)
    }

    fn by_unfolding(&self, claim: &Claim, allowance: &mut Allowance) -> Result<Evidence, Failure> {
        let view = self.unfolded.as_ref().ok_or(Failure::Final)?;
        let mut evidence = Evidence::of(Means::LiveColours, None);
        for case in Grounding::new(&|_| Likeness::None).cases(claim) {
            if !allowance.budget.afford(8 * case.atoms() * view.unfolding.transition_count()) {
                return Err(Failure::CutShort);
            }
            evidence.include(&Evidence {
                invariants: refuted(&case, view, allowance)?,
                ..Evidence::default()
            });
        }
        if !evidence.invariants.is_empty() {
            evidence.means[0] = Means::StateEquation;
        }
        Ok(evidence)
    }

    fn unfold(&mut self, interest: Interest, cancel: &Cancel) {
        if self.unfolded.take_if(|it| !it.unfolding.lineage.keeps(&interest)).is_some() {
            self.next_unfolding = Some(LEAST_FOR_UNFOLDING);
        }
        let Some(steps) = self.next_unfolding.filter(|&steps| steps <= self.savings) else {
            return;
        };
        self.savings -= steps;
        let options = UnfoldOptions {
            extensions: true,
            interest,
            most_steps: Some(steps),
            ..UnfoldOptions::default()
        };
        let options = options.with_reduction(Reduction::Verdicts).with_cancel(cancel);
        let outcome = Unfolding::with_options(self.relaxed.net, &options);
        let was_cut_short = !outcome.as_ref().is_ok_and(|it| it.shortfalls().is_empty());
        self.next_unfolding =
            Some(4 * steps).filter(|_| was_cut_short && steps < steps::DUPLICATES);
        let Ok(unfolding) = outcome else { return };
        let mut has_dropped = false;
        for (id, rule) in unfolding.net().transitions().zip(&mut self.relaxed.rules) {
            has_dropped |= rule.take_if(|_| unfolding.transitions_of(id).is_empty()).is_some();
        }
        self.has_dropped |= has_dropped;
        self.unfolded = Unfolded::new(unfolding);
        for attempts in self.attempts.values_mut() {
            attempts.unfolded = FIRST_ATTEMPTS.unfolded;
            attempts.classes = if has_dropped { FIRST_ATTEMPTS.classes } else { attempts.classes };
        }
    }
}
