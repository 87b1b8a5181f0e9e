//! The coverability tree (Karp and Miller 1969), searched breadth first.
//!
//! A marking that covers one of its ancestors can be pumped, so the places that have grown get ω. A marking
//! that an earlier one covers is not expanded. Both need more tokens to disable nothing. So a place that
//! inhibits, or that feeds a transition above the lowest priority, must be equal and not just covered.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::unfolder::Unfolder;
use crate::check::answer::Means;
use crate::check::engine::{Engine, Report, Slice};
use crate::check::facts::{Evidence, Finding};
use crate::check::goal::{Goal, Job, Need};
use crate::compiled::Machine;
use crate::system::plain::{OMEGA, PlainMarking, PlainNet, Predicate, Sum, Tokens};
use crate::system::{Lease, Sequence, Stop};
use crate::tuning::USUAL_SHARE;

#[derive(Default)]
pub(super) struct Coverability {
    unfolder: Unfolder,
    tree: Option<Tree>,
    has_stopped: bool,
    /// `None` for a goal that the tree cannot decide, or has decided.
    watches: FxHashMap<Goal, Option<Watch>>,
}

struct Tree {
    net: Arc<PlainNet>,
    is_monotone: Vec<bool>,
    nodes: Vec<Node>,
    seen: FxHashSet<Arc<[(u32, u64)]>>,
    /// The nodes that have an ω.
    pumped: Vec<usize>,
    expanded: usize,
    marking: PlainMarking,
    meter: Machine,
    bytes: usize,
    lease: Lease,
}

struct Node {
    tokens: Arc<[(u32, u64)]>,
    parent: usize,
    event: u32,
    /// The ancestor from which it was pumped first, and what that did to each place.
    pump: Option<(usize, Tokens)>,
}

/// What a goal looks for, and how many nodes it has seen.
struct Watch {
    subject: Subject,
    nodes: usize,
}

enum Subject {
    Markings,
    /// With its greatest value so far.
    Count(Sum, i128),
    /// It stays true with more tokens in monotone places.
    Condition(Predicate),
}

impl Engine for Coverability {
    fn can_decide(&self, job: &Job) -> bool {
        let is_mine = matches!(job.goal, Goal::Reach(_) | Goal::Bound(_) | Goal::StateSpace);
        let is_open = self.watches.get(&job.goal).is_none_or(Option::is_some);
        is_mine
            && is_open
            && job.need == Need::Verdict
            && !self.has_stopped
            && self.unfolder.takes(&job.goal)
    }

    fn work(&mut self, slice: &Slice<'_>, report: &mut Report) {
        let Some(net) = self.unfolder.net(slice.model.net, &slice.jobs, false, slice, report)
        else {
            return;
        };
        let tree = self.tree.get_or_insert_with(|| Tree::new(net, slice.model.memory.lease()));
        tree.meter.cancel = Some(slice.cancel.clone());
        let (start, mut outcome) = (tree.meter.work, Ok(()));
        while outcome.is_ok()
            && tree.expanded < tree.nodes.len()
            && tree.meter.work - start < slice.steps
        {
            outcome = tree.expand();
        }
        for Job { goal, .. } in &slice.jobs {
            let watch = self.watches.entry(goal.clone()).or_insert_with(|| tree.watch(goal));
            watch.take_if(|watch| tree.look(watch, goal, slice, report));
        }
        report.steps += tree.meter.work - start;
        if outcome.is_err() && !slice.cancel.is_cancelled() {
            *self = Self { has_stopped: true, ..Self::default() };
        }
    }

    /// Until something grows, it is only a slow search of all markings.
    fn share(&self) -> u64 {
        if self.tree.as_ref().is_some_and(|tree| !tree.pumped.is_empty()) { USUAL_SHARE } else { 1 }
    }
}

