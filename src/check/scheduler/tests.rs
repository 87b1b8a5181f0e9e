//! The recipe for a new engine, followed with a toy.

use super::*;
use crate::check::engine::{Engine, Report, Slice};
use crate::formula::claim::{Claim, Quantifier, Temporal};
use crate::hlnet::{NetBuilder, SortId, Term, TransitionId};
use crate::system::Sequence;

/// Says the same of every marking that is sought.
struct Toy {
    is_reached: bool,
    steps: usize,
}

impl Engine for Toy {
    fn can_decide(&self, job: &Job) -> bool {
        job.sought().is_some()
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        for job in &slice.jobs {
            let mut run = Sequence::default();
            (0..self.steps).for_each(|_| run.push(TransitionId(0), &[]));
            let evidence = Evidence::of(Means::Walk, self.is_reached.then_some(run));
            report.add(&job.goal, Finding::Holds(self.is_reached), evidence);
        }
    }
}

/// The answer, and the conflicts.
fn checked(toys: Vec<Toy>) -> (Answer, Vec<String>) {
    let (mut net, dot) = (NetBuilder::new("n"), Term::Constant(SortId::DOT, 0));
    let (place, transition) = (net.place("p", SortId::DOT).unwrap(), net.transition("t").unwrap());
    net.marking(place, dot.clone().times(2)).unwrap();
    net.input(transition, place, dot).unwrap();
    let ask = Ask::Ctl(Quantifier::Some.of(Temporal::Finally, Claim::Deadlock));
    let (net, questions) = (net.finish(), [Question::of("stuck", ask)]);
    let (options, mut conflicts) = (CheckOptions::default(), Vec::new());
    let answers = run(
        &net,
        &questions,
        &options,
        |_| toys.into_iter().map(|toy| Worker::new(Box::new(toy), false)).collect(),
        &mut |event| {
            if let Event::Conflict(message) = event {
                conflicts.push(message.to_owned());
            }
        },
    );
    (answers.unwrap().remove(0), conflicts)
}

#[test]
fn a_new_engine_gets_its_jobs_and_its_witness_is_shown() {
    let (answer, conflicts) = checked(vec![Toy { is_reached: true, steps: 2 }]);
    assert_eq!((answer.outcome, conflicts), (Outcome::Holds(true), Vec::new()));
    assert_eq!(answer.witness.unwrap().ending[0], "no transition can fire");
}

#[test]
fn a_run_that_does_not_replay_gives_no_verdict() {
    for (steps, flaw) in [(1, "does not show its verdict"), (3, "does not replay")] {
        let (answer, conflicts) = checked(vec![Toy { is_reached: true, steps }]);
        assert!(answer.verdict.is_none() && conflicts[0].contains(flaw), "{conflicts:?}");
    }
}

#[test]
fn two_engines_that_disagree_give_no_verdict() {
    let (answer, conflicts) =
        checked(vec![Toy { is_reached: true, steps: 2 }, Toy { is_reached: false, steps: 0 }]);
    assert!(answer.verdict.is_none() && conflicts[0].contains("disagree"), "{conflicts:?}");
}
