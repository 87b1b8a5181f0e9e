//! A path that is known to be a firing sequence. It is replayed again for each use, and never stored.

use std::io;

use super::args::Common;
use super::input::Input;
use super::{Failure, note};
use crate::firing::{Marking, Tokens};
use crate::format::quoting::one_line;
use crate::hlnet::Net;
use crate::trace::{Path, Replay, Step};
use crate::unfold::Unfolding;

pub(super) struct Run<'u> {
    unfolding: &'u Unfolding<'u>,
    pub path: Path,
    /// Whether its cycle ends in the marking in which it starts.
    pub is_closed: bool,
    end: Marking,
}

impl<'u> Run<'u> {
    pub fn read(
        common: &Common,
        input: &Input,
        file: &std::path::Path,
        unfolding: &'u Unfolding<'u>,
    ) -> Result<Self, Failure> {
        let path = Path::parse(&input.open(file)?, unfolding)?;
        if path.steps.is_empty() {
            note(common, "the path has no steps, so it ends in the initial marking");
        }
        if path.earlier_runs > 0 {
            let restarts = path.earlier_runs;
            note(
                common,
                &format!(
                    "the walk started again after {restarts} dead marking(s): this is its last path"
                ),
            );
        }
        let run = Self::of(path, unfolding)?;
        if run.path.cycle.is_some() && !run.is_closed {
            let reason = if unfolding.lineage.leaders.is_empty() {
                ""
            } else {
                ", which is usual when colours were merged"
            };
            note(
                common,
                &format!("the cycle does not end in the marking in which it starts{reason}"),
            );
        }
        Ok(run)
    }

    fn of(path: Path, unfolding: &'u Unfolding<'u>) -> Result<Self, Failure> {
        let (mut replay, mut before_cycle) = (Replay::new(unfolding), None);
        replay.prepare(&path.steps);
        for (index, &number) in path.steps.iter().enumerate() {
            if path.cycle == Some(index) {
                before_cycle = Some(replay.state().clone());
            }
            if let Err(error) = replay.fire(number) {
                return Err(Failure::Refused(
                    one_line(&format!("step {}, t{number}: {error}", index + 1)).into_owned(),
                ));
            }
        }
        let end = replay.state().clone();
        Ok(Self { unfolding, path, is_closed: before_cycle.as_ref() == Some(&end), end })
    }

    pub fn net(&self) -> &'u Net {
        self.unfolding.net().drawn()
    }

    /// Calls `visit` after each step.
    pub fn replay(
        &self,
        mut visit: impl FnMut(Step, &Replay<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut replay = Replay::new(self.unfolding);
        replay.prepare(&self.path.steps);
        self.path
            .steps
            .iter()
            .try_for_each(|&number| visit(replay.fire(number).map_err(io::Error::other)?, &replay))
    }

    /// The tokens at the end, place by place.
    pub fn marking(&self) -> impl Iterator<Item = Tokens> {
        self.net().places().flat_map(|place| self.end.tokens(place))
    }
}
