//! Writes a new file the way that file systems are fastest at: room reserved, whole blocks.

use std::fs::File;
use std::io::{self, IoSlice, Write};

use fs4::FileExt;

/// The page cache takes aligned blocks of this size in one piece.
const BLOCK: usize = 64 << 10;

pub(super) struct BlockWriter<'f> {
    file: &'f File,
    written: u64,
    /// The start of the next block.
    pending: Vec<u8>,
}

impl<'f> BlockWriter<'f> {
    pub fn new(file: &'f File, expected_bytes: u64) -> Self {
        if expected_bytes > BLOCK as u64 {
            // Only a hint: not every file system can do it, and the estimate may be too high.
            _ = file.allocate(expected_bytes);
        }
        Self { file, written: 0, pending: Vec::new() }
    }

    /// Writes what is pending, and gives back the room that was not needed.
    pub fn finish(mut self) -> io::Result<()> {
        self.file.write_all(&self.pending)?;
        self.file.set_len(self.written)
    }
}

impl Write for BlockWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let whole = (self.pending.len() + bytes.len()) / BLOCK * BLOCK;
        let (now, later) = bytes.split_at(whole.saturating_sub(self.pending.len()));
        if whole > 0 {
            let mut pieces = &mut [IoSlice::new(&self.pending), IoSlice::new(now)][..];
            IoSlice::advance_slices(&mut pieces, 0);
            while !pieces.is_empty() {
                match self.file.write_vectored(pieces) {
                    Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                    Ok(written) => IoSlice::advance_slices(&mut pieces, written),
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
            self.pending.clear();
        }
        self.pending.extend_from_slice(later);
        self.written += bytes.len() as u64;
        Ok(bytes.len())
    }

    /// The last block waits for [`Self::finish`].
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
