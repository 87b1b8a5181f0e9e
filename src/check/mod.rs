//! Answers [`Question`]s on the coloured net, with no more unfolded than they need.
//!
//! ```
//! use mcc_unfold::check::{self, CheckOptions, Verdict};
//! use mcc_unfold::formula::Question;
//! use mcc_unfold::input::{self, ReadOptions};
//!
//! let net = input::read_file("examples/diners.PNPRO", &ReadOptions::default())?.net;
//! let questions = Question::read("text", "EF deadlock".as_bytes(), &net)?;
//! let answers = check::answers(&net, &questions, &CheckOptions::default())?;
//! assert_eq!(answers[0].verdict, Some(Verdict::Holds(true)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It decides reachability, deadlock, bounds, CTL and LTL, with or without fairness.

pub(crate) mod alarm;
mod answer;
mod approximate;
mod engine;
mod engines;
mod evidence;
mod facts;
mod goal;
mod ground;
mod home;
mod invariant;
mod model;
mod options;
mod propositions;
mod scheduler;
mod simplify;
mod task;
mod termination;
mod workers;

pub use crate::system::Census;
pub use answer::{Answer, Event, Means, Outcome, Progress, StateSpace, Verdict, Witness};
pub(crate) use evidence::about_marking;
pub use invariant::{Invariant, Relation, Summand};
pub use options::{CheckOptions, Using};

#[cfg(feature = "cli")]
pub(crate) use {
    engine::{Engine, Report, Slice},
    engines::{is_small, stays_within},
    facts::{Evidence, Finding},
    goal::{Goal, Job, Need},
};

use crate::formula::Question;
use crate::hlnet::Net;
use crate::unfold::UnfoldError;

/// One answer for each question, in their order. A net is refused if a term in it has no value.
pub fn answers(
    net: &Net,
    questions: &[Question],
    options: &CheckOptions,
) -> Result<Vec<Answer>, UnfoldError> {
    answers_with(net, questions, options, |_| {})
}

/// Like [`answers`], and tells of each answer as soon as it is known, and of progress in between.
pub fn answers_with(
    net: &Net,
    questions: &[Question],
    options: &CheckOptions,
    mut observe: impl FnMut(Event<'_>),
) -> Result<Vec<Answer>, UnfoldError> {
    scheduler::run(net, questions, options, engines::workers, &mut observe)
}

/// Like [`answers_with`], with another checker beside the engines of the table.
#[cfg(feature = "cli")]
pub(crate) fn answers_beside(
    checker: Option<Box<dyn Engine>>,
    net: &Net,
    questions: &[Question],
    options: &CheckOptions,
    observe: &mut dyn FnMut(Event<'_>),
) -> Result<Vec<Answer>, UnfoldError> {
    scheduler::run(
        net,
        questions,
        options,
        |model| {
            engines::workers(model)
                .into_iter()
                .chain(checker.map(workers::Worker::external))
                .collect()
        },
        observe,
    )
}

/// The answer to [`Question::state_space`], in numbers of 64 bits.
pub fn state_space(net: &Net, options: &CheckOptions) -> Result<StateSpace, UnfoldError> {
    Ok(StateSpace::of(&answers(net, &[Question::state_space()], options)?[0]))
}
