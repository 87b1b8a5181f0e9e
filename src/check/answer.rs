//! What comes of a question.

use std::fmt::{self, Display, Formatter};

use super::invariant::Invariant;
use crate::system::Census;
use crate::trace::Binding;
use crate::unfold::Lineage;

/// The answer to one question, and the grounds for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// That of the question.
    pub id: String,
    /// What it comes to.
    pub outcome: Outcome,
    /// The outcome, if it is a truth or a number.
    pub verdict: Option<Verdict>,
    /// What decided it, and then what helped. Empty if it is unknown.
    pub means: Vec<Means>,
    /// Sums of tokens that the proof rests on.
    pub proof: Vec<Invariant>,
    /// The same in words, such as `Idle + Busy == 3`.
    pub invariants: Vec<String>,
    /// A run that shows the verdict. A true `EF` and a false `AG` of one marking have one, unless
    /// coverability has decided and the path is too long to find.
    pub witness: Option<Witness>,
    /// If there is no verdict: why, and how far the search got.
    pub obstacles: Vec<String>,
}

/// What a question comes to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It is not known.
    Unknown,
    /// Whether a formula holds.
    Holds(bool),
    /// The greatest value of a count.
    Bound(i128),
    /// A count, or the number of markings, has no limit.
    Unbounded,
    /// The size of the state space.
    Counted(Census),
    /// The search ended early, so these are lower bounds.
    PartlyCounted(Census),
}

/// What happens during a check.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'e> {
    /// The question at this position has its last word, which may be "unknown".
    Answered(usize, &'e Answer),
    /// Another round of work is over.
    Progress(Progress),
    /// Two engines disagree, or a run that one gave does not replay. One of them has a bug.
    Conflict(&'e str),
}

/// How far a check has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The questions that are done.
    pub answered: usize,
    /// The markings that the searches have stored.
    pub markings: u64,
    /// The steps that walks have taken.
    pub steps: u64,
}

/// What the contest's examination `StateSpace` asks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateSpace {
    /// The reachable markings.
    pub markings: u64,
    /// The bindings that may fire, summed over those.
    pub firings: u64,
    /// The most tokens of one colour in one place.
    pub most_of_a_colour: u64,
    /// The most tokens in one marking.
    pub most_in_a_marking: u128,
    /// Why the figures are only lower bounds, if they are.
    pub obstacle: Option<String>,
}

/// An [`Outcome`] that is a truth or a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Whether a formula holds.
    Holds(bool),
    /// The greatest value of a count.
    Bound(i128),
}

/// A firing sequence from the initial marking.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// What fires.
    pub steps: Vec<Binding>,
    /// The index of the step from which on the rest repeats for ever.
    pub cycle: Option<usize>,
    /// Whether the cycle ends in the marking in which it starts. If not, it adds tokens each time.
    pub is_closed: bool,
    /// What matters about the cycle or the last marking, in sentences.
    pub ending: Vec<String>,
}

/// A way to an answer. The manual has the argument for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Means {
    /// The initial marking alone.
    InitialMarking,
    /// Laws of CTL and LTL, such as that `EF EF p` is `EF p`.
    Rewriting,
    /// The state equation of the totals of places.
    Skeleton,
    /// The same, with the colours that the question names counted apart.
    NamedColours,
    /// A few colours stood for all those that are like them.
    Symmetry,
    /// Some colours never arrive, and some transitions never fire.
    LiveColours,
    /// The state equation of the reduced P/T net.
    StateEquation,
    /// A random or guided run.
    Walk,
    /// A search of the reachable markings.
    Explorer,
    /// That search left out what cannot influence the question.
    Slicing,
    /// That search merged colours that behave alike.
    Merging,
    /// Another program, by its name.
    Checker(&'static str),
    /// A search for an accepting cycle in the product with a Büchi automaton.
    Automaton,
    /// A search kept one marking of each orbit of the symmetries.
    Orbits,
    /// A search fired only the transitions of stubborn sets.
    StubbornSets,
    /// The coverability tree.
    Coverability,
    /// Decision diagrams.
    Diagrams,
    /// Some transitions lead from every marking to where the goal can be reached.
    Ranking,
    /// Transitions were taken apart into factors, which are unfolded one by one.
    Factoring,
    /// Every run ends, since no transition can fire for ever on the tokens that there are.
    Termination,
}

