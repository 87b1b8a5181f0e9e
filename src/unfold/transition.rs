//! One coloured transition: its plan, its arcs, and its P/T transitions as a stream of runs.

use super::inscription::{Inscription, RunArc};
use crate::budget::Budget;
use crate::compiled::{Fault, MAX_STRETCHES, Machine, RangeSet, Rule, Store};
use crate::hlnet::PlaceId;
use crate::search::{Bindings, Plan};

pub(crate) struct Planned {
    plan: Plan,
    /// What it cost to count its bindings, which is about what it costs to find them again.
    pub search_steps: u64,
    variables: usize,
    /// The inputs, then the outputs.
    inscriptions: Vec<Inscription>,
    inputs: usize,
}

impl Planned {
    /// Plans a rule, and makes sure that all its terms have a value under all its bindings.
    pub fn checked(rule: &Rule, places: &[Store], budget: &mut Budget) -> Result<Self, Fault> {
        let planned = Self::new(rule, places, budget)?;
        if planned.count() > 0 && !rule.never_fails() {
            planned.walk(planned.plan.bindings(), Bindings::count, budget, |machine, _, _| {
                machine.holds_all(&rule.guard)?;
                rule.needs
                    .iter()
                    .try_for_each(|need| machine.with(&need.flow.bag, |_, _| Ok(())))?;
                let arcs = rule.flows().try_fold(0u64, |arcs, flow| {
                    machine.with(&flow.bag, |_, tokens| Ok(arcs.saturating_add(tokens.colours())))
                })?;
                if arcs > MAX_STRETCHES { Err(Fault::TooManyColours) } else { Ok(1) }
            })?;
        }
        Ok(planned)
    }

    /// Plans a rule that has been checked, or was derived from one that has.
    pub fn new(rule: &Rule, places: &[Store], budget: &mut Budget) -> Result<Self, Fault> {
        let before = budget.left();
        let mut plan = Plan::new(rule, places, budget)?;
        let search_steps = before - budget.left();
        let inscriptions: Vec<_> = rule
            .flows()
            .map(|flow| Inscription::new(flow, &places[flow.place.0], &rule.guard, budget))
            .collect();
        // Text is rendered once for each run, so the group with the longest runs varies fastest.
        plan.groups.sort_by_key(|group| {
            let cuts = inscriptions
                .iter()
                .filter_map(|inscription| Some(inscription.cuts(group.moving()?)));
            group.mean_run() / cuts.max().unwrap_or(0).saturating_add(1)
        });
        Ok(Self {
            plan,
            search_steps,
            variables: rule.variables.len(),
            inscriptions,
            inputs: rule.inputs.len(),
        })
    }

    pub fn count(&self) -> u64 {
        self.plan.count
    }

