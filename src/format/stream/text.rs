//! A byte buffer that keeps spare room, so that short pieces are written as fixed-size blocks.

/// Copies are made in blocks of this size, whatever the length of the piece.
pub(super) const BLOCK: usize = 32;
/// The most digits in a number, rounded up to whole words.
pub(super) const DIGITS: usize = 24;

#[derive(Default)]
pub(super) struct Text {
    /// Only the first `len` bytes count.
    bytes: Vec<u8>,
    len: usize,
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

    /// At least `room` bytes past the end. [`Self::extend_by`] then makes some of them count.
    #[inline]
    pub fn spare(&mut self, room: usize) -> &mut [u8] {
        if self.bytes.len() - self.len < room {
            self.grow(room);
        }
        &mut self.bytes[self.len..]
    }

    /// The block that starts at `start`. It may reach past the end.
    #[inline]
    pub fn block(&mut self, start: usize) -> [u8; BLOCK] {
        self.spare(BLOCK);
        let mut block = [0; BLOCK];
        block.copy_from_slice(&self.bytes[start..start + BLOCK]);
        block
    }

    #[cold]
    fn grow(&mut self, room: usize) {
        self.bytes.resize((self.len + room).next_multiple_of(4096), 0);
    }

    #[inline]
    pub fn extend_by(&mut self, written: usize) {
        self.len += written;
    }

    #[inline]
    pub fn push(&mut self, piece: &[u8]) {
        self.spare(piece.len())[..piece.len()].copy_from_slice(piece);
        self.len += piece.len();
    }

    #[inline]
    pub fn push_number(&mut self, number: u64) {
        self.len += write_number(self.spare(DIGITS), number);
    }
}

/// The four digits of each number below 10,000.
static QUADS: [[u8; 4]; 10_000] = {
    let mut quads = [[0; 4]; 10_000];
    let mut n = 0;
    while n < quads.len() {
        let digits = [(n / 1000) as u8, (n / 100 % 10) as u8, (n / 10 % 10) as u8, (n % 10) as u8];
        quads[n] = (u32::from_le_bytes(digits) | 0x3030_3030).to_le_bytes();
        n += 1;
    }
    quads
};

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes(*b"00000000");

/// Writes `number` at the start of `out` and returns its length. It may overwrite [`DIGITS`] bytes.
#[inline]
pub(super) fn write_number(out: &mut [u8], number: u64) -> usize {
    if number >= EIGHT_DIGITS {
        return write_long_number(out, number);
    }
    let digits = padded(number as u32);
    let leading_zeros = ((digits ^ ZEROS) | 1 << 56).trailing_zeros() / 8;
    out[..8].copy_from_slice(&(digits >> (8 * leading_zeros)).to_le_bytes());
    8 - leading_zeros as usize
}

#[inline(never)]
fn write_long_number(out: &mut [u8], number: u64) -> usize {
    let head = write_number(out, number / EIGHT_DIGITS);
    out[head..head + 8].copy_from_slice(&padded((number % EIGHT_DIGITS) as u32).to_le_bytes());
    head + 8
}

#[inline]
fn padded(number: u32) -> u64 {
    let quad = |n: u32| u64::from(u32::from_le_bytes(QUADS[n as usize]));
    quad(number / 10_000) | quad(number % 10_000) << 32
}

#[cfg(test)]
mod tests {
    use super::Text;

    #[test]
    fn numbers_of_every_length_are_written_in_decimal() {
        let powers = (0..20).map(|exponent| 10u64.pow(exponent));
        for number in
            powers.flat_map(|power| [power - 1, power, power + 1, power / 7]).chain([u64::MAX])
        {
            let mut text = Text::default();
            text.push_number(number);
            assert_eq!(text.as_bytes(), number.to_string().as_bytes());
        }
    }
}
