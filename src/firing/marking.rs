//! A marking that is quick to change, to count and to store.

use std::ops::Range;
use std::sync::Arc;

use super::tokens::Tokens;
use crate::compiled::{Fault, Multiset, Store};
use crate::hlnet::PlaceId;

/// An initial marking with more pieces is not listed.
const MOST_LISTED: usize = 1 << 16;
/// What it costs to look at one piece.
const PIECE_STEPS: u64 = 4;

/// In the stored form of a piece: its length is not 1, its count is not 1, and that is negative.
const IS_LONG: u128 = 1;
const IS_HEAVY: u128 = 2;
const IS_NEGATIVE: u128 = 1;

#[derive(Clone)]
pub(crate) struct Marking {
    places: Vec<Contents>,
}

#[derive(Clone)]
struct Contents {
    /// Sorted and disjoint, and those that touch differ in count. So a marking has one form.
    pieces: Vec<Piece>,
    /// The initial tokens of a place that is stable or very large. The pieces are then added to these.
    base: Option<Arc<Multiset>>,
    total: i128,
}

/// Consecutive colours with equally many tokens.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Piece {
    pub start: u64,
    pub end: u64,
    pub count: i128,
}

/// Each of some colours of a place gains so many tokens.
#[derive(Clone)]
pub(crate) struct Delta {
    pub place: PlaceId,
    pub colours: Range<u64>,
    pub by: i64,
}

impl PartialEq for Marking {
    fn eq(&self, other: &Self) -> bool {
        self.places.iter().zip(&other.places).all(|(own, other)| own.pieces == other.pieces)
    }
}

impl Marking {
    pub fn new(stores: &[Store]) -> Self {
        let contents = |Store { marking, is_stable, .. }: &Store| {
            let is_listed = !is_stable && marking.stretches().nth(MOST_LISTED).is_none();
            let listed = marking.stretches().take(if is_listed { MOST_LISTED } else { 0 });
            Contents {
                pieces: listed
                    .map(|it| Piece { start: it.start, end: it.end, count: it.weight.into() })
                    .collect(),
                base: (!is_listed).then(|| Arc::clone(marking)),
                total: marking.cardinality() as i128,
            }
        };
        Self { places: stores.iter().map(contents).collect() }
    }

    /// Like `clone_from` for a marking of the same net, and keeps its buffers.
    pub fn reset_to(&mut self, other: &Self) {
        for (own, other) in self.places.iter_mut().zip(&other.places) {
            own.pieces.clone_from(&other.pieces);
            own.total = other.total;
        }
    }

    pub fn total(&self, place: PlaceId) -> i128 {
        self.places[place.0].total
    }

    /// The count of `colour`, and a later colour before which no count differs.
    #[inline]
    pub fn count_from(&self, place: PlaceId, colour: u64) -> (i128, u64) {
        let Contents { pieces, base, .. } = &self.places[place.0];
        let (count, end) = match pieces.get(pieces.partition_point(|piece| piece.end <= colour)) {
            Some(piece) if piece.start <= colour => (piece.count, piece.end),
            Some(next) => (0, next.start),
            None => (0, u64::MAX),
        };
        let Some(base) = base else { return (count, end) };
        let (initially, base_end) = base.weight_from(colour);
        (count + i128::from(initially), end.min(base_end))
    }

    /// The first of `colours` that has at least `count` tokens. `work` grows by what that takes.
    pub fn first_with(
        &self,
        place: PlaceId,
        mut colours: Range<u64>,
        count: u64,
        work: &mut u64,
    ) -> Option<u64> {
        while !colours.is_empty() {
            *work += PIECE_STEPS;
            match self.count_from(place, colours.start) {
                (there, _) if there >= count.into() => return Some(colours.start),
                (_, end) => colours.start = end,
            }
        }
        None
    }

