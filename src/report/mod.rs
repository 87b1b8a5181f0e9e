//! What a modeller wants to know of any net, with no formula to write.
//!
//! ```
//! use mcc_unfold::check::{CheckOptions, Outcome};
//! use mcc_unfold::input::{self, ReadOptions};
//! use mcc_unfold::report::Report;
//!
//! let net = input::read_file("examples/diners.PNPRO", &ReadOptions::default())?.net;
//! let report = Report::of(&net, &CheckOptions::default())?;
//! assert_eq!(report.deadlock.answer.outcome, Outcome::Holds(true));
//! assert_eq!(report.places[0].bound.answer.outcome, Outcome::Bound(3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bounds;
mod ending;
mod examiner;
mod findings;
mod firings;
mod query;
mod structure;
mod survey;
mod workflow;

#[cfg(feature = "cli")]
pub(crate) use ending::stuck_question;
pub use findings::{Finding, PlaceFindings, Report, TransitionFindings, Values, Workflow};

use crate::check::{CheckOptions, Outcome};
use crate::hlnet::Net;
use crate::unfold::UnfoldError;
use examiner::{Clock, Examiner};
use query::Query;
use structure::Structure;

impl Report {
    /// All findings share the total timeout of the options, or else their timeout.
    pub fn of(net: &Net, options: &CheckOptions) -> Result<Self, UnfoldError> {
        let (net, clock) = (net.counted(), Clock::start(options));
        let mut examiner = Examiner::new(net, clock)?;
        let structure = Structure::of(net, clock);
        let workflow = workflow::examine(&mut examiner)?;
        let end = ending::proper_end(net);

        let mut queries =
            vec![Query::StateSpace, Query::Deadlock, Query::Reversible, Query::Terminates];
        queries.extend(end.map(Query::Stuck));
        queries.extend(net.drawn_places().map(Query::Bound));
        queries.extend(net.transitions().map(Query::Live));
        queries.extend(net.transitions().map(Query::CanFire));
        let has_colours = net.drawn_places().any(|place| net.radix(place).size() > 1);
        let mut found = examiner.ask_of_any_size(queries, if has_colours { 0.7 } else { 1.0 })?;

        let state_space = found.take(&Query::StateSpace);
        let places = bounds::of_places(&mut examiner, &mut found, &state_space)?;
        let transitions = firings::of_transitions(&mut examiner, &mut found, &structure)?;
        let bounded = bounds::bounded(&state_space, &places, &structure);
        let mut terminates = found.take(&Query::Terminates);
        // A net with no end of markings has a run with no end, by König's lemma.
        if bounded.answer.outcome == Outcome::Holds(false) && !terminates.is_known() {
            terminates.answer =
                bounded.answer.implying(&terminates.answer.id, Outcome::Holds(false));
        }
        Ok(Self {
            deadlock: found.take(&Query::Deadlock),
            reversible: found.take(&Query::Reversible),
            stuck: found.take_stuck(),
            invariants: structure.invariants,
            state_space,
            bounded,
            terminates,
            places,
            transitions,
            workflow,
        })
    }
}
