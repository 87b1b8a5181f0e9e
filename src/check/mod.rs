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
//! It decides reachability, deadlock, bounds and CTL. LTL is decided only where it simplifies to those.

mod alarm;
mod answer;
mod brief;
mod conclusion;
mod course;
mod crew;
mod delegate;
mod ending;
mod explore;
mod memory;
mod motion;
mod options;
mod portfolio;
mod prove;
mod simplify;
mod task;
mod walk;

pub use answer::{Answer, Means, Verdict, Witness};
pub use explore::{StateSpace, state_space};
pub use options::{CheckOptions, Using};

#[cfg(feature = "cli")]
pub(crate) use {
    delegate::{Delegate, NoReply, Reply, Request},
    portfolio::{Progress, Surroundings, answers_in},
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
    portfolio::answers_in(
        net,
        questions,
        options,
        &portfolio::Surroundings { delegate: None, report: &|_| {} },
    )
}