    /// Whether each of `colours` has at least `count` tokens.
    pub fn has_all(
        &self,
        place: PlaceId,
        mut colours: Range<u64>,
        count: u64,
        work: &mut u64,
    ) -> bool {
        while !colours.is_empty() {
            *work += PIECE_STEPS;
            match self.count_from(place, colours.start) {
                (there, _) if there < count.into() => return false,
                (_, end) => colours.start = end,
            }
        }
        true
    }

    /// Cuts `colours` into the longest ranges with one count each, which may be zero.
    pub fn counts(&self, place: PlaceId, mut colours: Range<u64>) -> impl Iterator<Item = Tokens> {
        std::iter::from_fn(move || {
            let start = colours.start;
            let (count, mut end) = (!colours.is_empty()).then(|| self.count_from(place, start))?;
            while end < colours.end {
                match self.count_from(place, end) {
                    (same, later) if same == count => end = later,
                    _ => break,
                }
            }
            colours.start = end.min(colours.end);
            Some(Tokens { place, colours: start..colours.start, count: count as u128 })
        })
    }

    pub fn tokens(&self, place: PlaceId) -> impl Iterator<Item = Tokens> {
        self.counts(place, 0..u64::MAX).filter(|tokens| tokens.count > 0)
    }

    /// All tokens of a place, unless it is stable or very large.
    pub fn pieces(&self, place: PlaceId) -> Option<&[Piece]> {
        let Contents { pieces, base, .. } = &self.places[place.0];
        base.is_none().then_some(pieces)
    }

    /// The first of `needed` that are not there, and how many are missing.
    pub fn lacks(&self, needed: &Tokens) -> Option<Tokens> {
        let mut counts = self.counts(needed.place, needed.colours.clone());
        let short = counts.find(|there| there.count < needed.count)?;
        Some(Tokens { count: needed.count - short.count, ..short })
    }

    /// What is taken must be there. Says how many steps it took.
    pub fn change(&mut self, delta: &Delta) -> Result<u64, Fault> {
        let Contents { pieces, total, .. } = &mut self.places[delta.place.0];
        *total = total.checked_add(delta.gain()).ok_or(Fault::TooManyTokens)?;
        Ok(Piece::change(pieces, delta))
    }

    /// What the stored form of a place holds.
    pub(super) fn stored(&self, place: PlaceId) -> &[Piece] {
        &self.places[place.0].pieces
    }

    /// Appends the stored form of one place.
    pub fn encode(&self, place: PlaceId, bytes: &mut Vec<u8>) {
        Piece::encode(self.stored(place), bytes);
    }

    /// Gives one place the tokens that `bytes` start with, and moves past them.
    pub fn decode(&mut self, place: PlaceId, bytes: &mut &[u8]) {
        let Contents { pieces, base, total } = &mut self.places[place.0];
        Piece::decode(bytes, pieces);
        *total = base.as_ref().map_or(0, |base| base.cardinality() as i128);
        for &Piece { start, end, count } in pieces.iter() {
            let length = i128::from(end - start);
            *total = total.saturating_add(if count == 1 {
                length
            } else {
                count.saturating_mul(length)
            });
        }
    }
}

impl Delta {
    pub fn gain(&self) -> i128 {
        i128::from(self.by) * i128::from(self.colours.end - self.colours.start)
    }
}

impl Piece {
    /// Sorts disjoint pieces, and joins those that touch and have one count.
    pub fn normalise(pieces: &mut Vec<Self>) {
        pieces.sort_unstable_by_key(|piece| piece.start);
        pieces.dedup_by(|next, last| {
            let is_joined = last.end == next.start && last.count == next.count;
            last.end = if is_joined { next.end } else { last.end };
            is_joined
        });
    }

