//! Renders the first item of a run, and stamps out the others from it.
//!
//! Within a run, items differ only in numbers that grow by a steady step. A line notes where those
//! stand, so the format's code runs once for each run and not once for each node.

use std::panic::AssertUnwindSafe;

use super::decimal::Counter;
use super::items::{Place, TransitionName};
use super::stencils::{PlaceStencil, Stencils, Word};
use super::text::Text;
use crate::format::FormatError;
use crate::hlnet::{Digit, PlaceId, TransitionId};
use crate::unfold::{Spelling, Unfolding};

/// The text of one item of a list. It need not be one line of the file.
pub struct Line<'a> {
    unfolding: &'a Unfolding<'a>,
    stencils: &'a Stencils,
    pub(super) text: Text,
    /// The wrapper keeps `Line` unwind safe, which is part of its public type.
    pub(super) failure: AssertUnwindSafe<Option<FormatError>>,
    /// Where the item starts in `text`.
    start: usize,
    /// For how many items the holes hold.
    run: u64,
    /// The numbers that change from one item to the next, each with where it ends in the item.
    holes: Vec<(Counter, usize)>,
}

impl<'a> Line<'a> {
    /// Writes fixed text.
    #[inline(always)]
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
    #[inline(always)]
    pub fn place(&mut self, place: Place) -> &mut Self {
        let PlaceId(origin) = place.origin;
        let PlaceStencil { stem, words } = &self.stencils.places[origin];
        self.text.push_piece(&self.stencils.stems, *stem);
        if self.stencils.are_numbered {
            self.place_number(place)
        } else {
            self.components(place, words)
        }
    }

    #[inline]
    fn components(
        &mut self,
        Place { mut colour, mut step, .. }: Place,
        parts: &[Word],
    ) -> &mut Self {
        // Both the colour and its step are mixed-radix numbers, and a run ends before any carry.
        for Word { spelling, digit: Digit { size, stride } } in parts {
            let (value, step) = (take_digit(&mut colour, *stride), take_digit(&mut step, *stride));
            self.text("_").end_within(size - value, step);
            match spelling {
                Spelling::Numbers(first) => self.hole(first + value, step),
                Spelling::Prefixed(prefix, first) => self.text(prefix).hole(first + value, step),
                words => self.word(words, value, step),
            };
        }
        self
    }

    /// Writes the number of a place, counted from 0.
    #[inline(always)]
    pub fn place_number(&mut self, place: Place) -> &mut Self {
        let (number, consecutive) = self.unfolding.number_of(place.origin, place.colour);
        self.end_within(consecutive, place.step);
        self.hole(number, place.step)
    }

    /// Writes the name of a transition.
    #[inline]
    pub fn transition(&mut self, transition: TransitionName) -> &mut Self {
        let TransitionId(origin) = transition.origin;
        match self.stencils.transitions.get(origin) {
            Some(&prefix) => self.text.push_piece(&self.stencils.stems, prefix),
            None => self.text.push(b"t"),
        }
        self.transition_number(transition)
    }

    /// Writes the number of a transition, counted from 0.
    #[inline]
    pub fn transition_number(&mut self, transition: TransitionName) -> &mut Self {
        self.hole(transition.number, 1)
    }

    /// Ends the writing with an error of the format's own. Of several, the first in the file counts.
    pub fn fail(&mut self, error: impl Into<FormatError>) {
        self.failure.get_or_insert_with(|| error.into());
    }

    pub(super) fn new(unfolding: &'a Unfolding<'a>, stencils: &'a Stencils) -> Self {
        Self {
            unfolding,
            stencils,
            text: Text::default(),
            failure: AssertUnwindSafe(None),
            start: 0,
            run: 1,
            holes: Vec::new(),
        }
    }

    /// Writes up to `run` items, of which `render` writes the first, and returns how many.
    #[inline]
    pub(super) fn items(&mut self, run: u64, render: impl FnOnce(&mut Self)) -> u64 {
        (self.start, self.run) = (self.text.len(), run);
        self.holes.clear();
        render(self);
        if self.run > 1 {
            let length = self.text.len() - self.start;
            let rows = self.text.repeat(self.start, self.run as usize);
            self.holes.iter().for_each(|(counter, end)| counter.fill(rows, length, *end));
        }
        self.run
    }

    /// Ends the run before `step` has added up to `room`.
    #[inline(always)]
    pub(in crate::format) fn end_within(&mut self, room: u64, step: u64) {
        if step > 0 && (self.run - 1).saturating_mul(step) >= room {
            self.run = room.div_ceil(step);
        }
    }

    /// Writes a number that grows by `step` from each item to the next.
    #[inline(always)]
    pub(in crate::format) fn hole(&mut self, value: u64, step: u64) -> &mut Self {
        let digits = self.text.push_number(value);
        if step > 0 && self.run > 1 {
            let counter = Counter::new(value, digits, step);
            self.end_within(counter.room(), step);
            self.holes.push((counter, self.text.len() - self.start));
        }
        self
    }

    #[inline(never)]
    fn word(&mut self, spelling: &Spelling, value: u64, step: u64) -> &mut Self {
        self.end_within(1, step);
        self.text(&spelling.word(value))
    }
}

/// Divides by `stride` and leaves the remainder. Most calls need no division.
#[inline(always)]
pub(in crate::format) fn take_digit(number: &mut u64, stride: u64) -> u64 {
    let digit = match stride {
        ..=1 => *number,
        _ if *number < stride => 0,
        _ => *number / stride,
    };
    *number -= digit * stride;
    digit
}