    pub fn runs(&self) -> Runs<'_> {
        Runs {
            planned: self,
            bindings: self.plan.bindings(),
            machine: Machine::new(self.variables),
            arcs: Vec::new(),
            inputs: 0,
            left: 0,
        }
    }

    /// Only the variables of an inscription whose arcs may merge are enumerated. The rest multiply.
    pub fn arc_count(&self, budget: &mut Budget) -> Result<u128, Fault> {
        let (mut total, mut scratch) = (0, Vec::new());
        for inscription in self.inscriptions.iter().filter(|_| self.count() > 0) {
            if let Some(arcs) = inscription.fixed_count() {
                total += u128::from(arcs) * u128::from(self.count());
                continue;
            }
            let (bindings, copies) = self.plan.restricted_to(&inscription.variables);
            self.walk(bindings, Bindings::fewest_runs, budget, |machine, moving, mut run| {
                let arcs = inscription.count(machine, moving, &mut run, &mut scratch)?;
                total += u128::from(arcs) * u128::from(run) * u128::from(copies);
                Ok(run)
            })?;
        }
        Ok(total)
    }

    /// The place and the weight of some arc that weighs more than `most`.
    pub fn arc_heavier_than(
        &self,
        most: u64,
        budget: &mut Budget,
    ) -> Result<Option<(PlaceId, u64)>, Fault> {
        let mut scratch = Vec::new();
        for inscription in self.inscriptions.iter().filter(|it| it.weight_bound() > most) {
            let Some(bindings) = self.bindings_over(&inscription.variables) else { break };
            let mut heaviest = 0;
            let outcome = self.walk(
                bindings,
                |_| 1,
                budget,
                |machine, moving, mut run| {
                    heaviest = inscription.heaviest(machine, moving, &mut run, &mut scratch)?;
                    if heaviest > most {
                        machine.give_up();
                    }
                    Ok(run)
                },
            );
            if heaviest > most {
                return Ok(Some((inscription.place, heaviest)));
            }
            outcome?;
        }
        Ok(None)
    }

    /// The place of each inscription: the inputs, then the outputs.
    pub fn places(&self) -> impl Iterator<Item = PlaceId> {
        self.inscriptions.iter().map(|inscription| inscription.place)
    }

    /// The colours that the inscription with this index has under some binding.
    pub fn image(&self, index: usize, budget: &mut Budget) -> Result<RangeSet, Fault> {
        const BATCH: usize = 1 << 16;
        const MAX_RANGES: usize = 1 << 20;
        let inscription = &self.inscriptions[index];
        let (mut image, mut batch, mut arcs) = (RangeSet::default(), Vec::new(), Vec::new());
        let Some(bindings) = self.bindings_over(&inscription.variables) else { return Ok(image) };
        self.walk(bindings, Bindings::fewest_runs, budget, |machine, moving, mut run| {
            inscription.arcs(machine, moving, &mut run, &mut arcs)?;
            if arcs.iter().any(|arc| arc.step > 1) {
                run = run.min(BATCH as u64);
            }
            let before = batch.len();
            for RunArc { colour, step, .. } in arcs.drain(..) {
                match step {
                    0 | 1 => batch.push(colour..colour + 1 + (run - 1) * step),
                    _ => batch.extend((0..run).map(|i| colour + i * step).map(|at| at..at + 1)),
                }
            }
            machine.work += 8 * (batch.len() - before) as u64;
            if batch.len() > BATCH.max(image.ranges().len()) {
                image.extend(batch.drain(..));
            }
            if image.ranges().len() > MAX_RANGES { Err(Fault::TooManyColours) } else { Ok(run) }
        })?;
        image.extend(batch);
        Ok(image)
    }

    /// Bindings in which `variables` take every combination of values that they can, if any.
    pub fn bindings_over(&self, variables: &[usize]) -> Option<Bindings<'_>> {
        (self.count() > 0).then(|| self.plan.restricted_to(variables).0)
    }

    /// Goes through `bindings` within the budget, unless the `visits` alone are too many for it.
    pub fn walk<'p>(
        &self,
        bindings: Bindings<'p>,
        visits: fn(&Bindings<'p>) -> u64,
        budget: &mut Budget,
        mut visit: impl FnMut(&mut Machine, Option<usize>, u64) -> Result<u64, Fault>,
    ) -> Result<(), Fault> {
        if visits(&bindings) > budget.left() {
            budget.fall_short();
            return Err(Fault::TooManySteps);
        }
        let moving = bindings.moving();
        Machine::new(self.variables).within(budget, |machine| {
            bindings.for_each_run(machine, |machine, run| visit(machine, moving, run))
        })
    }
}

/// A position among the P/T transitions of one coloured transition.
pub(crate) struct Runs<'p> {
    planned: &'p Planned,
    bindings: Bindings<'p>,
    machine: Machine,
    /// The arcs of the current transition, and how many of them are inputs.
    arcs: Vec<RunArc>,
    inputs: usize,
    /// For how many transitions they hold. At zero they must be worked out again.
    left: u64,
}

/// Consecutive P/T transitions whose arcs are the same but for a steady step in their colours.
pub(crate) struct Run<'r> {
    pub len: u64,
    pub inputs: &'r [RunArc],
    pub outputs: &'r [RunArc],
}

impl Runs<'_> {
    /// Moves to the transition with this index, which must exist.
    pub fn seek(&mut self, index: u64) {
        self.bindings.seek(index, &mut self.machine);
        self.left = 0;
    }

    pub fn current(&mut self) -> Run<'_> {
        if self.left == 0 {
            self.start_run();
        }
        let (inputs, outputs) = self.arcs.split_at(self.inputs);
        Run { len: self.left, inputs, outputs }
    }

    fn start_run(&mut self) {
        let (moving, mut len) = (self.bindings.moving(), self.bindings.run(&self.machine));
        let (inputs, outputs) = self.planned.inscriptions.split_at(self.planned.inputs);
        self.arcs.clear();
        let [split, _] = [inputs, outputs].map(|side| {
            for inscription in side {
                let outcome = inscription.arcs(&mut self.machine, moving, &mut len, &mut self.arcs);
                outcome.expect("every binding was checked when the transition was planned");
            }
            self.arcs.len()
        });
        (self.inputs, self.left) = (split, len);
    }

    /// Moves on by at most the length of the current run.
    pub fn advance(&mut self, steps: u64) {
        self.bindings.advance(steps, &mut self.machine);
        self.left -= steps;
        if self.left > 0 {
            self.arcs.iter_mut().for_each(|arc| arc.colour += steps * arc.step);
        }
    }
}
