//! What is worked out once about each transition, before it fires.

use std::ops::Range;

use super::state::{Delta, State};
use crate::budget::{Budget, steps};
use crate::compiled::{Fault, Flow, Machine, Monomial, PerVar, Program, Rule, Store};
use crate::firing::{Enabling, Pattern};
use crate::hlnet::{ArcKind, Net, PlaceId, TransitionId};

/// A longer sum is quicker to evaluate as a whole.
const MAX_PATTERNS: usize = 8;

pub(in crate::check) struct System {
    pub stores: Vec<Store>,
    pub initial: State,
    /// The transitions that may have a binding, by ascending priority.
    pub moves: Vec<Move>,
    /// For each transition, its index among those.
    pub move_of: Vec<Option<usize>>,
    /// For each place, the moves that take from it or that it inhibits.
    pub readers: Vec<Vec<(usize, ArcKind)>>,
    /// For each place, the moves that give to it.
    pub givers: Vec<Vec<usize>>,
}

pub(in crate::check) struct Move {
    pub transition: TransitionId,
    /// The moves that have its priority.
    pub level: Range<usize>,
    pub enabling: Enabling,
    /// The number of values of each variable.
    pub sizes: PerVar<u64>,
    /// For each variable, whether it has a say in which tokens move.
    pub is_on_arc: PerVar<bool>,
    /// The places that it takes from or gives to, in order.
    pub touched: Vec<Touch>,
    loads: Vec<Load>,
}

pub(in crate::check) struct Touch {
    pub place: PlaceId,
    pub is_input: bool,
    /// It never fires with fewer tokens in the place.
    pub least: u64,
    /// About how many the place gains, which only guides walks.
    pub gain: i64,
}

enum Load {
    Token(Pattern),
    Whole(Flow),
}

impl System {
    /// Every term must have a value.
    pub fn new(net: &Net, program: &Program) -> Result<Self, Fault> {
        let Program { places, rules } = program;
        let mut system = Self {
            stores: places.clone(),
            initial: State::new(places)?,
            moves: Vec::new(),
            move_of: vec![None; rules.len()],
            readers: vec![Vec::new(); places.len()],
            givers: vec![Vec::new(); places.len()],
        };
        let (mut order, mut budget) =
            (Vec::from_iter(net.transitions()), Budget::new(steps::SEARCH));
        order.sort_by_key(|&id| net[id].priority);
        for level in order.chunk_by(|&a, &b| net[a].priority == net[b].priority) {
            let first = system.moves.len();
            level.iter().for_each(|&id| system.add(id, &rules[id.0], &mut budget));
            let level = first..system.moves.len();
            system.moves[first..].iter_mut().for_each(|it| it.level = level.clone());
        }
        Ok(system)
    }

    fn add(&mut self, transition: TransitionId, rule: &Rule, budget: &mut Budget) {
        let Some(enabling) = Enabling::new(rule, &self.stores, budget) else { return };
        let mut new = Move {
            transition,
            level: 0..0,
            enabling,
            sizes: rule.variables.iter().map(|variable| variable.size).collect(),
            is_on_arc: rule.per_variable(false),
            touched: Vec::new(),
            loads: Vec::new(),
        };
        for flow in &rule.flows {
            match flow.kind {
                ArcKind::Output => self.givers[flow.place.0].push(self.moves.len()),
                kind => self.readers[flow.place.0].push((self.moves.len(), kind)),
            }
            if flow.kind != ArcKind::Inhibitor {
                new.add(flow, rule, &self.stores[flow.place.0], budget);
            }
        }
        self.move_of[transition.0] = Some(self.moves.len());
        self.moves.push(new);
    }

    /// The places whose tokens can change.
    pub fn moving_places(&self) -> impl Iterator<Item = PlaceId> {
        (0..self.stores.len()).filter(|&place| !self.stores[place].is_stable).map(PlaceId)
    }
}

impl Move {
    fn add(&mut self, flow: &Flow, rule: &Rule, store: &Store, budget: &mut Budget) {
        flow.bag.variables().into_iter().for_each(|variable| self.is_on_arc[variable] = true);
        let sum = budget
            .attempt(steps::PATTERNS, |budget| flow.bag.linear(&store.radix, &rule.guard, budget));
        let total = sum.as_ref().and_then(|sum| Monomial::total(sum, &store.radix));
        let total = total.map(|total| total.clamp(0, i64::MAX.into()) as i64);
        match sum.filter(|sum| sum.len() <= MAX_PATTERNS && sum.iter().all(Monomial::is_token)) {
            Some(sum) => {
                self.loads.extend(sum.iter().map(|it| Load::Token(Pattern::new(flow, it, store))))
            }
            None => self.loads.push(Load::Whole(flow.clone())),
        }
        let at =
            self.touched.binary_search_by_key(&flow.place, |it| it.place).unwrap_or_else(|at| {
                self.touched
                    .insert(at, Touch { place: flow.place, is_input: false, least: 0, gain: 0 });
                at
            });
        let touch = &mut self.touched[at];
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

    /// Whether the totals alone show that it is disabled.
    pub fn is_short_of_tokens(&self, state: &State) -> bool {
        self.touched.iter().any(|touch| state.total(touch.place) < touch.least)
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
        for load in &self.loads {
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
