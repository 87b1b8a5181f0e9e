//! Transition systems: all that a search knows of a net. A reduction is one that wraps another.

mod atoms;
mod coloured;
mod components;
mod cycles;
mod fairness;
mod graph;
mod interface;
mod memory;
pub(crate) mod plain;
mod quotient;
mod reachability;
mod sequence;
mod store;
mod symmetry;
#[cfg(test)]
pub(crate) mod toy;

pub(crate) use atoms::Evaluator;
pub(crate) use coloured::Coloured;
pub(crate) use components::components;
pub(crate) use cycles::{Arc, Subgraph};
pub(crate) use fairness::{FairLabels, Fairness, Label};
pub(crate) use graph::{Graph, Hop, Stop, Walk};
pub use interface::Census;
pub(crate) use interface::TransitionSystem;
pub(crate) use memory::{Lease, Memory, allowance};
pub(crate) use quotient::Quotient;
pub(crate) use reachability::ReachabilityGraph;
pub(crate) use sequence::Sequence;
pub(crate) use store::Index;
pub(crate) use symmetry::{Group, Symmetric};