impl Tree {
    fn new(net: Arc<PlainNet>, lease: Lease) -> Self {
        let (lowest, mut is_monotone) =
            (net.events.iter().map(|it| it.priority).min(), vec![true; net.initial.len()]);
        for event in &net.events {
            for access in &event.accesses {
                is_monotone[access.place as usize] &=
                    !access.is_inhibitor() && (access.takes == 0 || Some(event.priority) == lowest);
            }
        }
        let marking = PlainMarking::initial(&net);
        let root = Node { tokens: marking.tokens[..].into(), parent: 0, event: 0, pump: None };
        let seen = FxHashSet::from_iter([Arc::clone(&root.tokens)]);
        Self {
            net,
            is_monotone,
            nodes: vec![root],
            seen,
            pumped: Vec::new(),
            expanded: 0,
            marking,
            meter: Machine::new(0),
            bytes: 0,
            lease,
        }
    }

    fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| (node > 0).then(|| self.nodes[node].parent))
    }

    fn covers(&self, larger: &[(u32, u64)], smaller: &[(u32, u64)]) -> bool {
        let mut rest = smaller.iter().peekable();
        let agrees = |&(place, count): &(u32, u64)| {
            if rest.peek().is_some_and(|it| it.0 < place) {
                return false;
            }
            let other = rest.next_if(|it| it.0 == place).map_or(0, |it| it.1);
            count == other || count > other && self.is_monotone[place as usize]
        };
        larger.len() >= smaller.len() && larger.iter().all(agrees) && rest.next().is_none()
    }

    fn expand(&mut self) -> Result<(), Stop> {
        let (parent, mut enabled, mut tokens) = (self.expanded, Vec::new(), Tokens::new());
        self.marking.set(self.nodes[parent].tokens.iter().copied());
        self.meter.work += self.marking.enabled(&self.net, &mut enabled);
        for event in enabled {
            self.marking.after(&self.net.events[event as usize], &mut tokens)?;
            self.meter.pay(40 + 2 * tokens.len() as u64)?;
            if self.seen.contains(&tokens[..]) {
                continue;
            }
            self.meter.work += 6 * (self.pumped.len() + self.ancestors(parent).count()) as u64;
            if self.pumped.iter().any(|&node| self.covers(&self.nodes[node].tokens, &tokens)) {
                continue;
            }
            let pump =
                self.ancestors(parent).find(|&node| self.covers(&tokens, &self.nodes[node].tokens));
            let pump = pump.map(|ancestor| (ancestor, tokens.clone()));
            for ancestor in self.ancestors(parent).filter(|_| pump.is_some()) {
                let earlier = &self.nodes[ancestor].tokens;
                if self.covers(&tokens, earlier) {
                    tokens
                        .iter_mut()
                        .filter(|it| earlier.binary_search(it).is_err())
                        .for_each(|it| it.1 = OMEGA);
                }
            }
            self.add(Node { tokens: tokens[..].into(), parent, event, pump })?;
        }
        self.expanded += 1;
        Ok(())
    }

    fn add(&mut self, node: Node) -> Result<(), Stop> {
        if self.seen.insert(Arc::clone(&node.tokens)) {
            self.bytes += 3 * size_of::<Node>() + size_of_val(&*node.tokens);
            self.pumped
                .extend(node.tokens.iter().any(|it| it.1 == OMEGA).then_some(self.nodes.len()));
            self.nodes.push(node);
        }
        Ok(self.lease.cover(self.bytes)?)
    }

    fn watch(&self, goal: &Goal) -> Option<Watch> {
        let subject = match goal {
            Goal::Bound(count) => Subject::Count(self.net.sum(count)?, i128::MIN),
            Goal::Reach(condition) => {
                let (predicate, mut is_upward_closed) = (self.net.predicate(condition)?, true);
                let mut visit =
                    |place, helps| is_upward_closed &= helps || !self.is_monotone[place as usize];
                predicate.for_each_place(&self.net, true, &mut visit);
                is_upward_closed.then_some(Subject::Condition(predicate))?
            }
            _ => Subject::Markings,
        };
        Some(Watch { subject, nodes: 0 })
    }

    /// Goes through the new nodes, and says whether the goal is done with.
    fn look(
        &mut self,
        watch: &mut Watch,
        goal: &Goal,
        slice: &Slice<'_>,
        report: &mut Report,
    ) -> bool {
        let evidence = Evidence::of(Means::Coverability, None);
        for node in std::mem::replace(&mut watch.nodes, self.nodes.len())..self.nodes.len() {
            self.marking.set(self.nodes[node].tokens.iter().copied());
            let is_unbounded = match &mut watch.subject {
                Subject::Markings => self.nodes[node].pump.is_some(),
                Subject::Count(sum, most) => {
                    self.meter.work += sum.terms.len() as u64;
                    let mut pumped = sum
                        .terms
                        .iter()
                        .filter(|it| self.marking.counts[it.0 as usize] == OMEGA)
                        .peekable();
                    *most = sum.value(&self.marking).max(*most);
                    // A place that counts against it may have grown as well.
                    pumped.peek().is_some()
                        && (pumped.all(|it| it.1 > 0) || self.pump_raises(node, sum))
                }
                Subject::Condition(it)
                    if it.holds(&self.net, &self.marking, &mut self.meter.work) =>
                {
                    // Without an ω, the explorer gets there as soon, and with the path.
                    if self.marking.tokens.iter().any(|it| it.1 == OMEGA) {
                        report.add(goal, Finding::Holds(true), evidence);
                    }
                    return true;
                }
                Subject::Condition(_) => false,
            };
            if is_unbounded {
                let is_shown = !matches!(&watch.subject, Subject::Count(sum, _) if !self.pump_raises(node, sum));
                let run = is_shown.then(|| self.run(node, slice)).flatten();
                report.add(goal, Finding::Unbounded, Evidence { run, ..evidence });
                return true;
            }
        }
        let finding = match &watch.subject {
            _ if self.expanded < self.nodes.len() => return false,
            Subject::Count(sum, most)
                if sum.terms.iter().all(|it| it.1 > 0 || !self.is_monotone[it.0 as usize]) =>
            {
                Finding::Bound(*most)
            }
            Subject::Condition(_) => Finding::Holds(false),
            Subject::Count(..) | Subject::Markings => return true,
        };
        report.add(goal, finding, evidence);
        true
    }

    /// The first pump on a path is made of real markings.
    fn first_pump(&self, node: usize) -> Option<&(usize, Tokens)> {
        let Node { pump, parent, .. } = &self.nodes[node];
        pump.as_ref().filter(|_| self.nodes[*parent].tokens.iter().all(|it| it.1 != OMEGA))
    }

    fn pump_raises(&self, node: usize, sum: &Sum) -> bool {
        let value = |tokens: &[(u32, u64)]| {
            let factor = |place| {
                sum.terms.binary_search_by_key(&place, |it| it.0).map_or(0, |at| sum.terms[at].1)
            };
            tokens.iter().map(|&(place, count)| factor(place) * i128::from(count)).sum::<i128>()
        };
        self.first_pump(node)
            .is_some_and(|(start, end)| value(end) > value(&self.nodes[*start].tokens))
    }

    /// `None` if it takes one pump to feed another.
    fn run(&mut self, node: usize, slice: &Slice<'_>) -> Option<Sequence> {
        let cycle = self.ancestors(self.first_pump(node)?.0).count() - 1;
        let mut events: Vec<_> =
            self.ancestors(node).filter(|&it| it > 0).map(|it| self.nodes[it].event).collect();
        events.reverse();
        let mut run = self
            .net
            .lift(&events, None, (slice.model.net, &slice.model.rules), &mut self.meter)
            .ok()??;
        run.cycle = Some(cycle);
        Some(run)
    }
}
