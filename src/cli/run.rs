//! A path that is known to be a firing sequence. It is replayed again for each use, and never stored.

use std::io;
use std::sync::{Arc, OnceLock};

use super::args::Common;
use super::input::Input;
use super::telling::Detail;
use super::{Failure, note};
use crate::check::{Answer, Witness};
use crate::compiled::Program;
use crate::draw::{Camera, Caption, Course, Figure, Film};
use crate::firing::{Marking, Ruleset, Tokens};
use crate::format::quoting::one_line;
use crate::hlnet::Net;
use crate::trace::{Binding, Path, Player, Replay, Rules, Step};
use crate::unfold::{Lineage, Unfolding};

pub(super) struct Run<'u> {
    net: &'u Net,
    steps: Steps<'u>,
    /// The index of the step at which its cycle starts.
    pub cycle: Option<usize>,
    /// Whether that ends in the marking in which it starts.
    pub is_closed: bool,
    start: Marking,
    end: Marking,
}

/// Replays the witnesses of one net, which is compiled when the first needs it.
pub(super) struct Replayer<'r> {
    net: &'r Net,
    rules: OnceLock<Arc<Ruleset>>,
}

impl<'r> Replayer<'r> {
    pub fn new(net: &'r Net) -> Self {
        Self { net: net.counted(), rules: OnceLock::new() }
    }

    pub fn run<'u>(&'u self, answer: &'u Answer) -> Result<Option<Run<'u>>, Failure> {
        let Some(Witness { steps, cycle, .. }) = &answer.witness else { return Ok(None) };
        let rules = self.rules();
        Run::of(self.net, Steps::Bindings(rules, steps), *cycle, rules.initial.clone()).map(Some)
    }

    /// The net must have been checked.
    pub fn rules(&self) -> &Arc<Ruleset> {
        let program = || Program::new(self.net).expect("it was compiled before");
        self.rules.get_or_init(|| Arc::new(Ruleset::new(self.net, program())))
    }
}

enum Steps<'u> {
    Numbers(&'u Unfolding<'u>, Vec<u64>),
    Bindings(&'u Arc<Ruleset>, &'u [Binding]),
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
        let run = Self::of(
            unfolding.net(),
            Steps::Numbers(unfolding, path.steps),
            path.cycle,
            Replay::new(unfolding).state().clone(),
        )?;
        if run.cycle.is_some() && !run.is_closed {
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

    fn of(
        net: &'u Net,
        steps: Steps<'u>,
        cycle: Option<usize>,
        start: Marking,
    ) -> Result<Self, Failure> {
        let mut run = Self { net, steps, cycle, is_closed: false, end: start.clone(), start };
        let (mut before_cycle, mut end, mut fired) = (run.start.clone(), None, 0);
        let outcome = run.replay(|_, marking| {
            fired += 1;
            if cycle == Some(fired) {
                before_cycle = marking.clone();
            }
            if fired == run.len() {
                end = Some(marking.clone());
            }
            Ok(())
        });
        outcome.map_err(|error| Failure::Refused(one_line(&error.to_string()).into_owned()))?;
        run.end = end.unwrap_or(run.end);
        run.is_closed = cycle.is_some() && before_cycle == run.end;
        Ok(run)
    }

    pub fn net(&self) -> &'u Net {
        self.net.drawn()
    }

    pub fn len(&self) -> usize {
        match &self.steps {
            Steps::Numbers(_, numbers) => numbers.len(),
            Steps::Bindings(_, bindings) => bindings.len(),
        }
    }

    /// Calls `visit` after each step.
    pub fn replay(
        &self,
        mut visit: impl FnMut(Step, &Marking) -> io::Result<()>,
    ) -> io::Result<()> {
        match &self.steps {
            Steps::Numbers(unfolding, numbers) => {
                let mut replay = Replay::new(unfolding);
                replay.prepare(numbers);
                numbers.iter().zip(1u64..).try_for_each(|(&number, index)| {
                    let failed =
                        |error| io::Error::other(format!("step {index}, t{number}: {error}"));
                    visit(replay.fire(number).map_err(failed)?, replay.state())
                })
            }
            Steps::Bindings(rules, bindings) => {
                let unreduced = Lineage::default();
                let mut player = Player::new(Rules::new(self.net, &unreduced, rules));
                bindings.iter().try_for_each(|binding| {
                    let step = player.fire(binding.transition, binding.scalars(self.net));
                    visit(step.map_err(io::Error::other)?, player.marking())
                })
            }
        }
    }

    pub fn film(&self, caption: Caption, detail: Detail) -> Result<Film, Failure> {
        let rules = match &self.steps {
            Steps::Numbers(unfolding, _) => Rules::of(unfolding).original,
            Steps::Bindings(rules, _) => Arc::clone(rules),
        };
        let course = Course { steps: self.len(), cycle: self.cycle, is_closed: self.is_closed };
        let mut camera = Camera::new(self.net(), &rules, course, detail == Detail::Whole);
        let outcome = self.replay(|step, marking| {
            camera.add(&step, marking);
            Ok(())
        });
        outcome.map_err(|error| Failure::Refused(error.to_string()))?;
        Ok(camera.finish(caption))
    }

    /// The coloured net, with a stepper for this run.
    pub fn figure(&self, caption: Caption, detail: Detail) -> Result<Figure, Failure> {
        let mut figure = Figure::coloured(self.net());
        figure.add_film(self.film(caption, detail)?);
        Ok(figure)
    }

    /// The tokens at the end, place by place.
    pub fn marking(&self) -> impl Iterator<Item = Tokens> {
        self.net().places().flat_map(|place| self.end.tokens(place))
    }
}
