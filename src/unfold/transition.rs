//! One coloured transition: its plan, its arcs, and what can be asked of all its bindings.
//!
//! A question about one flow goes only through the groups of variables that the flow mentions.
//! The other groups multiply the answer, or do not change it.

use index_vec::IndexVec;

use super::inscription::{Inscription, RunArc};
use crate::budget::{Budget, steps};
use crate::compiled::{
    Bag, Fault, Flow, FlowId, MAX_STRETCHES, Machine, RangeSet, Rule, Store, Var, Within,
};

use crate::hlnet::ArcKind;
use crate::search::{Bindings, Plan};

/// What evaluating an inscription may cost for each of its parts and tokens, and still be in proportion.
const STEPS_PER_PART: u64 = 1000;

pub(crate) struct Planned {
    pub(super) plan: Plan,
    /// What it cost to count its bindings, which is about what it costs to find them again.
    pub search_steps: u64,
    variables: usize,
    pub(super) inscriptions: IndexVec<FlowId, Inscription>,
}

impl Planned {
    /// Plans a rule, and makes sure that all its terms have a value under all its bindings.
    pub fn checked(rule: &Rule, places: &[Store], budget: &mut Budget) -> Result<Self, Fault> {
        let planned = Self::new(rule, places, budget)?;
        if planned.count() > 0 {
            planned.check(rule, budget)?;
        }
        Ok(planned)
    }

    /// Plans a rule that has been checked, or was derived from one that has.
    pub fn new(rule: &Rule, places: &[Store], budget: &mut Budget) -> Result<Self, Fault> {
        let before = budget.left();
        let mut plan = Plan::new(rule, places, budget)?;
        let search_steps = before - budget.left();

        let mut inscriptions = IndexVec::with_capacity(rule.flows.len());
        for flow in &rule.flows {
            inscriptions.push(Inscription::new(flow, &places[flow.place.0], &rule.guard, budget));
        }
        // Text is rendered once for each run, so the group with the longest runs varies fastest.
        if rule.order.is_none() {
            plan.groups.sort_by_key(|group| {
                let cuts = inscriptions
                    .iter()
                    .filter_map(|it: &Inscription| Some(it.cuts(group.moving()?)));
                group.mean_run() / cuts.max().unwrap_or(0).saturating_add(1)
            });
        }
        Ok(Self { plan, search_steps, variables: rule.variables.len(), inscriptions })
    }

    /// Evaluates each term that bounds cannot vouch for, under the values of its own variables.
    fn check(&self, rule: &Rule, budget: &mut Budget) -> Result<(), Fault> {
        let domain = |variable: Var| Some(self.plan.domains[variable].clone());
        let within = Within(&domain);
        for conjunct in rule.guard.iter().filter(|conjunct| !conjunct.never_fails(within)) {
            let bindings = self.plan.restricted_to(&conjunct.variables());
            self.for_each(bindings, budget, |machine| machine.holds(conjunct).map(drop))?;
        }
        for need in rule.needs.iter().filter(|need| need.flow.bag.extent(within).is_none()) {
            self.most_colours(&need.flow.bag, budget)?;
        }
        let mut most_arcs = 0u64;
        for Flow { bag, .. } in &rule.flows {
            most_arcs = most_arcs.saturating_add(match bag.extent(within) {
                Some(extent) if !bag.has_filter() => extent.colours,
                _ => self.most_colours(bag, budget)?,
            });
        }
        if most_arcs <= MAX_STRETCHES {
            return Ok(());
        }
        self.for_each(self.plan.bindings(), budget, |machine| refuse_too_many_arcs(rule, machine))
    }

    /// Evaluates `bag` under all values of its variables.
    ///
    /// Writing evaluates it again for each value of the other variables, and has no budget. So the
    /// steps that are out of proportion to its tokens are paid for here, that many times.
    fn most_colours(&self, bag: &Bag, budget: &mut Budget) -> Result<u64, Fault> {
        let bindings = self.plan.restricted_to(&bag.variables());
        let (repeats, mut most) = (self.count() / bindings.count() - 1, 0);
        let allowance = STEPS_PER_PART * bag.weight();
        self.for_each(bindings, budget, |machine| {
            let before = machine.work;
            let colours = machine.with(bag, |_, tokens| Ok(tokens.colours()))?;
            most = colours.max(most);
            let useful = colours.saturating_mul(STEPS_PER_PART).saturating_add(allowance);
            let wasted = (machine.work - before).saturating_sub(useful);
            machine.pay(wasted.saturating_mul(repeats).min(steps::SEARCH))
        })?;
        Ok(most)
    }

    pub fn count(&self) -> u64 {
        self.plan.count
    }

    pub(super) fn machine(&self) -> Machine {
        Machine::new(self.variables)
    }

