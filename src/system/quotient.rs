//! The net sliced and with its colours merged, as under `--reduce=formulas`, but not unfolded.
//!
//! It is bisimilar to the whole net as far as the formulas can tell. `docs/reductions.md` has the argument.

use std::sync::Arc;

use super::interface::{Edge, TransitionSystem};
use super::sequence::Sequence;
use crate::compiled::{Fault, Machine};
use crate::firing::Ruleset;
use crate::formula::claim::Claim;
use crate::formula::count::Count;
use crate::hlnet::Net;
use crate::trace::{Player, Rules};
use crate::unfold::Lineage;

pub(crate) struct Quotient<'n> {
    net: &'n Net,
    whole: Arc<Ruleset>,
    lineage: Lineage,
    inner: Box<dyn TransitionSystem + 'n>,
}

impl<'n> Quotient<'n> {
    /// `inner` is the net that `lineage` has led to.
    pub fn new(
        net: &'n Net,
        whole: &Arc<Ruleset>,
        lineage: Lineage,
        inner: Box<dyn TransitionSystem + 'n>,
    ) -> Self {
        Self { net, whole: Arc::clone(whole), lineage, inner }
    }
}

/// Gives real colours to the steps of a reduced net, which name classes of colours.
pub(super) fn in_real_colours(
    merged: &Sequence,
    mut player: Player<'_>,
    net: &Net,
    meter: &mut Machine,
) -> Result<Option<Sequence>, Fault> {
    Sequence::unrolled(merged.len(), merged.cycle, |index, real| {
        meter.pay(200)?;
        let (transition, values) = merged.step(index);
        let Ok(step) = player.fire(transition, values.to_vec().into()) else { return Ok(None) };
        real.push(transition, &step.binding.scalars(net).raw);
        Ok(Some(player.digest()))
    })
}

impl TransitionSystem for Quotient<'_> {
    fn initial(&mut self) -> Result<Vec<u8>, Fault> {
        self.inner.initial()
    }

    fn load(&mut self, state: &[u8]) {
        self.inner.load(state);
    }

    fn holds(&mut self, atom: &Claim) -> Result<bool, Fault> {
        self.inner.holds(atom)
    }

    fn count(&mut self, count: &Count) -> Result<i128, Fault> {
        self.inner.count(count)
    }

    fn expand(&mut self) -> Result<u64, Fault> {
        self.inner.expand()
    }

    fn follow(&mut self, edge: u64) -> Result<Edge<'_>, Fault> {
        self.inner.follow(edge)
    }

    fn lift(&mut self, edges: &[u64], cycle: Option<usize>) -> Result<Option<Sequence>, Fault> {
        let Some(merged) = self.inner.lift(edges, cycle)? else { return Ok(None) };
        let player = Player::new(Rules::new(self.net, &self.lineage, &self.whole));
        in_real_colours(&merged, player, self.net, self.inner.meter())
    }

    fn meter(&mut self) -> &mut Machine {
        self.inner.meter()
    }
}
