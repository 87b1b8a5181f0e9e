//! The levels of a search, for a caller that chooses their order and narrows them further.

use std::ops::Range;

use index_vec::IndexVec;

use super::Depth;
use super::lattice::Lattice;
use super::level::{Level, Spare};
use super::order;
use super::query::Query;
use crate::budget::Budget;
use crate::compiled::{Machine, PerVar, RangeSet, Rule, Store, Var};

/// The guard and the needs of a rule, as constraints on its variables.
pub(crate) struct Constraints(Query);

/// Gives the candidates of one variable after another.
pub(crate) struct Levels(IndexVec<Depth, Level>);

/// The values of one variable that the constraints allow, given those before it.
pub(crate) struct Candidates {
    ranges: RangeSet,
    lattice: Lattice,
    spare: Spare,
}

impl Constraints {
    /// `None` if it is plain that the rule has no binding.
    pub fn of(rule: &Rule, places: &[Store], budget: &mut Budget) -> Option<Self> {
        Query::with_every_variable(rule, places, budget).map(Self)
    }

    /// The variables of each constraint.
    pub fn scopes(&self) -> impl Iterator<Item = Vec<Var>> {
        self.0.scopes()
    }

    /// A guess at how many values `variable` has once the bound variables have theirs.
    pub fn fan_out(&self, variable: Var, is_bound: &PerVar<bool>) -> f64 {
        order::fan_out(variable, is_bound, &self.0)
    }

    /// `order` must hold every variable that a constraint links to one in it.
    pub fn levels(&self, order: &[Var], rule: &Rule) -> Levels {
        Levels(Level::all(order, &self.0, rule))
    }
}

impl Levels {
    /// The machine holds the values of the variables before `depth`.
    pub fn fill(
        &self,
        depth: usize,
        window: Range<u64>,
        candidates: &mut Candidates,
        machine: &mut Machine,
    ) {
        let Candidates { ranges, lattice, spare } = candidates;
        *lattice = self.0[Depth::new(depth)].candidates_within(window, ranges, machine, spare);
    }

    /// Whether filling takes a step for each value of the window.
    pub fn tries_values(&self, depth: usize) -> bool {
        self.0[Depth::new(depth)].tries_values()
    }
}

impl Default for Candidates {
    fn default() -> Self {
        Self { ranges: RangeSet::default(), lattice: Lattice::ALL, spare: Spare::new() }
    }
}

impl Candidates {
    /// The least that is not below `start`.
    pub fn first_from(&self, start: u64) -> Option<u64> {
        (self.ranges.locate(start)..).map_while(|index| self.ranges.range(index)).find_map(
            |range| {
                Some(self.lattice.first_from(range.start.max(start)))
                    .filter(|&first| first < range.end)
            },
        )
    }
}
