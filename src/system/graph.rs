//! The part of a transition system's graph that a search has seen. States are expanded in any order.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use super::fairness::{FairLabels, Fairness, Label};
use super::interface::TransitionSystem;
use super::memory::{Lease, Memory, OutOfMemory, make_room};
use super::sequence::Sequence;
use super::store::{Index, StateStore};
use crate::budget::Cancel;
use crate::compiled::Fault;

pub(crate) struct Graph<'s> {
    pub system: Box<dyn TransitionSystem + 's>,
    states: StateStore,
    /// For each state, the one from which it was first reached.
    parents: Vec<Index>,
    /// How many states have all their successors in the graph.
    pub expanded: usize,
    /// `None` if edges are not kept.
    edges: Option<Edges>,
    pub fair: FairLabels,
    /// Expansions that were broken off.
    unfinished: FxHashMap<Index, Expansion>,
    spare: Vec<Hop>,
    /// The state that the system is in.
    current: Option<Index>,
    lease: Lease,
}

#[derive(Default)]
struct Edges {
    /// For each state, the first of its targets and how many there are.
    spans: Vec<Option<Span>>,
    targets: Vec<Index>,
    /// One for each target, if there is fairness.
    labels: Vec<Label>,
}

#[derive(Clone, Copy)]
struct Span {
    first: u32,
    len: u32,
}

struct Expansion {
    next_edge: u64,
    hops: Vec<Hop>,
}

/// An edge, of which only the target and the sets of fairness matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hop {
    pub target: Index,
    pub label: Label,
}

/// From the initial state on.
#[derive(Default)]
pub(crate) struct Walk {
    pub hops: Vec<Hop>,
    /// The position from which on the hops lead back to their start.
    pub cycle: Option<usize>,
}

impl Walk {
    pub fn end(&self) -> Index {
        self.hops.last().map_or(0, |hop| hop.target)
    }
}

/// Why a search cannot go on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    Memory,
    Fault(Fault),
}

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Self {
        Self::Memory
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl Display for Stop {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Memory => f.write_str("memory ran out"),
            Self::Fault(Fault::TooManyValues) => {
                f.write_str("a marking enables too many bindings to list")
            }
            Self::Fault(fault) => fault.fmt(f),
        }
    }
}

