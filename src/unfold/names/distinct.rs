//! Finds the stems whose names would collide, without listing any names, and changes them.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Part, PlaceName, Spelling};
use crate::compiled::Ranked;

/// The names that one coloured node gives.
pub(super) struct Family {
    pub name: PlaceName,
    /// The stem is the node's id, unchanged.
    pub is_verbatim: bool,
    pub colours: Ranked,
}

/// Of two families with a name in common, the one with the shorter or the verbatim stem keeps it,
/// and the other's stem gets `_v2`, `_v3`, ... The names `t0`, `t1`, ... of `transitions` are taken.
pub(super) fn separate(families: &mut [Family], transitions: u64) {
    let mut order: Vec<_> =
        (0..families.len()).filter(|&index| !families[index].colours.is_empty()).collect();
    order.sort_by_key(|&index| (families[index].name.stem.len(), !families[index].is_verbatim));
    let by_stem = HashTable::with_capacity(order.len());
    let mut settled = Settled { by_stem, stem_lengths: FxHashSet::default() };
    let mut displaced = Vec::new();
    for index in order {
        if is_transition(&families[index].name, transitions) || settled.collides(families, index) {
            displaced.push(index);
        } else {
            settled.add(families, index);
        }
    }
    if displaced.is_empty() {
        return;
    }
    let mut stems: BTreeSet<_> =
        families.iter().map(|family| format!("{}_", family.name.stem)).collect();
    let mut versions = FxHashMap::<String, u64>::default();
    for index in displaced {
        let stem = families[index].name.stem.clone();
        let version = versions.entry(stem.clone()).or_insert(1);
        loop {
            *version += 1;
            families[index].name.stem = format!("{stem}_v{version}");
            let prefix = format!("{stem}_v{version}_");
            let leads_another = stems
                .range(prefix.clone()..)
                .next()
                .is_some_and(|other| other.starts_with(&prefix));
            if !leads_another && !settled.collides(families, index) {
                stems.insert(prefix);
                break settled.add(families, index);
            }
        }
    }
}

pub(super) fn is_transition(name: &PlaceName, transitions: u64) -> bool {
    let number = name.stem.strip_prefix('t').and_then(|digits| digits.parse::<u64>().ok());
    name.parts.is_empty()
        && number.is_some_and(|number| number < transitions && name.stem == format!("t{number}"))
}

struct Settled {
    /// The index of each family, under the hash of its stem.
    by_stem: HashTable<usize>,
    stem_lengths: FxHashSet<usize>,
}

impl Settled {
    fn add(&mut self, families: &[Family], index: usize) {
        let stem = &families[index].name.stem;
        self.stem_lengths.insert(stem.len());
        let hash = |&index: &usize| FxBuildHasher.hash_one(families[index].name.stem.as_str());
        self.by_stem.insert_unique(hash(&index), index, hash);
    }

    fn collides(&self, families: &[Family], index: usize) -> bool {
        let stem = &families[index].name.stem;
        let ends = stem.match_indices('_').map(|(end, _)| end).chain([stem.len()]);
        ends.filter(|end| self.stem_lengths.contains(end)).any(|end| {
            let (head, rest) = stem.split_at(end);
            let candidates = self.by_stem.iter_hash(FxBuildHasher.hash_one(head));
            let mut shorter = candidates.map(|&other| &families[other]);
            shorter.any(|other| other.name.stem == head && overlap(other, rest, &families[index]))
        })
    }
}

/// Whether `short` may have a name of `long`, whose stem is that of `short` followed by `rest`.
/// The answer is exact when all words are numbers, and the colours are few enough to list.
fn overlap(short: &Family, mut rest: &str, long: &Family) -> bool {
    let (mut parts, mut prefix) = (&short.name.parts[..], 0);
    while let Some(text) = rest.strip_prefix('_') {
        let Some((part, later)) = parts.split_first() else { return false };
        let Some(value) = part.spelling.find(text, part.size) else { return false };
        let Some(after) = text.get(part.spelling.word(value).len()..) else { return true };
        (rest, parts, prefix) = (after, later, prefix * part.size + value);
    }
    if parts == long.name.parts {
        let size: u64 = parts.iter().map(|part| part.size).product();
        let (Some(short), Some(long)) = (short.colours.to_set(), long.colours.to_set()) else {
            return true;
        };
        let moved =
            long.ranges().map(|range| prefix * size + range.start..prefix * size + range.end);
        return !short.intersection(&moved.collect()).is_empty();
    }
    let are_apart = |(a, b): (&Part, &Part)| match (&a.spelling, &b.spelling) {
        (&Spelling::Numbers(x), &Spelling::Numbers(y)) => x + a.size <= y || y + b.size <= x,
        _ => false,
    };
    let is_numeric =
        |parts: &[Part]| parts.iter().all(|part| matches!(part.spelling, Spelling::Numbers(_)));
    if is_numeric(parts) && is_numeric(&long.name.parts) {
        return parts.len() == long.name.parts.len()
            && !parts.iter().zip(&long.name.parts).any(are_apart);
    }
    !parts.is_empty() && !long.name.parts.is_empty()
}
