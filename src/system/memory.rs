//! How much memory the searches may take together, so that the machine never runs out.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Where nothing tells how much is free.
const IF_UNKNOWN: u64 = 1 << 30;
const MOST: u64 = 8 << 30;

/// Its clones share the bytes.
#[derive(Clone)]
pub(crate) struct Memory {
    left: Arc<AtomicU64>,
    all: u64,
}

/// Some of those bytes, which go back when it is dropped.
pub(crate) struct Lease {
    memory: Memory,
    bytes: u64,
}

pub(crate) struct OutOfMemory;

impl Memory {
    pub fn new(bytes: u64) -> Self {
        Self { left: Arc::new(bytes.into()), all: bytes }
    }

    pub fn all(&self) -> u64 {
        self.all
    }

    pub fn is_much_used(&self) -> bool {
        self.left.load(Relaxed) < self.all - self.all / 8
    }

    pub fn lease(&self) -> Lease {
        Lease { memory: self.clone(), bytes: 0 }
    }
}

impl Lease {
    /// Makes it at least so large. It takes a little more, so that it seldom has to ask.
    #[inline]
    pub fn cover(&mut self, bytes: usize) -> Result<(), OutOfMemory> {
        let Some(missing @ 1..) = (bytes as u64).checked_sub(self.bytes) else { return Ok(()) };
        let more = missing + self.bytes / 64;
        self.memory
            .left
            .fetch_update(Relaxed, Relaxed, |left| left.checked_sub(more))
            .or(Err(OutOfMemory))?;
        self.bytes += more;
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.memory.left.fetch_add(self.bytes, Relaxed);
    }
}

/// Grows by a quarter, so that the last growth wastes little of the memory that is allowed.
pub(super) fn make_room<T>(list: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    if list.capacity() - list.len() >= more {
        return Ok(());
    }
    list.try_reserve_exact(more + list.len() / 4 + 1024).or(Err(OutOfMemory))
}

/// What was `chosen`, or else half of what is free.
pub(crate) fn allowance(chosen: Option<u64>) -> u64 {
    chosen.unwrap_or_else(|| free().map_or(IF_UNKNOWN, |free| free / 2).min(MOST))
}

/// Linux tells of the machine, of the container, and of the limits on this process.
fn free() -> Option<u64> {
    let of_machine = number_after("/proc/meminfo", "MemAvailable:")? << 10;
    let mut limits = vec![
        number_after("/sys/fs/cgroup/memory.max", ""),
        number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
    ];
    // Growing a list may need its old and its new address at once.
    for limit in ["Max address space", "Max data size"] {
        limits.push(number_after("/proc/self/limits", limit).map(|bytes| bytes / 2));
    }
    Some(limits.into_iter().flatten().fold(of_machine, u64::min))
}

fn number_after(file: &str, start: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(start))?.split_whitespace().next()?.parse().ok()
}
