//! The P/T net of a coloured net: planned and counted here, but never held in memory.
//!
//! Write it with [`crate::format::write`], or go through it with [`Unfolding::places`] and
//! [`Unfolding::transitions`].

mod error;
mod extensions;
mod inscription;
mod iter;
mod names;
mod prepared;

mod reduce;
mod runs;
mod transition;

pub use crate::budget::{Cancel, Shortfall};
pub use error::UnfoldError;
pub use iter::{PtArc, PtPlace, PtTransition};
pub use names::Naming;
pub use reduce::Reduction;

pub(crate) use inscription::RunArc;
pub(crate) use names::{Names, Spelling};
pub(crate) use prepared::Prepared;

pub(crate) use reduce::{Holder, Interest, Lineage, Reduced, quotient};
pub(crate) use runs::Runs;
pub(crate) use transition::Planned;

use crate::budget::{Budget, steps};
use crate::compiled::{self, Machine, NodeFault, Program, Rule, Store, Within};
use crate::hlnet::{ArcKind, Net, PlaceId, TransitionId};

/// The most places, and the most transitions, in a P/T net.
const MAX_NODES: u64 = 10_000_000_000_000;

/// How a net is unfolded. The default is the plain unfolding.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct UnfoldOptions {
    /// Makes the net smaller, keeping what this level promises.
    pub reduce: Option<Reduction>,
    /// Says that the caller heeds the inhibitor arcs and priorities of a [`PtTransition`]. Without it,
    /// a net that has any is refused. [`Model::unfold`](crate::input::Model::unfold) says so by itself.
    pub extensions: bool,
    /// Stops the planning from another thread.
    pub cancel: Cancel,
    /// Lifts the limit on nodes, for analyses that never number them.
    pub(crate) is_unnumbered: bool,
    pub(crate) interest: Interest,
    /// Lowers the budget of each step, for a caller that is in a hurry.
    pub(crate) most_steps: Option<u64>,
}

impl UnfoldOptions {
    /// Sets [`Self::reduce`].
    pub fn with_reduction(self, reduction: impl Into<Option<Reduction>>) -> Self {
        Self { reduce: reduction.into(), ..self }
    }

    /// Sets [`Self::cancel`].
    pub fn with_cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }
}

/// A coloured net, ready to be streamed as a P/T net.
///
/// Every binding has been checked by the time this exists, so streaming cannot fail.
pub struct Unfolding<'n> {
    net: &'n Net,
    pub(crate) stores: Vec<Store>,

    pub(crate) prepared: Vec<Prepared>,
    /// The coloured places as they are numbered. Unless it is literal, that is by id, as in the original tool.
    order: Vec<PlaceId>,
    /// The number of each coloured place's first P/T place.
    first_place: Vec<u64>,
    /// The number of each coloured transition's first P/T transition, and then the total.
    first_transition: Vec<u64>,
    shortfalls: Vec<Shortfall>,
    pub(crate) lineage: Lineage,
}

/// A P/T arc, by the coloured nodes that it comes from.
pub(crate) struct FoundArc {
    pub transition: TransitionId,
    pub place: PlaceId,
    pub weight: u64,
}

impl<'n> Unfolding<'n> {
    /// Plans and counts the unfolding of `net`.
    pub fn new(net: &'n Net) -> Result<Self, UnfoldError> {
        Self::with_options(net, &UnfoldOptions::default())
    }

    /// Like [`Self::new`], with a choice of reduction.
    pub fn with_options(net: &'n Net, options: &UnfoldOptions) -> Result<Self, UnfoldError> {
        if !options.extensions {
            extensions::refuse(net)?;
        }
        let outcome = Self::planned(net.counted(), options);
        // Whatever was cut short took it for the end of its budget.
        if options.cancel.is_cancelled() { Err(UnfoldError::Cancelled) } else { outcome }
    }

    /// Every colour of every place, and all nodes in GreatSPN's order. Bindings are then numbered
    /// by the names of their variables, which can be slower.
    pub(crate) fn literal(net: &'n Net) -> Result<Self, UnfoldError> {
        let net = net.counted();
        let stores = compiled::stores(net, &vec![false; net.places().count()])
            .map_err(|fault| UnfoldError::of(net, fault))?;
        let rule = |transition, stores: &[Store], budget: &mut Budget| {
            let variables = compiled::variables_by_name(net, transition).into_iter();
            let order =
                variables.flat_map(|it| it.components).filter_map(|(_, scalar)| scalar).collect();
            Ok(Rule { order: Some(order), ..compiled::rule(net, transition, stores, budget)? })
        };
        Self::of_rules(
            net,
            stores,
            net.places().collect(),
            rule,
            Planned::checked,
            &UnfoldOptions::default(),
        )
    }

