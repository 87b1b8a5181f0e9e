//! A marking of the P/T net, and its firing rule.

use super::net::{Event, PlainNet};
use crate::compiled::Fault;

/// Stands for as many tokens as one likes. Firing leaves it as it is.
pub(crate) const OMEGA: u64 = u64::MAX;

/// The places that can change and are marked, in order, each with its count.
pub(crate) type Tokens = Vec<(u32, u64)>;

pub(crate) struct PlainMarking {
    pub tokens: Tokens,
    /// For every place.
    pub counts: Vec<u64>,
}

impl PlainMarking {
    pub fn initial(net: &PlainNet) -> Self {
        let all = (0..).zip(net.initial.iter().copied());
        let tokens =
            all.filter(|&(place, count)| count > 0 && !net.is_constant[place as usize]).collect();
        Self { tokens, counts: net.initial.clone() }
    }

    pub fn set(&mut self, tokens: impl IntoIterator<Item = (u32, u64)>) {
        self.tokens.drain(..).for_each(|(place, _)| self.counts[place as usize] = 0);
        self.tokens.extend(tokens);
        self.tokens.iter().for_each(|&(place, count)| self.counts[place as usize] = count);
    }

    /// Priorities aside.
    pub fn enables(&self, event: &Event) -> bool {
        event.accesses.iter().all(|access| access.allows(self.counts[access.place as usize]))
    }

    /// Lists the events that may fire, and says how many steps that took.
    pub fn enabled(&self, net: &PlainNet, enabled: &mut Vec<u32>) -> u64 {
        let places =
            self.tokens.iter().map(|&(place, _)| place as usize).chain([net.initial.len()]);
        let mut steps = 0;
        enabled.clear();
        for &number in places.flat_map(|place| &net.watchers[place]) {
            steps += 3;
            enabled.extend(self.enables(&net.events[number as usize]).then_some(number));
        }
        let highest = enabled.iter().map(|&number| net.events[number as usize].priority).max();
        enabled.retain(|&number| Some(net.events[number as usize].priority) == highest);
        steps + self.tokens.len() as u64
    }

    /// The tokens after an event that is enabled.
    pub fn after(&self, event: &Event, after: &mut Tokens) -> Result<(), Fault> {
        let mut rest = &self.tokens[..];
        after.clear();
        for access in &event.accesses {
            let before = rest.partition_point(|&(place, _)| place < access.place);
            after.extend(&rest[..before]);
            let old = self.counts[access.place as usize];
            rest = &rest[before + usize::from(old > 0)..];
            let new = (old - access.takes).checked_add(access.gives).filter(|&new| new < OMEGA);
            let new = if old == OMEGA { OMEGA } else { new.ok_or(Fault::TooManyTokens)? };
            after.extend((new > 0).then_some((access.place, new)));
        }
        after.extend(rest);
        Ok(())
    }
}
