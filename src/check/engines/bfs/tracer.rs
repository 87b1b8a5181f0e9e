//! Runs through the explicit graph, for the verdicts of CTL.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::ctl::Checker;
use crate::check::engines::runs::Tracer;
use crate::compiled::Fault;
use crate::formula::claim::Claim;
use crate::system::{Hop, Index, Label, Walk};

pub(super) struct GraphTracer<'t, 'g, 's> {
    pub checker: &'t mut Checker<'g, 's>,
    pub walk: Walk,
}

impl Tracer for GraphTracer<'_, '_, '_> {
    type Set = FixedBitSet;
    type Error = Fault;

    fn set(&mut self, claim: &Claim, truth: bool) -> Result<FixedBitSet, Fault> {
        Ok(self.checker.extent(claim)?.being(truth).sure)
    }

    fn common(&mut self, first: &FixedBitSet, second: &FixedBitSet) -> Result<FixedBitSet, Fault> {
        Ok(first & second)
    }

    fn ends_in(&self, set: &FixedBitSet) -> bool {
        set[self.walk.end() as usize]
    }

    fn step(&mut self, goal: &FixedBitSet) -> Result<(), Fault> {
        self.walk
            .hops
            .extend(self.checker.graph.hops(self.walk.end()).find(|hop| goal[hop.target as usize]));
        Ok(())
    }

    fn reach(&mut self, allowed: Option<&FixedBitSet>, goal: &FixedBitSet) -> Result<bool, Fault> {
        let start = self.walk.end();
        let (mut parents, mut queue) =
            (FxHashMap::from_iter([(start, start)]), VecDeque::from([start]));
        while let Some(state) = queue.pop_front() {
            if goal[state as usize] {
                let back = std::iter::successors(Some(state), |state| Some(parents[state]));
                let back: Vec<_> = back.take_while(|&state| state != start).collect();
                self.walk
                    .hops
                    .extend(back.into_iter().rev().map(|target| Hop { target, label: Label::ANY }));
                return Ok(true);
            }
            for hop in self
                .checker
                .graph
                .hops(state)
                .filter(|_| allowed.is_none_or(|it| it[state as usize]))
            {
                parents.entry(hop.target).or_insert_with(|| {
                    queue.push_back(hop.target);
                    state
                });
            }
        }
        Ok(false)
    }

    fn stay(&mut self, kept: &FixedBitSet) -> Result<(), Fault> {
        let subgraph = self.checker.restricted_to(kept);
        let components = subgraph.fair_components(self.checker.graph)?;
        let mut ends = FixedBitSet::with_capacity(kept.len());
        ends.extend(kept.ones().filter(|&state| self.checker.graph.is_dead(state as Index)));
        ends.extend(components.iter().flatten().map(|&state| state as usize));
        self.reach(Some(kept), &ends)?;
        if let Some(component) = components.iter().find(|it| it.contains(&self.walk.end())) {
            let cycle = subgraph.cycle(component, self.walk.end(), self.checker.graph);
            self.walk.cycle = Some(self.walk.hops.len());
            self.walk
                .hops
                .extend(cycle.iter().map(|arc| Hop { target: arc.target, label: arc.label }));
        }
        Ok(())
    }
}
