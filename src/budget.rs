//! How much work each search, reduction and analysis may do.
//!
//! Work is counted in steps of a few nanoseconds, and not in time, so that every result is the same
//! on every machine. Whatever is repeated must be charged.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The table of budgets. All but the first keep their job within about three seconds.
pub(crate) mod steps {
    /// Finding all bindings of a net. Past it the net is refused, so it allows about a minute.
    pub const SEARCH: u64 = 10_000_000_000;
    /// A search that outlasts this is sampled, so that a hopeless one is refused at once.
    pub const BEFORE_SAMPLING: u64 = 20_000_000;
    /// Going through bindings is refused after this many, if at that pace it would need four budgets.
    pub const BEFORE_EXTRAPOLATING: u64 = 200_000_000;

    /// Turning one inscription into patterns. A longer sum has too many for the fast path anyway.
    pub const PATTERNS: u64 = 200_000;

    /// Projecting away variables that no arc has. It only helps the steps after it.
    pub const PROJECTION: u64 = 50_000_000;
    /// One variable must leave enough for the others.
    pub const PROJECTION_OF_ONE: u64 = PROJECTION / 8;
    /// The fixed point of the colours that can arrive, which runs twice for `--reduce`.
    pub const LIVE_COLOURS: u64 = 150_000_000;
    /// One costly transition must leave enough for the others.
    pub const LIVE_COLOURS_OF_ONE: u64 = 40_000_000;
    /// Finding the values that constraints tell apart, passing that on, and merging the others.
    pub const MERGING: u64 = 120_000_000;
    /// Solving one constraint for merging. One with many solutions tells most values apart.
    pub const MERGING_OF_ONE: u64 = 1 << 20;
    /// Dropping bindings with the same arcs, which counts the bindings that are left.
    pub const DUPLICATES: u64 = 300_000_000;

    /// Each reduction gets this much more for each transition, so that it can go through a large file.
    pub const REDUCTION_PER_TRANSITION: u64 = 10_000;

    /// All families of invariants.
    pub const INVARIANTS: u64 = 200_000_000;
    /// Those of a report, which must be quick.
    pub const INVARIANTS_OF_A_REPORT: u64 = INVARIANTS / 8;
    /// Their initial values. A family without one is still printed, as constant.
    pub const VALUES_OF_INVARIANTS: u64 = 100_000_000;
    /// The symmetries of one sort, and of all of them.
    pub const SYMMETRY_OF_ONE: u64 = 40_000_000;
    pub const SYMMETRIES: u64 = 4 * SYMMETRY_OF_ONE;
    /// Going through invariants for units, and more for each place, since all must be visited.
    pub const UNITS: u64 = 100_000_000;
    pub const UNITS_PER_PLACE: u64 = 64;
    /// Finding the places that no arc touches, for one arc and for all.
    pub const IDLE_PLACES_OF_ONE: u64 = 50_000_000;
    pub const IDLE_PLACES: u64 = 300_000_000;

    /// Counting each transition, where the work goes on even if one cannot be counted.
    pub const SIZE_OF_ONE: u64 = 100_000_000;
    #[cfg(feature = "cli")]
    pub const SIZES: u64 = 3 * SIZE_OF_ONE;
}

/// A job that ran out of steps. Its result is still right, but may say less than it could.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[non_exhaustive]
pub enum Shortfall {
    /// Of a reduction: variables that no arc has may still keep colours apart.
    #[error("simplifying guards ran out of steps, so the net may be larger than it could be")]
    Projection,
    /// Of a reduction: some colours that never arrive may be left.
    #[error(
        "the search for colours that never arrive ran out of steps, so the net may be larger than it could be"
    )]
    LiveColours,
    /// Of a reduction: some colours that behave alike may be left apart.
    #[error("merging colours ran out of steps, so the net may be larger than it could be")]
    Merging,
    /// Of a reduction: some transitions may have the same arcs.
    #[error(
        "the search for duplicate transitions ran out of steps, so the net may be larger than it could be"
    )]
    Duplicates,
    /// There may be more invariants.
    #[error("the search for invariants ran out of steps, so there may be more")]
    Invariants,
    /// There may be more symmetries.
    #[error("the search for symmetries ran out of steps, so there may be more")]
    Symmetries,
    /// Some places without tokens or arcs are treated like the others.
    #[error(
        "the search for places without tokens or arcs ran out of steps, so some are not known as such"
    )]
    IdlePlaces,
    /// A picture does not say how many P/T transitions some transition becomes.
    #[error("counting ran out of steps, so some transitions are shown without their size")]
    Sizes,
}

/// Lets one thread stop the work of another. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Makes all work that was given this switch stop soon, with an error.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The steps that a job has left.
pub(crate) struct Budget {
    left: u64,
    /// Whether it, or a share of it, was ever asked for more.
    ran_out: bool,
    /// Once it is cancelled, no step is left.
    pub cancel: Option<Cancel>,
}

impl Budget {
    pub fn new(steps: u64) -> Self {
        Self { left: steps, ran_out: false, cancel: None }
    }

    pub fn until(self, cancel: &Cancel) -> Self {
        Self { cancel: Some(cancel.clone()), ..self }
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn is_spent(&self) -> bool {
        self.left == 0 || self.is_cancelled()
    }

    /// Pays for work that has been done.
    pub fn spend(&mut self, steps: u64) {
        self.ran_out |= steps >= self.left;
        self.left = self.left.saturating_sub(steps);
    }

    /// Pays for work that is about to be done. If that is too much, the steps are kept for smaller work.
    #[must_use]
    pub fn afford(&mut self, steps: u64) -> bool {
        if steps >= self.left || self.is_cancelled() {
            self.ran_out = true;
            return false;
        }
        self.left -= steps;
        true
    }

    /// Records that work was left undone because it was known to be too much.
    pub fn fall_short(&mut self) {
        self.ran_out = true;
    }

    /// `shortfall`, if any work was left undone.
    pub fn shortfall(&self, shortfall: Shortfall) -> Option<Shortfall> {
        self.ran_out.then_some(shortfall)
    }

    /// Runs `job` with at most `most` of the steps.
    pub fn share<T>(&mut self, most: u64, job: impl FnOnce(&mut Self) -> T) -> T {
        let lent = self.left.min(most);
        let mut share = Self { cancel: self.cancel.clone(), ..Self::new(lent) };
        let result = job(&mut share);
        self.left -= lent - share.left;
        self.ran_out |= share.ran_out;
        result
    }

    /// Like [`Self::share`], for a shortcut without which the result is the same.
    pub fn attempt<T>(&mut self, most: u64, job: impl FnOnce(&mut Self) -> T) -> T {
        let ran_out = self.ran_out;
        let result = self.share(most, job);
        self.ran_out = ran_out || self.is_spent();
        result
    }
}
