//! The colours that can ever reach each place, as a least fixed point.
//!
//! "The tokens it takes are among these colours" is one more need of a rule, so the search that
//! finds bindings also finds what they produce. The sets only grow, and once no rule adds to them,
//! every reachable marking lies within them. A rule that is too costly adds all colours.
//! Inhibitors and priorities only take firings away, so they are ignored.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::ceiling::ceilings;
use crate::budget::{Budget, steps};
use crate::compiled::{
    Bag, Fault, Flow, Monomial, Multiset, Need, Program, RangeSet, Ranked, Rule, Store,
};
use crate::hlnet::{ArcKind, PlaceId};
use crate::unfold::Planned;

/// A place with more tuples than this is taken to have them all, which needs no table.
const MAX_TUPLES: u64 = 1 << 20;

struct Liveness<'p> {
    program: &'p Program,
    /// The colours that can reach each place, each with as many tokens as its ceiling.
    live: Vec<Arc<Multiset>>,
    ceilings: Vec<u64>,
    /// The rules that outran their budget. They are taken to fire under every binding.
    is_costly: Vec<bool>,
}

/// The program without the colours that no place ever has, and the bindings that need them.
pub(super) fn pruned(program: &Program, budget: &mut Budget) -> Program {
    let ceilings = budget.share(steps::LIVE_COLOURS_OF_ONE, |budget| ceilings(program, budget));
    let live = program
        .places
        .iter()
        .zip(&ceilings)
        .map(|(place, &ceiling)| {
            up_to(ceiling, &place.marking.at_least(1).unwrap_or_else(|| all_colours(place)))
        })
        .collect();
    let mut liveness =
        Liveness { program, live, ceilings, is_costly: vec![false; program.rules.len()] };
    // Restricting each rule at the end is what makes the net smaller, so some steps are kept for it.
    budget.share(budget.left() / 4 * 3, |budget| liveness.saturate(budget));
    liveness.finish(budget)
}

fn up_to(ceiling: u64, colours: &RangeSet) -> Arc<Multiset> {
    Arc::new(Multiset::uniform(colours, ceiling))
}

/// Those that it keeps, or more.
fn all_colours(place: &Store) -> RangeSet {
    place.colours.to_set().unwrap_or_else(|| (0..place.size()).into())
}

