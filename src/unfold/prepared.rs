//! A coloured transition, ready to give its P/T transitions.
//!
//! A P/T net can have millions of transitions, so one without variables is kept as its arcs alone.

use std::borrow::Cow;

use super::{Planned, RunArc};
use crate::budget::Budget;
use crate::compiled::{Bag, Fault, Flow, Machine, Monomial, RangeSet, Rule, Store, Within};
use crate::hlnet::{ArcKind, ByKind, PlaceId, Term, Transition};

/// A transition with more arcs, as from `all`, takes less room as a plan.
const MOST_LISTED_ARCS: u64 = 64;

pub(crate) enum Prepared {
    /// It is one P/T transition, with these arcs.
    Single(Box<[SingleArc]>),
    Searched(Box<Searched>),
}

pub(crate) struct Searched {
    pub rule: Rule,
    pub planned: Planned,
}

#[derive(Clone, Copy)]
pub(crate) struct SingleArc {
    pub kind: ArcKind,
    pub place: PlaceId,
    pub colour: u64,
    pub weight: u64,
}

/// [`Planned::checked`], or [`Planned::new`].
pub(super) type Planner = fn(&Rule, &[Store], &mut Budget) -> Result<Planned, Fault>;

impl Prepared {
    /// `machine` is scratch space.
    pub(super) fn new(
        rule: Rule,
        places: &[Store],
        plan: Planner,
        machine: &mut Machine,
        budget: &mut Budget,
    ) -> Result<Self, Fault> {
        if let Some(arcs) = machine.within(budget, |machine| single(&rule, machine)) {
            return Ok(Self::Single(arcs));
        }
        let planned = plan(&rule, places, budget)?;
        Ok(Self::Searched(Box::new(Searched { rule, planned })))
    }

    /// Most transitions of a P/T net need no rule: each arc is a number of plain tokens, and is the
    /// only one of its kind at a place that is not stable.
    pub(super) fn plain(transition: &Transition, places: &[Store]) -> Option<Self> {
        let mut arcs = Vec::with_capacity(
            ArcKind::ALL.map(|kind| transition.arcs_of(kind).len()).iter().sum(),
        );
        for (kind, arc) in transition.arcs() {
            let weight = match &arc.inscription {
                &Term::DOT => 1,
                Term::Times(count, tokens) => match (&**count, &**tokens) {
                    (&Term::Number(count @ 1..), &Term::DOT) => count as u64,
                    _ => return None,
                },
                _ => return None,
            };
            arcs.push(SingleArc { kind, place: arc.place, colour: 0, weight });
        }
        arcs.sort_unstable_by_key(|arc| (arc.kind, arc.place));
        let is_plain = transition.guard.is_none()
            && arcs.len() as u64 <= MOST_LISTED_ARCS
            && arcs.iter().all(|arc| !places[arc.place.0].is_stable)
            && arcs.is_sorted_by(|a, b| (a.kind, a.place) < (b.kind, b.place));
        is_plain.then(|| Self::Single(arcs.into()))
    }

    /// The number of its P/T transitions.
    pub fn count(&self) -> u64 {
        match self {
            Self::Single(_) => 1,
            Self::Searched(searched) => searched.planned.count(),
        }
    }

    /// Overwrites `all` with the arcs of a single transition. Any other leaves it empty.
    pub fn single_arcs(&self, all: &mut ByKind<Vec<RunArc>>) {
        ArcKind::ALL.into_iter().for_each(|kind| all[kind].clear());
        if let Self::Single(arcs) = self {
            arcs.iter().for_each(|arc| all[arc.kind].push(arc.as_run()));
        }
    }

    /// Calls `visit` at the start of each run of its bindings, with the run's length.
    pub fn for_each_run(&self, mut visit: impl FnMut(&Machine, u64)) {
        match self {
            Self::Single(_) => visit(&Machine::new(0), 1),
            Self::Searched(searched) if searched.planned.count() == 0 => {}
            Self::Searched(searched) => {
                let outcome = searched.planned.plan.bindings().find_in_runs(
                    &mut searched.planned.machine(),
                    |machine, len| {
                        visit(machine, *len);
                        Ok(None::<()>)
                    },
                );
                outcome.expect("the bindings were counted, and this search has no budget");
            }
        }
    }

