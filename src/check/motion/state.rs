//! A marking that is quick to change, to count and to store. A stable place has only its total here.

use std::ops::Range;

use crate::compiled::{Fault, MAX_STRETCHES, MAX_TOKENS, Store, Stretch};
use crate::firing::Marked;
use crate::hlnet::PlaceId;

/// In the stored form of a stretch, which of its length and its weight are not 1.
const IS_LONG: u128 = 1;
const IS_HEAVY: u128 = 2;

#[derive(Clone)]
pub(in crate::check) struct State {
    /// Sorted and disjoint, and those that touch differ in weight. So a marking has one form.
    places: Vec<Vec<Stretch>>,
    totals: Vec<u64>,
    /// The same for equal markings that are reached by firing, and seldom for others.
    pub digest: u64,
    spare: Vec<Stretch>,
}

/// Each of some colours of a place gains so many tokens.
#[derive(Clone)]
pub(in crate::check) struct Delta {
    pub place: PlaceId,
    pub colours: Range<u64>,
    pub by: i64,
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.places == other.places
    }
}

impl Marked for State {
    fn count_from(&self, place: PlaceId, colour: u64) -> (u128, u64) {
        match self.stretches_from(place, colour).first() {
            Some(stretch) if stretch.start <= colour => (stretch.weight.into(), stretch.end),
            Some(next) => (0, next.start),
            None => (0, u64::MAX),
        }
    }
}

impl State {
    pub fn new(stores: &[Store]) -> Result<Self, Fault> {
        let mut state =
            Self { places: Vec::new(), totals: Vec::new(), digest: 0, spare: Vec::new() };
        for store in stores {
            let most = if store.is_stable { 0 } else { MAX_STRETCHES as usize + 1 };
            let stretches: Vec<_> = store.marking.stretches().take(most).collect();
            if stretches.len() as u64 > MAX_STRETCHES {
                return Err(Fault::TooManyColours);
            }
            state.places.push(stretches);
            state.totals.push(within_limit(store.marking.cardinality() as i128)?);
        }
        Ok(state)
    }

    /// Like `clone_from`, and keeps its buffers.
    pub fn reset_to(&mut self, other: &Self) {
        self.places.clone_from(&other.places);
        self.totals.clone_from(&other.totals);
        self.digest = other.digest;
    }

    pub fn total(&self, place: PlaceId) -> u64 {
        self.totals[place.0]
    }

    /// Those that end after `colour`.
    pub fn stretches_from(&self, place: PlaceId, colour: u64) -> &[Stretch] {
        let stretches = &self.places[place.0];
        &stretches[stretches.partition_point(|stretch| stretch.end <= colour)..]
    }

    /// What is taken must be there. Says how many steps it took.
    pub fn change(&mut self, &Delta { place, ref colours, by }: &Delta) -> Result<u64, Fault> {
        let gain = i128::from(by) * i128::from(colours.end - colours.start);
        self.totals[place.0] = within_limit(i128::from(self.totals[place.0]) + gain)?;
        let span = scattered(place, colours.end).wrapping_sub(scattered(place, colours.start));
        self.digest = self.digest.wrapping_add(span.wrapping_mul(by as u64));

        // The neighbours that only touch are rewritten too, since they may have to join.
        let (stretches, new) = (&mut self.places[place.0], &mut self.spare);
        let first = stretches.partition_point(|it| it.end < colours.start);
        let near = stretches[first..].iter().take_while(|it| it.start <= colours.end).count();
        let mut done = colours.start;
        for &Stretch { start, end, weight } in &stretches[first..first + near] {
            append(new, start..end.min(colours.start), weight);
            append(new, done..start, by as u64);
            append(
                new,
                start.max(colours.start)..end.min(colours.end),
                weight.wrapping_add_signed(by),
            );
            append(new, start.max(colours.end)..end, weight);
            done = end;
        }
        append(new, done..colours.end, by as u64);
        let moved = if new.len() == near { 0 } else { stretches.len() - first };
        replace(stretches, first..first + near, new);
        new.clear();
        Ok(6 + near as u64 + moved as u64 / 8)
    }

    /// Appends the stored form of one place.
    pub fn encode(&self, place: PlaceId, bytes: &mut Vec<u8>) {
        let (stretches, mut last_end) = (&self.places[place.0], 0);
        push_number(bytes, stretches.len() as u128);
        for &Stretch { start, end, weight } in stretches {
            let (is_long, is_heavy) = (end - start > 1, weight > 1);
            let flags = u128::from(is_long) * IS_LONG + u128::from(is_heavy) * IS_HEAVY;
            push_number(bytes, u128::from(start - last_end) << 2 | flags);
            if is_long {
                push_number(bytes, (end - start).into());
            }
            if is_heavy {
                push_number(bytes, weight.into());
            }
            last_end = end;
        }
    }

    /// Gives one place the tokens that `bytes` start with, and moves past them.
    pub fn decode(&mut self, place: PlaceId, bytes: &mut &[u8]) {
        let (stretches, mut end, mut total) = (&mut self.places[place.0], 0, 0);
        stretches.clear();
        for _ in 0..take_number(bytes) {
            let head = take_number(bytes);
            let mut unless_one =
                |flag| if head & flag == 0 { 1 } else { take_number(bytes) as u64 };
            let (length, weight) = (unless_one(IS_LONG), unless_one(IS_HEAVY));
            let start = end + (head >> 2) as u64;
            end = start + length;
            total += length * weight;
            stretches.push(Stretch { start, end, weight });
        }
        self.totals[place.0] = total;
    }
}

fn within_limit(tokens: i128) -> Result<u64, Fault> {
    u64::try_from(tokens).ok().filter(|&tokens| tokens <= MAX_TOKENS).ok_or(Fault::TooManyTokens)
}

fn append(stretches: &mut Vec<Stretch>, Range { start, end }: Range<u64>, weight: u64) {
    match stretches.last_mut() {
        _ if start >= end || weight == 0 => {}
        Some(last) if last.end == start && last.weight == weight => last.end = end,
        _ => stretches.push(Stretch { start, end, weight }),
    }
}

/// `Vec::splice` takes several times as long for so few.
fn replace(stretches: &mut Vec<Stretch>, old: Range<usize>, new: &[Stretch]) {
    let common = old.len().min(new.len());
    stretches[old.start..].iter_mut().zip(&new[..common]).for_each(|(slot, it)| *slot = *it);
    stretches.drain(old.start + common..old.end);
    for (offset, stretch) in new.iter().enumerate().skip(common) {
        stretches.insert(old.start + offset, *stretch);
    }
}

fn scattered(place: PlaceId, colour: u64) -> u64 {
    fastrand::Rng::with_seed(colour ^ (place.0 as u64).rotate_right(24)).u64(..)
}

/// Seven bits to a byte, the lowest first.
fn push_number(bytes: &mut Vec<u8>, mut number: u128) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn take_number(bytes: &mut &[u8]) -> u128 {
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
