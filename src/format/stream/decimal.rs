//! Numbers as digits, without a branch or a division for each digit.

/// The most digits in a number, rounded up to whole words.
pub(super) const DIGITS: usize = 24;

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes(*b"00000000");

/// The four digits of each number below 10,000.
static QUADS: [[u8; 4]; 10_000] = {
    let mut quads = [[0; 4]; 10_000];
    let mut n = 0;
    while n < quads.len() {
        let digits = [(n / 1000) as u8, (n / 100 % 10) as u8, (n / 10 % 10) as u8, (n % 10) as u8];
        quads[n] = (u32::from_le_bytes(digits) | ZEROS as u32).to_le_bytes();
        n += 1;
    }
    quads
};

/// Writes `number` at the start of `out` and returns its length. It may overwrite [`DIGITS`] bytes.
#[inline(always)]
pub(super) fn write(out: &mut [u8], number: u64) -> usize {
    if number >= EIGHT_DIGITS {
        return write_long(out, number);
    }
    let digits = padded(number as u32);
    let leading_zeros = ((digits ^ ZEROS) | 1 << 56).trailing_zeros() / 8;
    out[..8].copy_from_slice(&(digits >> (8 * leading_zeros)).to_le_bytes());
    8 - leading_zeros as usize
}

#[inline(never)]
fn write_long(out: &mut [u8], number: u64) -> usize {
    let head = write(out, number / EIGHT_DIGITS);
    out[head..head + 8].copy_from_slice(&padded((number % EIGHT_DIGITS) as u32).to_le_bytes());
    head + 8
}

#[inline(always)]
fn padded(number: u32) -> u64 {
    let quad = |n: u32| u64::from(u32::from_le_bytes(QUADS[n as usize]));
    if number < 10_000 {
        return ZEROS >> 32 | quad(number) << 32;
    }
    quad(number / 10_000) | quad(number % 10_000) << 32
}

/// The last digits of a number that grows by a steady step. The digits before them stay as they are.
pub(super) struct Counter {
    digits: usize,
    value: u64,
    step: u64,
}

impl Counter {
    /// For a number that is `written` digits long.
    #[inline(always)]
    pub fn new(number: u64, written: usize, step: u64) -> Self {
        // Four digits are the fastest to write, but a long step would soon carry out of them.
        match step {
            ..32 => Self { digits: written.min(4), value: number % 10_000, step },
            _ => Self { digits: written.min(8), value: number % EIGHT_DIGITS, step },
        }
    }

    /// How much can be added before the digits carry, plus one.
    #[inline(always)]
    pub fn room(&self) -> u64 {
        const POWERS: [u64; 9] =
            [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, EIGHT_DIGITS];
        POWERS[self.digits] - self.value
    }

    /// Counts on through all but the first of `rows`, in each of which the number stops at `end`.
    #[inline]
    pub fn fill(&self, rows: &mut [u8], row_length: usize, end: usize) {
        match self.digits {
            1 => self.fill_with::<1>(rows, row_length, end),
            2 => self.fill_with::<2>(rows, row_length, end),
            3 => self.fill_with::<3>(rows, row_length, end),
            4 => self.fill_with::<4>(rows, row_length, end),
            5 => self.fill_with::<5>(rows, row_length, end),
            6 => self.fill_with::<6>(rows, row_length, end),
            7 => self.fill_with::<7>(rows, row_length, end),
            _ => self.fill_with::<8>(rows, row_length, end),
        }
    }

    #[inline(always)]
    fn fill_with<const N: usize>(&self, rows: &mut [u8], row_length: usize, end: usize) {
        let (mut value, mut start) = (self.value, row_length + end - N);
        while let Some(digits) = rows.get_mut(start..start + N) {
            (value, start) = (value + self.step, start + row_length);
            match N {
                ..=4 => digits.copy_from_slice(&QUADS[value as usize][4 - N..]),
                _ => digits.copy_from_slice(&padded(value as u32).to_le_bytes()[8 - N..]),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers_of_every_length() -> impl Iterator<Item = u64> {
        let powers = (0..20).map(|exponent| 10u64.pow(exponent));
        powers.flat_map(|power| [power - 1, power, power + 1, power / 7])
    }

    #[test]
    fn numbers_are_written_in_decimal() {
        for number in numbers_of_every_length().chain([u64::MAX]) {
            let mut out = [0; DIGITS];
            let length = write(&mut out, number);
            assert_eq!(&out[..length], number.to_string().as_bytes());
        }
    }

    #[test]
    fn a_counter_is_right_for_as_long_as_it_has_room() {
        for number in numbers_of_every_length() {
            for step in [1, 7, 31, 32, 12_345, 9_999_999] {
                let row = |index| format!("p{} ", number + index * step);
                let (length, digits) = (row(0).len(), row(0).len() - 2);
                let counter = Counter::new(number, digits, step);
                let count = counter.room().div_ceil(step).min(20_000);
                let mut rows = row(0).repeat(count as usize).into_bytes();
                counter.fill(&mut rows, length, 1 + digits);
                assert_eq!(rows, (0..count).map(row).collect::<String>().into_bytes());
            }
        }
    }
}
