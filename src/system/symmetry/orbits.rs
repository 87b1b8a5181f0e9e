//! From a marking to the one that stands for its orbit, and back.
//!
//! At most one sort is rotated. A rotation is chosen first, among the few that the hashes of its colours
//! leave, and then the classes of the other sorts are laid out.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::blocks::{Blocks, Contents, Move};
use super::canonical::{Canoniser, Form, Segment, arrange};
use super::group::{Factor, Group};
use crate::compiled::{Fault, Machine, RangeSet, wrap};
use crate::hlnet::{Net, PlaceId, SortId};

pub(super) struct Orbits {
    canoniser: Canoniser,
    /// The first point of each sort that has classes.
    origins: BTreeMap<SortId, u64>,
    /// From the points of real colours to those of a form, and back.
    to_form: Vec<Move>,
    from_form: Vec<Move>,
    ring: Option<Ring>,
    /// Of the marking that was given last.
    pub form: Form,
    turn: u64,
    /// How many rotations lead to its form.
    turns: u64,
    class_sizes: Vec<u64>,
}

/// The sort that is rotated. Its canoniser has it as one class, before all others.
struct Ring {
    sort: SortId,
    size: u64,
    step: u64,
    canoniser: Canoniser,
}

impl Orbits {
    pub fn new(Group(factors): &Group, net: &Net, places: &[PlaceId]) -> Self {
        let with_classes = || {
            factors.iter().filter(|(_, it)| !it.classes.is_empty()).map(|(&sort, it)| (sort, it))
        };
        let rotated =
            factors.iter().filter(|(_, it)| it.classes.is_empty() && it.rotation.is_some());
        let ring =
            rotated.max_by_key(|(_, it)| it.size).map(|(&sort, &Factor { size, rotation, .. })| {
                let whole = Factor { size, classes: vec![(0..size).into()], rotation: None };
                let mut all: Vec<_> = with_classes().collect();
                all.insert(0, (sort, &whole));
                let (canoniser, _) = on_one_line(all.into_iter(), net, places);
                Ring { sort, size, step: rotation.unwrap_or(size), canoniser }
            });
        let (canoniser, origins) = on_one_line(with_classes(), net, places);
        let mut to_form = Vec::new();
        arrange(&canoniser.classes, &mut Vec::new(), &mut to_form);
        let mut from_form: Vec<_> = to_form.iter().map(|it| inverse(*it)).collect();
        from_form.sort_unstable_by_key(|it| it.start);
        let mut sizes = BTreeMap::<_, u64>::new();
        canoniser
            .classes
            .iter()
            .filter(|it| !it.is_fixed)
            .for_each(|it| *sizes.entry(it.class).or_default() += it.len());
        let class_sizes = sizes.into_values().collect();
        Self {
            canoniser,
            origins,
            to_form,
            from_form,
            ring,
            form: Form::default(),
            turn: 0,
            turns: 1,
            class_sizes,
        }
    }

    pub fn canonise(&mut self, contents: &Contents, meter: &mut Machine) -> Result<(), Fault> {
        let Some(ring) = &mut self.ring else {
            return self.canoniser.canonise(contents, &mut self.form, meter);
        };
        let (turns, is_uniform) = ring.candidates(contents, meter)?;
        let (mut turned, mut form) = (contents.clone(), Form::default());
        self.turns = 0;
        for turn in turns {
            ring.write(turn, &mut turned);
            self.canoniser.canonise(&turned, &mut form, meter)?;
            if self.turns == 0 || form.bytes < self.form.bytes {
                std::mem::swap(&mut self.form, &mut form);
                (self.turn, self.turns) =
                    (turn, if is_uniform { ring.size / ring.step } else { 1 });
            } else if form.bytes == self.form.bytes {
                self.turns += 1;
            }
        }
        Ok(())
    }

    /// Turns a form into a marking of its orbit.
    pub fn realise(&mut self, contents: &mut Contents) {
        if self.from_form.iter().any(|it| it.start != it.to) {
            self.canoniser.blocks.read(contents);
            self.canoniser.blocks.write(&self.from_form, contents);
        }
    }

    /// Ranges of two or more colours that may be permuted without changing the marking.
    pub fn twins(
        &mut self,
        contents: &Contents,
    ) -> impl Iterator<Item = (SortId, std::ops::Range<u64>)> {
        let segments =
            self.canoniser.segments(contents).into_iter().filter(|it| !it.is_fixed && it.len() > 1);
        segments.filter_map(|Segment { start, end, .. }| {
            let (&sort, origin) = self.origins.iter().rfind(|&(_, &origin)| origin <= start)?;
            Some((sort, start - origin..end - origin))
        })
    }

