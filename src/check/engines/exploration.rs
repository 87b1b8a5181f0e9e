//! What the exhaustive searches share: which transition system they search, and when they start over.
//!
//! A search starts on the net itself, for all its goals. If it does not end soon, it starts over on the
//! quotient that those goals allow. Once memory has run out, each goal is tried alone.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, steps};
use crate::check::answer::Means;
use crate::check::engine::Slice;
use crate::check::facts::Evidence;
use crate::check::goal::{Goal, Job};
use crate::check::model::Model;
use crate::check::options::Using;
use crate::compiled::Program;
use crate::system::{Coloured, Fairness, Graph, Quotient, Stop, TransitionSystem};
use crate::tuning::{BATCH, EXPLOSIVE_BRANCHING, HEAD_START, USUAL_SHARE};
use crate::unfold::{Interest, Reduced, quotient};

/// Fairness needs a larger graph, so the goals that assume it are searched apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Runs {
    All,
    Fair,
}

pub(super) struct Exploration<'m> {
    model: &'m Model<'m>,
    runs: Runs,
    graph: Option<Graph<'m>>,
    reduced: Option<Reduced>,
    /// The work so far, and how much there will have been when a reduction is next considered.
    work: u64,
    next_reduction: u64,
    takes_one_goal: bool,
    given_up: FxHashMap<Goal, Stop>,
    most_markings: u64,
}

/// What a search has for one slice.
pub(super) struct Turn<'t, 'm> {
    pub graph: &'t mut Graph<'m>,
    /// Whether the graph is new, so that all that was known of the last one is void.
    pub is_fresh: bool,
    pub jobs: &'t [&'t Job],
    /// The graph's work at which the slice is over.
    pub end: u64,
    reductions: Vec<Means>,
}

/// How many colours the places have, and how many transitions are left.
#[derive(PartialEq, PartialOrd)]
struct Size(u128, usize);

impl<'m> Exploration<'m> {
    pub fn new(model: &'m Model<'m>, runs: Runs) -> Self {
        Self {
            model,
            runs,
            graph: None,
            reduced: None,
            work: 0,
            next_reduction: if model.options.using == Using::Quotient { 0 } else { HEAD_START },
            takes_one_goal: false,
            given_up: FxHashMap::default(),
            most_markings: 0,
        }
    }

    pub fn takes(&self, goal: &Goal) -> bool {
        goal.fairness().is_some() == (self.runs == Runs::Fair) && self.obstacle(goal).is_none()
    }

    pub fn obstacle(&self, goal: &Goal) -> Option<String> {
        self.given_up.get(goal).map(Stop::to_string)
    }

    pub fn markings(&self) -> u64 {
        self.most_markings
    }

    /// A search that finds far more states than it expands is unlikely to end.
    pub fn share(&self) -> u64 {
        let explodes =
            |graph: &Graph<'_>| graph.len() > EXPLOSIVE_BRANCHING * graph.expanded.max(32);
        if self.graph.as_ref().is_some_and(explodes) { 1 } else { USUAL_SHARE }
    }

    /// Lets `search` work on the graph for the jobs of the slice. Gives the steps that it took.
    pub fn take_turn(
        &mut self,
        slice: &Slice<'_>,
        search: impl FnOnce(Turn<'_, 'm>) -> Result<(), Stop>,
    ) -> u64 {
        let fairness = slice.jobs[0].goal.fairness();
        let alike = slice.jobs.iter().copied().filter(|job| job.goal.fairness() == fairness);
        let jobs: Vec<_> = alike.take(if self.takes_one_goal { 1 } else { usize::MAX }).collect();
        let before = self.work;
        self.reconsider(&jobs, slice);
        if let Err(stop) = self.search(&jobs, slice, search)
            && !slice.cancel.is_cancelled()
        {
            (self.graph, self.takes_one_goal) = (None, true);
            if let [only] = jobs[..]
                && !self.reduce(&jobs, steps::MERGING, slice)
            {
                self.given_up.insert(only.goal.clone(), stop);
            }
        }
        self.work - before
    }

