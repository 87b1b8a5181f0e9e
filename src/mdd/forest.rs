//! The nodes of quasi-reduced diagrams, each stored once, and the cache of operations.
//!
//! Every path goes through every level. A node lists only the edges that lead somewhere, and is younger than its children.

use std::hash::Hasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::meter::{Halt, Meter, Pace};
use crate::hashing::widened;
use crate::system::Lease;
use crate::tuning::CACHE_ENTRIES;

pub(crate) type Id = u32;

pub(crate) const EMPTY: Id = 0;
/// The one node of level 0.
pub(super) const TERMINAL: Id = 1;

/// What an operation costs that is not in the cache, beside its edges.
pub(super) const NODE_STEPS: usize = 24;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Edge {
    pub local: u32,
    pub child: Id,
}

#[derive(Clone, Copy)]
struct Node {
    first: u32,
    len: u32,
    level: u32,
}

/// With the hash at hand, the table grows without a look at the nodes.
struct Entry {
    hash: u32,
    id: Id,
}

/// In a key of the cache it stands where a relation would, so it counts down from the last number.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Union,
    Intersection,
    Difference,
    Until,
}

pub(super) struct Forest<P> {
    nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    table: HashTable<Entry>,
    /// The edges of the nodes under construction, the innermost last.
    pub stack: Vec<Edge>,
    /// Each key has one slot, and the last result wins it. A result follows its key.
    cache: Vec<[u32; 4]>,
    stored: usize,
    pub meter: Meter<P>,
    lease: Lease,
}

impl Operation {
    pub fn tag(self) -> u32 {
        u32::MAX - self as u32
    }
}

fn digest(edges: &[Edge]) -> u32 {
    let mut hasher = FxHasher::default();
    edges.iter().for_each(|it| hasher.write_u64(u64::from(it.local) << 32 | u64::from(it.child)));
    hasher.finish() as u32
}

impl<P: Pace> Forest<P> {
    pub fn new(pace: P, lease: Lease) -> Self {
        Self {
            nodes: vec![Node { first: 0, len: 0, level: 0 }; 2],
            edges: Vec::new(),
            table: HashTable::new(),
            stack: Vec::new(),
            cache: vec![[0; 4]; *CACHE_ENTRIES.start()],
            stored: 0,
            meter: Meter { pace, steps: 0, progress: 0.0 },
            lease,
        }
    }

    /// Those of its nodes.
    pub fn bytes(&self) -> usize {
        self.nodes.len() * (size_of::<Node>() + 2 * size_of::<Entry>())
            + size_of_val(&self.edges[..])
    }

    pub fn level(&self, node: Id) -> u32 {
        self.nodes[node as usize].level
    }

    /// The positions of its edges, which are sorted.
    #[inline]
    pub fn span(&self, node: Id) -> Range<usize> {
        let Node { first, len, .. } = self.nodes[node as usize];
        first as usize..(first + len) as usize
    }

    #[inline]
    pub fn child(&self, node: Id, local: u32) -> Id {
        let edges = &self.edges[self.span(node)];
        edges.binary_search_by_key(&local, |edge| edge.local).map_or(EMPTY, |at| edges[at].child)
    }

    #[inline]
    pub fn push(&mut self, local: u32, child: Id) {
        if child != EMPTY {
            self.stack.push(Edge { local, child });
        }
    }

    /// The node with the edges on the stack from `base` on, which are taken off.
    pub fn make(&mut self, level: u32, base: usize) -> Result<Id, Halt> {
        let new = &self.stack[base..];
        if new.is_empty() {
            return Ok(EMPTY);
        }
        let (hash, len) = (digest(new), new.len());
        let is_it = |it: &Entry| it.hash == hash && self.edges[self.span(it.id)] == *new;
        if let Some(&Entry { id, .. }) = self.table.find(widened(hash), is_it) {
            self.stack.truncate(base);
            return Ok(id);
        }
        let end = u32::try_from(self.edges.len() + len + 16).or(Err(Halt::Memory))? - 16;
        self.lease
            .cover(3 * self.bytes() / 2 + size_of_val(&self.cache[..]))
            .or(Err(Halt::Memory))?;
        let id = self.nodes.len() as Id;
        self.nodes.push(Node { first: end - len as u32, len: len as u32, level });
        self.edges.extend(self.stack.drain(base..));
        self.table.insert_unique(widened(hash), Entry { hash, id }, |it| widened(it.hash));
        Ok(id)
    }