    fn planned(net: &'n Net, options: &UnfoldOptions) -> Result<Self, UnfoldError> {
        let failed = |fault| UnfoldError::of(net, fault);
        let Some(reduction) = options.reduce else {
            let stores = compiled::stores(net, &compiled::stable_places(net)).map_err(failed)?;
            let rule = |transition, stores: &[Store], budget: &mut Budget| {
                compiled::rule(net, transition, stores, budget)
            };
            return Self::of_rules(net, stores, places_by_id(net), rule, Planned::checked, options);
        };
        let (program, mut shortfalls) = (checked_program(net, &options.cancel)?, Vec::new());
        let most_steps = options.most_steps.unwrap_or(u64::MAX);
        let request = reduce::Request {
            reduction,
            interest: &options.interest,
            most_steps,
            cancel: &options.cancel,
        };
        let Reduced { program: Program { places, mut rules }, lineage } =
            reduce::reduced(program, net, &request, &mut shortfalls);
        let rule = |transition: TransitionId, _: &[Store], _: &mut Budget| {
            Ok(std::mem::take(&mut rules[transition.0]))
        };
        Ok(Self {
            shortfalls,
            lineage,
            ..Self::of_rules(net, places, places_by_id(net), rule, Planned::new, options)?
        })
    }

    /// Rules are asked for one at a time, since most of those in a large net are not kept.
    fn of_rules(
        net: &'n Net,
        stores: Vec<Store>,
        order: Vec<PlaceId>,
        mut rule: impl FnMut(TransitionId, &[Store], &mut Budget) -> Result<Rule, NodeFault>,
        plan: prepared::Planner,
        options: &UnfoldOptions,
    ) -> Result<Self, UnfoldError> {
        let most = if options.is_unnumbered { u64::MAX } else { MAX_NODES };
        let totals = running_totals(order.iter().map(|place| stores[place.0].colours.len()), most)
            .map_err(|index| UnfoldError::too_many("place", &net[order[index]].id))?;
        let mut first_place = vec![0; order.len()];
        order.iter().zip(totals).for_each(|(place, first)| first_place[place.0] = first);
        let mut budget =
            Budget::new(options.most_steps.unwrap_or(steps::SEARCH)).until(&options.cancel);
        let mut machine = Machine::new(0);
        let mut prepared = Vec::with_capacity(net.transitions().count());
        for transition in net.transitions() {
            if options.reduce.is_none()
                && let Some(plain) = Prepared::plain(&net[transition], &stores)
            {
                prepared.push(plain);
                continue;
            }
            let rule = rule(transition, &stores, &mut budget)
                .map_err(|fault| UnfoldError::of(net, fault))?;
            let next = Prepared::new(rule, &stores, plan, &mut machine, &mut budget);
            prepared
                .push(next.map_err(|fault| UnfoldError::in_transition(net, transition, fault))?);
        }
        let first_transition =
            running_totals(prepared.iter().map(Prepared::count), most).map_err(|transition| {
                UnfoldError::too_many("transition", &net[TransitionId(transition)].id)
            })?;
        Ok(Self {
            net,
            stores,
            prepared,
            order,
            first_place,
            first_transition,
            shortfalls: Vec::new(),
            lineage: Lineage::default(),
        })
    }

    /// The reduction that was asked for.
    pub fn reduction(&self) -> Option<Reduction> {
        self.lineage.reduction
    }

    /// The steps of the reduction that were cut short. The net is right, but could be smaller.
    pub fn shortfalls(&self) -> &[Shortfall] {
        &self.shortfalls
    }

