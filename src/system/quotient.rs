//! The net sliced and with its colours merged, as under `--reduce=formulas`, but not unfolded.
//!
//! It is bisimilar to the whole net as far as the formulas can tell. `docs/reductions.md` has the argument.

use std::sync::Arc;

use super::coloured::Coloured;
use super::interface::{Edge, TransitionSystem};
use super::sequence::Sequence;
use crate::compiled::{Fault, Machine};
use crate::firing::Ruleset;
use crate::formula::claim::Claim;
use crate::formula::count::Count;
use crate::hlnet::Net;
use crate::trace::{Player, Rules};
use crate::unfold::{Lineage, Reduced};

pub(crate) struct Quotient<'n> {
    net: &'n Net,
    whole: Arc<Ruleset>,
    lineage: Lineage,
    inner: Coloured,
}

impl<'n> Quotient<'n> {
    pub fn new(net: &'n Net, whole: &Arc<Ruleset>, Reduced { program, lineage }: Reduced) -> Self {
        let inner = Coloured::new(net, &Arc::new(Ruleset::new(net, program)), false);
        Self { net, whole: Arc::clone(whole), lineage, inner }
    }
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

    /// A step of the quotient names classes of colours, and gets real ones here.
    fn lift(&mut self, edges: &[u64], cycle: Option<usize>) -> Result<Option<Sequence>, Fault> {
        let Some(merged) = self.inner.lift(edges, cycle)? else { return Ok(None) };
        let mut player = Player::new(Rules::new(self.net, &self.lineage, &self.whole));
        Sequence::unrolled(merged.len(), cycle, |index, real| {
            self.inner.meter().pay(200)?;
            let (transition, values) = merged.step(index);
            let Ok(step) = player.fire(transition, values.to_vec().into()) else { return Ok(None) };
            real.push(transition, &step.binding.scalars(self.net).raw);
            Ok(Some(player.digest()))
        })
    }

    fn meter(&mut self) -> &mut Machine {
        self.inner.meter()
    }
}
