//! One coloured transition: its plan, its arcs, and what can be asked of all its bindings.
//!
//! A question about one flow goes only through the groups of variables that the flow mentions.
//! The other groups multiply the answer, or do not change it.

use index_vec::IndexVec;

use super::inscription::{Inscription, RunArc};
use crate::budget::Budget;
use crate::compiled::{Fault, FlowId, MAX_STRETCHES, Machine, RangeSet, Rule, Store, Var, Within};

use crate::hlnet::ArcKind;
use crate::search::{Bindings, Plan};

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
        let domain = |variable: Var| Some(planned.plan.domains[variable].clone());
        if planned.count() > 0 && !rule.never_fails(Within(&domain)) {
            planned.for_each(planned.plan.bindings(), budget, |machine| check(rule, machine))?;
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
        plan.groups.sort_by_key(|group| {
            let cuts =
                inscriptions.iter().filter_map(|it: &Inscription| Some(it.cuts(group.moving()?)));
            group.mean_run() / cuts.max().unwrap_or(0).saturating_add(1)
        });
        Ok(Self { plan, search_steps, variables: rule.variables.len(), inscriptions })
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
        self.for_each_run(bindings, budget, |machine, run| {
            *run = 1;
            visit(machine)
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

/// Evaluates every term of `rule` under the machine's binding.
fn check(rule: &Rule, machine: &mut Machine) -> Result<(), Fault> {
    machine.holds_all(&rule.guard)?;
    for need in &rule.needs {
        machine.with(&need.flow.bag, |_, _| Ok(()))?;
    }
    let mut arcs = 0u64;
    for flow in &rule.flows {
        arcs = arcs.saturating_add(machine.with(&flow.bag, |_, tokens| Ok(tokens.colours()))?);
    }
    if arcs > MAX_STRETCHES { Err(Fault::TooManyColours) } else { Ok(()) }
}
