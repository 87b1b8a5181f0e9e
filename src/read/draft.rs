//! The net so far, and notes on what is left out of it.

use std::collections::BTreeSet;

use super::time::{self, Time};
use crate::hlnet::{Net, NetBuilder, Node, SortId};
use crate::source::{ReadError, ReadOptions, printable};
use crate::xml::Element;

/// What was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// The coloured net.
    pub net: Net,
    /// What the file has that was left out, since it does not change what can fire.
    pub notes: Vec<String>,
}

pub(crate) struct Draft {
    pub builder: NetBuilder,
    pub(super) time: Time,
    left_out: BTreeSet<LeftOut>,
    keeps_names: bool,
    /// Rates were asked for, and none has been found.
    pub lacks_rates: bool,
}

/// Each gets one note, however often the file has it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LeftOut {
    Rates,
    /// Those that no command keeps.
    OtherRates,
    Distributions,
    Cases,
    /// The data of this tool.
    Tool(String),
    Players,
    FinalMarkings,
    Task,
}

impl Draft {
    pub fn new(name: &str, options: &ReadOptions) -> Self {
        Self {
            builder: NetBuilder::new(name),
            time: Time::new(options.ignores_time),
            left_out: BTreeSet::new(),
            keeps_names: !options.is_nameless,
            lacks_rates: options.rates,
        }
    }

    /// Records the name that the editor shows for a node.
    pub fn name_node<'t>(&mut self, node: Node, name: impl FnOnce() -> Option<&'t str>) {
        if self.keeps_names
            && let Some(name) =
                name().filter(|&name| !name.is_empty() && name != self.net().id_of(node))
        {
            self.builder.labels().nodes.insert(node, name.to_owned());
        }
    }

    /// Records the attribute `name` of each constant's declaration.
    pub fn name_constants<'t>(
        &mut self,
        sort: SortId,
        constants: impl Iterator<Item = Element<'t>>,
    ) {
        if self.keeps_names {
            let names = constants.map(|constant| constant.attribute("name").unwrap_or_default());
            self.builder.labels().constants.insert(sort, names.collect());
        }
    }

    pub fn net(&self) -> &Net {
        self.builder.net()
    }

    pub(super) fn leave_out(&mut self, what: LeftOut) {
        self.left_out.insert(what);
    }

    pub fn finish(self) -> Result<Model, ReadError> {
        let had_time = self.time.review(self.net().has_priorities())?;
        let harmless = |what| format!("{what} are left out: they do not change what can fire");
        let note = |what| match what {
            LeftOut::Rates => harmless("rates and weights") + "; `mcc greatspn` keeps them",
            LeftOut::Distributions => harmless("distributions and weights"),
            LeftOut::OtherRates => harmless("rates and weights"),
            LeftOut::Cases => {
                "Yasper's cases are left out, so tokens of different cases can be taken together"
                    .to_owned()
            }
            LeftOut::FinalMarkings => {
                "the final markings are not understood, and are left out".to_owned()
            }
            LeftOut::Task => {
                "the task at the end of the file is left out: ask it with --formula".to_owned()
            }
            LeftOut::Players => harmless("the players of the game"),
            LeftOut::Tool(tool) => format!(
                "the `<toolspecific>` data of `{}` is not understood, and is left out: \
                 if it changes what can fire, this net differs from the model",
                printable(&tool)
            ),
        };
        let mut notes: Vec<_> = self.left_out.into_iter().map(note).collect();
        if self.lacks_rates {
            notes.push(
                "no rates were read, so each rate and weight is GreatSPN's default, which is 1"
                    .to_owned(),
            );
        }
        notes.extend(had_time.then(|| time::NOTE.to_owned()));
        Ok(Model { net: self.builder.drawn(), notes })
    }
}
