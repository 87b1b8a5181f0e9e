//! Finds the bindings of a rule the way a database answers a query: by a generic join, one variable at a
//! time (Ngo, Ré and Rudra 2013, *Skew Strikes Back*). No value that is left out is part of a binding.
//!
//! Variables that no constraint links fall into separate groups, whose solutions multiply. Within a
//! group, each level generates the values of one variable, as ranges, from the values before it.

mod arithmetic;
mod bindings;
mod count;
mod cursor;
mod derived;
mod domains;
mod lattice;
mod level;
mod order;
mod query;
mod relation;
mod step;
mod stepwise;

pub(crate) use bindings::Bindings;
pub(crate) use stepwise::{Candidates, Constraints, Levels};

use index_vec::IndexVec;

use crate::budget::Budget;
use crate::compiled::{Fault, Machine, Rule, Store, Var};
use cursor::Landmark;
use derived::Derived;
use domains::Domains;
use level::Level;
use query::Query;

index_vec::define_index_type! {
    /// One of a group's levels. The first is the outermost.
    struct Depth = usize;
}

/// The bindings of one rule, counted and ready to be enumerated.
pub(crate) struct Plan {
    /// The last one varies fastest.
    pub groups: Vec<Group>,
    /// The number of bindings, or `u64::MAX` if there are at least that many.
    pub count: u64,
    /// No binding lies outside these.
    pub domains: Domains,
}

/// Variables that constraints link.
pub(crate) struct Group {
    levels: IndexVec<Depth, Level>,
    /// How many levels come before the hidden ones, for which one solution is enough.
    visible: usize,
    pub count: u64,
    /// In how many runs of consecutive values the solutions come.
    runs: u64,
    /// The variables that are computed from those of the levels.
    derived: Vec<Derived>,
    landmarks: Vec<Landmark>,
}

impl Plan {
    /// A binding for which a constraint has no value is kept, for the caller to find.
    pub fn new(rule: &Rule, places: &[Store], budget: &mut Budget) -> Result<Self, Fault> {
        let nothing = Self { groups: Vec::new(), count: 0, domains: Domains::new() };
        if !budget.afford(planning_steps(rule)) {
            return Err(Fault::TooManySteps);
        }
        let query = match rule.order {
            Some(_) => Query::with_every_variable(rule, places, budget),
            None => Query::of(rule, places, budget),
        };
        let Some(query) = query else { return Ok(nothing) };
        let mut machine = Machine::new(rule.variables.len());
        let (mut groups, mut outcome) = (Vec::new(), Ok(()));
        for order in order::groups(&query, rule) {
            let mut group = Group::new(&order, &query, rule);
            match group.measure(&mut machine, budget) {
                Ok(()) if group.count == 0 => return Ok(nothing),
                Ok(()) => groups.push(group),
                // A later group may yet turn out to have no solution.
                Err(fault) => outcome = Err(fault),
            }
        }
        let count = groups.iter().fold(1, |count, group| group.count.saturating_mul(count));
        outcome.map(|()| Self { groups, count, domains: query.domains })
    }

    /// Bindings that cover every combination of values that `variables` take, each standing for
    /// equally many of the whole rule. Later variables vary faster, where the groups allow it.
    /// The rule must have a binding.
    pub fn restricted_to(&self, variables: &[Var]) -> Bindings<'_> {
        let is_relevant = |group: &&Group| group.variables().any(|own| variables.contains(&own));
        let mut relevant: Vec<_> = self.groups.iter().filter(is_relevant).collect();
        relevant.sort_by_key(|group| {
            variables.iter().rposition(|&variable| group.moving() == Some(variable))
        });
        Bindings::new(relevant)
    }

    pub fn bindings(&self) -> Bindings<'_> {
        Bindings::new(&self.groups)
    }
}

/// Ordering the variables looks at every mention of one, once for each.
fn planning_steps(rule: &Rule) -> u64 {
    const AT_LEAST: u64 = 600;
    AT_LEAST + rule.weight() * (40 + 2 * rule.variables.len() as u64)
}

impl Group {
    fn new(order: &[Var], query: &Query, rule: &Rule) -> Self {
        let visible = order.iter().filter(|&&variable| !rule.variables[variable].is_hidden).count();
        let innermost = order[order.len() - 1];
        let mut derived = Vec::new();
        for definition in &query.definitions {
            if definition.value.variables().iter().any(|source| order.contains(source)) {
                let followed = Derived::new(definition, innermost, rule, &query.domains);
                derived.push(followed.expect("only what can be followed is defined"));
            }
        }
        let levels = Level::all(order, query, rule);
        Self { levels, visible, count: 0, runs: 0, derived, landmarks: Vec::new() }
    }

    fn variables(&self) -> impl Iterator<Item = Var> {
        let levels = self.levels.iter().map(|level| level.variable);
        levels.chain(self.derived.iter().map(|derived| derived.variable))
    }

    /// Computes the derived variables, and says for how much of a `run` their strides hold.
    #[inline]
    fn derive(&self, mut run: u64, machine: &mut Machine) -> u64 {
        for derived in &self.derived {
            run = derived.follow(self.levels[self.levels.last_idx()].variable, run, machine);
        }
        run
    }

    /// The variable that runs through consecutive values, if there is one.
    pub fn moving(&self) -> Option<Var> {
        Some(self.levels[self.last_visible()?].variable)
    }

    fn last_visible(&self) -> Option<Depth> {
        self.visible.checked_sub(1).map(Depth::new)
    }

    pub fn mean_run(&self) -> u64 {
        self.count / self.runs
    }
}