impl Liveness<'_> {
    fn saturate(&mut self, budget: &mut Budget) {
        let rules = &self.program.rules;
        let mut takers = vec![Vec::new(); self.live.len()];
        for (index, rule) in rules.iter().enumerate() {
            for flow in rule.flows_of(ArcKind::Input) {
                takers[flow.place.0].push(index);
            }
        }

        // Going round in order lets one pass carry tokens along a whole chain of rules.
        let mut pending: BTreeSet<usize> = (0..rules.len()).collect();
        let mut resume_at = 0;
        while let Some(&next) = pending.range(resume_at..).next().or(pending.first()) {
            pending.remove(&next);
            resume_at = next + 1;
            let rule = &rules[next];
            let produced =
                budget.share(steps::LIVE_COLOURS_OF_ONE, |budget| self.produced(rule, budget));
            self.is_costly[next] |= produced.is_err();
            for (place, colours) in produced.unwrap_or_else(|_| self.all_outputs(rule)) {
                budget.spend(50 + 8 * self.live[place.0].entries());
                if self.add(place, &colours) {
                    pending.extend(&takers[place.0]);
                }
            }
        }
    }

    fn all_outputs(&self, rule: &Rule) -> Vec<(PlaceId, RangeSet)> {
        let places = rule.flows_of(ArcKind::Output).map(|flow| flow.place);
        places.map(|place| (place, all_colours(&self.program.places[place.0]))).collect()
    }

    /// What `rule` can give to each place that is not full yet.
    fn produced(
        &self,
        rule: &Rule,
        budget: &mut Budget,
    ) -> Result<Vec<(PlaceId, RangeSet)>, Fault> {
        let outputs = rule.flows.iter_enumerated().filter(|(_, flow)| flow.kind == ArcKind::Output);
        let open: Vec<_> = outputs.filter(|(_, flow)| !self.is_full(flow.place)).collect();
        if open.is_empty() {
            return Ok(Vec::new());
        }
        let Some((_, planned)) = self.restricted(rule, budget)? else { return Ok(Vec::new()) };
        open.into_iter()
            .map(|(index, flow)| Ok((flow.place, planned.image(index, budget)?)))
            .collect()
    }

    /// The rule with only the bindings whose tokens may be there, unless it has none.
    fn restricted(
        &self,
        rule: &Rule,
        budget: &mut Budget,
    ) -> Result<Option<(Rule, Planned)>, Fault> {
        if !budget.afford(20 * rule.weight()) {
            return Err(Fault::TooManySteps);
        }
        let mut restricted = rule.clone();
        for flow in rule.flows_of(ArcKind::Input) {
            if !self.is_full(flow.place) || self.may_exceed_ceiling(flow, rule, budget) {
                let available = Arc::clone(&self.live[flow.place.0]);
                restricted.needs.push(Need { flow: flow.clone(), available });
            }
        }
        let planned = Planned::new(&restricted, &self.program.places, budget)?;
        Ok((planned.count() > 0).then_some((restricted, planned)))
    }

    /// Says whether any of `colours` is new.
    fn add(&mut self, place: PlaceId, colours: &RangeSet) -> bool {
        let mut live: RangeSet =
            self.live[place.0].stretches().map(|it| it.start..it.end).collect();
        let before = live.len();
        live.extend(colours.ranges());
        if live.len() == before {
            return false;
        }
        let is_too_many = self.has_tuples(place) && live.len() > MAX_TUPLES;
        self.live[place.0] = up_to(
            self.ceilings[place.0],
            &if is_too_many { all_colours(&self.program.places[place.0]) } else { live },
        );
        true
    }

    fn may_exceed_ceiling(&self, flow: &Flow, rule: &Rule, budget: &mut Budget) -> bool {
        let sum = flow
            .bag
            .linear(&self.program.places[flow.place.0].radix, &rule.guard, budget)
            .unwrap_or_default();
        let weights = sum.iter().map(|tokens| tokens.weight.max(0) as u64);
        let heaviest = if Monomial::any_may_meet(&sum, &rule.guard) {
            weights.fold(0, u64::saturating_add)
        } else {
            weights.max().unwrap_or(0)
        };
        heaviest > self.ceilings[flow.place.0]
    }

    fn has_tuples(&self, place: PlaceId) -> bool {
        self.program.places[place.0].radix.width() > 1
    }

    fn is_full(&self, place: PlaceId) -> bool {
        self.live[place.0].colours() == self.program.places[place.0].colours.len()
    }

    fn finish(self, budget: &mut Budget) -> Program {
        let mut pruned = self.program.clone();
        for (place, live) in pruned.places.iter_mut().zip(&self.live) {
            if !place.is_stable {
                place.colours = Ranked::marked(live);
            }
        }

        for (rule, &is_costly) in pruned.rules.iter_mut().zip(&self.is_costly) {
            let restricted = if is_costly {
                Err(Fault::TooManySteps)
            } else {
                budget.share(steps::LIVE_COLOURS_OF_ONE, |budget| self.restricted(rule, budget))
            };
            match restricted {
                Ok(Some((restricted, _))) => *rule = restricted,
                Ok(None) => *rule = Rule::dead(),
                // The rule keeps all its bindings, so its arcs need all their places.
                Err(_) => {
                    for flow in &rule.flows {
                        let all = &self.program.places[flow.place.0].colours;
                        pruned.places[flow.place.0].colours.clone_from(all);
                    }
                }
            }
        }
        for rule in &mut pruned.rules {
            drop_idle_inhibitors(rule, &pruned.places);
        }
        pruned
    }
}

/// A colour that never arrives never blocks.
fn drop_idle_inhibitors(rule: &mut Rule, places: &[Store]) {
    let is_inhibitor = |flow: &Flow| flow.kind == ArcKind::Inhibitor;
    rule.flows.retain(|flow| !is_inhibitor(flow) || !places[flow.place.0].colours.is_empty());
    for flow in rule.flows.iter_mut().filter(|flow| is_inhibitor(flow)) {
        let place = &places[flow.place.0];
        if place.colours.len() < place.size() {
            flow.bag = Bag::Only(Box::new(flow.bag.clone()), Arc::new(all_colours(place)));
        }
    }
}
