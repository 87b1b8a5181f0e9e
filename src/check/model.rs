//! What all engines share: the net, compiled once, and the memory.

use std::sync::{Arc, OnceLock};

use super::home::Descent;
use super::options::CheckOptions;
use crate::firing::Ruleset;
use crate::hlnet::Net;
use crate::system::{Group, Memory};

pub(crate) struct Model<'n> {
    /// With a place for each total and each capacity.
    pub net: &'n Net,
    pub rules: Arc<Ruleset>,
    pub options: &'n CheckOptions,
    pub memory: Memory,
    pub symmetries: OnceLock<Group>,
    pub descent: OnceLock<Option<Descent>>,
}

impl Model<'_> {
    pub fn descent(&self) -> Option<&Descent> {
        self.descent.get_or_init(|| Descent::of(self.net, &self.rules)).as_ref()
    }

    pub fn symmetries(&self) -> &Group {
        self.symmetries.get_or_init(|| Group::of(self.net, &self.rules.program))
    }
}
