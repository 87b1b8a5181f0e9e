//! Figures as the cells of Markdown tables.

use super::process::{Outcome, Run};

pub fn heading(title: &str, columns: &[&str]) {
    println!(
        "\n## {title}\n\n| {} |\n| --- |{}",
        columns.join(" | "),
        " ---: |".repeat(columns.len() - 1)
    );
}

pub fn row(name: &str, cells: &[String]) {
    println!("| {} | {} |", name.replace("-COL", ""), cells.join(" | "));
}

/// With about three significant digits.
pub fn rounded(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize)
}

pub fn megabytes(bytes: u64) -> String {
    rounded(bytes as f64 / 1e6)
}

impl Run {
    pub fn is_done(&self) -> bool {
        self.outcome == Outcome::Done
    }

    /// For a program whose exit code is its answer.
    pub fn done_if_it_says(self, words: &str) -> Self {
        if self.stdout.contains(words) { Self { outcome: Outcome::Done, ..self } } else { self }
    }

    pub fn time(&self) -> String {
        match self.outcome {
            Outcome::Done => rounded(self.seconds),
            Outcome::OutOfTime => format!("> {:.0}", self.seconds),
            Outcome::Failed => format!("failed at {}", rounded(self.seconds)),
        }
    }

    pub fn mebibytes(&self) -> String {
        (self.peak_bytes >> 20).to_string()
    }

    /// How many times longer this took than `ours`: at least, if it did not finish.
    pub fn times(&self, ours: &Self) -> String {
        format!(
            "{}{}",
            if self.is_done() { "" } else { "> " },
            rounded(self.seconds / ours.seconds)
        )
    }
}

/// A peer's time, and its ratio to ours.
pub fn against(peer: &Option<Run>, ours: &Run) -> [String; 2] {
    peer.as_ref().map(|peer| [peer.time(), peer.times(ours)]).unwrap_or_default()
}

pub const COMPARISON: [&str; 10] = [
    "Instance",
    "MB",
    "mcc, s",
    "MiB",
    "GB/s",
    "Limit, s",
    "Original, s",
    "times",
    "TAPAAL, s",
    "times",
];

/// A row under [`COMPARISON`].
pub fn compare(name: &str, ours: &Run, limit: &Run, [original, tapaal]: [&Option<Run>; 2]) {
    let speed = format!("{:.2}", ours.bytes as f64 / 1e9 / ours.seconds);
    let cells = [megabytes(ours.bytes), ours.time(), ours.mebibytes(), speed, limit.time()];
    row(name, &[&cells[..], &against(original, ours), &against(tapaal, ours)].concat());
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// Sums up how many times longer a peer took, if it was run.
pub fn summarise(peer: &str, ratios: &[f64]) {
    if let Some(least) = ratios.iter().copied().reduce(f64::min) {
        let (mean, count) = (rounded(geometric_mean(ratios)), ratios.len());
        println!(
            "\n{peer} takes {mean} times as long in the geometric mean of {count}, and {} at the least.",
            rounded(least)
        );
    }
}