impl Means {
    pub(super) fn of_reduction(lineage: &Lineage) -> impl Iterator<Item = Self> {
        let slicing = lineage.is_dropped.contains(&true).then_some(Self::Slicing);
        slicing.into_iter().chain((!lineage.leaders.is_empty()).then_some(Self::Merging))
    }
}

impl Answer {
    pub(crate) fn unknown(id: &str, obstacles: Vec<String>) -> Self {
        Self {
            id: id.to_owned(),
            outcome: Outcome::Unknown,
            verdict: None,
            means: Vec::new(),
            proof: Vec::new(),
            invariants: Vec::new(),
            witness: None,
            obstacles,
        }
    }

    pub(crate) fn by(means: Means, id: &str, outcome: Outcome) -> Self {
        Self {
            verdict: outcome.verdict(),
            outcome,
            means: vec![means],
            ..Self::unknown(id, Vec::new())
        }
    }

    /// Another outcome on the same grounds.
    pub(crate) fn implying(&self, id: &str, outcome: Outcome) -> Self {
        Self { id: id.to_owned(), verdict: outcome.verdict(), outcome, ..self.clone() }
    }
}

impl Outcome {
    /// Whether the question has been answered.
    pub fn is_known(&self) -> bool {
        !matches!(self, Self::Unknown | Self::PartlyCounted(_))
    }

    pub(super) fn verdict(&self) -> Option<Verdict> {
        match *self {
            Self::Holds(truth) => Some(Verdict::Holds(truth)),
            Self::Bound(bound) => Some(Verdict::Bound(bound)),
            _ => None,
        }
    }
}

impl StateSpace {
    pub(super) fn of(answer: &Answer) -> Self {
        let mut space = Self { obstacle: answer.obstacles.first().cloned(), ..Self::default() };
        if answer.outcome == Outcome::Unbounded {
            space.obstacle = Some("the net is not bounded".to_owned());
        }
        let (Outcome::Counted(census) | Outcome::PartlyCounted(census)) = &answer.outcome else {
            return space;
        };
        let mut fitted = |figure: Option<u64>| {
            figure.unwrap_or_else(|| {
                space.obstacle.get_or_insert("a figure does not fit 64 bits".to_owned());
                u64::MAX
            })
        };
        Self {
            markings: fitted((&census.markings).try_into().ok()),
            firings: fitted((&census.firings).try_into().ok()),
            most_of_a_colour: fitted(census.most_of_a_colour.try_into().ok()),
            most_in_a_marking: census.most_in_a_marking,
            ..space
        }
    }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Holds(truth) => truth.fmt(f),
            Self::Bound(bound) => bound.fmt(f),
        }
    }
}

/// One word, which stays the same from release to release.
impl Display for Means {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::InitialMarking => "initial-marking",
            Self::Rewriting => "rewriting",
            Self::Skeleton => "skeleton",
            Self::NamedColours => "named-colours",
            Self::Symmetry => "symmetry",
            Self::LiveColours => "live-colours",
            Self::StateEquation => "state-equation",
            Self::Walk => "walk",
            Self::Explorer => "explorer",
            Self::Slicing => "slicing",
            Self::Merging => "merging",
            Self::Checker(name) => name,
            Self::Automaton => "automaton",
            Self::Orbits => "orbits",
            Self::StubbornSets => "stubborn-sets",
            Self::Coverability => "coverability",
            Self::Diagrams => "diagrams",
            Self::Ranking => "ranking",
            Self::Termination => "termination",
            Self::Factoring => "factoring",
        })
    }
}
