//! What a check may spend, and on what.

use std::num::NonZeroUsize;
use std::time::Duration;

use crate::budget::Cancel;
use crate::formula::Strength;
use crate::tuning::FOREVER;

/// How questions are answered. Unless time or memory runs out, the same options give the same answers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// For each question. Work that serves several is shared out among them. The default is a minute.
    pub timeout: Duration,
    /// For all questions together. The time that one leaves goes to the others.
    pub total_timeout: Option<Duration>,
    /// Makes a set of fairness of each single binding, for all questions.
    pub fairness: Option<Strength>,
    /// A limit on each engine that is the same on every machine. A step takes a few nanoseconds.
    pub steps: Option<u64>,
    /// The bytes for stored markings. The default is half of what is free, and at most 8 GiB.
    pub memory: Option<u64>,
    /// Where the random choices of walks start.
    pub seed: u64,
    /// The most threads. The default is one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Which means are tried, beside the initial marking and rewriting.
    pub using: Using,
    /// Whether answers get their witnesses, which take time to shorten. The default is that they do.
    pub wants_witnesses: bool,
    /// Stops the check from another thread, with an error.
    pub cancel: Cancel,
}

/// A choice of means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Using {
    /// Each of the others in turn.
    #[default]
    Everything,
    /// State equations.
    Proofs,
    /// Random and guided runs.
    Walks,
    /// A search of all markings, whose witnesses are the shortest.
    Explorer,
    /// That search, on a net that is sliced and has its colours merged, and up to symmetry.
    Quotient,
    /// None of the others.
    Nothing,
    /// That search, with stubborn sets.
    StubbornSets,
    /// The coverability tree.
    Coverability,
    /// Decision diagrams.
    Diagrams,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(60),
            total_timeout: None,
            fairness: None,
            steps: None,
            memory: None,
            seed: 0,
            jobs: None,
            using: Using::Everything,
            wants_witnesses: true,
            cancel: Cancel::default(),
        }
    }
}

impl CheckOptions {
    /// Sets [`Self::timeout`].
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets [`Self::using`].
    pub fn with_only(self, using: Using) -> Self {
        Self { using, ..self }
    }

    /// Sets [`Self::fairness`].
    pub fn with_fairness(self, strength: Strength) -> Self {
        Self { fairness: Some(strength), ..self }
    }

    /// What so many questions may take together.
    pub(crate) fn time_for(&self, questions: usize) -> Duration {
        let sum = self.timeout.saturating_mul(questions.max(1).try_into().unwrap_or(u32::MAX));
        sum.min(self.total_timeout.unwrap_or(FOREVER)).min(FOREVER)
    }

    pub(crate) fn uses(&self, means: Using) -> bool {
        self.using == Using::Everything || self.using == means
    }

    pub(super) fn threads(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}
