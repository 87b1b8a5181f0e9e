//! The next-state interface, after that of LTSmin (Kant et al. 2015).

use num_bigint::BigUint;

use super::sequence::Sequence;
use crate::compiled::{Fault, Machine};
use crate::formula::claim::Claim;
use crate::formula::count::Count;
use crate::hlnet::TransitionId;

/// A state is a string of bytes, and two states are the same if their bytes are. The system is in
/// one state at a time, of which it gives atoms and edges.
pub(crate) trait TransitionSystem: Send {
    fn initial(&mut self) -> Result<Vec<u8>, Fault>;

    /// Makes `state` the current one.
    fn load(&mut self, state: &[u8]);

    /// `atom` has no temporal operator.
    fn holds(&mut self, atom: &Claim) -> Result<bool, Fault>;

    fn count(&mut self, count: &Count) -> Result<i128, Fault>;

    /// Finds and counts the edges that leave the current state. A state always has the same, in the same order.
    fn expand(&mut self) -> Result<u64, Fault>;

    fn follow(&mut self, edge: u64) -> Result<Edge<'_>, Fault>;

    /// What the current state, which has been expanded, adds to the figures of the state space.
    /// `None` if the system does not keep those.
    fn census(&mut self) -> Result<Option<Census>, Fault> {
        Ok(None)
    }

    /// The firing sequence of the coloured net that takes these edges from the initial state on.
    /// Those from `cycle` on lead back to their start. `None` if the real marking never comes back.
    fn lift(&mut self, edges: &[u64], cycle: Option<usize>) -> Result<Option<Sequence>, Fault> {
        let (mut sequence, mut state) = (Sequence::default(), self.initial()?);
        for &edge in edges {
            self.load(&state);
            self.expand()?;
            let Edge { transition, values, target } = self.follow(edge)?;
            sequence.push(transition, values);
            target.clone_into(&mut state);
        }
        sequence.cycle = cycle;
        Ok(Some(sequence))
    }

    /// It counts all work, and says when to stop.
    fn meter(&mut self) -> &mut Machine;
}

/// A binding, and the state that it leads to.
pub(crate) struct Edge<'s> {
    pub transition: TransitionId,
    pub values: &'s [u64],
    pub target: &'s [u8],
}

/// The size of a state space: what the contest's examination `StateSpace` asks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Census {
    /// The reachable markings.
    pub markings: BigUint,
    /// The bindings that may fire, summed over those.
    pub firings: BigUint,
    /// The most tokens of one colour in one place.
    pub most_of_a_colour: u128,
    /// The most tokens in one marking.
    pub most_in_a_marking: u128,
}

impl Census {
    pub(crate) fn add(&mut self, other: Self) {
        self.markings += other.markings;
        self.firings += other.firings;
        self.most_of_a_colour = self.most_of_a_colour.max(other.most_of_a_colour);
        self.most_in_a_marking = self.most_in_a_marking.max(other.most_in_a_marking);
    }
}
