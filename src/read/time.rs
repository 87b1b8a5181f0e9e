//! Time is refused, or else left out where that only adds behaviour.

use std::cell::OnceCell;

use crate::source::{ErrorKind, ReadError, Source};
use crate::xml::Element;

pub(super) const NOTE: &str = "time is left out, so this net can do all that the timed one can, and perhaps more. \
    What cannot be reached here cannot be there, and no bound is higher there. A run may be impossible in time, \
    and answers about deadlocks and liveness may differ";

/// Is told of each constraint of time in a file.
pub(super) struct Time {
    is_ignored: bool,
    /// For the first, the error if the net turns out to have priorities.
    with_priorities: OnceCell<ReadError>,
}

impl Time {
    pub fn new(is_ignored: bool) -> Self {
        Self { is_ignored, with_priorities: OnceCell::new() }
    }

    /// `what` constrains time, at this offset.
    pub fn meet(&self, what: &str, at: usize, source: &Source) -> Result<(), ReadError> {
        self.located(what, |message| source.error(at, ErrorKind::Unsupported, message))
    }

    pub fn meet_in(&self, what: &str, element: Element<'_>) -> Result<(), ReadError> {
        self.located(what, |message| element.error(ErrorKind::Unsupported, message))
    }

    fn located(&self, what: &str, error: impl Fn(&str) -> ReadError) -> Result<(), ReadError> {
        if !self.is_ignored {
            return Err(error(&format!(
                "{what} constrains time, which a P/T net does not have; --ignore-time leaves it out"
            )));
        }
        self.with_priorities.get_or_init(|| {
            error(&format!(
                "the time of {what} cannot be ignored in a net with priorities: a transition would block others before it is due"
            ))
        });
        Ok(())
    }

    /// Says whether there was any.
    pub fn review(&self, has_priorities: bool) -> Result<bool, ReadError> {
        match self.with_priorities.get() {
            Some(error) if has_priorities => Err(error.clone()),
            first => Ok(first.is_some()),
        }
    }

    /// An attribute of TAPAAL's, which may only look as if it constrained time.
    pub fn attribute(
        &self,
        element: Element<'_>,
        name: &str,
        value: &str,
    ) -> Result<(), ReadError> {
        let what = match name {
            "urgent" if value != "false" => "an urgent transition".to_owned(),
            "invariant" if !matches!(&*value.replace(' ', ""), "" | "<inf") => {
                format!("the invariant `{value}`")
            }
            "inscription" if !is_any_age(value) => format!("the interval `{value}`"),
            _ => return Ok(()),
        };
        self.meet_in(&what, element)
    }
}

/// It blocks only for tokens of some ages, so without time it would block more.
pub(super) fn refuse_timed_inhibitor(arc: Element<'_>) -> Result<(), ReadError> {
    let mut intervals = arc.descendants().chain([arc]).filter_map(|it| it.attribute("inscription"));
    let Some(interval) = intervals.find(|it| !is_any_age(it)) else { return Ok(()) };
    let message = format!(
        "the time of the inhibitor `{interval}` cannot be ignored: tokens of other ages would then block too"
    );
    Err(arc.error(ErrorKind::Unsupported, &message))
}

/// An output arc says `1`, and a transport arc adds the number of its pair.
fn is_any_age(inscription: &str) -> bool {
    let (interval, pair) = inscription.split_once(':').unwrap_or((inscription, "0"));
    matches!(&*interval.replace(' ', ""), "" | "1" | "[0,inf)")
        && pair.trim().parse::<u64>().is_ok()
}
