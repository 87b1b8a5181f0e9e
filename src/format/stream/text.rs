//! A byte buffer that keeps spare room, so that short pieces are written as fixed-size blocks.

use super::decimal::{self, DIGITS};

/// A piece of up to this size is copied as one block, whatever its length.
const BLOCK: usize = 32;

#[derive(Default)]
pub(super) struct Text {
    /// Only the first `len` bytes count.
    bytes: Vec<u8>,
    len: usize,
}

/// Pieces that are written so often that it pays to copy a whole block for each.
pub(super) struct Pieces {
    /// One after the other, and then a block of padding.
    bytes: Vec<u8>,
}

/// One of the [`Pieces`].
#[derive(Clone, Copy)]
pub(super) struct Piece {
    start: usize,
    len: usize,
}

impl Pieces {
    pub fn new() -> Self {
        Self { bytes: vec![0; BLOCK] }
    }

    pub fn add(&mut self, text: &str) -> Piece {
        let start = self.bytes.len() - BLOCK;
        self.bytes.resize(start + text.len() + BLOCK, 0);
        self.bytes[start..start + text.len()].copy_from_slice(text.as_bytes());
        Piece { start, len: text.len() }
    }
}

impl Text {
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub fn push(&mut self, piece: &[u8]) {
        self.spare(piece.len()).copy_from_slice(piece);
        self.len += piece.len();
    }

    #[inline(always)]
    pub fn push_piece(&mut self, pieces: &Pieces, Piece { start, len }: Piece) {
        if len <= BLOCK {
            self.spare(BLOCK).copy_from_slice(&pieces.bytes[start..start + BLOCK]);
            self.len += len;
        } else {
            self.push(&pieces.bytes[start..start + len]);
        }
    }

    /// Returns the number of digits.
    #[inline(always)]
    pub fn push_number(&mut self, number: u64) -> usize {
        let digits = decimal::write(self.spare(DIGITS), number);
        self.len += digits;
        digits
    }

    /// Repeats the text from `start` on until it is there `times` times, and returns all of it.
    pub fn repeat(&mut self, start: usize, times: usize) -> &mut [u8] {
        let total = (self.len - start) * times;
        self.spare(start + total - self.len);
        while self.len - start < total {
            let copied = (self.len - start).min(start + total - self.len);
            self.bytes.copy_within(start..start + copied, self.len);
            self.len += copied;
        }
        &mut self.bytes[start..self.len]
    }

    /// The `room` bytes past the end.
    #[inline(always)]
    fn spare(&mut self, room: usize) -> &mut [u8] {
        if self.len + room > self.bytes.len() {
            self.grow(room);
        }
        &mut self.bytes[self.len..self.len + room]
    }

    #[cold]
    fn grow(&mut self, room: usize) {
        self.bytes.resize((self.len + room).next_multiple_of(4096), 0);
    }
}
