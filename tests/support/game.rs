//! The token game on a P/T net, for nets with too many markings to list.

use std::collections::BTreeMap;

use super::ptnet::PtNet;

pub struct Game<'n> {
    net: &'n PtNet,
    tokens: BTreeMap<&'n str, u64>,
}

impl<'n> Game<'n> {
    pub fn new(net: &'n PtNet) -> Self {
        Self { net, tokens: net.places.iter().map(|(place, &tokens)| (&**place, tokens)).collect() }
    }

    pub fn total(&self, places: &[String]) -> u64 {
        places.iter().filter_map(|place| self.tokens.get(&**place)).sum()
    }

    pub fn enabled(&self) -> Vec<usize> {
        let all = &self.net.transitions;
        let has = |(place, &weight): (&String, &u64)| self.tokens[&**place] >= weight;
        let enabled = (0..all.len())
            .filter(|&it| all[it].inputs.iter().all(has) && !all[it].inhibitors.iter().any(has));
        let highest = enabled.clone().map(|it| all[it].priority).max();
        enabled.filter(|&it| Some(all[it].priority) == highest).collect()
    }

    pub fn fire(&mut self, number: usize) {
        assert!(self.enabled().contains(&number));
        let transition = &self.net.transitions[number];
        transition
            .inputs
            .iter()
            .for_each(|(place, weight)| *self.tokens.entry(place).or_default() -= weight);
        transition
            .outputs
            .iter()
            .for_each(|(place, weight)| *self.tokens.entry(place).or_default() += weight);
    }
}
