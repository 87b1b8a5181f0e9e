//! Random and guided walks: bindings are fired one after another, with no memory of other runs.
//!
//! A walk proves nothing but what its own run shows. Each run draws its own strategy, as in swarm
//! verification (Holzmann, Joshi and Groce 2008).

mod heuristic;
mod lassos;
mod reachability;
mod strategy;
mod sum_tree;
mod walker;

pub(super) use lassos::Lassos;
pub(super) use reachability::Reachability;
