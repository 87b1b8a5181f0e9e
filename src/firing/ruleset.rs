//! What is worked out once about each transition, before it fires.

use std::ops::Range;
use std::sync::OnceLock;

use super::enabling::Enabling;
use super::leapfrog::Pattern;
use super::marking::{Delta, Marking};
use crate::budget::{Budget, steps};
use crate::compiled::{Fault, Flow, Machine, Monomial, PerVar, Program, Rule, Store};
use crate::hlnet::{ArcKind, Net, PlaceId, TransitionId};

/// A longer sum is quicker to evaluate as a whole.
const MAX_PATTERNS: usize = 8;

pub(crate) struct Ruleset {
    pub program: Program,
    pub initial: Marking,
    /// By ascending priority. An *index* is a position in this list.
    pub transitions: Vec<Transition>,
    pub index_of: Vec<usize>,
    /// For each place, the transitions that take from it or that it inhibits.
    pub readers: Vec<Vec<(usize, ArcKind)>>,
    /// For each place, the transitions that give to it.
    pub producers: Vec<Vec<usize>>,
}

pub(crate) struct Transition {
    pub id: TransitionId,
    /// The transitions that have its priority.
    pub level: Range<usize>,
    /// The places that it takes from or gives to, in order.
    pub touched: Vec<Touch>,
    /// `None` for a P/T transition without inhibitors, of which `touched` says all.
    coloured: Option<Box<Coloured>>,
}

struct Coloured {
    loads: Vec<Load>,
    /// For each variable, whether it has a say in which tokens move.
    is_on_arc: PerVar<bool>,
    /// `None` if it is plain that the transition has no binding.
    enabling: OnceLock<Option<Enabling>>,
}

pub(crate) struct Touch {
    pub place: PlaceId,
    pub is_input: bool,
    /// It never fires with fewer tokens in the place.
    pub least: u64,
    /// How many the place gains. Unless it `is_exact`, that depends on the binding, and this is a guess.
    pub gain: i64,
    pub is_exact: bool,
}

enum Load {
    Token(Pattern),
    Whole(Flow),
}

/// How the enabled bindings of a transition are found, if its places have enough tokens.
pub(super) enum Search<'r> {
    Always,
    Never,
    Join(&'r Enabling),
}

impl Ruleset {
    /// Every term must have a value.
    pub fn new(net: &Net, program: Program) -> Self {
        let Program { places, rules } = &program;
        let (mut readers, mut producers) =
            (vec![Vec::new(); places.len()], vec![Vec::new(); places.len()]);
        let (mut transitions, mut index_of) =
            (Vec::with_capacity(rules.len()), vec![0; rules.len()]);
        let (mut order, mut budget) =
            (Vec::from_iter(net.transitions()), Budget::new(steps::SEARCH));
        order.sort_by_key(|&id| net[id].priority);
        for alike in order.chunk_by(|&a, &b| net[a].priority == net[b].priority) {
            let level = transitions.len()..transitions.len() + alike.len();
            for (index, &id) in level.clone().zip(alike) {
                for flow in &rules[id.0].flows {
                    match flow.kind {
                        ArcKind::Output => push_tight(&mut producers[flow.place.0], index),
                        kind => push_tight(&mut readers[flow.place.0], (index, kind)),
                    }
                }
                index_of[id.0] = index;
                transitions.push(Transition::new(
                    id,
                    level.clone(),
                    &rules[id.0],
                    places,
                    &mut budget,
                ));
            }
        }
        Self { initial: Marking::new(places), program, transitions, index_of, readers, producers }
    }

    pub fn rule(&self, index: usize) -> &Rule {
        &self.program.rules[self.transitions[index].id.0]
    }

    /// The places whose tokens can change.
    pub fn moving_places(&self) -> impl Iterator<Item = PlaceId> {
        let places = self.program.places.iter().enumerate();
        places.filter(|(_, store)| !store.is_stable).map(|(place, _)| PlaceId(place))
    }

    pub(super) fn search(&self, index: usize) -> Search<'_> {
        let Some(coloured) = &self.transitions[index].coloured else { return Search::Always };
        let plan = || {
            Enabling::new(self.rule(index), &self.program.places, &mut Budget::new(steps::SEARCH))
        };
        coloured.enabling.get_or_init(plan).as_ref().map_or(Search::Never, Search::Join)
    }
}

