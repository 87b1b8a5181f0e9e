//! The names and positions of nodes, which both formats share.

use crate::format::stream::take_digit;
use crate::format::{Line, Place, Transition, TransitionName};
use crate::rates::{LongNames, Rates, Words};
use crate::unfold::Unfolding;

/// Between two nodes, in units of half a place. A long name is wider than it is high.
const ACROSS: u64 = 12;
const DOWN: u64 = 6;
const MARGIN: u64 = 6;
const FEWEST_COLUMNS: u64 = 8;

/// They lie on a grid that is about square: constants, places, and then transitions.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'r> {
    pub unfolding: &'r Unfolding<'r>,
    pub names: &'r LongNames,
    columns: u64,
    first_place: u64,
    first_transition: u64,
}

impl<'r> Nodes<'r> {
    pub fn new(rates: &'r Rates<'r>) -> Self {
        let (unfolding, first_place) = (rates.unfolding(), rates.names.parameters.len() as u64);
        let first_transition = first_place + unfolding.place_count();
        let columns = (first_transition + unfolding.transition_count()).isqrt().max(FEWEST_COLUMNS);
        Self { unfolding, names: &rates.names, columns, first_place, first_transition }
    }

    #[inline]
    pub fn place_name(&self, line: &mut Line<'_>, place: Place) {
        let pattern = &self.names.places[place.origin().0];
        let (mut colour, mut step) = (place.colour, place.step);
        line.text(&pattern.stem);
        for slot in &pattern.slots {
            word(
                line.text(&slot.lead),
                &slot.words,
                take_digit(&mut colour, slot.stride),
                take_digit(&mut step, slot.stride),
            );
        }
    }

    #[inline]
    pub fn transition_name(&self, line: &mut Line<'_>, transition: Transition<'_>) {
        let pattern = &self.names.transitions[transition.name().origin().0];
        line.text(&pattern.stem);
        for slot in &pattern.slots {
            let of = |all: &[u64]| slot.variable.map_or(0, |variable| all[variable.index()]);
            word(line.text(&slot.lead), &slot.words, of(transition.values), of(transition.strides));
        }
    }

    /// Counted from 0.
    #[inline]
    pub fn number_of(&self, place: Place) -> u64 {
        self.unfolding.places_of(place.origin()).start + place.colour
    }

    pub fn of_parameter(&self, index: usize) -> Position {
        self.position(index as u64)
    }

    pub fn of_place(&self, place: Place) -> Position {
        self.position(self.first_place + self.number_of(place))
    }

    pub fn of_transition(&self, transition: TransitionName) -> Position {
        self.position(self.first_transition + transition.number)
    }

    fn position(&self, index: u64) -> Position {
        let (row, column) = (index / self.columns, index % self.columns);
        Position {
            x: MARGIN + ACROSS * column,
            y: MARGIN + DOWN * row,
            left_in_row: self.columns - column,
        }
    }
}

/// That of the first node in a run of consecutive ones.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub x: u64,
    pub y: u64,
    left_in_row: u64,
}

impl Position {
    #[inline]
    pub fn write(self, line: &mut Line<'_>, [before, between, after]: [&str; 3]) {
        line.end_within(self.left_in_row, 1);
        line.text(before).hole(self.x, ACROSS).text(between).number(self.y).text(after);
    }
}

#[inline]
fn word(line: &mut Line<'_>, words: &Words, colour: u64, step: u64) {
    let word = words.word(colour);
    line.text(word.prefix).end_within(word.alike, step);
    if let Some(number) = word.number {
        line.hole(number, step);
    }
}
