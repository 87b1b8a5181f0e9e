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

/// Text that is written so often that it pays to pad it to whole blocks.
pub(super) struct Padded {
    blocks: Vec<[u8; BLOCK]>,
    len: usize,
}

impl Padded {
    pub fn new(text: &str) -> Self {
        let mut blocks = vec![[0; BLOCK]; text.len() / BLOCK + 1];
        blocks.as_flattened_mut()[..text.len()].copy_from_slice(text.as_bytes());
        Self { blocks, len: text.len() }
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
    pub fn push_padded(&mut self, piece: &Padded) {
        match &piece.blocks[..] {
            [block] => self.spare(BLOCK).copy_from_slice(block),
            blocks => self.spare(size_of_val(blocks)).copy_from_slice(blocks.as_flattened()),
        }
        self.len += piece.len;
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