    /// The coloured net, with a place for each total and each capacity.
    pub fn net(&self) -> &'n Net {
        self.net
    }

    /// The coloured places, in the order in which their P/T places are numbered.
    pub fn coloured_places(&self) -> impl Iterator<Item = PlaceId> + Clone {
        self.order.iter().copied()
    }

    /// Those of [`Self::coloured_places`] that were drawn.
    pub(crate) fn drawn_places(&self) -> impl Iterator<Item = PlaceId> {
        self.coloured_places().filter(|&place| self.net.is_drawn(place))
    }

    /// The number of P/T places.
    pub fn place_count(&self) -> u64 {
        self.order.last().map_or(0, |&place| self.places_of(place).end)
    }

    /// The number of P/T transitions.
    pub fn transition_count(&self) -> u64 {
        self.first_transition[self.prepared.len()]
    }

    /// The number of P/T arcs. It is counted on each call, which can exceed the limit on steps.
    pub fn arc_count(&self) -> Result<u128, UnfoldError> {
        let mut budget = Budget::new(steps::SEARCH);
        self.net.transitions().try_fold(0, |total, transition| {
            let arcs = self.prepared[transition.0].arc_count(&mut budget);
            Ok(total
                + arcs.map_err(|fault| UnfoldError::in_transition(self.net, transition, fault))?)
        })
    }

    /// Some P/T arc of one of these kinds that weighs more than `most`, if there is one.
    pub(crate) fn arc_heavier_than(
        &self,
        most: u64,
        kinds: &[ArcKind],
    ) -> Result<Option<FoundArc>, UnfoldError> {
        let mut budget = Budget::new(steps::SEARCH);
        for transition in self.net.transitions() {
            let found = self.prepared[transition.0].arc_heavier_than(most, kinds, &mut budget);
            let found =
                found.map_err(|fault| UnfoldError::in_transition(self.net, transition, fault))?;
            if let Some(RunArc { place, weight, .. }) = found {
                return Ok(Some(FoundArc { transition, place, weight }));
            }
        }
        Ok(None)
    }

    /// The numbers of the P/T places that `place` becomes.
    pub fn places_of(&self, place: PlaceId) -> std::ops::Range<u64> {
        self.first_place[place.0]..self.first_place[place.0] + self.stores[place.0].colours.len()
    }

    /// The number of a P/T place, and how many consecutive colours from it on are kept.
    #[inline(always)]
    pub(crate) fn number_of(&self, place: PlaceId, colour: u64) -> (u64, u64) {
        let (rank, consecutive) = self.stores[place.0].colours.rank(colour);
        (self.first_place[place.0] + rank, consecutive)
    }

    /// The coloured place and the colour of the P/T place with this number, which must exist.
    pub(crate) fn place_at(&self, number: u64) -> (PlaceId, u64) {
        let place =
            self.order[self.order.partition_point(|&place| self.places_of(place).end <= number)];
        (place, self.stores[place.0].colours.members_from(number - self.first_place[place.0]).start)
    }

    /// The coloured transition of the P/T transition with this number, which must exist.
    pub(crate) fn transition_at(&self, number: u64) -> TransitionId {
        TransitionId(self.first_transition.partition_point(|&first| first <= number) - 1)
    }

    /// The compiled form of a coloured transition.
    pub(crate) fn rule(&self, transition: TransitionId) -> std::borrow::Cow<'_, Rule> {
        self.prepared[transition.0].rule(&self.stores)
    }

    /// The numbers of the P/T transitions that `transition` becomes.
    pub fn transitions_of(&self, transition: TransitionId) -> std::ops::Range<u64> {
        self.first_transition[transition.0]..self.first_transition[transition.0 + 1]
    }
}

/// The compiled net, with an undefined term refused even where no search would meet it.
pub(crate) fn checked_program(net: &Net, cancel: &Cancel) -> Result<Program, UnfoldError> {
    let program = Program::until(net, cancel).map_err(|fault| UnfoldError::of(net, fault))?;
    let mut budget = Budget::new(steps::SEARCH).until(cancel);
    for (transition, rule) in net.transitions().zip(&program.rules) {
        if rule.has_filter() || !rule.never_fails(Within::ANY) {
            Planned::checked(rule, &program.places, &mut budget)
                .map_err(|fault| UnfoldError::in_transition(net, transition, fault))?;
        }
    }
    Ok(program)
}

fn places_by_id(net: &Net) -> Vec<PlaceId> {
    // With their first bytes at hand, few comparisons need to fetch an id.
    let head = |id: &str| {
        u64::from_be_bytes(std::array::from_fn(|at| id.as_bytes().get(at).copied().unwrap_or(0)))
    };
    let mut keyed: Vec<_> = net.places().map(|place| (head(&net[place].id), place)).collect();
    keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| net[a.1].id.cmp(&net[b.1].id)));
    let mut order: Vec<_> = keyed.into_iter().map(|(_, place)| place).collect();
    order.shrink_to_fit();
    order
}

/// The error is the index of the count that takes the total past the limit.
fn running_totals(counts: impl Iterator<Item = u64>, most: u64) -> Result<Vec<u64>, usize> {
    let mut totals = vec![0];
    for (index, count) in counts.enumerate() {
        let total = count.saturating_add(totals[index]);
        if total > most {
            return Err(index);
        }
        totals.push(total);
    }
    Ok(totals)
}
