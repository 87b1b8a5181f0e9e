//! The tokens on the arcs of one binding, to be shown.

use super::tokens::Tokens;
use crate::compiled::{Fault, Machine, Rule};
use crate::hlnet::{ArcKind, ByKind, Net};

/// What a binding takes from, gives to and tests in the places that are not stable.
pub(crate) struct Effect {
    pub arcs: ByKind<Vec<Tokens>>,
    /// What it takes from stable places, and gives back.
    pub reads: Vec<Tokens>,
}

impl Effect {
    pub fn of(rule: &Rule, machine: &mut Machine) -> Result<Self, Fault> {
        let mut effect = Self { arcs: ByKind::default(), reads: Vec::new() };
        let reads =
            rule.needs.iter().map(|need| &need.flow).filter(|flow| flow.kind == ArcKind::Input);
        for (flow, is_read) in
            rule.flows.iter().map(|flow| (flow, false)).chain(reads.map(|flow| (flow, true)))
        {
            let list = if is_read { &mut effect.reads } else { &mut effect.arcs[flow.kind] };
            machine.with(&flow.bag, |_, tokens| {
                for it in tokens.stretches() {
                    list.push(Tokens {
                        place: flow.place,
                        colours: it.start..it.end,
                        count: it.weight.into(),
                    });
                }
                Ok(())
            })?;
        }
        Ok(effect)
    }

    /// With the reads, and without totals or free room.
    pub fn shown(&self, kind: ArcKind, net: &Net) -> Vec<Tokens> {
        let all = self.arcs[kind].iter().chain(&self.reads);
        let mut shown: Vec<_> = all.filter(|tokens| net.is_drawn(tokens.place)).cloned().collect();
        shown.sort_by_key(|tokens| tokens.place);
        shown
    }
}