    #[inline]
    fn slot(&self, [a, b, c]: [u32; 3]) -> usize {
        const ODD: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd6e8_feb8_6659_fd93];
        let mixed = ((u64::from(a) << 32 | u64::from(b)).wrapping_mul(ODD[0]) ^ u64::from(c))
            .rotate_left(32)
            .wrapping_mul(ODD[1]);
        (mixed >> 32) as usize & (self.cache.len() - 1)
    }

    /// No key starts with the empty set.
    #[inline]
    pub fn recall(&mut self, key: [u32; 3]) -> Option<Id> {
        self.meter.steps += 4;
        let [a, b, c, result] = self.cache[self.slot(key)];
        ([a, b, c] == key).then_some(result)
    }

    #[inline]
    pub fn remember(&mut self, key @ [a, b, c]: [u32; 3], result: Id) -> Id {
        self.stored += 1;
        if self.stored > self.cache.len() / 2 {
            self.grow_cache();
        }
        let slot = self.slot(key);
        self.cache[slot] = [a, b, c, result];
        result
    }

    fn grow_cache(&mut self) {
        let (entries, bytes) = (2 * self.cache.len(), 3 * size_of_val(&self.cache[..]));
        self.stored = 0;
        if entries <= *CACHE_ENTRIES.end()
            && bytes < 16 * self.bytes()
            && self.lease.cover(3 * self.bytes() / 2 + bytes).is_ok()
        {
            for entry @ [a, b, c, _] in std::mem::replace(&mut self.cache, vec![[0; 4]; entries]) {
                if a != EMPTY {
                    let slot = self.slot([a, b, c]);
                    self.cache[slot] = entry;
                }
            }
        }
    }

    #[inline]
    pub fn union(&mut self, a: Id, b: Id) -> Result<Id, Halt> {
        if a == b || a == EMPTY || b == EMPTY {
            Ok(a.max(b))
        } else {
            self.combine(Operation::Union, a.min(b), a.max(b))
        }
    }

    #[inline]
    pub fn intersection(&mut self, a: Id, b: Id) -> Result<Id, Halt> {
        if a == b || a == EMPTY || b == EMPTY {
            Ok(a.min(b))
        } else {
            self.combine(Operation::Intersection, a.min(b), a.max(b))
        }
    }

    #[inline]
    pub fn difference(&mut self, a: Id, b: Id) -> Result<Id, Halt> {
        match (a, b) {
            _ if a == b => Ok(EMPTY),
            (EMPTY, _) | (_, EMPTY) => Ok(a),
            _ => self.combine(Operation::Difference, a, b),
        }
    }

    fn combine(&mut self, operation: Operation, a: Id, b: Id) -> Result<Id, Halt> {
        let key = [a, b, operation.tag()];
        if let Some(result) = self.recall(key) {
            return Ok(result);
        }
        let (mut left, mut right, base) = (self.span(a), self.span(b), self.stack.len());
        self.meter.pay(NODE_STEPS + left.len() + right.len())?;
        let keeps_left = operation != Operation::Intersection;
        let keeps_right = operation == Operation::Union;
        while !left.is_empty() && !right.is_empty() {
            let (first, second) = (self.edges[left.start], self.edges[right.start]);
            if first.local == second.local {
                let child = match operation {
                    Operation::Union => self.union(first.child, second.child)?,
                    Operation::Intersection => self.intersection(first.child, second.child)?,
                    _ => self.difference(first.child, second.child)?,
                };
                self.push(first.local, child);
                (left.start, right.start) = (left.start + 1, right.start + 1);
            } else if first.local < second.local {
                self.push(first.local, if keeps_left { first.child } else { EMPTY });
                left.start += 1;
            } else {
                self.push(second.local, if keeps_right { second.child } else { EMPTY });
                right.start += 1;
            }
        }
        if keeps_left {
            self.stack.extend_from_slice(&self.edges[left]);
        }
        if keeps_right {
            self.stack.extend_from_slice(&self.edges[right]);
        }
        let result = self.make_like([a, b], base)?;
        Ok(self.remember(key, result))
    }

    /// Like [`Self::make`], for a node that is often one of these two, which saves a look into the table.
    pub fn make_like(&mut self, likely: [Id; 2], base: usize) -> Result<Id, Halt> {
        match likely.into_iter().find(|&it| self.edges[self.span(it)] == self.stack[base..]) {
            Some(node) => {
                self.stack.truncate(base);
                Ok(node)
            }
            None => self.make(self.level(likely[0]), base),
        }
    }

    /// Keeps only what these nodes lead to, and gives them their new numbers. No other may be in use.
    pub fn collect(&mut self, roots: &mut [Id]) {
        let mut numbers = vec![EMPTY; self.nodes.len()];
        roots.iter().for_each(|&root| numbers[root as usize] = TERMINAL);
        for id in (2..self.nodes.len()).rev() {
            if numbers[id] != EMPTY {
                self.edges[self.span(id as Id)]
                    .iter()
                    .for_each(|edge| numbers[edge.child as usize] = TERMINAL);
            }
        }
        self.meter.steps += 4 * self.nodes.len() as u64;
        self.table.clear();
        numbers[..2].copy_from_slice(&[EMPTY, TERMINAL]);
        let (mut kept, mut end) = (2, 0);
        for id in 2..self.nodes.len() {
            if numbers[id] == EMPTY {
                continue;
            }
            let (span, first) = (self.span(id as Id), end);
            for at in span {
                let Edge { local, child } = self.edges[at];
                self.edges[end] = Edge { local, child: numbers[child as usize] };
                end += 1;
            }
            let entry = Entry { hash: digest(&self.edges[first..end]), id: kept as Id };
            self.nodes[kept] = Node { first: first as u32, ..self.nodes[id] };
            self.table.insert_unique(widened(entry.hash), entry, |it| widened(it.hash));
            (numbers[id], kept) = (kept as Id, kept + 1);
        }
        self.nodes.truncate(kept);
        self.edges.truncate(end);
        self.cache.fill([0; 4]);
        roots.iter_mut().for_each(|root| *root = numbers[*root as usize]);
    }
}
