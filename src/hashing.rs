//! For tables that keep half a hash with each entry, so that they grow without a look at what they index.

/// The table looks at both ends of a hash.
pub fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
