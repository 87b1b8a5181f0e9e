//! What the exhaustive searches share: which transition system they search, and when they start over.
//!
//! A search starts on the net itself, for all its goals. If it does not end soon, it starts over on the
//! quotient and the symmetry that those goals allow. Once memory has run out, each goal is tried alone.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, steps};
use crate::check::answer::Means;
use crate::check::engine::Slice;
use crate::check::facts::Evidence;
use crate::check::goal::{Goal, Job, interest_of};
use crate::check::model::Model;
use crate::check::options::Using;
use crate::compiled::Program;
use crate::firing::Ruleset;
use crate::system::{
    Coloured, Fairness, Graph, Group, Quotient, Stop, Symmetric, TransitionSystem,
};
use crate::tuning::{
    BATCH, EXPLOSIVE_BRANCHING, HEAD_START, LEAST_SYMMETRY_BITS, QUOTIENT_NODE_BYTES,
    UNCOUNTED_BYTES, USUAL_SHARE,
};
use crate::unfold::{Lineage, Reduced, quotient};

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
    /// The net after slicing and merging, and what leads back from it.
    reduced: Option<(Arc<Ruleset>, Lineage)>,
    /// The symmetries of the net that is searched, and those that are used.
    all_symmetries: Option<Group>,
    symmetry: Option<Group>,
    /// Whether a canonical form has been too hard to find.
    shuns_symmetry: bool,
    /// The work so far, and how much there will have been when a reduction is next considered.
    work: u64,
    next_reduction: u64,
    takes_one_goal: bool,
    /// The steps that it lets pass, after other searches have had the memory that it needed.
    rest: u64,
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
    pub reductions: Vec<Means>,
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
            all_symmetries: None,
            symmetry: None,
            shuns_symmetry: false,
            work: 0,
            next_reduction: if model.options.using == Using::Quotient { 0 } else { HEAD_START },
            takes_one_goal: false,
            rest: 0,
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

    /// The less of its graph is still to be expanded, the likelier a search is to end.
    pub fn share(&self) -> u64 {
        let Some(graph) = self.graph.as_ref().filter(|graph| graph.len() > 1024) else {
            return USUAL_SHARE;
        };
        match graph.len() / graph.expanded.max(1) {
            EXPLOSIVE_BRANCHING.. => 1,
            2.. => USUAL_SHARE / 2,
            _ if 4 * graph.len() > 5 * graph.expanded => USUAL_SHARE,
            _ => 4 * USUAL_SHARE,
        }
    }

    /// Lets `search` work on the graph for the jobs of the slice. Gives the steps that it took.
    pub fn take_turn(
        &mut self,
        slice: &Slice<'_>,
        search: impl FnOnce(Turn<'_, 'm>) -> Result<(), Stop>,
    ) -> u64 {
        if self.rest > 0 {
            self.rest = self.rest.saturating_sub(slice.steps);
            return 0;
        }
        let fairness = slice.jobs[0].goal.fairness();
        let alike = slice.jobs.iter().copied().filter(|job| job.goal.fairness() == fairness);
        let jobs: Vec<_> = alike.take(if self.takes_one_goal { 1 } else { usize::MAX }).collect();
        let before = self.work;
        self.reconsider(&jobs, slice);
        if let Err(stop) = self.search(&jobs, slice, search)
            && !slice.cancel.is_cancelled()
        {
            self.graph = None;
            if matches!(stop, Stop::Fault(_)) && self.symmetry.take().is_some() {
                self.shuns_symmetry = true;
                return self.work - before;
            }
            self.takes_one_goal = true;
            if let [only] = jobs[..]
                && !self.reduce(&jobs, steps::MERGING, slice)
            {
                if matches!(stop, Stop::Memory) && self.model.memory.is_much_used() {
                    self.rest = self.work;
                } else {
                    self.given_up.insert(only.goal.clone(), stop);
                }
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
        graph.heed(slice.cancel);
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
        let interest = interest_of(jobs, self.model.net);
        if self.reduced.take_if(|(_, lineage)| !lineage.keeps(&interest)).is_some() {
            (self.graph, self.all_symmetries, self.symmetry, self.next_reduction) =
                (None, None, None, 0);
        }
        if self.symmetry.take_if(|used| *used != kept(used, jobs, self.model)).is_some() {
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
        if self.model.options.using == Using::Explorer || self.runs == Runs::Fair {
            return false;
        }
        let is_merged = !tells_bindings_apart(jobs) && self.merge(jobs, steps, slice);
        let is_smaller = self.find_symmetry(jobs) || is_merged;
        self.graph.take_if(|_| is_smaller);
        is_smaller
    }

    fn rules(&self) -> &Arc<Ruleset> {
        self.reduced.as_ref().map_or(&self.model.rules, |(rules, _)| rules)
    }

    fn merge(&mut self, jobs: &[&Job], steps: u64, slice: &Slice<'_>) -> bool {
        // It makes a copy of the net, which must fit beside the markings.
        let nodes = self.model.net.places().len() + self.model.net.transitions().len();
        if (nodes * QUOTIENT_NODE_BYTES).saturating_sub(UNCOUNTED_BYTES) as u64
            > self.model.memory.all()
        {
            return false;
        }
        let (net, mut budget) = (self.model.net, Budget::new(steps).until(slice.cancel));
        let Reduced { program, lineage } = quotient(
            self.model.rules.program.clone(),
            net,
            interest_of(jobs, self.model.net),
            &mut budget,
        );
        self.work += steps - budget.left();
        let is_smaller = Size::of(&program) < Size::of(&self.rules().program);
        if is_smaller {
            self.reduced = Some((Arc::new(Ruleset::new(net, program)), lineage));
            (self.all_symmetries, self.symmetry) = (None, None);
        }
        is_smaller
    }

    fn find_symmetry(&mut self, jobs: &[&Job]) -> bool {
        let rules = Arc::clone(self.rules());
        if self.shuns_symmetry || !Symmetric::suits(&rules) {
            return false;
        }
        let all =
            self.all_symmetries.get_or_insert_with(|| Group::of(self.model.net, &rules.program));
        let group = kept(all, jobs, self.model);
        let least = if self.model.options.using == Using::Quotient || self.takes_one_goal {
            0.5
        } else {
            LEAST_SYMMETRY_BITS
        };
        let is_larger = group.bits() > self.symmetry.as_ref().map_or(0.0, Group::bits) + least;
        if is_larger {
            self.symmetry = Some(group);
        }
        is_larger
    }

    fn system(&self, jobs: &[&Job]) -> Box<dyn TransitionSystem + 'm> {
        let (net, rules, tells_apart) = (self.model.net, self.rules(), tells_bindings_apart(jobs));
        let inner: Box<dyn TransitionSystem> = match &self.symmetry {
            Some(group) => Box::new(Symmetric::new(net, rules, tells_apart, group)),
            None => Box::new(Coloured::new(net, rules, tells_apart)),
        };
        match &self.reduced {
            Some((_, lineage)) => {
                Box::new(Quotient::new(net, &self.model.rules, lineage.clone(), inner))
            }
            None => inner,
        }
    }

    fn reductions(&self) -> Vec<Means> {
        let merging = self.reduced.iter().flat_map(|(_, lineage)| Means::of_reduction(lineage));
        merging.chain(self.symmetry.as_ref().map(|_| Means::Orbits)).collect()
    }
}

/// The part of `group` that the jobs leave.
fn kept(group: &Group, jobs: &[&Job], model: &Model<'_>) -> Group {
    let mut group = group.clone();
    jobs.iter().for_each(|job| group.keep(&job.goal.ask(), model.net));
    group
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