    pub fn arc_count(&self, budget: &mut Budget) -> Result<u128, Fault> {
        if self.count() == 0 {
            return Ok(0);
        }
        let (mut total, mut scratch) = (0, Vec::new());
        for inscription in &self.inscriptions {
            if let Some(arcs) = inscription.fixed_count() {
                total += u128::from(arcs) * u128::from(self.count());
                continue;
            }
            let bindings = self.plan.restricted_to(&inscription.variables);
            let copies = self.count() / bindings.count();
            self.for_each_run(bindings, budget, |machine, run| {
                let arcs = inscription.count(machine, run, &mut scratch)?;
                total += u128::from(arcs) * u128::from(*run) * u128::from(copies);
                Ok(())
            })?;
        }
        Ok(total)
    }

    pub(super) fn arc_heavier_than(
        &self,
        most: u64,
        kinds: &[ArcKind],
        budget: &mut Budget,
    ) -> Result<Option<RunArc>, Fault> {
        let mut scratch = Vec::new();
        let may_have_it = |it: &&Inscription| kinds.contains(&it.kind) && it.weight_bound() > most;
        for inscription in self.inscriptions.iter().filter(may_have_it) {
            let Some(bindings) = self.bindings_over(&inscription.variables) else { break };

            let found = self.find_in_runs(bindings, budget, |machine, run| {
                let heaviest = inscription.heaviest(machine, run, &mut scratch)?;
                Ok(heaviest.filter(|arc| arc.weight > most))
            })?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The colours that a flow has under some binding.
    pub fn image(&self, flow: FlowId, budget: &mut Budget) -> Result<RangeSet, Fault> {
        const BATCH: usize = 1 << 16;
        const MAX_RANGES: usize = 1 << 20;

        let inscription = &self.inscriptions[flow];
        let (mut image, mut batch, mut arcs) = (RangeSet::default(), Vec::new(), Vec::new());
        let Some(bindings) = self.bindings_over(&inscription.variables) else { return Ok(image) };

        self.for_each_run(bindings, budget, |machine, run| {
            inscription.arcs(machine, run, &mut arcs)?;
            if arcs.iter().any(|arc| arc.step > 1) {
                *run = (*run).min(BATCH as u64);
            }
            let before = batch.len();
            for RunArc { colour, step, .. } in arcs.drain(..) {
                if step <= 1 {
                    batch.push(colour..colour + 1 + (*run - 1) * step);
                } else {
                    batch.extend((0..*run).map(|i| colour + i * step).map(|at| at..at + 1));
                }
            }
            machine.work += 8 * (batch.len() - before) as u64;
            if batch.len() > BATCH.max(image.ranges().len()) {
                image.extend(batch.drain(..));
            }
            if image.ranges().len() > MAX_RANGES { Err(Fault::TooManyColours) } else { Ok(()) }
        })?;
        image.extend(batch);
        Ok(image)
    }

    /// Bindings in which `variables` take every combination of values that they can, if any.
    pub fn bindings_over(&self, variables: &[Var]) -> Option<Bindings<'_>> {
        (self.count() > 0).then(|| self.plan.restricted_to(variables))
    }

    /// Calls `visit` under each of `bindings`, unless they are too many for the budget.
    pub fn for_each(
        &self,
        bindings: Bindings<'_>,
        budget: &mut Budget,
        mut visit: impl FnMut(&mut Machine) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        refuse_if_hopeless(bindings.count(), budget)?;
        let (total, mut visited) = (bindings.count(), 0u64);
        self.for_each_run(bindings, budget, |machine, run| {
            (*run, visited) = (1, visited + 1);
            visit(machine)?;
            // Costly bindings show long before the budget ends that it will not do.
            if machine.work > steps::BEFORE_EXTRAPOLATING
                && machine.work / visited > machine.work_limit / total * 4 + 4
            {
                machine.work = machine.work_limit;
                return Err(Fault::TooManySteps);
            }
            Ok(())
        })
    }

    fn for_each_run(
        &self,
        bindings: Bindings<'_>,
        budget: &mut Budget,
        mut visit: impl FnMut(&mut Machine, &mut u64) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        refuse_if_hopeless(bindings.fewest_runs(), budget)?;
        let never_found =
            |machine: &mut Machine, run: &mut u64| visit(machine, run).map(|()| None::<()>);
        self.find_in_runs(bindings, budget, never_found)?;
        Ok(())
    }

    /// [`Bindings::find_in_runs`], within the budget.
    pub fn find_in_runs<T>(
        &self,
        bindings: Bindings<'_>,
        budget: &mut Budget,
        visit: impl FnMut(&mut Machine, &mut u64) -> Result<Option<T>, Fault>,
    ) -> Result<Option<T>, Fault> {
        self.machine().within(budget, |machine| bindings.find_in_runs(machine, visit))
    }
}

fn refuse_if_hopeless(visits: u64, budget: &mut Budget) -> Result<(), Fault> {
    if visits > budget.left() {
        budget.fall_short();
        return Err(Fault::TooManySteps);
    }
    Ok(())
}

fn refuse_too_many_arcs(rule: &Rule, machine: &mut Machine) -> Result<(), Fault> {
    let mut arcs = 0u64;
    for flow in &rule.flows {
        arcs = arcs.saturating_add(machine.with(&flow.bag, |_, tokens| Ok(tokens.colours()))?);
    }
    if arcs > MAX_STRETCHES { Err(Fault::TooManyColours) } else { Ok(()) }
}