    /// Says how many steps it took.
    pub(super) fn change(pieces: &mut Vec<Self>, Delta { colours, by, .. }: &Delta) -> u64 {
        let (start, end, by) = (colours.start, colours.end, i128::from(*by));
        let first = pieces.partition_point(|piece| piece.end < start);
        // The neighbours that only touch are rewritten too, since they may have to join.
        let near = pieces[first..].iter().take_while(|piece| piece.start <= end).count();
        let steps = 6 + near as u64 + (pieces.len() - first) as u64 / 8;
        match &mut pieces[first..first + near] {
            [] => pieces.insert(first, Self { start, end, count: by }),
            [only] if (only.start, only.end) == (start, end) => {
                only.count += by;
                if only.count == 0 {
                    pieces.remove(first);
                }
            }
            _ => Self::rewrite(pieces, first..first + near, start..end, by),
        }
        steps
    }

    /// Builds the new pieces behind all others, and then moves them into the place of the `old` ones.
    fn rewrite(pieces: &mut Vec<Self>, old: Range<usize>, colours: Range<u64>, by: i128) {
        let (length, mut done) = (pieces.len(), colours.start);
        let add = |pieces: &mut Vec<Self>, start: u64, end: u64, count: i128| match pieces[length..]
            .last_mut()
        {
            _ if start >= end || count == 0 => {}
            Some(last) if last.end == start && last.count == count => last.end = end,
            _ => pieces.push(Self { start, end, count }),
        };
        for index in old.clone() {
            let Self { start, end, count } = pieces[index];
            add(pieces, start, end.min(colours.start), count);
            add(pieces, done, start, by);
            add(pieces, start.max(colours.start), end.min(colours.end), count + by);
            add(pieces, start.max(colours.end), end, count);
            done = end;
        }
        add(pieces, done, colours.end, by);
        let new = pieces.len() - length;
        let common = new.min(old.len());
        pieces.copy_within(length..length + common, old.start);
        if new <= old.len() {
            pieces.copy_within(old.end..length, old.start + new);
            pieces.truncate(length + new - old.len());
        } else {
            pieces.drain(length..length + common);
            pieces[old.end..].rotate_right(new - common);
        }
    }

    /// Reads the pieces that `bytes` start with, and moves past them.
    #[inline]
    pub fn decode(bytes: &mut &[u8], pieces: &mut Vec<Self>) {
        let mut end = 0;
        pieces.clear();
        for _ in 0..take_number(bytes) as u64 {
            let head = take_number(bytes);
            let length = if head & IS_LONG == 0 { 1 } else { take_number(bytes) as u64 };
            let count = match if head & IS_HEAVY == 0 { 1 << 1 } else { take_number(bytes) } {
                signed if signed & IS_NEGATIVE == 0 => (signed >> 1) as i128,
                signed => -((signed >> 1) as i128),
            };
            let start = end + (head >> 2) as u64;
            end = start + length;
            pieces.push(Self { start, end, count });
        }
    }

    pub fn encode(pieces: &[Self], bytes: &mut Vec<u8>) {
        let mut last_end = 0;
        push_number(bytes, pieces.len() as u128);
        for &Self { start, end, count } in pieces {
            let (is_long, is_heavy) = (end - start > 1, count != 1);
            let flags = u128::from(is_long) * IS_LONG + u128::from(is_heavy) * IS_HEAVY;
            push_number(bytes, u128::from(start - last_end) << 2 | flags);
            if is_long {
                push_number(bytes, (end - start).into());
            }
            if is_heavy {
                push_number(
                    bytes,
                    count.unsigned_abs() << 1 | (u128::from(count < 0) * IS_NEGATIVE),
                );
            }
            last_end = end;
        }
    }
}

/// Seven bits to a byte, the lowest first.
#[inline]
pub(crate) fn push_number(bytes: &mut Vec<u8>, mut number: u128) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
pub(crate) fn take_number(bytes: &mut &[u8]) -> u128 {
    if let [byte @ ..0x80, rest @ ..] = *bytes {
        *bytes = rest;
        return (*byte).into();
    }
    let (mut number, mut shift) = (0, 0);
    while let Some(&byte) = bytes.split_off_first() {
        number |= u128::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}
