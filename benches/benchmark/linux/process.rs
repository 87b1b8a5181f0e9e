//! Runs one process, and reads what it cost.

use std::io::{self, Read};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Resource, Rlimit, Signal, kill_process, prlimit};
use wait4::Wait4;

#[derive(Clone)]
pub struct Run {
    pub outcome: Outcome,
    pub seconds: f64,
    pub peak_bytes: u64,
    /// All that it wrote, anywhere.
    pub bytes: u64,
    pub stdout: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Done,
    OutOfTime,
    /// Most often, out of memory.
    Failed,
}

pub fn run(command: &mut Command, patience: Duration, memory: Option<u64>) -> io::Result<Run> {
    let (written, start) = (bytes_written()?, Instant::now());
    let mut child =
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
    let pid = Pid::from_child(&child);
    if memory.is_some() {
        prlimit(Some(pid), Resource::As, Rlimit { current: memory, maximum: memory })?;
    }
    let (finished, watched) = mpsc::channel::<()>();
    let watchdog = std::thread::spawn(move || {
        watched.recv_timeout(patience) == Err(RecvTimeoutError::Timeout)
            && kill_process(pid, Signal::KILL).is_ok()
    });
    let mut stdout = Vec::new();
    child.stdout.take().map(|mut pipe| pipe.read_to_end(&mut stdout)).transpose()?;
    let (usage, seconds) = (child.wait4()?, start.elapsed().as_secs_f64());
    drop(finished);
    let outcome = match watchdog.join() {
        Ok(true) => Outcome::OutOfTime,
        _ if usage.status.success() => Outcome::Done,
        _ => Outcome::Failed,
    };
    let (bytes, stdout) =
        (bytes_written()? - written, String::from_utf8_lossy(&stdout).into_owned());
    Ok(Run { outcome, seconds, peak_bytes: usage.rusage.maxrss, bytes, stdout })
}

/// Linux adds a child's count to its parent's when the child is waited for.
fn bytes_written() -> io::Result<u64> {
    let counters = std::fs::read_to_string("/proc/self/io")?;
    let count = counters.lines().find_map(|line| line.strip_prefix("wchar: ")?.parse().ok());
    count.ok_or_else(|| io::Error::other("no count of bytes in /proc/self/io"))
}

/// The median of nine runs of each job, or of as few as three once they have taken 20 seconds. The
/// jobs take turns, so that a busy moment on the machine falls on all of them.
pub fn medians<const N: usize>(jobs: [&dyn Fn() -> io::Result<Run>; N]) -> io::Result<[Run; N]> {
    let (mut runs, start) = (jobs.map(|_| Vec::new()), Instant::now());
    for _ in (0..9).take_while(|&round| round < 3 || start.elapsed().as_secs() < 20) {
        for (job, runs) in jobs.iter().zip(&mut runs) {
            runs.push(job()?);
        }
    }
    Ok(runs.map(|mut runs| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(runs.len() / 2)
    }))
}

/// Like [`medians`], for a peer that may be absent. One that takes over a second runs once.
pub fn median_of_peer(job: impl Fn() -> io::Result<Option<Run>>) -> io::Result<Option<Run>> {
    match job()? {
        Some(first) if first.seconds < 1.0 => {
            medians([&|| Ok(job()?.unwrap_or(first.clone()))]).map(|[median]| Some(median))
        }
        other => Ok(other),
    }
}
