//! Tries the views in turn, the cheapest first, and remembers which have failed for good.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::binders::Grounding;
use super::classes::{Classes, Names};
use super::equation::{Allowance, Failure};
use super::relaxed::{Likeness, Relaxed};
use super::unfolded::Unfolded;
use super::view::refuted;
use crate::budget::{Budget, Cancel, steps};
use crate::check::Means;
use crate::check::brief::{Brief, Evidence, Finding};
use crate::compiled::Program;
use crate::formula::claim::Claim;
use crate::hlnet::Net;
use crate::unfold::{Reduction, UnfoldOptions, Unfolding};

/// Less than this is not worth starting a reduction with.
const LEAST_FOR_UNFOLDING: u64 = 1 << 21;

pub(in crate::check) struct Prover<'n> {
    relaxed: Relaxed<'n>,
    /// Whether the relaxed net has lost a transition that never fires.
    has_dropped: bool,
    unfolded: Option<Unfolded<'n>>,
    /// The steps that are saved up, and those that the next reduction needs. `None` if none is of use.
    savings: u64,
    next_unfolding: Option<u64>,
    attempts: FxHashMap<Claim, Attempts>,
}

/// For each kind of view, the steps that the next attempt gets. `None` once it has failed for good.
#[derive(Clone, Copy)]
struct Attempts {
    classes: Option<u64>,
    unfolded: Option<u64>,
}

const FIRST_ATTEMPTS: Attempts = Attempts { classes: Some(1 << 18), unfolded: Some(1 << 20) };

impl<'n> Prover<'n> {
    pub fn new(net: &'n Net, program: &'n Program) -> Self {
        Self {
            relaxed: Relaxed::new(net, program),
            has_dropped: false,
            unfolded: None,
            savings: 0,
            next_unfolding: Some(LEAST_FOR_UNFOLDING),
            attempts: FxHashMap::default(),
        }
    }

    fn claims(brief: &Brief) -> Vec<Claim> {
        brief
            .sought
            .iter()
            .cloned()
            .chain(brief.beyond_records())
            .chain(brief.doubted.iter().cloned())
            .collect()
    }

    /// Whether it has nothing left to try.
    pub fn is_spent(&self, brief: &Brief) -> bool {
        let may_unfold = self.unfolded.is_some() || self.next_unfolding.is_some();
        let is_spent =
            |it: &Attempts| it.classes.is_none() && (it.unfolded.is_none() || !may_unfold);
        Self::claims(brief).iter().all(|claim| self.attempts.get(claim).is_some_and(is_spent))
    }

    /// Attempts are not taken up again, so each waits until enough steps are saved. A first one never waits.
    pub fn go_on(
        &mut self,
        brief: &Brief,
        work: u64,
        deadline: Instant,
        cancel: &Cancel,
        findings: &mut Vec<Finding>,
    ) {
        let mut open = Self::claims(brief);
        self.savings += work;
        open.retain(|claim| {
            let proof =
                self.attempt(claim, |it| &mut it.classes, Self::by_classes, deadline, cancel);
            proof.map(|evidence| findings.push(Finding::Never(claim.clone(), evidence))).is_none()
        });
        if open.is_empty() {
            return;
        }
        self.unfold(brief, cancel);
        for claim in open.into_iter().filter(|_| self.unfolded.is_some()).collect::<Vec<_>>() {
            let proof =
                self.attempt(&claim, |it| &mut it.unfolded, Self::by_unfolding, deadline, cancel);
            findings.extend(proof.map(|evidence| Finding::Never(claim, evidence)));
        }
    }

    fn attempt(
        &mut self,
        claim: &Claim,
        of_view: fn(&mut Attempts) -> &mut Option<u64>,
        prove: fn(&Self, &Claim, &mut Allowance) -> Result<Evidence, Failure>,
        deadline: Instant,
        cancel: &Cancel,
    ) -> Option<Evidence> {
        let mut attempts = self.attempts.get(claim).copied().unwrap_or(FIRST_ATTEMPTS);
        let is_affordable =
            |&steps: &u64| steps <= self.savings || Some(steps) == FIRST_ATTEMPTS.classes;
        let steps =
            of_view(&mut attempts).filter(is_affordable).filter(|_| !cancel.is_cancelled())?;
        let mut allowance = Allowance { budget: Budget::new(steps).until(cancel), deadline };
        let outcome = prove(self, claim, &mut allowance);
        self.savings = self.savings.saturating_sub(steps - allowance.budget.left());
        *of_view(&mut attempts) = matches!(outcome, Err(Failure::CutShort)).then_some(4 * steps);
        self.attempts.insert(claim.clone(), attempts);
        outcome.ok()
    }

    fn by_classes(&self, claim: &Claim, allowance: &mut Allowance) -> Result<Evidence, Failure> {
        let likeness = |size| self.relaxed.likeness(size, claim);
        let (mut grounding, mut evidence) =
            (Grounding::new(&likeness), Evidence::of(Means::Skeleton, None));
        let mut views = FxHashMap::default();
        for case in grounding.cases(claim) {
            let names = Names::in_claim(&case);
            let mut finer =
                vec![Names::default(), names.clone(), names.with_neighbours(&self.relaxed)];
            finer.dedup();
            let mut outcome = Err(Failure::Final);
            for names in finer {
                if outcome != Err(Failure::Final) {
                    break;
                }
                if !names.is_empty() {
                    evidence.means[0] = Means::NamedColours;
                }
                allowance.budget.spend(400 * self.relaxed.rules.len() as u64);
                if let Some(view) = views
                    .entry(names)
                    .or_insert_with_key(|names| Classes::new(&self.relaxed, names))
                {
                    outcome = refuted(&case, view, allowance);
                }
            }
            evidence.include(&Evidence { invariants: outcome?, ..Evidence::default() });
        }
        evidence.means.extend(grounding.uses_symmetry.then_some(Means::Symmetry));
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

    fn unfold(&mut self, brief: &Brief, cancel: &Cancel) {
        let interest = brief.interest(self.relaxed.net);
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
