//! The canonical form of a marking under permutations within classes, by individualisation and refinement
//! (McKay and Piperno 2014, *Practical Graph Isomorphism, II*).
//!
//! Each colour gets a hash of how it stands in the marking, and colours with one hash form a cell. The
//! cells are laid out in order. If the result cannot tell the colours of any cell apart, it is the form.
//! If it can, each colour of such a cell is singled out in turn, and the least result is taken. Hashes
//! only guide the search: every step is the same for all markings of an orbit, and the test is exact.

use std::ops::Range;

use super::blocks::{Block, Blocks, Contents, Move};
use crate::compiled::{Fault, Machine};
use crate::firing::Piece;
use crate::tuning::CANONICAL_STEPS;

/// The rank of colours that have not been singled out.
const COMMON: u32 = u32::MAX;

/// Consecutive points that nothing tells apart.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub start: u64,
    pub end: u64,
    /// The first point of its class. A range of colours that stay in place is a class too.
    pub class: u64,
    pub is_fixed: bool,
    rank: u32,
    pub hash: u64,
}

pub(super) struct Canoniser {
    /// The ranges of all classes, by ascending points.
    pub classes: Vec<Segment>,
    pub blocks: Blocks,
    /// Those of a result.
    laid_out: Blocks,
    contents: Contents,
    cuts: Vec<u64>,
    /// For each span of the blocks, its segments.
    covered: Vec<Range<usize>>,
    sums: Vec<u64>,
    gains: Vec<u64>,
    order: Vec<Segment>,
    work_limit: u64,
}

/// A marking with its classes laid out one after another.
#[derive(Clone, Default)]
pub(super) struct Form {
    pub bytes: Vec<u8>,
    /// What leads to it.
    pub moves: Vec<Move>,
    /// The permutations that keep the marking number the product of the factorials of the cells, and of the orbits.
    pub cells: Vec<u64>,
    pub orbits: Vec<u64>,
}

/// Colours that were singled out, and are images of each other.
struct Branch {
    first_leaf: Vec<u8>,
    least: Form,
    colours: u64,
}

impl Segment {
    pub fn new(Range { start, end }: Range<u64>, class: u64, is_fixed: bool) -> Self {
        Self { start, end, class, is_fixed, rank: COMMON, hash: mixed(class) }
    }

    pub fn len(&self) -> u64 {
        self.end - self.start
    }

    fn cell(&self) -> (u64, u32, u64) {
        (self.class, self.rank, self.hash)
    }
}

impl Canoniser {
    pub fn new(classes: Vec<Segment>, blocks: impl Fn() -> Blocks) -> Self {
        let (contents, cuts, covered, sums, gains, order) = Default::default();
        Self {
            classes,
            blocks: blocks(),
            laid_out: blocks(),
            contents,
            cuts,
            covered,
            sums,
            gains,
            order,
            work_limit: 0,
        }
    }

    /// Reads a marking, and cuts the classes wherever it tells neighbours apart.
    pub fn segments(&mut self, contents: &Contents) -> Vec<Segment> {
        self.blocks.read(contents);
        self.cuts.clear();
        self.cuts.extend(self.blocks.cuts().chain(self.classes.iter().map(|class| class.end)));
        self.cuts.sort_unstable();
        let (mut segments, mut start, mut class) =
            (Vec::with_capacity(self.cuts.len() / 2 + 1), 0, 0);
        for &end in &self.cuts {
            if end > start {
                class += usize::from(self.classes[class].end == start);
                segments.push(Segment { start, end, ..self.classes[class] });
                start = end;
            }
        }
        segments
    }

    pub fn canonise(
        &mut self,
        contents: &Contents,
        form: &mut Form,
        meter: &mut Machine,
    ) -> Result<(), Fault> {
        let segments = self.segments(contents);
        self.contents.clone_from(contents);
        self.work_limit = meter.work + CANONICAL_STEPS;
        self.search(segments, 0, false, form, meter)
    }

    /// If it `is_probe`, it takes only the first colour of each cell.
    fn search(
        &mut self,
        mut segments: Vec<Segment>,
        depth: u32,
        is_probe: bool,
        form: &mut Form,
        meter: &mut Machine,
    ) -> Result<(), Fault> {
        self.refine(&mut segments, meter)?;
        if meter.work > self.work_limit {
            return Err(Fault::TooManySteps);
        }
        let Some(cell) = self.lay_out(&segments, form, meter) else { return Ok(()) };
        let mut candidates = (0..segments.len()).filter(|&index| segments[index].cell() == cell);
        if is_probe && let Some(first) = candidates.next() {
            self.search(singled_out(&segments, first, depth), depth + 1, true, form, meter)?;
            form.orbits.push(1);
            return Ok(());
        }
        let mut branches = Vec::<Branch>::new();
        for index in candidates {
            self.search(singled_out(&segments, index, depth), depth + 1, true, form, meter)?;
            // Two colours that lead to one leaf are exchanged by a permutation that keeps the marking.
            if let Some(branch) = branches.iter_mut().find(|branch| branch.first_leaf == form.bytes)
            {
                branch.colours += segments[index].len();
                continue;
            }
            let first_leaf = form.bytes.clone();
            if !form.orbits.is_empty() {
                self.search(singled_out(&segments, index, depth), depth + 1, false, form, meter)?;
            }
            branches.push(Branch {
                first_leaf,
                least: form.clone(),
                colours: segments[index].len(),
            });
        }
        branches.sort_by(|a, b| a.least.bytes.cmp(&b.least.bytes));
        let least =
            branches.iter().take_while(|branch| branch.least.bytes == branches[0].least.bytes);
        let orbit = least.map(|branch| branch.colours).sum();
        *form = branches.swap_remove(0).least;
        form.orbits.push(orbit);
        Ok(())
    }

