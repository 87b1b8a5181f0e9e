//! What the ids of constants and named operators mean.
//!
//! A file can have millions of constants. Their ids are already in the net, so the table holds only
//! numbers, and stays in the cache.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::hlnet::{Net, SortId};

#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Constant(SortId, u64),
    /// The index of its definition.
    Operator(usize),
}

#[derive(Default)]
pub(super) struct Symbols<'t> {
    /// A sort and a colour.
    constants: HashTable<(u32, u32)>,
    pub operators: FxHashMap<&'t str, usize>,
}

impl Symbols<'_> {
    /// Adds the constants of `sort`. The error is the first colour whose id is taken.
    pub fn add_constants(&mut self, net: &Net, sort: SortId) -> Result<(), usize> {
        let hash = |&constant: &_| FxBuildHasher.hash_one(id_of(net, constant));
        self.constants.reserve(net[sort].size as usize, hash);
        for (id, colour) in net.constants(sort).into_iter().flat_map(|ids| ids.iter()).zip(0..) {
            let is_same = |&other: &_| id_of(net, other) == id;
            match self.constants.entry(FxBuildHasher.hash_one(id), is_same, hash) {
                Entry::Vacant(free) if !self.operators.contains_key(id) => {
                    free.insert((sort.0 as u32, colour));
                }
                _ => return Err(colour as usize),
            }
        }
        Ok(())
    }

    pub fn get(&self, net: &Net, id: &str) -> Option<Symbol> {
        match self.constants.find(FxBuildHasher.hash_one(id), |&other| id_of(net, other) == id) {
            Some(&(sort, colour)) => Some(Symbol::Constant(SortId(sort as usize), colour.into())),
            None => self.operators.get(id).copied().map(Symbol::Operator),
        }
    }

    pub fn ids<'s>(&'s self, net: &'s Net) -> impl Iterator<Item = &'s str> {
        let constants = self.constants.iter().map(|&constant| id_of(net, constant));
        constants.chain(self.operators.keys().copied())
    }
}

fn id_of(net: &Net, (sort, colour): (u32, u32)) -> &str {
    let ids = net.constants(SortId(sort as usize));
    ids.and_then(|ids| ids.get(colour.into())).unwrap_or_default()
}
