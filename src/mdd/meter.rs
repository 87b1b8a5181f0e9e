//! How an operation that is deep in its recursion is paused, or ended.

/// Why an operation has no result.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Halt {
    Memory,
    /// A count of tokens does not fit.
    Overflow,
    /// Its owner has other work for now. What it has found stays in the cache.
    Postponed,
    /// Its owner is gone.
    Abandoned,
}

pub(crate) trait Pace {
    /// Is told of the steps since its last call, and of the share of the levels that are saturated.
    /// It may block for as long as it likes.
    fn account(&mut self, steps: u64, progress: f64) -> Result<(), Halt>;
}

pub(super) struct Meter<P> {
    pub pace: P,
    pub steps: u64,
    pub progress: f64,
}

impl<P: Pace> Meter<P> {
    #[inline]
    pub fn pay(&mut self, steps: usize) -> Result<(), Halt> {
        const BETWEEN_CALLS: u64 = 1 << 14;
        self.steps += steps as u64;
        if self.steps < BETWEEN_CALLS {
            Ok(())
        } else {
            self.pace.account(std::mem::take(&mut self.steps), self.progress)
        }
    }
}
