//! What the scheduler knows of an algorithm.

use std::time::Instant;

use super::answer::Progress;
use super::facts::{Evidence, Fact, Facts, Finding};
use super::goal::{Goal, Job};
use super::model::Model;
use crate::budget::Cancel;
use crate::formula::claim::Claim;
use crate::tuning::USUAL_SHARE;

/// It works in slices, and keeps between them what it needs to go on. What it reports must depend
/// only on its jobs, the facts and the steps, and not on the clock, until it is cancelled.
pub(crate) trait Engine: Send {
    /// Whether more work on `job` may still bring something.
    fn can_decide(&self, job: &Job) -> bool;

    /// Works on the jobs that it can decide, for about the steps of the slice.
    fn work(&mut self, slice: &Slice<'_>, report: &mut Report);

    /// How much of a round it deserves.
    fn share(&self) -> u64 {
        USUAL_SHARE
    }

    /// Whether it mostly succeeds at once or not at all, so that its share should fade while it finds nothing.
    fn tires(&self) -> bool {
        false
    }

    /// Conditions that it would like to have proved out of reach.
    fn lemmas(&self) -> Vec<Claim> {
        Vec::new()
    }

    /// Why it has given `goal` up, if it has.
    fn obstacle(&self, _goal: &Goal) -> Option<String> {
        None
    }

    fn add_progress(&self, _progress: &mut Progress) {}
}

pub(crate) struct Slice<'s> {
    pub model: &'s Model<'s>,
    pub jobs: Vec<&'s Job>,
    pub facts: &'s Facts,
    pub steps: u64,
    /// All work must end soon after this is used, which is at the deadline at the latest.
    pub cancel: &'s Cancel,
    pub deadline: Instant,
    /// Whether no other engine works in this round.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub is_alone: bool,
}

#[derive(Default)]
pub(crate) struct Report {
    pub facts: Vec<Fact>,
    /// What it took. If that is more than the slice, the engine waits until the others have had as much.
    pub steps: u64,
}

impl Report {
    pub fn add(&mut self, goal: &Goal, finding: Finding, evidence: Evidence) {
        self.facts.push(Fact { goal: goal.clone(), finding, evidence });
    }
}
