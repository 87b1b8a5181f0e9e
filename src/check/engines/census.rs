//! The size of the state space, by a breadth-first search that adds up what each state brings.

use num_bigint::BigUint;

use super::exploration::{Exploration, Runs, Turn};
use crate::check::answer::{Means, Progress};
use crate::check::engine::{Engine, Report, Slice};
use crate::check::facts::Finding;
use crate::check::goal::{Goal, Job};
use crate::check::model::Model;
use crate::system::{Census, Index, Stop};
use crate::tuning::{FEW_IN_AN_ORBIT, MANY_MARKINGS, USUAL_SHARE};

pub(super) struct Counter<'m> {
    exploration: Exploration<'m>,
    census: Census,
    /// The states that are in it.
    counted: usize,
}

impl<'m> Counter<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        Self {
            exploration: Exploration::new(model, Runs::All),
            census: Census::default(),
            counted: 0,
        }
    }
}

impl Engine for Counter<'_> {
    fn can_decide(&self, job: &Job) -> bool {
        job.goal == Goal::StateSpace && self.exploration.takes(&job.goal)
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        report.steps = self.exploration.take_turn(slice, |mut turn| {
            if turn.is_fresh {
                (self.census, self.counted) = (Census::default(), 0);
            }
            let outcome = count(&mut turn, &mut self.census, &mut self.counted);
            let mut census = self.census.clone();
            let finding = if self.counted == turn.graph.len() {
                Finding::Counted(census)
            } else {
                census.markings += turn.graph.len() - self.counted;
                Finding::PartlyCounted(census)
            };
            report.add(&Goal::StateSpace, finding, turn.evidence(Means::Explorer));
            outcome
        });
    }

    fn share(&self) -> u64 {
        let saves_little = self.census.markings < BigUint::from(FEW_IN_AN_ORBIT * self.counted);
        if self.counted > MANY_MARKINGS && saves_little {
            2
        } else {
            self.exploration.share().min(3 * USUAL_SHARE)
        }
    }

    fn obstacle(&self, goal: &Goal) -> Option<String> {
        self.exploration.obstacle(goal)
    }

    fn add_progress(&self, progress: &mut Progress) {
        progress.markings += self.exploration.markings();
    }
}

fn count(
    Turn { graph, end, .. }: &mut Turn<'_, '_>,
    census: &mut Census,
    counted: &mut usize,
) -> Result<(), Stop> {
    while !graph.is_complete() && graph.work() < *end && graph.expand(*counted as Index, *end)? {
        census.add(graph.system.census()?.unwrap_or_default());
        *counted += 1;
    }
    Ok(())
}

/// Whether all its markings are found in a few milliseconds.
#[cfg(feature = "cli")]
pub(crate) fn is_small(Model { net, rules, memory, .. }: &Model<'_>) -> bool {
    use crate::system::{Coloured, Graph};
    use crate::tuning::HEAD_START;

    let Ok(mut graph) = Graph::new(Box::new(Coloured::new(net, rules, false)), None, memory) else {
        return false;
    };
    graph.system.meter().work_limit = HEAD_START;
    while !graph.is_complete()
        && matches!(graph.expand(graph.expanded as Index, HEAD_START), Ok(true))
    {}
    graph.is_complete()
}
