//! The states that have been found, each stored once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::memory::{Lease, OutOfMemory, make_room};
use crate::hashing::widened;

/// States are numbered in the order in which they are found.
pub(crate) type Index = u32;

/// What one slot of the table takes, with its control byte and its share of free slots.
const SLOT_BYTES: usize = 11;

pub(super) struct StateStore {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    table: HashTable<Slot>,
    lease: Lease,
}

struct Slot {
    /// Kept so that growing reads no state.
    hash: u32,
    index: Index,
}

impl StateStore {
    pub fn new(lease: Lease) -> Self {
        Self { bytes: Vec::new(), ends: Vec::new(), table: HashTable::new(), lease }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: Index) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.bytes[start..self.ends[index as usize]]
    }

    pub fn add(&mut self, state: &[u8]) -> Result<Index, OutOfMemory> {
        let hash = FxBuildHasher.hash_one(state) as u32;
        let is_it = |slot: &Slot| slot.hash == hash && self.get(slot.index) == state;
        if let Some(slot) = self.table.find(widened(hash), is_it) {
            return Ok(slot.index);
        }
        let index = Index::try_from(self.len() + 1).or(Err(OutOfMemory))? - 1;
        // While the table doubles, the old one is there too.
        let tables = if self.table.len() == self.table.capacity() { 3 } else { 1 };
        let table = self.table.capacity() * SLOT_BYTES * tables;
        self.lease.cover(self.bytes.len() + state.len() + size_of_val(&self.ends[..]) + table)?;
        self.table.try_reserve(1, |slot| widened(slot.hash)).or(Err(OutOfMemory))?;
        make_room(&mut self.bytes, state.len())?;
        make_room(&mut self.ends, 1)?;
        self.table.insert_unique(widened(hash), Slot { hash, index }, |slot| widened(slot.hash));
        self.bytes.extend_from_slice(state);
        self.ends.push(self.bytes.len());
        Ok(index)
    }
}
