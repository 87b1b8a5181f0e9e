//! The recipe for a new engine, followed with a toy.

use super::*;
use crate::check::Using;
use crate::check::engine::{Report, Slice};
use crate::hlnet::TransitionId;
use crate::input::{self, ReadOptions};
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
fn checked(engine: Toy, using: Using) -> (Answer, Vec<String>) {
    let file = r#"<pnml><net id="n"><place id="p"><initialMarking><text>2</text></initialMarking></place>
        <transition id="t"/><arc id="a" source="p" target="t"/></net></pnml>"#;
    let net = input::read("net", file.as_bytes(), &ReadOptions::default()).unwrap().net;
    let questions = Question::read("text", "EF deadlock".as_bytes(), &net).unwrap();
    let (options, mut conflicts) = (CheckOptions::default().with_only(using), Vec::new());
    let answers = run(&net, &questions, &options, vec![Box::new(engine)], &mut |event| {
        if let Event::Conflict(message) = event {
            conflicts.push(message.to_owned());
        }
    });
    (answers.unwrap().remove(0), conflicts)
}

#[test]
fn a_new_engine_gets_its_jobs_and_its_witness_is_shown() {
    let (answer, conflicts) = checked(Toy { is_reached: true, steps: 2 }, Using::Nothing);
    assert_eq!((answer.outcome, conflicts), (Outcome::Holds(true), Vec::new()));
    assert_eq!(answer.witness.unwrap().ending[0], "no transition can fire");
}

#[test]
fn a_run_that_does_not_replay_gives_no_verdict() {
    for (steps, flaw) in [(1, "does not show its verdict"), (3, "does not replay")] {
        let (answer, conflicts) = checked(Toy { is_reached: true, steps }, Using::Nothing);
        assert!(answer.verdict.is_none() && conflicts[0].contains(flaw), "{conflicts:?}");
    }
}

#[test]
fn two_engines_that_disagree_give_no_verdict() {
    let (answer, conflicts) = checked(Toy { is_reached: false, steps: 0 }, Using::Explorer);
    assert!(answer.verdict.is_none() && conflicts[0].contains("disagree"), "{conflicts:?}");
}
