//! A marking as blocks: products of one range of values for each component, with one count.
//!
//! Neighbouring values are in the same blocks exactly if the marking cannot tell them apart. So the
//! size of this form depends on the classes of colours in a marking, and not on how many there are.

use std::ops::Range;

use crate::firing::Piece;
use crate::hlnet::{Net, PlaceId, SortId};

/// The pieces of each place whose tokens can change.
pub(super) type Contents = Vec<Vec<Piece>>;

/// The values of all sorts that are permuted lie one after another on one line. A *point* is a position on it.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    /// The point of the first value, if the sort is permuted.
    pub origin: Option<u64>,
    size: u64,
    stride: u64,
}

/// Some consecutive points, and where the first of them goes.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub start: u64,
    pub end: u64,
    pub to: u64,
}

pub(super) struct Blocks {
    /// For each place. Empty if none of its sorts is permuted.
    shapes: Vec<Vec<Axis>>,
    heads: Vec<Head>,
    /// For each block and component: points if the sort is permuted, and values if not.
    pub spans: Vec<Range<u64>>,
    prefix: Vec<Range<u64>>,
    spare: Vec<Vec<Piece>>,
}

struct Head {
    place: usize,
    count: i128,
    first_span: usize,
}

pub(super) struct Block<'b> {
    pub place: usize,
    pub count: i128,
    pub axes: &'b [Axis],
    /// Where its spans start.
    pub first_span: usize,
}

impl Blocks {
    pub fn new(net: &Net, places: &[PlaceId], origin_of: impl Fn(SortId) -> Option<u64>) -> Self {
        let shape = |&place: &PlaceId| {
            let components = net.shape(place).iter().zip(net.radix(place).digits());
            let axes: Vec<_> = components
                .map(|(&sort, digit)| Axis {
                    origin: origin_of(sort),
                    size: digit.size,
                    stride: digit.stride,
                })
                .collect();
            if axes.iter().any(|axis| axis.origin.is_some()) { axes } else { Vec::new() }
        };
        let shapes = places.iter().map(shape).collect();
        Self { shapes, heads: Vec::new(), spans: Vec::new(), prefix: Vec::new(), spare: Vec::new() }
    }

    pub fn iter(&self) -> impl Iterator<Item = Block<'_>> {
        self.heads.iter().map(|&Head { place, count, first_span }| Block {
            place,
            count,
            axes: &self.shapes[place],
            first_span,
        })
    }

    /// The points at which a block starts or ends.
    pub fn cuts(&self) -> impl Iterator<Item = u64> {
        let spans =
            self.iter().flat_map(|block| block.axes.iter().zip(&self.spans[block.first_span..]));
        spans.filter(|(axis, _)| axis.origin.is_some()).flat_map(|(_, span)| [span.start, span.end])
    }

    pub fn read(&mut self, contents: &Contents) {
        self.heads.clear();
        self.spans.clear();
        for (place, pieces) in contents.iter().enumerate() {
            if !self.shapes[place].is_empty() && !pieces.is_empty() {
                self.split(place, pieces);
            }
        }
    }

    /// `pieces` are over the components after those of the prefix. Equal rows that touch are one band.
    fn split(&mut self, place: usize, mut pieces: &[Piece]) {
        let Axis { origin, stride, .. } = self.shapes[place][self.prefix.len()];
        let span = |values: Range<u64>| {
            origin.unwrap_or(0) + values.start..origin.unwrap_or(0) + values.end
        };
        if self.prefix.len() + 1 == self.shapes[place].len() {
            for &Piece { start, end, count } in pieces {
                self.heads.push(Head { place, count, first_span: self.spans.len() });
                self.spans.extend_from_slice(&self.prefix);
                self.spans.push(span(start..end));
            }
            return;
        }
        let [mut band, mut row] = [(); 2].map(|()| self.spare.pop().unwrap_or_default());
        let mut rows = 0..0;
        while !pieces.is_empty() {
            let first = rows.end.max(pieces[0].start / stride);
            let (start, end) = (first * stride, (first + 1) * stride);
            let last = if pieces[0].start <= start {
                (pieces[0].end / stride).max(first + 1)
            } else {
                first + 1
            };
            let clipped = |it: &Piece| Piece {
                start: it.start.max(start) - start,
                end: it.end.min(end) - start,
                count: it.count,
            };
            row.clear();
            row.extend(pieces.iter().take_while(|piece| piece.start < end).map(clipped));
            if rows.is_empty() || rows.end != first || row != band {
                self.add_band(place, span(rows), &band);
                std::mem::swap(&mut band, &mut row);
                rows = first..first;
            }
            rows.end = last;
            pieces =
                &pieces[pieces.iter().take_while(|piece| piece.end <= last * stride).count()..];
        }
        self.add_band(place, span(rows), &band);
        self.spare.extend([band, row]);
    }

    fn add_band(&mut self, place: usize, rows: Range<u64>, pieces: &[Piece]) {
        if !rows.is_empty() {
            self.prefix.push(rows);
            self.split(place, pieces);
            self.prefix.pop();
        }
    }

    /// Gives the places that have a permuted sort their tokens after the moves, which are sorted and cover all points.
    pub fn write(&self, moves: &[Move], contents: &mut Contents) {
        let is_permuted = |place: &(usize, &mut Vec<Piece>)| !self.shapes[place.0].is_empty();
        contents.iter_mut().enumerate().filter(is_permuted).for_each(|(_, pieces)| pieces.clear());
        for Block { place, count, axes, first_span } in self.iter() {
            add_image(
                &mut contents[place],
                0,
                axes,
                &self.spans[first_span..][..axes.len()],
                moves,
                count,
            );
        }
        contents
            .iter_mut()
            .enumerate()
            .filter(is_permuted)
            .for_each(|(_, pieces)| Piece::normalise(pieces));
    }
}

fn add_image(
    pieces: &mut Vec<Piece>,
    base: u64,
    axes: &[Axis],
    spans: &[Range<u64>],
    moves: &[Move],
    count: i128,
) {
    let (Axis { origin, stride, .. }, span) = (axes[0], &spans[0]);
    let is_last =
        axes[1..].iter().zip(&spans[1..]).all(|(axis, span)| span.end - span.start == axis.size);
    let mut add = |values: Range<u64>| match is_last {
        true => pieces.push(Piece {
            start: base + values.start * stride,
            end: base + values.end * stride,
            count,
        }),
        false => values.for_each(|value| {
            add_image(pieces, base + value * stride, &axes[1..], &spans[1..], moves, count)
        }),
    };
    let Some(origin) = origin else { return add(span.clone()) };
    let first = moves.partition_point(|it| it.end <= span.start);
    for Move { start, end, to } in moves[first..].iter().take_while(|it| it.start < span.end) {
        add(to + (span.start.max(*start) - start) - origin
            ..to + (span.end.min(*end) - start) - origin);
    }
}
