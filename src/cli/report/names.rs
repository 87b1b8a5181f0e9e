//! Nodes, colours and runs in the modeller's names, and in few words.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::check::Witness;
use crate::cli::folding::Folder;
use crate::cli::run::Run;
use crate::cli::telling;
use crate::firing::stretch_words;
use crate::hlnet::{Net, Node, SortId, TransitionId};
use crate::report::Values;

/// The items that stand for a longer list, and the folds that stand for a run.
const MOST_ITEMS: usize = 6;
const MOST_FOLDS: usize = 8;

pub(super) struct Names<'n> {
    pub net: &'n Net,
    /// How many nodes have each name.
    uses: FxHashMap<&'n str, usize>,
}

pub(super) fn listed(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<_> = items.collect();
    if items.len() > MOST_ITEMS + 1 {
        let more = items.split_off(MOST_ITEMS).len();
        return format!("{} and {more} more", items.join(", "));
    }
    items.join(", ")
}

impl<'n> Names<'n> {
    pub fn new(net: &'n Net) -> Self {
        let mut uses = FxHashMap::default();
        for node in net.places().map(Node::Place).chain(net.transitions().map(Node::Transition)) {
            *uses.entry(net.name_of(node)).or_default() += 1;
        }
        Self { net, uses }
    }

    /// With its id, if another node has the same name.
    pub fn of(&self, node: Node) -> String {
        match self.net.label(node) {
            Some(name) if self.uses[name] > 1 => format!("{name} ({})", self.net.id_of(node)),
            _ => self.net.name_of(node).to_owned(),
        }
    }

    pub fn quoted(&self, node: Node) -> String {
        format!("`{}`", self.of(node))
    }

    pub fn transitions(&self, all: &[TransitionId]) -> String {
        listed(all.iter().map(|&it| self.quoted(Node::Transition(it))))
    }

    pub fn colours(&self, colours: &[Range<u64>], sort: SortId) -> String {
        listed(colours.iter().flat_map(|range| stretch_words(self.net, sort, range.clone())))
    }

    pub fn values(&self, all: &[Values]) -> String {
        let one = |Values { variable, colours }: &Values| {
            format!(
                "`{}={}`",
                self.net[*variable].id,
                self.colours(colours, self.net[*variable].sort)
            )
        };
        Vec::from_iter(all.iter().map(one)).join(" or ")
    }

    /// Its steps, its cycle if it has one, or else where it ends.
    pub fn run(&self, witness: &Witness, run: &Run<'_>) -> Vec<String> {
        let (steps, name) = (&witness.steps, |transition| self.of(Node::Transition(transition)));
        let folded = |part| {
            let folds = Folder { net: self.net, steps, name: &name }.folds(part, MOST_FOLDS);
            Vec::from_iter(folds.into_iter().map(|fold| fold.text)).join("; ")
        };
        let start = witness.cycle.unwrap_or(steps.len());
        let mut lines = Vec::from_iter((start > 0).then(|| format!("after {}", folded(0..start))));
        lines.push(match witness.cycle {
            Some(_) => format!("again and again: {}", folded(start..steps.len())),
            None if start == 0 => format!("at the start, with {}", self.marking(run)),
            None => format!("with {}", self.marking(run)),
        });
        lines
    }

    fn marking(&self, run: &Run<'_>) -> String {
        let tokens: Vec<_> = run.marking().collect();
        let places = tokens.chunk_by(|a, b| a.place == b.place).map(|own| {
            let sum = telling::sum(own.iter().cloned(), MOST_ITEMS, self.net);
            format!("{}: {sum}", self.of(Node::Place(own[0].place)))
        });
        if tokens.is_empty() { "no token".to_owned() } else { listed(places) }
    }
}
