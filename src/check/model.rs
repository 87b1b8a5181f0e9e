//! What all engines share: the net, compiled once, and the memory.

use std::sync::Arc;

use super::options::CheckOptions;
use crate::firing::Ruleset;
use crate::hlnet::Net;
use crate::system::Memory;

pub(crate) struct Model<'n> {
    /// With a place for each total and each capacity.
    pub net: &'n Net,
    pub rules: Arc<Ruleset>,
    pub options: &'n CheckOptions,
    pub memory: Memory,
}
