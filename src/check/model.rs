//! What all engines share: the net, compiled once, and the memory.

use std::sync::{Arc, OnceLock};

use super::home::Descent;
use super::options::CheckOptions;
use super::termination::all_runs_end;
use crate::budget::{Budget, steps};
use crate::compiled::Program;
use crate::firing::Ruleset;
use crate::hlnet::{Factored, Net};
use crate::system::{Group, Memory, allowance};
use crate::tuning::LEAST_FACTORING_GAIN;
use crate::unfold::Planned;

pub(crate) struct Model<'n> {
    /// With a place for each total and each capacity.
    pub net: &'n Net,
    pub rules: Arc<Ruleset>,
    pub options: &'n CheckOptions,
    pub memory: Memory,
    /// Whether it is proved that every run ends.
    pub terminates: bool,
    bindings: OnceLock<u64>,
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
            bindings: OnceLock::new(),
            rules,
            options,
            memory: Memory::new(allowance(options.memory)),
            symmetries: OnceLock::new(),
            descent: OnceLock::new(),
            factored: OnceLock::new(),
        }
    }

    /// The transitions of the P/T net. The greatest number stands for more than can be counted.
    pub fn bindings(&self) -> u64 {
        let count = || {
            let (Program { places, rules }, mut budget) =
                (&self.rules.program, Budget::new(steps::SIZE_OF_ONE));
            let planned = rules.iter().map(|rule| Planned::checked(rule, places, &mut budget));
            planned.map(|it| it.map_or(u64::MAX, |it| it.count())).fold(0, u64::saturating_add)
        };
        *self.bindings.get_or_init(count)
    }

    /// `None` if the factors of the transitions would have almost as many bindings.
    pub fn factored(&self) -> Option<&Factored> {
        let find = || {
            let enough = self.net.most_bindings() / LEAST_FACTORING_GAIN;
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
