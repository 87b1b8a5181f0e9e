//! Proofs on the views by classes, from the coarsest to the finest.
//!
//! Without guards a net has more symmetries, and with them fewer firings. Both are tried.

use rustc_hash::FxHashMap;

use super::binders::Grounding;
use super::classes::{Classes, Names};
use super::equation::{Allowance, Failure};
use super::relaxed::{Likeness, Relaxed};
use super::view::refuted;
use crate::check::answer::Means;
use crate::check::facts::Evidence;
use crate::check::model::Model;
use crate::formula::claim::{Ask, Claim, Junction};
use crate::formula::count::{Colour, Count, Entry, Selection};
use crate::hlnet::PlaceId;
use crate::tuning::MOST_SAMPLED_COLOURS;

struct Attempt<'a> {
    relaxed: &'a Relaxed<'a>,
    model: &'a Model<'a>,
    allowance: &'a mut Allowance,
    heeds_guards: bool,
    /// A deadlock names no colour, though only named ones can be shown to enable something.
    takes_samples: bool,
    views: FxHashMap<Names, Option<Classes<'a>>>,
}

pub(super) fn refutation(
    claim: &Claim,
    relaxed: &Relaxed<'_>,
    model: &Model<'_>,
    allowance: &mut Allowance,
) -> Result<Evidence, Failure> {
    let mut attempt = Attempt {
        relaxed,
        model,
        allowance,
        heeds_guards: false,
        takes_samples: false,
        views: FxHashMap::default(),
    };
    let is_stranded =
        model.descent.get().and_then(Option::as_ref).is_some_and(|it| it.stranded == *claim);
    let (outcome, is_of_a_deadlock) =
        (attempt.refute(claim), *claim == Claim::Deadlock || is_stranded);
    let has_guards = relaxed.rules.iter().flatten().any(|rule| !rule.is_unguarded);
    if !matches!(outcome, Err(Failure::Final))
        || !(is_of_a_deadlock || has_guards && !Names::in_claim(claim).is_empty())
    {
        return outcome;
    }
    attempt = Attempt {
        heeds_guards: true,
        takes_samples: is_of_a_deadlock,
        views: FxHashMap::default(),
        ..attempt
    };
    if is_of_a_deadlock { attempt.refute_place_by_place(claim) } else { attempt.refute(claim) }
}

impl Attempt<'_> {
    fn refute(&mut self, claim: &Claim) -> Result<Evidence, Failure> {
        let (relaxed, mut group) =
            (self.relaxed, self.heeds_guards.then(|| self.model.symmetries().clone()));
        group.iter_mut().for_each(|group| group.keep(&Ask::Ctl(claim.clone()), relaxed.net));
        let likeness = |domain| match &group {
            None => relaxed.likeness(domain, claim),
            Some(group) if group.is_full(domain) => Likeness::Permutations,
            Some(group) if group.representatives(domain).len() == 1 => Likeness::Rotations,
            Some(_) => Likeness::None,
        };
        let (mut grounding, mut evidence) =
            (Grounding::new(&likeness), Evidence::of(Means::Skeleton, None));
        for case in grounding.cases(claim) {
            self.refute_case(&case, &mut evidence)?;
        }
        evidence.means.extend(grounding.uses_symmetry.then_some(Means::Symmetry));
        Ok(evidence)
    }

    fn refute_case(&mut self, case: &Claim, evidence: &mut Evidence) -> Result<(), Failure> {
        let names = Names::in_claim(case);
        let mut finer = vec![Names::default(), names.clone(), names.with_neighbours(self.relaxed)];
        finer.extend(
            (1..=MOST_SAMPLED_COLOURS)
                .filter(|_| self.takes_samples)
                .map(|it| names.with_samples(it, self.relaxed)),
        );
        finer.dedup();
        for names in finer.into_iter().skip(self.heeds_guards.into()) {
            if !self.allowance.budget.afford(400 * self.relaxed.rules.len() as u64) {
                return Err(Failure::CutShort);
            }
            let is_named = !names.is_empty();
            let view = self
                .views
                .entry(names)
                .or_insert_with_key(|names| Classes::new(self.relaxed, names, self.heeds_guards));
            match view
                .as_ref()
                .map_or(Err(Failure::Final), |view| refuted(case, view, self.allowance))
            {
                Err(Failure::Final) => {}
                outcome => {
                    evidence.include(&Evidence { invariants: outcome?, ..Evidence::default() });
                    evidence.means[0] =
                        if is_named { Means::NamedColours } else { evidence.means[0] };
                    return Ok(());
                }
            }
        }
        Err(Failure::Final)
    }

    /// If `claim` cannot hold with a token in some place, it may assume that the place is empty. By symmetry,
    /// that token can be taken to have the named colours.
    fn refute_place_by_place(&mut self, claim: &Claim) -> Result<Evidence, Failure> {
        let (mut claim, mut evidence) = (claim.clone(), Evidence::of(Means::NamedColours, None));
        let is_symmetric = |&place: &PlaceId| {
            self.relaxed
                .domains(place)
                .all(|domain| self.model.symmetries().representatives(domain).len() <= 2)
        };
        let mut places: Vec<_> = self.model.rules.moving_places().filter(is_symmetric).collect();
        loop {
            match self.refute(&claim) {
                Err(Failure::Final) => {}
                outcome => {
                    evidence.include(&outcome?);
                    evidence.means.retain(|&means| means != Means::Skeleton);
                    return Ok(evidence);
                }
            }
            let before = places.len();
            for place in std::mem::take(&mut places) {
                match self
                    .refute(&Claim::joined(Junction::All, [self.has_a_token(place), claim.clone()]))
                {
                    Err(Failure::Final) => places.push(place),
                    outcome => {
                        evidence.include(&outcome?);
                        claim = Claim::joined(
                            Junction::All,
                            [claim, Claim::AtMost(Count::of(Selection::whole(place)))],
                        );
                    }
                }
            }
            if places.len() == before {
                return Err(Failure::Final);
            }
        }
    }

    fn has_a_token(&self, place: PlaceId) -> Claim {
        let domains: Vec<_> = self.relaxed.domains(place).collect();
        let entries = domains
            .iter()
            .enumerate()
            .map(|(binder, &domain)| Entry::Is(Colour { binder: Some(binder), shift: 0, domain }));
        let is_marked = !Claim::AtMost(Count::of(Selection::new(place, entries.collect())));
        domains
            .into_iter()
            .rfold(is_marked, |body, domain| Claim::Over(Junction::Any, domain, Box::new(body)))
    }
}
