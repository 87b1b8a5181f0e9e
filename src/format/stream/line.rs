//! Renders the first item of a run, and stamps out the others from it.
//!
//! Within a run, items differ only in numbers that grow by a steady step. A line notes where those
//! stand, so the format's code runs once for each run and not once for each node.

use super::items::{Place, TransitionName};
use super::text::{BLOCK, DIGITS, Text, write_number};
use crate::hlnet::MAX_COMPONENTS;
use crate::unfold::{Names, Spelling, Unfolding};

/// The text of one item of a list. It need not be one line of the file.
pub struct Line<'a> {
    unfolding: &'a Unfolding<'a>,
    names: &'a Names,
    pub(super) text: Text,
    /// Where the item starts in `text`.
    start: usize,
    /// For how many items the holes hold.
    run: u64,
    holes: Vec<Hole>,
    strokes: Vec<Stroke>,
}

/// A number that changes from one item to the next.
struct Hole {
    start: usize,
    end: usize,
    value: u64,
    step: u64,
}

/// A block of fixed text, then a number unless `step` is 0.
struct Stroke {
    block: [u8; BLOCK],
    len: usize,
    value: u64,
    step: u64,
}

impl<'a> Line<'a> {
    /// Writes fixed text.
    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.text.push(text.as_bytes());
        self
    }

    /// Writes a weight, a number of tokens, or any other number.
    #[inline]
    pub fn number(&mut self, number: u64) -> &mut Self {
        self.text.push_number(number);
        self
    }

    /// Writes the name of a place.
    pub fn place(&mut self, place: Place) -> &mut Self {
        let name = &self.names.places[place.origin.0];
        self.text(&name.stem);
        if self.names.are_numbered {
            return self.place_number(place);
        }
        // Both the colour and its step are mixed-radix numbers, and a run ends before any carry.
        let mut components = [(0, 0); MAX_COMPONENTS];
        let (mut colour, mut step) = (place.colour, if self.run > 1 { place.step } else { 0 });
        for (index, part) in name.parts.iter().enumerate().skip(1).rev() {
            components[index] = (colour % part.size, step % part.size);
            (colour, step) = (colour / part.size, step / part.size);
        }
        components[0] = (colour, step);
        for (part, &(value, step)) in name.parts.iter().zip(&components) {
            self.text("_");
            self.end_within(part.size - value, step);
            match &part.spelling {
                Spelling::Numbers(first) => self.hole(first + value, step),
                words => {
                    self.end_within(1, step);
                    self.text(&words.word(value))
                }
            };
        }
        self
    }

    /// Writes the number of a place, counted from 0.
    pub fn place_number(&mut self, place: Place) -> &mut Self {
        let (rank, consecutive) = self.unfolding.kept[place.origin.0].rank(place.colour);
        self.end_within(consecutive, place.step);
        self.hole(self.unfolding.places_of(place.origin).start + rank, place.step)
    }

    /// Writes the name of a transition.
    pub fn transition(&mut self, transition: TransitionName) -> &mut Self {
        let names = self.names;
        self.text(&names.transitions[transition.origin.0]).transition_number(transition)
    }

    /// Writes the number of a transition, counted from 0.
    pub fn transition_number(&mut self, transition: TransitionName) -> &mut Self {
        self.hole(transition.number, 1)
    }

    pub(super) fn new(unfolding: &'a Unfolding<'a>, names: &'a Names) -> Self {
        let (holes, strokes) = (Vec::new(), Vec::new());
        Self { unfolding, names, text: Text::default(), start: 0, run: 1, holes, strokes }
    }

    /// Writes up to `run` items, of which `render` writes the first, and returns how many.
    #[inline]
    pub(super) fn items(&mut self, run: u64, render: impl FnOnce(&mut Self)) -> u64 {
        (self.start, self.run) = (self.text.len(), run);
        self.holes.clear();
        render(self);
        if self.run > 1 {
            self.cut_strokes();
            self.stamp(self.run - 1);
        }
        self.run
    }

    /// Ends the run before `step` has added up to `room`.
    #[inline]
    fn end_within(&mut self, room: u64, step: u64) {
        if (self.run - 1).saturating_mul(step) >= room {
            self.run = room.div_ceil(step);
        }
    }

    #[inline]
    fn hole(&mut self, value: u64, step: u64) -> &mut Self {
        let start = self.text.len();
        self.text.push_number(value);
        if step > 0 {
            self.holes.push(Hole { start, end: self.text.len(), value, step });
        }
        self
    }

    fn cut_strokes(&mut self) {
        let end = self.text.len();
        self.holes.push(Hole { start: end, end, value: 0, step: 0 });
        self.strokes.clear();
        let mut from = self.start;
        for hole in &self.holes {
            while hole.start - from > BLOCK {
                self.strokes.push(Stroke {
                    block: self.text.block(from),
                    len: BLOCK,
                    value: 0,
                    step: 0,
                });
                from += BLOCK;
            }
            let (block, len) = (self.text.block(from), hole.start - from);
            self.strokes.push(Stroke { block, len, value: hole.value, step: hole.step });
            from = hole.end;
        }
    }

    fn stamp(&mut self, copies: u64) {
        let longest = self.strokes.len() * (BLOCK + DIGITS);
        for _ in 0..copies {
            let out = self.text.spare(longest);
            let mut at = 0;
            for stroke in &mut self.strokes {
                let window = &mut out[at..at + BLOCK + DIGITS];
                window[..BLOCK].copy_from_slice(&stroke.block);
                at += stroke.len;
                if stroke.step > 0 {
                    stroke.value += stroke.step;
                    at += write_number(&mut window[stroke.len.min(BLOCK)..], stroke.value);
                }
            }
            self.text.extend_by(at);
        }
    }
}
