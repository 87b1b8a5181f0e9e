//! The progress bar, which appears on a terminal once a run has lasted a second.

use std::io::{self, IsTerminal};

use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::format::Progress;

const DELAY: Duration = Duration::from_secs(1);
const TEMPLATE: &str = "{wide_bar} {msg} transitions, {decimal_bytes}, {eta} left";

pub(super) struct Bar {
    bar: Option<ProgressBar>,
}

impl Bar {
    /// For work whose end is not known.
    pub fn spinner(is_wanted: bool) -> Self {
        let bar = Self::new(is_wanted, 0);
        let style = ProgressStyle::with_template("{spinner} {elapsed}: {wide_msg}");
        bar.bar.iter().zip(style).for_each(|(bar, style)| bar.set_style(style));
        bar
    }

    pub fn say(&self, message: impl FnOnce() -> String) {
        let Some(bar) = &self.bar else { return };
        bar.set_message(message());
        if bar.is_hidden() && bar.elapsed() > DELAY / 2 {
            bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
            bar.enable_steady_tick(DELAY / 8);
        }
    }

    /// Shows the message while `job` runs, if that takes a while.
    pub fn during<T>(&self, message: &str, job: impl FnOnce() -> T) -> T {
        let (finished, watched) = std::sync::mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                if watched.recv_timeout(DELAY) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                    self.say(|| message.to_owned());
                }
            });
            let _finished = finished;
            job()
        })
    }

    /// Takes it off the screen while `print` runs.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn new(is_wanted: bool, bytes: u64) -> Self {
        let bar = (is_wanted && io::stderr().is_terminal()).then(|| {
            let style =
                ProgressStyle::with_template(TEMPLATE).unwrap_or(ProgressStyle::default_bar());
            ProgressBar::with_draw_target(Some(bytes), ProgressDrawTarget::hidden())
                .with_style(style)
                .with_message("0")
        });
        Self { bar }
    }

    /// Moves on by what has been written of one file since `before`.
    pub fn advance(&self, before: Progress, now: Progress) {
        let Some(bar) = &self.bar else { return };
        if now.transitions > 0 {
            bar.set_message(HumanCount(now.transitions).to_string());
        }
        bar.inc(now.bytes - before.bytes);
        if bar.is_hidden() && bar.elapsed() > DELAY {
            bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