    fn search(
        &mut self,
        jobs: &[&Job],
        slice: &Slice<'_>,
        search: impl FnOnce(Turn<'_, 'm>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (is_fresh, reductions) = (self.graph.is_none(), self.reductions());
        let mut graph = match self.graph.take() {
            Some(graph) => graph,
            None => Graph::new(self.system(jobs), edges_for(jobs).as_ref(), &self.model.memory)?,
        };
        graph.system.meter().cancel = Some(slice.cancel.clone());
        graph.unload();
        let start = graph.work();
        let outcome = search(Turn {
            graph: &mut graph,
            is_fresh,
            jobs,
            end: start + slice.steps,
            reductions,
        });
        self.work += graph.work() - start;
        self.most_markings = self.most_markings.max(graph.len() as u64);
        self.graph = Some(graph);
        outcome
    }

    /// Drops the graph if it does not serve these jobs, or if a smaller one does.
    fn reconsider(&mut self, jobs: &[&Job], slice: &Slice<'_>) {
        let interest = self.interest(jobs);
        if self.reduced.take_if(|it| !it.lineage.keeps(&interest)).is_some() {
            (self.graph, self.next_reduction) = (None, 0);
        }
        if let Some(fairness) = edges_for(jobs) {
            self.graph.take_if(|graph| !graph.keeps_edges() || graph.fair.fairness != fairness);
        }
        if self.work >= self.next_reduction && !self.graph.as_ref().is_some_and(Graph::is_complete)
        {
            self.next_reduction = 4 * self.work.max(BATCH);
            self.reduce(jobs, self.next_reduction.min(steps::MERGING), slice);
        }
    }

    /// Says whether it has found a smaller system.
    fn reduce(&mut self, jobs: &[&Job], steps: u64, slice: &Slice<'_>) -> bool {
        if self.model.options.using == Using::Explorer || tells_bindings_apart(jobs) {
            return false;
        }
        let (whole, mut budget) =
            (&self.model.rules.program, Budget::new(steps).until(slice.cancel));
        let reduced = quotient(whole.clone(), self.model.net, self.interest(jobs), &mut budget);
        let current = self.reduced.as_ref().map_or(whole, |it| &it.program);
        let is_smaller = Size::of(&reduced.program) < Size::of(current);
        if is_smaller {
            (self.reduced, self.graph) = (Some(reduced), None);
        }
        is_smaller
    }

    fn interest(&self, jobs: &[&Job]) -> Interest {
        let mut interest = Interest::default();
        jobs.iter().for_each(|job| job.goal.ask().add_to(&mut interest, self.model.net));
        interest
    }

    fn system(&self, jobs: &[&Job]) -> Box<dyn TransitionSystem + 'm> {
        let Model { net, rules, .. } = self.model;
        match &self.reduced {
            Some(reduced) => Box::new(Quotient::new(net, rules, reduced.clone())),
            None => Box::new(Coloured::new(net, rules, tells_bindings_apart(jobs))),
        }
    }

    fn reductions(&self) -> Vec<Means> {
        let Some(Reduced { lineage, .. }) = &self.reduced else { return Vec::new() };
        let slicing = lineage.is_dropped.contains(&true).then_some(Means::Slicing);
        slicing.into_iter().chain((!lineage.leaders.is_empty()).then_some(Means::Merging)).collect()
    }
}

impl Turn<'_, '_> {
    /// That of a search by this `means`, without a run.
    pub fn evidence(&self, means: Means) -> Evidence {
        Evidence { means: [&[means], &self.reductions[..]].concat(), ..Evidence::default() }
    }
}

/// The fairness that the edges must know of. `None` if the jobs need no edges.
fn edges_for(jobs: &[&Job]) -> Option<Fairness> {
    jobs.iter().find_map(|job| match &job.goal {
        Goal::Ctl(_, fairness) | Goal::Ltl(_, fairness) => Some(fairness.clone()),
        _ => None,
    })
}

/// A quotient keeps neither fairness nor the number of bindings.
fn tells_bindings_apart(jobs: &[&Job]) -> bool {
    jobs.iter().any(|job| job.goal.fairness().is_some() || job.goal == Goal::StateSpace)
}

impl Size {
    fn of(program: &Program) -> Self {
        let moving = program.places.iter().filter(|store| !store.is_stable);
        let colours = moving.map(|store| u128::from(store.colours.len())).sum();
        Self(colours, program.rules.iter().filter(|rule| !rule.is_dead()).count())
    }
}
