//! Readers, a literal unfolder, an explorer and other independent means to check the product.

pub mod checker;
pub mod command;
pub mod corpus;
pub mod explore;
pub mod literal;
#[path = "../../examples/generate/models.rs"]
pub mod models;
pub mod ptnet;
pub mod random;
pub mod read;
pub mod respell;
pub mod xml;
