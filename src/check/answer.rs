//! What comes of a question.

use std::fmt::{self, Display, Formatter};

use crate::trace::Binding;

/// The answer to one question, and the grounds for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// That of the question.
    pub id: String,
    /// `None` if it is unknown.
    pub verdict: Option<Verdict>,
    /// What decided it, and then what helped. Empty if it is unknown.
    pub means: Vec<Means>,
    /// Sums of tokens that the proof rests on, such as `Idle + Busy == 3`.
    pub invariants: Vec<String>,
    /// A run that shows the verdict. A true `EF` and a false `AG` of one marking always have one.
    pub witness: Option<Witness>,
    /// If it is unknown: why, and how far the search got.
    pub obstacles: Vec<String>,
}

/// What a question comes to.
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
    /// What matters about the last marking, in sentences.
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
        })
    }
}
