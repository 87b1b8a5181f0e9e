//! The report as data.

use std::ops::Range;

use crate::check::{Answer, Outcome};
use crate::hlnet::{Net, PlaceId, TransitionId, VariableId};
use crate::trace::Binding;

/// What holds of a net.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// How many markings can be reached.
    pub state_space: Finding,
    /// Whether they are finitely many.
    pub bounded: Finding,
    /// `EF deadlock`
    pub deadlock: Finding,
    /// Whether it can stop elsewhere than at its proper end. `None` if it has no such end.
    pub stuck: Option<Finding>,
    /// `AG EF initial`
    pub reversible: Finding,
    /// `AF deadlock`
    pub terminates: Finding,
    /// One for each place.
    pub places: Vec<PlaceFindings>,
    /// One for each transition.
    pub transitions: Vec<TransitionFindings>,
    /// `None` if the net is none.
    pub workflow: Option<Workflow>,
    /// Families of place invariants, in words. A large net may have more.
    pub invariants: Vec<String>,
}

/// A question that the report asked, and its answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The property, if the language of properties can say it in short.
    pub text: Option<String>,
    /// With a run, where one shows the verdict.
    pub answer: Answer,
}

/// What holds of a place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlaceFindings {
    /// Which it is.
    pub place: PlaceId,
    /// The most tokens in it.
    pub bound: Finding,
    /// The most of one colour.
    pub bound_per_colour: Finding,
    /// Colours that are known never to arrive. Tuples are not listed.
    pub never_holds: Vec<Range<u64>>,
}

/// What holds of a transition. Its lists leave out what its guard forbids, and on a large net they may lack more.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TransitionFindings {
    /// Which it is.
    pub transition: TransitionId,
    /// `EF fireable(t)`
    pub can_fire: Finding,
    /// `AG EF fireable(t)`
    pub live: Finding,
    /// It fires, but never with these values.
    pub never_with: Vec<Values>,
    /// It is live, but may stop firing with these for good.
    pub not_live_with: Vec<Values>,
    /// Further bindings that never fire, though each of their values does.
    pub dead_bindings: Vec<Binding>,
}

/// Some values of a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Values {
    /// Whose they are.
    pub variable: VariableId,
    /// As numbers in its sort.
    pub colours: Vec<Range<u64>>,
}

/// A workflow net, with the three conditions of soundness (van der Aalst 1998). They are about
/// runs from one token in the source, whatever the net's own marking is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Workflow {
    /// The one place without a producer.
    pub source: PlaceId,
    /// The one without a consumer.
    pub sink: PlaceId,
    /// All three conditions. Its run is that of one that fails.
    pub sound: Finding,
    /// The sink can always get a token.
    pub option_to_complete: Finding,
    /// That is then the only one in the net.
    pub proper_completion: Finding,
    /// Every transition can fire.
    pub no_dead_transitions: Finding,
    /// Those that are known not to.
    pub dead_transitions: Vec<TransitionId>,
    /// The net on which these runs fire, if its marking is not that of the file.
    pub started: Option<Net>,
}

impl Finding {
    /// Whether it has an answer.
    pub fn is_known(&self) -> bool {
        self.answer.outcome.is_known()
    }

    /// Whether it is known to have this value.
    pub fn is(&self, truth: bool) -> bool {
        self.answer.outcome == Outcome::Holds(truth)
    }

    /// That each of `parts` has the outcome that `holds`. One that is known not to decides it.
    pub(super) fn all<'f>(
        id: &str,
        parts: impl Iterator<Item = &'f Self>,
        holds: impl Fn(&Outcome) -> bool,
    ) -> Self {
        let rank = |part: &&Self| (holds(&part.answer.outcome), !part.is_known());
        let answer = match parts.min_by_key(rank) {
            None => Answer::by(crate::check::Means::Rewriting, id, Outcome::Holds(true)),
            Some(part) if holds(&part.answer.outcome) => {
                Answer { witness: None, ..part.answer.implying(id, Outcome::Holds(true)) }
            }
            Some(part) if part.is_known() => part.answer.implying(id, Outcome::Holds(false)),
            Some(part) => Answer::unknown(id, part.answer.obstacles.clone()),
        };
        Self { text: None, answer }
    }
}

impl Report {
    /// All that it has, but for the single conditions of soundness.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        let own =
            [&self.state_space, &self.bounded, &self.deadlock, &self.reversible, &self.terminates];
        own.into_iter()
            .chain(&self.stuck)
            .chain(self.workflow.iter().map(|workflow| &workflow.sound))
            .chain(self.places.iter().flat_map(|it| [&it.bound, &it.bound_per_colour]))
            .chain(self.transitions.iter().flat_map(|it| [&it.can_fire, &it.live]))
    }
}