    /// Colour refinement. A colour's hash is a sum over its tokens, so it does not depend on how they fall into blocks.
    pub fn refine(&mut self, segments: &mut [Segment], meter: &mut Machine) -> Result<(), Fault> {
        let position = |point| segments.partition_point(|segment| segment.start < point);
        self.covered.clear();
        self.covered
            .extend(self.blocks.spans.iter().map(|span| position(span.start)..position(span.end)));
        let is_relation =
            |block: Block<'_>| block.axes.iter().filter(|axis| axis.origin.is_some()).count() > 1;
        let (has_relations, mut cells) = (self.blocks.iter().any(is_relation), 0);
        loop {
            meter.pay(4 * (self.covered.len() + segments.len()) as u64)?;
            self.rehash(segments);
            self.cuts.clear();
            self.cuts.extend(
                segments.iter().filter(|it| has_relations && !it.is_fixed).map(|it| it.hash),
            );
            self.cuts.sort_unstable();
            self.cuts.dedup();
            if self.cuts.len() <= std::mem::replace(&mut cells, self.cuts.len()) {
                return Ok(());
            }
        }
    }

    fn rehash(&mut self, segments: &mut [Segment]) {
        let of_fixed = |values: &Range<u64>| mixed(values.end).wrapping_sub(mixed(values.start));
        self.sums.clear();
        self.sums.push(0);
        for it in segments.iter() {
            let sum = if it.is_fixed {
                of_fixed(&(it.start..it.end))
            } else {
                it.len().wrapping_mul(it.hash | 1)
            };
            self.sums.push(sum.wrapping_add(self.sums[self.sums.len() - 1]));
        }
        self.gains.clear();
        self.gains.resize(segments.len() + 1, 0);
        for Block { place, count, axes, first_span } in self.blocks.iter() {
            let sum_of = |position: usize| match (
                axes[position].origin,
                &self.covered[first_span + position],
            ) {
                (Some(_), covered) => self.sums[covered.end].wrapping_sub(self.sums[covered.start]),
                (None, _) => of_fixed(&self.blocks.spans[first_span + position]),
            };
            for own in (0..axes.len()).filter(|&own| axes[own].origin.is_some()) {
                let role = mixed((count as u64) << 32 ^ (place as u64) << 8 ^ own as u64) | 1;
                let gain = (0..axes.len())
                    .filter(|&other| other != own)
                    .map(sum_of)
                    .fold(role, u64::wrapping_mul);
                let Range { start, end } = self.covered[first_span + own];
                self.gains[start] = self.gains[start].wrapping_add(gain);
                self.gains[end] = self.gains[end].wrapping_sub(gain);
            }
        }
        let mut gain = 0u64;
        for (segment, change) in segments.iter_mut().zip(&self.gains) {
            gain = gain.wrapping_add(*change);
            segment.hash = if segment.is_fixed { segment.hash } else { mixed(segment.hash ^ gain) };
        }
    }

    /// Gives the smallest cell whose colours the result tells apart, if there is one.
    fn lay_out(
        &mut self,
        segments: &[Segment],
        form: &mut Form,
        meter: &mut Machine,
    ) -> Option<(u64, u32, u64)> {
        arrange(segments, &mut self.order, &mut form.moves);
        self.blocks.write(&form.moves, &mut self.contents);
        form.bytes.clear();
        self.contents.iter().for_each(|pieces| Piece::encode(pieces, &mut form.bytes));
        meter.work +=
            60 + 10 * (segments.len() + self.contents.iter().map(Vec::len).sum::<usize>()) as u64;

        let cells = || self.order.chunk_by(|a, b| a.cell() == b.cell());
        self.cuts.clear();
        if cells().any(|cell| cell.len() > 1 && !cell[0].is_fixed) {
            self.laid_out.read(&self.contents);
            self.cuts.extend(self.laid_out.cuts());
            self.cuts.sort_unstable();
        }
        let (mut start, mut smallest) = (0, None);
        form.cells.clear();
        form.orbits.clear();
        for cell in cells() {
            let size: u64 = cell.iter().map(Segment::len).sum();
            let is_cut = self
                .cuts
                .get(self.cuts.partition_point(|&cut| cut <= start))
                .is_some_and(|&cut| cut < start + size);
            if !cell[0].is_fixed {
                form.cells.push(size);
                smallest =
                    smallest.into_iter().chain(is_cut.then_some((size, cell[0].cell()))).min();
            }
            start += size;
        }
        smallest.map(|(_, cell)| cell)
    }
}

/// The moves that put the cells one after another.
pub(super) fn arrange(segments: &[Segment], order: &mut Vec<Segment>, moves: &mut Vec<Move>) {
    segments.clone_into(order);
    order.sort_unstable_by_key(|segment| (segment.cell(), segment.start));
    let mut next = 0;
    moves.clear();
    for &Segment { start, end, .. } in order.iter() {
        moves.push(Move { start, end, to: next });
        next += end - start;
    }
    moves.sort_unstable_by_key(|it| it.start);
}

/// With the first colour of a segment in a cell of its own, which comes before the common ones.
fn singled_out(segments: &[Segment], index: usize, depth: u32) -> Vec<Segment> {
    let (mut segments, whole) = (segments.to_vec(), segments[index]);
    segments[index] =
        Segment { end: whole.start + 1, rank: depth, hash: mixed(!whole.hash), ..whole };
    if whole.len() > 1 {
        segments.insert(index + 1, Segment { start: whole.start + 1, ..whole });
    }
    segments
}

fn mixed(number: u64) -> u64 {
    fastrand::Rng::with_seed(number).u64(..)
}
