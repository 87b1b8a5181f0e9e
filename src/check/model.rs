//! What all engines share: the net, compiled once, and the memory.

use std::sync::{Arc, OnceLock};

use super::home::Descent;
use super::options::CheckOptions;
use super::termination::all_runs_end;
use crate::compiled::Program;
use crate::firing::Ruleset;
use crate::hlnet::{Factored, Net};
use crate::system::{Group, Memory, allowance};
use crate::tuning::LEAST_FACTORING_GAIN;

pub(crate) struct Model<'n> {
    /// With a place for each total and each capacity.
    pub net: &'n Net,
    pub rules: Arc<Ruleset>,
    pub options: &'n CheckOptions,
    pub memory: Memory,
    /// Whether it is proved that every run ends.
    pub terminates: bool,
    /// Those of all transitions, guards aside.
    pub bindings: f64,
    symmetries: OnceLock<Group>,
    pub descent: OnceLock<Option<Descent>>,
    factored: OnceLock<Option<Factored>>,
}

impl<'n> Model<'n> {
    pub fn new(net: &'n Net, program: Program, options: &'n CheckOptions) -> Self {
        let rules = Arc::new(Ruleset::new(net, program));
        Self {
            net,
            terminates: all_runs_end(&rules),
            bindings: net.most_bindings(),
            rules,
            options,
            memory: Memory::new(allowance(options.memory)),
            symmetries: OnceLock::new(),
            descent: OnceLock::new(),
            factored: OnceLock::new(),
        }
    }

    /// `None` if the factors of the transitions would have almost as many bindings.
    pub fn factored(&self) -> Option<&Factored> {
        let find = || {
            let enough = self.bindings / LEAST_FACTORING_GAIN;
            let has_colours = enough > self.net.transitions().len() as f64;
            has_colours.then(|| self.net.factored()).filter(|it| it.net.most_bindings() <= enough)
        };
        self.factored.get_or_init(find).as_ref()
    }

    pub fn descent(&self) -> Option<&Descent> {
        self.descent.get_or_init(|| Descent::of(self.net, &self.rules)).as_ref()
    }

    pub fn symmetries(&self) -> &Group {
        self.symmetries.get_or_init(|| Group::of(self.net, &self.rules.program))
    }
}
