//! The size of the whole state space.

use std::time::Instant;

use super::search::{Search, Stop};
use crate::check::motion::{Runner, System};
use crate::check::{CheckOptions, memory};
use crate::hlnet::{Net, PlaceId};
use crate::unfold::{UnfoldError, checked_program};

/// The work between two looks at the clock.
const BATCH: u64 = 1 << 20;

/// What the contest's examination `StateSpace` asks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateSpace {
    /// The reachable markings.
    pub markings: u64,
    /// The bindings that may fire, summed over those.
    pub firings: u64,
    /// The most tokens of one colour in one place.
    pub most_of_a_colour: u64,
    /// The most tokens in one marking.
    pub most_in_a_marking: u128,
    /// Why the search ended early, if it did. The figures are then lower bounds.
    pub obstacle: Option<String>,
}

/// Goes through all reachable markings, with no reduction.
pub fn state_space(net: &Net, options: &CheckOptions) -> Result<StateSpace, UnfoldError> {
    let (start, net) = (Instant::now(), net.counted());
    let mut space = StateSpace::default();
    let system = match System::new(net, &checked_program(net, &options.cancel)?) {
        Ok(system) => system,
        Err(fault) => return Ok(StateSpace { obstacle: Some(fault.to_string()), ..space }),
    };
    let mut runner = Runner::new(&system);
    runner.heed(&options.cancel);
    let mut search = Search::new(memory::allowance(options.memory), false);
    search.successors.is_exhaustive = true;
    space.most_of_a_colour =
        net.drawn_places().map(|it| system.stores[it.0].marking.heaviest()).max().unwrap_or(0);
    while !search.is_complete() && space.obstacle.is_none() {
        space.obstacle = search.expand(BATCH, &mut runner).as_ref().err().map(Stop::to_string);
        for index in space.markings as usize..search.graph.len() {
            search.load(index, &mut runner);
            space.add(net.drawn_places(), &runner);
        }
        if start.elapsed() > options.timeout && !search.is_complete() {
            space.obstacle = Some("time ran out".to_owned());
        }
    }
    if options.cancel.is_cancelled() {
        return Err(UnfoldError::Cancelled);
    }
    Ok(StateSpace { firings: search.firings, ..space })
}

/// Whether all its markings are found in a few milliseconds.
pub(in crate::check) fn is_small(system: &System) -> bool {
    let (mut search, mut runner) = (Search::new(u64::MAX, false), Runner::new(system));
    runner.machine.work_limit = 2 * BATCH;
    search.expand(2 * BATCH, &mut runner).is_ok() && search.is_complete()
}

impl StateSpace {
    fn add(&mut self, places: impl Iterator<Item = PlaceId>, Runner { state, .. }: &Runner<'_>) {
        let mut tokens = 0;
        for place in places {
            tokens += u128::from(state.total(place));
            if state.total(place) > self.most_of_a_colour {
                let weights = state.stretches_from(place, 0).iter().map(|stretch| stretch.weight);
                self.most_of_a_colour = weights.fold(self.most_of_a_colour, u64::max);
            }
        }
        self.markings += 1;
        self.most_in_a_marking = self.most_in_a_marking.max(tokens);
    }
}
