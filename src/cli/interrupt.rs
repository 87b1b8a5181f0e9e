//! Removes unfinished files, and ends a checker, when a signal ends the process.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

const POLL: Duration = Duration::from_millis(20);
/// Whoever reads the report may have stopped reading.
const TIME_FOR_LAST_WORDS: Duration = Duration::from_secs(10);

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The files and folders to remove on a signal, last first. While the guard lives, a signal waits.
pub(super) fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    watched(&UNFINISHED)
}

/// While it lives, a signal waits a moment for the report to be written.
pub(super) struct LastWords(());

static HAS_LAST_WORDS: AtomicBool = AtomicBool::new(false);
static IS_ENDING: AtomicBool = AtomicBool::new(false);

impl LastWords {
    pub fn reserve() -> Self {
        HAS_LAST_WORDS.store(true, Ordering::SeqCst);
        drop(unfinished());
        Self(())
    }

    pub fn are_due(&self) -> bool {
        IS_ENDING.load(Ordering::SeqCst)
    }
}

impl Drop for LastWords {
    fn drop(&mut self) {
        HAS_LAST_WORDS.store(false, Ordering::SeqCst);
        // The process must end by the signal, and not with an exit code of its own.
        while self.are_due() {
            std::thread::park();
        }
    }
}

/// Ends the checker, if one is running, and lets no other start.
pub(super) fn dismiss_guest() {
    static DISMISSAL: Once = Once::new();
    DISMISSAL.call_once(|| {
        let mut guest = guest();
        guest.end_processes();
        guest.remove_folder();
        std::mem::forget(guest);
    });
}

/// What a checker that is running would leave behind.
pub(super) struct Guest {
    pub process_group: Option<u32>,
    pub folder: Option<PathBuf>,
}

static GUEST: Mutex<Guest> = Mutex::new(Guest { process_group: None, folder: None });

/// Like [`unfinished`].
pub(super) fn guest() -> MutexGuard<'static, Guest> {
    watched(&GUEST)
}

impl Guest {
    #[cfg(unix)]
    pub fn end_processes(&mut self) {
        use rustix::process::{Pid, Signal, kill_process_group};
        if let Some(group) = self.process_group.take().and_then(|id| Pid::from_raw(id as i32)) {
            _ = kill_process_group(group, Signal::KILL);
        }
    }

    #[cfg(not(unix))]
    pub fn end_processes(&mut self) {
        self.process_group = None;
    }

    /// A file may still be created in it while it is emptied, so this tries again.
    pub fn remove_folder(&mut self) {
        if let Some(folder) = self.folder.take() {
            (0..8).find(|_| std::fs::remove_dir_all(&folder).is_ok());
        }
    }
}

fn watched<T>(list: &'static Mutex<T>) -> MutexGuard<'static, T> {
    static WATCHING: Once = Once::new();
    // Without a watcher the output is still whole or absent. Only a temporary file may be left.
    WATCHING.call_once(|| _ = watch());
    list.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Polls a flag, because that is the one way to learn of signals that every system has.
fn watch() -> io::Result<()> {
    let received = Arc::new(AtomicUsize::new(0));
    let flag = Arc::clone(&received);
    std::thread::Builder::new().spawn(move || {
        while flag.load(Ordering::SeqCst) == 0 {
            std::thread::sleep(POLL);
        }
        IS_ENDING.store(true, Ordering::SeqCst);
        dismiss_guest();
        let start = Instant::now();
        while HAS_LAST_WORDS.load(Ordering::SeqCst) && start.elapsed() < TIME_FOR_LAST_WORDS {
            std::thread::sleep(POLL / 4);
        }
        let unfinished = unfinished();
        for path in unfinished.iter().rev() {
            _ = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir(path));
        }
        let signal = flag.load(Ordering::SeqCst) as i32;
        _ = signal_hook::low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal);
    })?;
    for signal in ending_signals() {
        signal_hook::flag::register_usize(signal, Arc::clone(&received), signal as usize)?;
    }
    // Past `ulimit -f`, a write then fails like on a full disk, and does not kill the process.
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
    Ok(())
}

#[cfg(not(unix))]
fn ending_signals() -> Vec<i32> {
    vec![SIGINT, SIGTERM]
}

/// What the caller ignores, as `nohup` and a shell's background jobs do, must stay ignored.
#[cfg(unix)]
fn ending_signals() -> Vec<i32> {
    use signal_hook::consts::{SIGHUP, SIGQUIT};
    let Some(ignored) = ignored_signals() else {
        // Only a terminal sends the others to a job that wants them.
        let is_interactive = io::IsTerminal::is_terminal(&io::stderr());
        return if is_interactive { vec![SIGHUP, SIGINT, SIGTERM] } else { vec![SIGTERM] };
    };
    let is_heeded = |signal: &i32| ignored & (1 << (signal - 1)) == 0;
    [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter().filter(is_heeded).collect()
}

/// One bit for each signal. Without `/proc`, only unsafe code could ask.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}
