//! Turns a limit on time into a switch, which is all that the searches look at.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::budget::Cancel;

const POLL: Duration = Duration::from_millis(10);

/// Runs `job` with a switch that is thrown after `limit`, or when one of the `others` is.
pub(super) fn within<T>(limit: Duration, others: &[&Cancel], job: impl FnOnce(&Cancel) -> T) -> T {
    let (start, cancel) = (Instant::now(), &Cancel::default());
    let (finished, watched) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while start.elapsed() < limit && !others.iter().any(|other| other.is_cancelled()) {
                let pause = limit.saturating_sub(start.elapsed()).min(POLL);
                if watched.recv_timeout(pause) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
            }
            cancel.cancel();
        });
        let _finished = finished;
        job(cancel)
    })
}
