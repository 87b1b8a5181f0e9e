//! The markings that have been found, each stored once in a few bytes.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Markings are numbered in the order in which they are found.
pub(super) type Index = u32;

/// What one slot of the table takes, with its control byte and its share of free slots.
const SLOT_BYTES: usize = 11;

#[derive(Default)]
pub(super) struct Graph {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// For each marking, the one from which it was first reached.
    parents: Vec<Index>,
    table: HashTable<Slot>,
    pub edges: Edges,
    most_bytes: usize,
}

/// For each marking that has been expanded, a list of others.
#[derive(Default)]
pub(super) struct Edges {
    targets: Vec<Index>,
    ends: Vec<usize>,
}

struct Slot {
    /// Kept so that growing reads no marking.
    hash: u32,
    index: Index,
}

pub(super) struct OutOfMemory;

fn span(ends: &[usize], index: usize) -> Range<usize> {
    index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]
}

/// The table looks at both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Grows by a quarter, so that the last growth wastes little of the memory that is allowed.
fn make_room<T>(list: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    if list.capacity() - list.len() >= more {
        return Ok(());
    }
    list.try_reserve_exact(more + list.len() / 4 + 1024).or(Err(OutOfMemory))
}

impl Graph {
    pub fn new(most_bytes: u64) -> Self {
        Self { most_bytes: usize::try_from(most_bytes).unwrap_or(usize::MAX), ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn marking(&self, index: usize) -> &[u8] {
        &self.bytes[span(&self.ends, index)]
    }

    /// From the initial marking to this one.
    pub fn ancestry(&self, index: usize) -> Vec<usize> {
        let parent = |&index: &usize| (index > 0).then(|| self.parents[index] as usize);
        let mut line: Vec<_> = std::iter::successors(Some(index), parent).collect();
        line.reverse();
        line
    }

    /// With room for the table to double, and for the edges to be turned round.
    fn bytes_needed(&self) -> usize {
        let edges = self.edges.targets.len() * size_of::<Index>()
            + self.edges.ends.len() * 2 * size_of::<usize>();
        let is_table_full = self.table.len() == self.table.capacity();
        let table = self.table.capacity() * SLOT_BYTES * if is_table_full { 3 } else { 1 };
        self.bytes.len()
            + self.len() * (size_of::<usize>() + size_of::<Index>())
            + table
            + 2 * edges
    }

    pub fn add(&mut self, marking: &[u8], parent: usize) -> Result<Index, OutOfMemory> {
        let hash = FxBuildHasher.hash_one(marking) as u32;
        let is_it = |slot: &Slot| slot.hash == hash && self.marking(slot.index as usize) == marking;
        if let Some(slot) = self.table.find(widened(hash), is_it) {
            return Ok(slot.index);
        }
        let index = Index::try_from(self.len()).or(Err(OutOfMemory))?;
        if self.bytes_needed() + marking.len() > self.most_bytes {
            return Err(OutOfMemory);
        }
        self.table.try_reserve(1, |slot| widened(slot.hash)).or(Err(OutOfMemory))?;
        make_room(&mut self.bytes, marking.len())?;
        make_room(&mut self.ends, 1)?;
        make_room(&mut self.parents, 1)?;
        self.table.insert_unique(widened(hash), Slot { hash, index }, |slot| widened(slot.hash));
        self.bytes.extend_from_slice(marking);
        self.ends.push(self.bytes.len());
        self.parents.push(parent as Index);
        Ok(index)
    }

    /// Of the first marking that has none yet.
    pub fn add_edges(&mut self, targets: &[Index]) -> Result<(), OutOfMemory> {
        if self.bytes_needed() > self.most_bytes {
            return Err(OutOfMemory);
        }
        make_room(&mut self.edges.targets, targets.len())?;
        make_room(&mut self.edges.ends, 1)?;
        self.edges.targets.extend(targets);
        self.edges.ends.push(self.edges.targets.len());
        Ok(())
    }
}

impl Edges {
    /// The number of markings that have a list.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn count(&self) -> usize {
        self.targets.len()
    }

    pub fn of(&self, index: usize) -> impl ExactSizeIterator<Item = usize> {
        self.targets[span(&self.ends, index)].iter().map(|&target| target as usize)
    }

    /// For each of so many markings, those that lead to it.
    pub fn reversed(&self, markings: usize) -> Self {
        let mut ends = vec![0; markings];
        self.targets.iter().for_each(|&target| ends[target as usize] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut targets = vec![0; total];
        for source in 0..self.len() {
            for target in self.of(source) {
                targets[ends[target]] = source as Index;
                ends[target] += 1;
            }
        }
        Self { targets, ends }
    }
}