/// Most of a large net's lists have one entry.
fn push_tight<T>(list: &mut Vec<T>, item: T) {
    list.reserve_exact(usize::from(list.is_empty()));
    list.push(item);
}

impl Transition {
    fn new(
        id: TransitionId,
        level: Range<usize>,
        rule: &Rule,
        places: &[Store],
        budget: &mut Budget,
    ) -> Self {
        let mut new =
            Self { id, level, touched: Vec::with_capacity(rule.flows.len()), coloured: None };
        let (mut loads, mut is_on_arc) = (Vec::new(), rule.per_variable(false));
        let mut is_plain =
            rule.variables.is_empty() && rule.guard.is_empty() && rule.needs.is_empty();
        for flow in &rule.flows {
            let store = &places[flow.place.0];
            is_plain &= flow.kind != ArcKind::Inhibitor && store.size() == 1;
            if flow.kind == ArcKind::Inhibitor {
                continue;
            }
            flow.bag.variables().into_iter().for_each(|variable| is_on_arc[variable] = true);
            let sum = budget.attempt(steps::PATTERNS, |budget| {
                flow.bag.linear(&store.radix, &rule.guard, budget)
            });
            let total = sum.as_ref().and_then(|sum| Monomial::total(sum, &store.radix));
            is_plain &= total.is_some();
            new.touch(flow, total.map(|total| total.clamp(0, i64::MAX.into()) as i64));
            match sum.filter(|sum| sum.len() <= MAX_PATTERNS && sum.iter().all(Monomial::is_token))
            {
                Some(sum) => {
                    loads.extend(sum.iter().map(|it| Load::Token(Pattern::new(flow, it, store))))
                }
                None => loads.push(Load::Whole(flow.clone())),
            }
        }
        new.coloured =
            (!is_plain).then(|| Box::new(Coloured { loads, is_on_arc, enabling: OnceLock::new() }));
        new
    }

    /// `total` is `None` if it depends on the binding.
    fn touch(&mut self, flow: &Flow, total: Option<i64>) {
        let at = self.touched.partition_point(|touch| touch.place < flow.place);
        if self.touched.get(at).is_none_or(|touch| touch.place != flow.place) {
            self.touched.insert(
                at,
                Touch { place: flow.place, is_input: false, least: 0, gain: 0, is_exact: true },
            );
        }
        let touch = &mut self.touched[at];
        touch.is_exact &= total.is_some_and(|total| total < i64::MAX);
        if flow.kind == ArcKind::Input {
            (touch.is_input, touch.least) = (true, total.unwrap_or(0) as u64);
            touch.gain -= total.unwrap_or(1);
        } else {
            touch.gain += total.unwrap_or(1);
        }
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Touch> + Clone {
        self.touched.iter().filter(|touch| touch.is_input)
    }

    pub fn is_plain(&self) -> bool {
        self.coloured.is_none()
    }

    /// Whether the totals alone show that it is disabled.
    pub fn is_short_of_tokens(&self, marking: &Marking) -> bool {
        self.touched.iter().any(|touch| marking.total(touch.place) < touch.least.into())
    }

    pub fn has_on_arc(&self, variable: crate::compiled::Var) -> bool {
        self.coloured.as_ref().is_some_and(|coloured| coloured.is_on_arc[variable])
    }

    /// Lists what the machine's binding takes, and then what it gives.
    pub(super) fn deltas(
        &self,
        machine: &mut Machine,
        deltas: &mut Vec<Delta>,
    ) -> Result<(), Fault> {
        let signed =
            |kind, count: u64| if kind == ArcKind::Input { -(count as i64) } else { count as i64 };
        deltas.clear();
        let Some(coloured) = &self.coloured else {
            let changed = self.touched.iter().filter(|touch| touch.gain != 0);
            deltas.extend(changed.map(|it| Delta { place: it.place, colours: 0..1, by: it.gain }));
            return Ok(());
        };
        for load in &coloured.loads {
            match load {
                Load::Token(token) => {
                    let colour = token.colour(token.cells.len(), &machine.values);
                    let by = signed(token.kind, token.weight);
                    deltas.push(Delta { place: token.place, colours: colour..colour + 1, by });
                }
                Load::Whole(Flow { kind, place, bag }) => machine.with(bag, |_, tokens| {
                    deltas.extend(tokens.stretches().map(|it| Delta {
                        place: *place,
                        colours: it.start..it.end,
                        by: signed(*kind, it.weight),
                    }));
                    Ok(())
                })?,
            }
        }
        Ok(())
    }
}
