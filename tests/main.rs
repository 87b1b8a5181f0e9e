//! The test suite. `support` holds what checks the product without being part of it.

mod arithmetic;
mod command_line;
mod consumers;
mod corpus;
mod dialects;
mod editors;
mod examples;
mod extensions;
mod files;
mod formulas;
mod greatspn;
mod invariants;
mod limits;
mod manual;
mod meaning;
mod names;
mod pictures;
mod random_nets;
mod reductions;
mod refusals;
mod rings;
mod support;
mod symmetries;
mod tapaal;
mod traces;
mod views;
