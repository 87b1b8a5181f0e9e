//! The run behind a verdict of CTL (Clarke, Grumberg, McMillan and Zhao 1995): a shortest path for the
//! outer operator, continued into the inner ones for as long as one run can show them.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::ctl::Checker;
use crate::check::evidence::has_run;
use crate::compiled::Fault;
use crate::formula::claim::{Claim, Junction, Quantifier, Temporal};
use crate::system::{Hop, Index, Label, Walk};

impl Checker<'_, '_> {
    /// In the initial state, `claim` is sure to have this `truth`.
    pub fn walk(&mut self, claim: &Claim, truth: bool) -> Result<Walk, Fault> {
        let mut walk = Walk::default();
        self.extend(&mut walk, claim, truth)?;
        Ok(walk)
    }

    fn extend(&mut self, walk: &mut Walk, claim: &Claim, truth: bool) -> Result<(), Fault> {
        match claim {
            _ if !has_run(claim, truth) => Ok(()),
            Claim::Not(operand) => self.extend(walk, operand, !truth),
            Claim::Paths(quantifier, path) if (*quantifier == Quantifier::Some) == truth => {
                self.follow(walk, path, truth)
            }
            _ => {
                let takes_any = matches!(claim, Claim::Joined(junction, _) if junction.when(truth) == Junction::Any);
                let mut chosen = None;
                for operand in claim.operands() {
                    let Some(value) = self.extent(operand)?.at(walk.end()) else { continue };
                    if takes_any && value == truth && operand.is_of_a_marking() {
                        return Ok(());
                    }
                    let counts = value == truth || matches!(claim, Claim::Same(_));
                    chosen =
                        chosen.or((counts && has_run(operand, value)).then_some((operand, value)));
                }
                chosen.map_or(Ok(()), |(operand, value)| self.extend(walk, operand, value))
            }
        }
    }

    /// Some run from the end of the walk gives `path` this truth.
    fn follow(&mut self, walk: &mut Walk, path: &Claim, truth: bool) -> Result<(), Fault> {
        let (first, last) = (&path.operands()[0], &path.operands()[path.operands().len() - 1]);
        let goal = self.extent(last)?.being(truth).sure;
        match (path, truth) {
            (Claim::Temporal(Temporal::Next, _), _) => {
                walk.hops.extend(self.graph.hops(walk.end()).find(|hop| goal[hop.target as usize]));
            }
            (Claim::Temporal(Temporal::Finally, _), true)
            | (Claim::Temporal(Temporal::Globally, _), false) => {
                self.reach(walk, &self.everywhere().sure, &goal);
            }
            (Claim::Until(_), true) => {
                let before = self.extent(first)?.sure;
                self.reach(walk, &before, &goal);
            }
            (Claim::Until(_), false) => {
                let broken = &self.extent(first)?.being(false).sure & &goal;
                if !self.reach(walk, &goal, &broken) {
                    return self.stay(walk, &goal);
                }
                return self.extend(walk, first, false);
            }
            _ => return self.stay(walk, &goal),
        }
        self.extend(walk, last, truth)
    }

    /// Goes through `allowed` states to the nearest goal, and says whether there is one.
    fn reach(&self, walk: &mut Walk, allowed: &FixedBitSet, goal: &FixedBitSet) -> bool {
        let start = walk.end();
        let (mut parents, mut queue) =
            (FxHashMap::from_iter([(start, start)]), VecDeque::from([start]));
        while let Some(state) = queue.pop_front() {
            if goal[state as usize] {
                let back = std::iter::successors(Some(state), |state| Some(parents[state]));
                let back: Vec<_> = back.take_while(|&state| state != start).collect();
                walk.hops
                    .extend(back.into_iter().rev().map(|target| Hop { target, label: Label::ANY }));
                return true;
            }
            for hop in self.graph.hops(state).filter(|_| allowed[state as usize]) {
                parents.entry(hop.target).or_insert_with(|| {
                    queue.push_back(hop.target);
                    state
                });
            }
        }
        false
    }

    /// Ends the walk in a dead state or a fair cycle, without leaving the states that are `kept`.
    fn stay(&mut self, walk: &mut Walk, kept: &FixedBitSet) -> Result<(), Fault> {
        let subgraph = self.restricted_to(kept);
        let components = subgraph.fair_components(self.graph)?;
        let mut ends = FixedBitSet::with_capacity(kept.len());
        ends.extend(kept.ones().filter(|&state| self.graph.is_dead(state as Index)));
        ends.extend(components.iter().flatten().map(|&state| state as usize));
        self.reach(walk, kept, &ends);
        if let Some(component) = components.iter().find(|it| it.contains(&walk.end())) {
            let cycle = subgraph.cycle(component, walk.end(), self.graph);
            walk.cycle = Some(walk.hops.len());
            walk.hops.extend(cycle.iter().map(|arc| Hop { target: arc.target, label: arc.label }));
        }
        Ok(())
    }
}
