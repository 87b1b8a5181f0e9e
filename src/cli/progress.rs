//! The progress bar, which appears on a terminal once a run has lasted a second.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::format::Progress;

const DELAY: Duration = Duration::from_secs(1);
const TEMPLATE: &str = "{wide_bar} {msg} transitions, {decimal_bytes}, {eta} left";

pub(super) struct Bar {
    bar: Option<ProgressBar>,
    transitions: AtomicU64,
}

impl Bar {
    pub fn new(is_wanted: bool, bytes: u64) -> Self {
        let bar = (is_wanted && io::stderr().is_terminal()).then(|| {
            let style =
                ProgressStyle::with_template(TEMPLATE).unwrap_or(ProgressStyle::default_bar());
            ProgressBar::with_draw_target(Some(bytes), ProgressDrawTarget::hidden())
                .with_style(style)
        });
        Self { bar, transitions: AtomicU64::new(0) }
    }

    pub fn advance(&self, progress: Progress) {
        let Some(bar) = &self.bar else { return };
        let transitions = self.transitions.fetch_add(progress.transitions, Ordering::Relaxed)
            + progress.transitions;
        bar.set_message(HumanCount(transitions).to_string());
        bar.inc(progress.bytes);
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
