//! One goal on the diagram, with its run if that is wanted.

use super::checker::Checker;
use super::tracer::SetTracer;
use crate::buchi;
use crate::budget::Budget;
use crate::check::engines::runs;
use crate::check::facts::Finding;
use crate::check::goal::Goal;
use crate::formula::claim::{Ask, Quantifier};
use crate::formula::logics::as_ctl;
use crate::mdd::{EMPTY, Halt, Pace};
use crate::tuning::TRANSLATION_STEPS;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Assignment {
    pub goal: Goal,
    pub wants_run: bool,
}

pub(super) struct Answer {
    pub assignment: Assignment,
    /// `None` if it cannot be decided here.
    pub finding: Option<Finding>,
    /// A run, and where its cycle starts.
    pub events: Option<(Vec<u32>, Option<usize>)>,
}

impl Answer {
    /// The coloured places that were drawn come first.
    pub fn find(
        &mut self,
        checker: &mut Checker<'_, impl Pace>,
        drawn_places: usize,
    ) -> Result<(), Halt> {
        let (goal, net, reachable) =
            (&self.assignment.goal, checker.space.net.clone(), checker.reachable);
        let finding = match goal {
            Goal::StateSpace => {
                let is_drawn = |place: u32| net.origins[place as usize].0.0 < drawn_places;
                Finding::Counted(checker.space.census(reachable, is_drawn)?)
            }
            Goal::Bound(count) => Finding::Bound(
                checker.space.maximum(reachable, &net.sum(count).ok_or(Halt::Overflow)?)?,
            ),
            Goal::Reach(condition) => Finding::Holds(checker.set(condition)? != EMPTY),
            Goal::Ctl(claim, _) => Finding::Holds(checker.holds(claim)?),
            Goal::Ltl(path, _) => match as_ctl(Quantifier::Some, path) {
                Some(claim) => Finding::Holds(checker.holds(&claim)?),
                None => {
                    let automaton = buchi::translate(path, &mut Budget::new(TRANSLATION_STEPS));
                    Finding::Holds(checker.accepts(&automaton.ok_or(Halt::Memory)?)?)
                }
            },
        };
        if let (Finding::Holds(truth), Ask::Ctl(claim), true) =
            (&finding, goal.ask(), self.assignment.wants_run)
        {
            let mut tracer = SetTracer::new(checker);
            runs::extend(&mut tracer, &claim, *truth)?;
            self.events = Some((tracer.events, tracer.cycle))
                .filter(|_| *truth || matches!(goal, Goal::Ctl(..)));
        }
        self.finding = Some(finding);
        Ok(())
    }
}
