//! Keeps the text of each rate, so that it is made once for all bindings that share it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::format::{Line, Transition};
use crate::rates::{Dialect, Law, Outcome, Rates, Scene};

/// The most cases of one coloured transition, and of all together. Other rates are made each time.
const MOST_CASES: u64 = 1 << 15;
const MOST_CASES_IN_ALL: u64 = 1 << 16;
const MOST_BYTES: usize = 4 << 20;

/// A rate as one format writes it.
pub(super) struct Written {
    pub text: String,
    /// `None` is no limit.
    pub servers: Option<u64>,
}

pub(super) struct Memo<'r> {
    rates: &'r Rates<'r>,
    dialect: Dialect,
    /// For each coloured transition, a cell for each case of its law, or none.
    cells: Vec<Box<[OnceLock<Written>]>>,
    bytes: AtomicUsize,
}

impl<'r> Memo<'r> {
    pub fn new(rates: &'r Rates<'r>, dialect: Dialect) -> Self {
        let mut left = MOST_CASES_IN_ALL;
        let cells = |law: &Law| {
            let cases = Some(law.cases())
                .filter(|&cases| cases == 1 || cases <= left.min(MOST_CASES))
                .unwrap_or(0);
            left -= if cases > 1 { cases } else { 0 };
            (0..cases).map(|_| OnceLock::new()).collect()
        };
        Self {
            rates,
            dialect,
            cells: rates.laws.iter().map(cells).collect(),
            bytes: AtomicUsize::new(0),
        }
    }

    /// Calls `write` with the rate of `transition`, and ends the run where that may change. `make`
    /// must be the same in every call.
    #[inline]
    pub fn with(
        &self,
        line: &mut Line<'_>,
        transition: Transition<'_>,
        make: impl FnOnce(Outcome, Option<u64>) -> Written,
        write: impl FnOnce(&mut Line<'_>, &Written),
    ) {
        let origin = transition.name().origin().0;
        let (law, cells) = (&self.rates.laws[origin], &self.cells[origin]);
        for (variable, _) in &law.variables {
            line.end_within(1, transition.strides[variable.index()]);
        }
        let cell = (!cells.is_empty()).then(|| &cells[law.case(transition.values)]);
        if let Some(written) = cell.and_then(OnceLock::get) {
            return write(line, written);
        }
        let written = Scene::at(transition.values, |scene| {
            make(law.outcome(scene, &self.rates.names, self.dialect), law.servers(scene))
        });
        write(line, &written);
        if let Some(cell) = cell
            && self.bytes.fetch_add(written.text.capacity(), Relaxed) < MOST_BYTES
        {
            // Another thread may have been faster.
            _ = cell.set(written);
        }
    }
}
