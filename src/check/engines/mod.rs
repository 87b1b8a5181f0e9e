//! The engines. A new one is a file beside these, and a row in [`workers`].

mod automata;
mod bfs;
mod census;
mod coverability;
mod diagrams;
mod exploration;
mod ltl;
mod partial_order;
mod runs;
mod state_equation;
mod unfolder;
mod walk;

#[cfg(feature = "cli")]
pub(crate) use {census::is_small, state_equation::stays_within};

use super::engine::Engine;
use super::model::Model;
use super::options::Using::{
    self, Coverability, Diagrams, Explorer, Proofs, Quotient, StubbornSets, Walks,
};
use super::workers::Worker;
use diagrams::Basis;
use exploration::Runs;

pub(super) fn workers<'m>(model: &'m Model<'m>) -> Vec<Worker<'m>> {
    let mut workers = Vec::new();
    let mut row = |chosen_by: &[Using], engine: &dyn Fn() -> Box<dyn Engine + 'm>| {
        if chosen_by.iter().any(|&means| model.options.uses(means)) {
            workers.push(Worker::new(engine(), chosen_by.contains(&Explorer)));
        }
    };
    for runs in [Runs::All, Runs::Fair] {
        row(&[Explorer, Quotient], &|| Box::new(bfs::BreadthFirst::new(model, runs)));
        row(&[Explorer, Quotient], &|| Box::new(ltl::Emptiness::new(model, runs)));
    }
    row(&[Explorer, Quotient], &|| Box::new(census::Counter::new(model)));
    row(&[Proofs], &|| Box::new(state_equation::Prover::new(model)));
    row(&[StubbornSets], &|| Box::new(partial_order::PartialOrder::new(model)));
    row(&[Coverability], &|| Box::new(coverability::Coverability::default()));
    for basis in [Basis::Factors, Basis::Unfolding] {
        row(&[Diagrams], &|| Box::new(diagrams::Symbolic::new(model, basis)));
    }
    // Cores that the rows above leave idle go to more walks.
    for copy in 0..model.options.threads().saturating_sub(3).max(1) as u64 {
        let seed = model.options.seed.wrapping_add(copy << 32);
        row(&[Walks], &|| Box::new(walk::Reachability::new(model, seed)));
        row(&[Walks], &|| Box::new(walk::Lassos::new(model, seed)));
    }
    workers
}
