//! A transition system that is no net, to test searches on.

use super::interface::{Edge, TransitionSystem};
use crate::compiled::{Fault, Machine};
use crate::formula::claim::Claim;
use crate::formula::count::{Count, Selection};
use crate::hlnet::{PlaceId, TransitionId};

/// A state is a number, and each edge is a transition of its own.
pub(crate) struct Toy {
    edges: Vec<[u8; 2]>,
    state: u8,
    meter: Machine,
}

/// The atom that holds in one state.
pub(crate) fn at(state: u8) -> Claim {
    let count = Count::of(Selection::whole(PlaceId(state.into())));
    !Claim::AtMost(count)
}

impl Toy {
    pub fn new(edges: &[[u8; 2]]) -> Box<Self> {
        Box::new(Self { edges: edges.to_vec(), state: 0, meter: Machine::new(0) })
    }

    fn leaving(&self) -> impl Iterator<Item = (usize, &[u8; 2])> {
        self.edges.iter().enumerate().filter(|(_, edge)| edge[0] == self.state)
    }
}

impl TransitionSystem for Toy {
    fn initial(&mut self) -> Result<Vec<u8>, Fault> {
        Ok(vec![0])
    }

    fn load(&mut self, state: &[u8]) {
        self.state = state[0];
    }

    fn holds(&mut self, atom: &Claim) -> Result<bool, Fault> {
        match atom {
            Claim::Not(operand) => Ok(!self.holds(operand)?),
            Claim::AtMost(count) => Ok(self.count(count)? <= 0),
            other => panic!("a toy has no atom {other:?}"),
        }
    }

    fn count(&mut self, count: &Count) -> Result<i128, Fault> {
        Ok((count.terms[0].1.place.0 == usize::from(self.state)).into())
    }

    fn expand(&mut self) -> Result<u64, Fault> {
        Ok(self.leaving().count() as u64)
    }

    fn follow(&mut self, edge: u64) -> Result<Edge<'_>, Fault> {
        let (number, edge) = self.leaving().nth(edge as usize).unwrap();
        Ok(Edge { transition: TransitionId(number), values: &[], target: &edge[1..] })
    }

    fn meter(&mut self) -> &mut Machine {
        &mut self.meter
    }
}
