//! All the bindings that may fire in a marking.
//!
//! The groups of a transition share no variable, so its bindings are the product of the solutions of
//! each. They can then be numbered, and a search can stop among them and go on later.

use std::ops::Range;

use super::game::TokenGame;
use super::ruleset::Search;
use crate::compiled::{Fault, Machine, Var};
use crate::hlnet::SortId;

/// The most values in the solutions for one marking.
const MAX_VALUES: usize = 1 << 22;

#[derive(Default)]
pub(crate) struct EnabledBindings {
    /// Whether bindings count apart even if they move the same tokens.
    pub is_exhaustive: bool,
    /// Colours that the marking cannot tell apart. Of each range, a transition tries only as many as it has
    /// variables of that sort.
    pub twins: Vec<(SortId, Range<u64>)>,
    enabled: Vec<Enabled>,
    factors: Vec<Factor>,
    variables: Vec<Var>,
    values: Vec<u64>,
}

struct Enabled {
    index: usize,
    factors: Range<usize>,
    /// The numbers of its bindings among those of all transitions.
    numbers: Range<u64>,
}

/// Rows of values for some variables.
struct Factor {
    variables: Range<usize>,
    first_value: usize,
    rows: u64,
}

impl EnabledBindings {
    /// Finds and counts them.
    pub fn find(&mut self, game: &mut TokenGame) -> Result<u64, Fault> {
        self.enabled.clear();
        self.factors.clear();
        self.variables.clear();
        self.values.clear();
        let mut count = 0u64;
        for index in (0..game.rules.transitions.len()).rev() {
            if game.rules.transitions[index].is_short_of_tokens(&game.marking) {
                continue;
            }
            if game.rival(index)?.is_some() {
                break;
            }
            game.scope.starts.clear();
            let first = self.factors.len();
            self.leave_gaps(index, game);
            let bindings = self.add_factors(index, game);
            game.scope.gaps.clear();
            let bindings = bindings?;
            if bindings > 0 {
                let end = count.checked_add(bindings).ok_or(Fault::TooManyValues)?;
                let factors = first..self.factors.len();
                self.enabled.push(Enabled { index, factors, numbers: count..end });
                count = end;
            }
        }
        game.machine.pay(game.rules.transitions.len() as u64 / 2)?;
        Ok(count)
    }

    fn leave_gaps(&self, index: usize, game: &mut TokenGame) {
        let variables = &game.rules.rule(index).variables;
        for (sort, range) in &self.twins {
            let alike = variables.iter_enumerated().filter(|(_, variable)| variable.sort == *sort);
            let gap = range.start + alike.clone().count() as u64..range.end;
            game.scope.gaps.extend(
                alike.filter(|_| !gap.is_empty()).map(|(variable, _)| (variable, gap.clone())),
            );
        }
    }

    fn add_factors(&mut self, index: usize, game: &mut TokenGame) -> Result<u64, Fault> {
        let enabling = match game.rules.search(index) {
            Search::Always => return Ok(1),
            Search::Never => return Ok(0),
            Search::Join(enabling) => enabling,
        };
        let (transition, mut bindings) = (&game.rules.transitions[index], 1u64);
        for group in 0..enabling.group_count() {
            let variables = enabling.variables_of(group);
            let needs_all =
                self.is_exhaustive || variables.iter().any(|&it| transition.has_on_arc(it));
            let (first_value, mut rows) = (self.values.len(), 0);
            let add = |machine: &mut Machine| {
                self.values.extend(variables.iter().map(|&variable| machine.values[variable]));
                rows += 1;
                !needs_all || self.values.len() > MAX_VALUES
            };
            enabling.solutions(group, &mut game.scope, &game.marking, &mut game.machine, add)?;
            let fits = self.values.len() <= MAX_VALUES;
            bindings = bindings.checked_mul(rows).filter(|_| fits).ok_or(Fault::TooManyValues)?;
            if bindings == 0 {
                break;
            }
            self.add_factor(variables, first_value, rows);
        }
        Ok(bindings)
    }

    fn add_factor(&mut self, variables: &[Var], first_value: usize, rows: u64) {
        let first = self.variables.len();
        self.variables.extend(variables);
        self.factors.push(Factor { variables: first..self.variables.len(), first_value, rows });
    }

    /// Gives the machine the binding with this number, and returns the index of its transition.
    pub fn select(&self, number: u64, machine: &mut Machine) -> usize {
        let enabled = &self.enabled[self.enabled.partition_point(|it| it.numbers.end <= number)];
        let mut rest = number - enabled.numbers.start;
        for factor in &self.factors[enabled.factors.clone()] {
            let variables = &self.variables[factor.variables.clone()];
            let row = if rest < factor.rows {
                std::mem::take(&mut rest)
            } else {
                let row = rest % factor.rows;
                rest /= factor.rows;
                row
            };
            let row = &self.values[factor.first_value + row as usize * variables.len()..];
            variables
                .iter()
                .zip(row)
                .for_each(|(&variable, &value)| machine.values[variable] = value);
        }
        enabled.index
    }
}
