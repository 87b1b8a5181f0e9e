//! Writes a long text in one pass, with the names of nodes stamped out in runs.

use std::io::{self, Write};
use std::ops::Range;

use super::items::{Place, TransitionName};
use super::line::Line;
use crate::hlnet::{PlaceId, TransitionId};
use crate::unfold::Names;

/// The text is handed on when it has this many bytes, which are about so many names.
const BYTES: usize = 64 << 10;
const NAMES: u64 = 1 << 11;

pub(crate) struct Pen<'a> {
    pub names: &'a Names,
    pub(super) line: Line<'a>,
    pub(super) out: &'a mut dyn Write,
}

impl Pen<'_> {
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.line.text(text);
        self.drain(BYTES)
    }

    /// The P/T places of these colours, which must be kept, each between two texts.
    pub fn places(
        &mut self,
        origin: PlaceId,
        colours: Range<u64>,
        around: [&str; 2],
    ) -> io::Result<()> {
        self.each(colours, around, |line, colour| _ = line.place(Place { origin, colour, step: 1 }))
    }

    pub fn transitions(
        &mut self,
        origin: TransitionId,
        numbers: Range<u64>,
        around: [&str; 2],
    ) -> io::Result<()> {
        self.each(numbers, around, |line, number| {
            _ = line.transition(TransitionName { origin, number })
        })
    }

    fn each(
        &mut self,
        Range { mut start, end }: Range<u64>,
        [before, after]: [&str; 2],
        name: impl Fn(&mut Line<'_>, u64),
    ) -> io::Result<()> {
        while start < end {
            start += self.line.items((end - start).min(NAMES), |line| {
                name(line.text(before), start);
                line.text(after);
            });
            self.drain(BYTES)?;
        }
        Ok(())
    }

    /// Hands the text on, if it has at least so many bytes.
    pub(super) fn drain(&mut self, bytes: usize) -> io::Result<()> {
        if self.line.text.len() >= bytes {
            self.out.write_all(self.line.text.as_bytes())?;
            self.line.text.clear();
        }
        Ok(())
    }
}

impl Write for Pen<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.line.text.push(bytes);
        self.drain(BYTES).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.drain(0).and_then(|()| self.out.flush())
    }
}