    /// About what it costs to go through its bindings.
    pub fn search_steps(&self) -> u64 {
        match self {
            Self::Single(_) => 1,
            Self::Searched(searched) => searched.planned.search_steps,
        }
    }

    /// No P/T transition of it has more arcs.
    pub fn most_arcs(&self) -> Option<u64> {
        match self {
            Self::Single(arcs) => Some(arcs.len() as u64),
            Self::Searched(searched) => searched.rule.most_arcs(Within::ANY),
        }
    }

    /// A rule with the same P/T transitions.
    pub fn rule(&self, places: &[Store]) -> Cow<'_, Rule> {
        let arcs = match self {
            Self::Single(arcs) => arcs,
            Self::Searched(searched) => return Cow::Borrowed(&searched.rule),
        };
        let mut rule = Rule::default();
        for parallel in arcs.chunk_by(|a, b| (a.kind, a.place) == (b.kind, b.place)) {
            let SingleArc { kind, place, .. } = parallel[0];
            let radix = &places[place.0].radix;
            let tokens = parallel
                .iter()
                .map(|arc| Monomial::constant(arc.colour, arc.weight, radix).bag(radix));
            rule.flows.push(Flow { kind, place, bag: Bag::Sum(tokens.collect()) });
        }
        Cow::Owned(rule)
    }

    pub(super) fn arc_count(&self, budget: &mut Budget) -> Result<u128, Fault> {
        match self {
            Self::Single(arcs) => Ok(arcs.len() as u128),
            Self::Searched(searched) => searched.planned.arc_count(budget),
        }
    }

    pub(super) fn arc_heavier_than(
        &self,
        most: u64,
        kinds: &[ArcKind],
        budget: &mut Budget,
    ) -> Result<Option<RunArc>, Fault> {
        match self {
            Self::Single(arcs) => {
                let is_it = |arc: &&SingleArc| arc.weight > most && kinds.contains(&arc.kind);
                Ok(arcs.iter().find(is_it).map(SingleArc::as_run))
            }
            Self::Searched(searched) => searched.planned.arc_heavier_than(most, kinds, budget),
        }
    }

    /// The colours of `place` that its arcs touch.
    pub fn touched(&self, place: PlaceId, budget: &mut Budget) -> Result<RangeSet, Fault> {
        match self {
            Self::Single(arcs) => {
                Ok(arcs.iter().filter(|arc| arc.place == place).map(|arc| arc.colour).collect())
            }
            Self::Searched(searched) => {
                let mut touched = RangeSet::default();
                for (index, flow) in searched.rule.flows.iter_enumerated() {
                    if flow.place == place {
                        touched.extend(searched.planned.image(index, budget)?.ranges());
                    }
                }
                Ok(touched)
            }
        }
    }

    /// The coloured places at which it has arcs, each once.
    pub fn neighbours(&self) -> Vec<PlaceId> {
        let mut places: Vec<_> = match self {
            Self::Single(arcs) => arcs.iter().map(|arc| arc.place).collect(),
            Self::Searched(searched) => searched.rule.flows.iter().map(|flow| flow.place).collect(),
        };
        places.sort_unstable();
        places.dedup();
        places
    }
}

impl SingleArc {
    pub(super) fn as_run(&self) -> RunArc {
        RunArc { place: self.place, colour: self.colour, step: 0, weight: self.weight }
    }
}

/// The arcs of a rule that has no variable and one binding. Any fault is left to the plan.
fn single(rule: &Rule, machine: &mut Machine) -> Option<Box<[SingleArc]>> {
    if !rule.variables.is_empty() || machine.admits(rule) != Ok(true) {
        return None;
    }
    let mut arcs = Vec::with_capacity(rule.flows.len());
    for &Flow { kind, place, ref bag } in &rule.flows {
        let listed = machine.with(bag, |_, tokens| {
            if arcs.len() as u64 + tokens.colours() > MOST_LISTED_ARCS {
                return Err(Fault::TooManyColours);
            }
            let arc = |(colour, weight)| SingleArc { kind, place, colour, weight };
            arcs.extend(tokens.tokens().map(arc));
            Ok(())
        });
        listed.ok()?;
    }
    Some(arcs.into())
}
