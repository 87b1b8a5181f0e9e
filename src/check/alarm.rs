//! Turns a limit on time into a switch, which is all that the searches look at.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::budget::Cancel;
use crate::tuning::POLL;

/// Runs `job` with a switch that is thrown after `limit`, or when the `outer` one is.
pub(crate) fn within<T>(limit: Duration, outer: &Cancel, job: impl FnOnce(&Cancel) -> T) -> T {
    let (start, cancel) = (Instant::now(), &Cancel::default());
    let (finished, watched) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while start.elapsed() < limit && !outer.is_cancelled() {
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