    /// The colour of the last marking that became this one of its realised form.
    pub fn original(&self, sort: SortId, value: u64) -> u64 {
        match (self.origins.get(&sort), &self.ring) {
            (Some(origin), _) => {
                let in_form = image(self.to_form.iter().copied(), origin + value);
                image(self.form.moves.iter().copied().map(inverse), in_form) - origin
            }
            (None, Some(ring)) if ring.sort == sort => wrap(value + self.turn, ring.size),
            (None, _) => value,
        }
    }

    /// How many markings the orbit of the last one has: the order of the group, over that of its stabiliser.
    pub fn size(&self) -> BigUint {
        let mut size =
            BigUint::from(self.ring.as_ref().map_or(1, |ring| ring.size / ring.step / self.turns));
        let mut cells = self.form.cells.iter();
        for &class in &self.class_sizes {
            let mut left = class;
            while left > 0
                && let Some(&cell) = cells.next()
            {
                size *= binomial(left, cell);
                left -= cell;
            }
        }
        self.form.orbits.iter().fold(size, |size, &orbit| size / orbit)
    }
}

impl Ring {
    /// The rotations to try, and whether all leave the marking as it is. Those that bring the same kind of
    /// border between colours to the front are the same set for every marking of an orbit.
    fn candidates(
        &mut self,
        contents: &Contents,
        meter: &mut Machine,
    ) -> Result<(Vec<u64>, bool), Fault> {
        let mut segments = self.canoniser.segments(contents);
        self.canoniser.refine(&mut segments, meter)?;
        let own = &segments[..segments.partition_point(|segment| segment.start < self.size)];
        let pairs = own.iter().zip(own.iter().cycle().skip(own.len() - 1));
        let borders = pairs.filter(|(it, before)| it.hash != before.hash);
        let borders =
            borders.map(|(it, before)| ((it.start % self.step, it.hash, before.hash), it.start));
        Ok(match borders.clone().min() {
            Some((least, _)) => {
                (borders.filter(|it| it.0 == least).map(|it| it.1 - least.0).collect(), false)
            }
            None if own.len() == 1 => (vec![0], true),
            None => ((0..self.size).step_by(self.step as usize).collect(), false),
        })
    }

    /// The marking that was read last, with the colour `turn` first.
    fn write(&self, turn: u64, contents: &mut Contents) {
        let moves = [
            Move { start: 0, end: turn, to: self.size - turn },
            Move { start: turn, end: self.size, to: 0 },
            Move { start: self.size, end: u64::MAX, to: self.size },
        ];
        self.canoniser.blocks.write(&moves[usize::from(turn == 0)..], contents);
    }
}

/// A canoniser for these sorts, and the first point of each.
fn on_one_line<'f>(
    factors: impl Iterator<Item = (SortId, &'f Factor)>,
    net: &Net,
    places: &[PlaceId],
) -> (Canoniser, BTreeMap<SortId, u64>) {
    let (mut segments, mut origins, mut origin) = (Vec::new(), BTreeMap::new(), 0);
    for (sort, Factor { size, classes, .. }) in factors {
        let points = |values: std::ops::Range<u64>| origin + values.start..origin + values.end;
        for class in classes {
            segments.extend(
                class
                    .ranges()
                    .map(|it| Segment::new(points(it), origin + class.hull().start, false)),
            );
        }
        let fixed =
            classes.iter().flat_map(RangeSet::ranges).collect::<RangeSet>().complement(*size);
        segments.extend(
            fixed.ranges().map(|it| Segment::new(points(it.clone()), origin + it.start, true)),
        );
        origins.insert(sort, origin);
        origin += size;
    }
    segments.sort_unstable_by_key(|segment| segment.start);
    (
        Canoniser::new(segments, || Blocks::new(net, places, |sort| origins.get(&sort).copied())),
        origins,
    )
}

fn inverse(Move { start, end, to }: Move) -> Move {
    Move { start: to, end: to + (end - start), to: start }
}

fn image(mut moves: impl Iterator<Item = Move>, point: u64) -> u64 {
    moves
        .find(|it| (it.start..it.end).contains(&point))
        .map_or(point, |it| it.to + (point - it.start))
}

fn binomial(all: u64, chosen: u64) -> BigUint {
    (0..chosen.min(all - chosen))
        .fold(BigUint::from(1u8), |ways, taken| ways * (all - taken) / (taken + 1))
}
