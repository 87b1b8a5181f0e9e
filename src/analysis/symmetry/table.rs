//! A multiset of rows that a permutation must map onto itself.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::permutation::Mapping;
use crate::budget::Budget;
use crate::compiled::{Cell, Monomial};
use crate::hlnet::{ArcKind, Net, PlaceId, SortId, TransitionId};

/// A row can only go to a row of the same owner, which is `None` for the initial marking.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Row {
    pub owner: Option<TransitionId>,
    pub tokens: Vec<(Role, PlaceId, Monomial)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Role {
    /// In the initial marking.
    Held,
    /// Looked up in a stable place.
    Read(ArcKind),
    Arc(ArcKind),
}

pub(super) struct Table<'n> {
    net: &'n Net,
    sort: SortId,
    rows: Vec<Row>,
    counts: FxHashMap<Row, u64>,
    /// The rows in which each colour stands, each with a summary of how it does.
    mentions: BTreeMap<u64, Vec<(usize, u64)>>,
}

impl<'n> Table<'n> {
    pub fn new(net: &'n Net, sort: SortId) -> Self {
        Self {
            net,
            sort,
            rows: Vec::new(),
            counts: FxHashMap::default(),
            mentions: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, mut row: Row) {
        row.tokens.sort_unstable();
        for (role, place, tokens) in &row.tokens {
            for (position, (cell, &sort)) in
                tokens.cells.iter().zip(self.net.shape(*place)).enumerate()
            {
                if let Cell::Constant(colour) = cell
                    && sort == self.sort
                {
                    let summary =
                        FxBuildHasher.hash_one((row.owner, role, place, position, tokens.weight));
                    self.mentions.entry(*colour).or_default().push((self.rows.len(), summary));
                }
            }
        }
        *self.counts.entry(row.clone()).or_default() += 1;
        self.rows.push(row);
    }

    pub fn colours(&self) -> impl Iterator<Item = u64> {
        self.mentions.keys().copied()
    }

    /// Equal for two colours that can be swapped.
    pub fn profile(&self, colour: u64) -> u64 {
        self.mentions[&colour].iter().fold(0, |profile, mention| mention.1.wrapping_add(profile))
    }

    pub fn survives(&self, permutation: &Mapping, budget: &mut Budget) -> bool {
        self.rows.iter().all(|row| self.has_image(row, permutation, budget))
    }

    pub fn survives_swap(&self, a: u64, b: u64, budget: &mut Budget) -> bool {
        let swap = Mapping::Cycle([a, b].into_iter().collect());
        let mut touched = self.mentions[&a].iter().chain(&self.mentions[&b]);
        touched.all(|&(row, _)| self.has_image(&self.rows[row], &swap, budget))
    }

    fn has_image(&self, row: &Row, permutation: &Mapping, budget: &mut Budget) -> bool {
        let mut image = row.clone();
        for (_, place, tokens) in &mut image.tokens {
            for (cell, &sort) in tokens.cells.iter_mut().zip(self.net.shape(*place)) {
                if let Cell::Constant(colour) = cell
                    && sort == self.sort
                {
                    *colour = permutation.forward(*colour);
                }
            }
        }
        image.tokens.sort_unstable();
        budget.spend(16 + 16 * row.tokens.len() as u64);
        !budget.is_spent() && self.counts.get(&image) == self.counts.get(row)
    }
}
