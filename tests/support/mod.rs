//! Readers, a literal unfolder, an explorer and other independent means to check the product.

pub mod checker;
pub mod command;
pub mod corpus;
#[path = "../../benches/benchmark/equations.rs"]
pub mod equations;
pub mod explore;
pub mod expressions;
pub mod fair;
pub mod game;
pub mod guards;
pub mod library;
pub mod literal;
#[path = "../../examples/generate/models.rs"]
pub mod models;
pub mod oracle;
pub mod properties;
pub mod protocols;
pub mod ptnet;
pub mod random;
pub mod rate_text;
pub mod read;
pub mod respell;
pub mod stochastic;
pub mod workflows;
pub mod xml;
