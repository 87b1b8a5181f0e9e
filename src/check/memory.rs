//! How much memory a search may take, so that the machine never runs out.

use std::fs;

/// Where nothing tells how much is free.
const IF_UNKNOWN: u64 = 1 << 30;
const MOST: u64 = 8 << 30;

/// What was `chosen`, or else half of what is free.
pub(super) fn allowance(chosen: Option<u64>) -> u64 {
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
