//! All the bindings that a marking enables, and the markings that they lead to.
//!
//! The demands of a transition share no variable, so its bindings are the product of the ways to
//! meet each. They can then be numbered, and a search can stop among them and go on later.

use std::ops::Range;

use crate::check::motion::Runner;
use crate::compiled::{Fault, Machine};
use crate::hlnet::PlaceId;

/// The most values in the ways of one marking.
const MAX_VALUES: usize = 1 << 22;

#[derive(Default)]
pub(super) struct Successors {
    /// Whether bindings count apart even if they move the same tokens.
    pub is_exhaustive: bool,
    enabled: Vec<Enabled>,
    demands: Vec<Ways>,
    values: Vec<u64>,
    /// The stored form of the marking, and where each place ends in it.
    source: Vec<u8>,
    place_ends: Vec<usize>,
    target: Vec<u8>,
}

struct Enabled {
    index: usize,
    demands: Range<usize>,
    /// The numbers of its bindings among those of all moves.
    numbers: Range<u64>,
}

/// Rows of values for the variables of one demand.
struct Ways {
    first: usize,
    count: u64,
}

pub(super) fn encoded(runner: &Runner<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    runner.system.moving_places().for_each(|place| runner.state.encode(place, &mut bytes));
    bytes
}

impl Successors {
    /// Puts the runner in this marking.
    pub fn load(&mut self, marking: &[u8], runner: &mut Runner<'_>) {
        let mut rest = marking;
        self.place_ends.clear();
        self.place_ends.push(0);
        for (place, store) in runner.system.stores.iter().enumerate() {
            if !store.is_stable {
                runner.state.decode(PlaceId(place), &mut rest);
            }
            self.place_ends.push(marking.len() - rest.len());
        }
        marking.clone_into(&mut self.source);
        runner.machine.work += marking.len() as u64;
        runner.forget();
    }

    /// Finds the bindings that may fire in the marking that was loaded, and counts them.
    pub fn find(&mut self, runner: &mut Runner<'_>) -> Result<u64, Fault> {
        self.enabled.clear();
        self.demands.clear();
        self.values.clear();
        runner.scope.starts.clear();
        let (mut count, mut lowest) = (0u64, 0);
        for (index, one) in runner.system.moves.iter().enumerate().rev() {
            if index < lowest {
                break;
            }
            if one.is_short_of_tokens(&runner.state) {
                continue;
            }
            let first = self.demands.len();
            let bindings = self.add_ways(index, runner)?;
            if bindings > 0 {
                let end = count.checked_add(bindings).ok_or(Fault::TooManyValues)?;
                self.enabled.push(Enabled {
                    index,
                    demands: first..self.demands.len(),
                    numbers: count..end,
                });
                (count, lowest) = (end, one.level.start);
            }
        }
        Ok(count)
    }

    fn add_ways(&mut self, index: usize, runner: &mut Runner<'_>) -> Result<u64, Fault> {
        let (one, mut bindings) = (&runner.system.moves[index], 1u64);
        for demand in 0..one.enabling.demand_count() {
            let variables = one.enabling.variables_of(demand);
            let needs_all =
                self.is_exhaustive || variables.iter().any(|&variable| one.is_on_arc[variable]);
            let mut ways = Ways { first: self.values.len(), count: 0 };
            let add = |machine: &mut Machine| {
                self.values.extend(variables.iter().map(|&variable| machine.values[variable]));
                ways.count += 1;
                !needs_all || self.values.len() > MAX_VALUES
            };
            one.enabling.ways(
                demand,
                &mut runner.scope,
                &runner.state,
                &mut runner.machine,
                add,
            )?;
            let fits = self.values.len() <= MAX_VALUES;
            bindings =
                bindings.checked_mul(ways.count).filter(|_| fits).ok_or(Fault::TooManyValues)?;
            if bindings == 0 {
                break;
            }
            self.demands.push(ways);
        }
        Ok(bindings)
    }

    /// Gives the machine the binding with this number. Returns its move, and the marking that it leads to.
    pub fn follow(
        &mut self,
        number: u64,
        runner: &mut Runner<'_>,
    ) -> Result<(usize, &[u8]), Fault> {
        let enabled = &self.enabled[self.enabled.partition_point(|it| it.numbers.end <= number)];
        let (one, mut rest) = (&runner.system.moves[enabled.index], number - enabled.numbers.start);
        for (demand, ways) in self.demands[enabled.demands.clone()].iter().enumerate() {
            let variables = one.enabling.variables_of(demand);
            let row = &self.values[ways.first + (rest % ways.count) as usize * variables.len()..];
            variables
                .iter()
                .zip(row)
                .for_each(|(&variable, &value)| runner.machine.values[variable] = value);
            rest /= ways.count;
        }
        runner.shift(enabled.index)?;
        self.target.clear();
        let mut copied = 0;
        for touch in &one.touched {
            self.target.extend_from_slice(&self.source[copied..self.place_ends[touch.place.0]]);
            runner.state.encode(touch.place, &mut self.target);
            copied = self.place_ends[touch.place.0 + 1];
        }
        self.target.extend_from_slice(&self.source[copied..]);
        runner.shift_back()?;
        runner.machine.pay(25 + self.target.len() as u64 / 4)?;
        Ok((enabled.index, &self.target))
    }
}
