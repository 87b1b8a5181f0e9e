//! Names in the form that is fastest to write.

use super::text::{Piece, Pieces};
use crate::hlnet::Digit;
use crate::unfold::{Names, Spelling};

pub(super) struct Stencils {
    pub are_numbered: bool,
    pub stems: Pieces,
    pub places: Vec<PlaceStencil>,
    /// What precedes a number, for each coloured transition. Empty if it is `t`.
    pub transitions: Vec<Piece>,
}

pub(super) struct PlaceStencil {
    pub stem: Piece,
    pub words: Box<[Word]>,
}

/// One component of a colour, in a name.
pub(super) struct Word {
    pub spelling: Spelling,
    pub digit: Digit,
}

impl Stencils {
    pub fn new(names: &Names) -> Self {
        let mut stems = Pieces::new();
        let mut places = Vec::with_capacity(names.places.len());
        for name in &names.places {
            let digits = Digit::all(name.parts.iter().map(|part| part.size));
            let parts = name.parts.iter().zip(&digits);
            let words = parts.map(|(part, &digit)| Word { spelling: part.spelling.clone(), digit });
            places.push(PlaceStencil { stem: stems.add(&name.stem), words: words.collect() });
        }
        let transitions = names.transitions.iter().map(|prefix| stems.add(prefix)).collect();
        Self { are_numbered: names.are_numbered, stems, places, transitions }
    }

    pub fn brace_places(&mut self, names: &Names, needs_braces: fn(&str) -> bool) {
        for (name, stencil) in names.places.iter().zip(&mut self.places) {
            if !self.are_numbered && name.parts.is_empty() && needs_braces(&name.stem) {
                stencil.stem = self.stems.add(&format!("{{{}}}", name.stem));
            }
        }
    }
}
