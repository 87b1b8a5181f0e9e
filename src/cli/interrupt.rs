//! Removes unfinished files when a signal ends the process.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

const POLL: Duration = Duration::from_millis(20);

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The files and folders to remove on a signal, last first. While the guard lives, a signal waits.
pub(super) fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static WATCHING: Once = Once::new();
    // Without a watcher the output is still whole or absent. Only a temporary file may be left.
    WATCHING.call_once(|| _ = watch());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Polls a flag, because that is the one way to learn of signals that every system has.
fn watch() -> io::Result<()> {
    let received = Arc::new(AtomicUsize::new(0));
    let flag = Arc::clone(&received);
    std::thread::Builder::new().spawn(move || {
        while flag.load(Ordering::SeqCst) == 0 {
            std::thread::sleep(POLL);
        }
        let unfinished = unfinished();
        for path in unfinished.iter().rev() {
            _ = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir(path));
        }
        let signal = flag.load(Ordering::SeqCst) as i32;
        _ = signal_hook::low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal);
    })?;
    let watch = |signal: i32| {
        signal_hook::flag::register_usize(signal, Arc::clone(&received), signal as usize)
    };
    watch(SIGINT).and(watch(SIGTERM))?;
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGXFSZ};
        use std::io::IsTerminal;
        // Past `ulimit -f`, a write then fails like on a full disk, and does not kill the process.
        signal_hook::flag::register(SIGXFSZ, Arc::default())?;
        // Under `nohup`, stderr is no terminal and a hang-up must stay ignored.
        if io::stderr().is_terminal() {
            watch(SIGHUP)?;
        }
    }
    Ok(())
}