impl<'s> Graph<'s> {
    /// With a `fairness`, which may assume nothing, it keeps its edges.
    pub fn new(
        mut system: Box<dyn TransitionSystem + 's>,
        fairness: Option<&Fairness>,
        memory: &Memory,
    ) -> Result<Self, Stop> {
        let mut states = StateStore::new(memory.lease());
        states.add(&system.initial()?)?;
        Ok(Self {
            system,
            states,
            parents: vec![0],
            expanded: 0,
            edges: fairness.map(|_| Edges::default()),
            fair: FairLabels::new(fairness.cloned().unwrap_or_default()),
            unfinished: FxHashMap::default(),
            spare: Vec::new(),
            current: None,
            lease: memory.lease(),
        })
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn edge_count(&self) -> usize {
        self.edges.as_ref().map_or(0, |edges| edges.targets.len())
    }

    pub fn keeps_edges(&self) -> bool {
        self.edges.is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.expanded == self.len()
    }

    /// The steps taken so far.
    pub fn work(&mut self) -> u64 {
        self.system.meter().work
    }

    pub fn pay(&mut self, steps: u64) -> Result<(), Fault> {
        self.system.meter().pay(steps)
    }

    /// Puts the system in this state.
    pub fn load(&mut self, state: Index) -> &mut (dyn TransitionSystem + 's) {
        if self.current.replace(state) != Some(state) {
            self.system.load(self.states.get(state));
        }
        &mut *self.system
    }

    /// From now on, work fails once `cancel` is used. Earlier work that failed may have left the system between two states.
    pub fn heed(&mut self, cancel: &Cancel) {
        self.system.meter().cancel = Some(cancel.clone());
        self.current = None;
    }

    /// `None` unless the state has been expanded, and edges are kept.
    #[inline]
    pub fn successors(&self, state: Index) -> Option<&[Index]> {
        let edges = self.edges.as_ref()?;
        let Span { first, len } = (*edges.spans.get(state as usize)?)?;
        Some(&edges.targets[first as usize..][..len as usize])
    }

    /// Whether it is known to have no successor.
    pub fn is_dead(&self, state: Index) -> bool {
        self.successors(state).is_some_and(<[_]>::is_empty)
    }

    /// The edges of a state, as far as they are kept.
    pub fn hops(&self, state: Index) -> impl Iterator<Item = Hop> {
        self.edges.iter().flat_map(move |Edges { spans, targets, labels }| {
            let span = spans.get(state as usize).copied().flatten();
            let positions = span.map_or(0..0, |it| it.first as usize..(it.first + it.len) as usize);
            positions.map(|at| Hop {
                target: targets[at],
                label: labels.get(at).copied().unwrap_or_default(),
            })
        })
    }

    /// Adds the successors of a state that has not been expanded. It breaks off once the work is
    /// past `end`, and says whether it got through.
    pub fn expand(&mut self, state: Index, end: u64) -> Result<bool, Stop> {
        let before = self.work();
        let count = self.load(state).expand()?;
        // Finding the edges again must not be all that a call has time for.
        let end = end.max(self.work() + 4 * (self.work() - before));
        let resumed =
            if self.unfinished.is_empty() { None } else { self.unfinished.remove(&state) };
        let Expansion { mut next_edge, mut hops } = resumed
            .unwrap_or_else(|| Expansion { next_edge: 0, hops: std::mem::take(&mut self.spare) });
        while next_edge < count {
            let edge = self.system.follow(next_edge)?;
            let label = self.fair.label_of(edge.transition, edge.values);
            let target = self.states.add(edge.target)?;
            if target as usize == self.parents.len() {
                make_room(&mut self.parents, 1)?;
                self.parents.push(state);
            }
            if self.edges.is_some() {
                hops.push(Hop { target, label });
            }
            next_edge += 1;
            if next_edge < count && self.work() > end {
                hops.sort();
                hops.dedup();
                self.unfinished.insert(state, Expansion { next_edge, hops });
                return Ok(false);
            }
        }
        self.keep(state, &mut hops)?;
        hops.clear();
        (self.spare, self.expanded) = (hops, self.expanded + 1);
        Ok(true)
    }

    fn keep(&mut self, state: Index, hops: &mut Vec<Hop>) -> Result<(), OutOfMemory> {
        let for_parents = size_of_val(&self.parents[..]);
        let Some(Edges { spans, targets, labels }) = &mut self.edges else {
            return self.lease.cover(for_parents);
        };
        hops.sort_unstable();
        hops.dedup();
        // CTL turns the edges round, and a search for fair cycles copies them.
        let bytes =
            size_of_val(&spans[..]) + size_of_val(&targets[..]) + 3 * size_of_val(&labels[..]);
        self.lease.cover(for_parents + 2 * bytes + self.fair.bytes())?;
        let end = u32::try_from(targets.len() + hops.len()).or(Err(OutOfMemory))?;
        make_room(spans, self.states.len() - spans.len())?;
        make_room(targets, hops.len())?;
        spans.resize(self.states.len(), None);
        spans[state as usize] =
            Some(Span { first: end - hops.len() as u32, len: hops.len() as u32 });
        targets.extend(hops.iter().map(|hop| hop.target));
        if self.fair.fairness.is_assumed() {
            labels.extend(hops.iter().map(|hop| hop.label));
        }
        Ok(())
    }

    /// The way by which a state was first reached. After a breadth-first search, that is a shortest.
    pub fn walk_to(&self, state: Index) -> Walk {
        let parent = |&state: &Index| Some(self.parents[state as usize]);
        let states = std::iter::successors(Some(state), parent).take_while(|&state| state > 0);
        let mut hops: Vec<_> = states.map(|target| Hop { target, label: Label::ANY }).collect();
        hops.reverse();
        Walk { hops, cycle: None }
    }

    /// `None` if the cycle has no counterpart in the coloured net.
    pub fn sequence(&mut self, Walk { hops, cycle }: &Walk) -> Result<Option<Sequence>, Fault> {
        let (mut edges, mut state) = (Vec::new(), 0);
        for hop in hops {
            for number in 0..self.load(state).expand()? {
                let edge = self.system.follow(number)?;
                let has_label = hop.label == Label::ANY
                    || hop.label == self.fair.label_of(edge.transition, edge.values);
                if has_label && edge.target == self.states.get(hop.target) {
                    edges.push(number);
                    break;
                }
            }
            state = hop.target;
        }
        self.current = None;
        self.system.lift(&edges, *cycle)
    }
}
