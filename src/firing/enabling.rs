//! What a transition demands of a marking, split into demands that share no variable.
//!
//! A binding is enabled if each demand is met. So one demand that cannot be met is the whole reason
//! why a transition is disabled, and it stays so until one of its own places changes.

use std::ops::Range;
use std::sync::OnceLock;

use super::Marked;
use super::joining::{Join, Pattern, Scope, Test};
use crate::budget::{Budget, steps};
use crate::compiled::{Cell, Fault, Flow, Machine, Monomial, Rule, Store, Var, wrap};
use crate::hlnet::{ArcKind, PlaceId};
use crate::search::Constraints;

/// A longer sum is evaluated as a whole, and generates no values.
const MAX_PATTERNS: usize = 32;

pub(crate) struct Enabling {
    rule: Rule,
    constraints: Constraints,
    demands: Vec<Demand>,
}

/// Variables that the guard or an arc links, with the arcs that mention them.
struct Demand {
    variables: Vec<Var>,
    /// Tokens that must be there, or must not.
    patterns: Vec<Pattern>,
    /// The arcs that their patterns alone do not decide.
    wholes: Vec<Flow>,
    /// The join that starts anywhere, and then one that starts at each pattern.
    joins: Vec<OnceLock<Join>>,
}

/// Colours of a place that may now satisfy arcs of one kind: they gained tokens, or for an
/// inhibitor, lost some.
#[derive(Clone)]
pub(crate) struct Change {
    pub kind: ArcKind,
    pub place: PlaceId,
    pub colours: Range<u64>,
}

impl Enabling {
    /// `None` if it is plain that the rule has no binding. Every term must have a value.
    pub fn new(rule: &Rule, places: &[Store], budget: &mut Budget) -> Option<Self> {
        let constraints = Constraints::of(rule, places, budget)?;
        let mut demands: Vec<_> =
            rule.variables.indices().map(|only| Demand::of(vec![only])).collect();
        for scope in constraints.scopes() {
            merge(&mut demands, Demand::of(scope));
        }
        for flow in rule.flows.iter().filter(|flow| flow.kind != ArcKind::Output) {
            for demand in demands_of(flow, rule, &places[flow.place.0], budget) {
                merge(&mut demands, demand);
            }
        }
        for demand in &mut demands {
            demand.joins.resize_with(1 + demand.patterns.len(), OnceLock::new);
        }
        // Those that are quickly tested, and may fail, come first.
        demands
            .sort_by_key(|it| (it.patterns.is_empty() && it.wholes.is_empty(), it.variables.len()));
        Some(Self { rule: rule.clone(), constraints, demands })
    }

    pub fn demand_count(&self) -> usize {
        self.demands.len()
    }

    /// Whether `change` can help to meet this demand.
    pub fn is_helped(&self, demand: usize, change: &Change) -> bool {
        let (Demand { patterns, wholes, .. }, arc) =
            (&self.demands[demand], (change.kind, change.place));
        patterns.iter().any(|it| (it.kind, it.place) == arc)
            || wholes.iter().any(|it| (it.kind, it.place) == arc)
    }

    /// Whether the demand can be met. The machine then holds values that meet it.
    pub fn meet(
        &self,
        demand: usize,
        scope: &mut Scope,
        marking: &impl Marked,
        machine: &mut Machine,
    ) -> Result<bool, Fault> {
        self.join(demand, None).find(scope, marking, machine, &mut |_| true)
    }

    /// Whether a binding within the scope is enabled, priorities aside. The machine then holds it.
    pub fn meet_all(
        &self,
        scope: &mut Scope,
        marking: &impl Marked,
        machine: &mut Machine,
    ) -> Result<bool, Fault> {
        for demand in 0..self.demands.len() {
            if !self.meet(demand, scope, marking, machine)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn variables_of(&self, demand: usize) -> &[Var] {
        &self.demands[demand].variables
    }

    /// Calls `visit` with each way to meet the demand, until it says that it has enough.
    pub fn ways(
        &self,
        demand: usize,
        scope: &mut Scope,
        marking: &impl Marked,
        machine: &mut Machine,
        mut visit: impl FnMut(&mut Machine) -> bool,
    ) -> Result<(), Fault> {
        self.join(demand, None).find(scope, marking, machine, &mut visit).map(drop)
    }

    /// Like [`Self::meet`], but may miss the values that `change` is of no help to.
    pub fn meet_after(
        &self,
        demand: usize,
        change: &Change,
        scope: &mut Scope,
        marking: &impl Marked,
        machine: &mut Machine,
    ) -> Result<bool, Fault> {
        let (Demand { patterns, wholes, .. }, arc) =
            (&self.demands[demand], (change.kind, change.place));
        if wholes
            .iter()
            .any(|flow| (flow.kind, flow.place) == arc && !is_spelled_out(flow, patterns))
        {
            return self.meet(demand, scope, marking, machine);
        }
        for (index, pattern) in
            patterns.iter().enumerate().filter(|(_, it)| (it.kind, it.place) == arc)
        {
            let Some(windows) = windows(pattern, &change.colours) else { continue };
            scope.windows = windows;
            let outcome =
                self.join(demand, Some(index)).find(scope, marking, machine, &mut |_| true);
            scope.windows.clear();
            if outcome? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn join(&self, demand: usize, start: Option<usize>) -> &Join {
        let demand = &self.demands[demand];
        demand.joins[start.map_or(0, |pattern| pattern + 1)].get_or_init(|| {
            let order = self.order(demand, start.map(|pattern| &demand.patterns[pattern]));
            let tests = demand.patterns.iter().cloned().map(Test::Pattern);
            let tests = tests.chain(demand.wholes.iter().cloned().map(Test::Whole));
            Join::new(self.constraints.levels(&order, &self.rule), &order, tests)
        })
    }

    /// A variable that the guard decides comes as early as it can, and then one that tokens give.
    fn order(&self, demand: &Demand, start: Option<&Pattern>) -> Vec<Var> {
        let (mut order, mut is_bound) = (Vec::new(), self.rule.per_variable(false));
        while order.len() < demand.variables.len() {
            let cost = |&variable: &Var| {
                let is_next =
                    |pattern: &Pattern| pattern.first_unbound(&is_bound) == Some(variable);
                let givers =
                    demand.patterns.iter().filter(|it| it.kind == ArcKind::Input && is_next(it));
                let fan_out = self.constraints.fan_out(variable, &is_bound);
                let fewest_tokens = givers.map(|pattern| pattern.initial_colours).min();
                (
                    !start.is_some_and(is_next),
                    fan_out > 1.5,
                    fewest_tokens.unwrap_or(u64::MAX),
                    fan_out.to_bits(),
                )
            };
            let unbound = demand.variables.iter().copied().filter(|&variable| !is_bound[variable]);
            let next = unbound.min_by_key(cost).expect("a variable is left");
            is_bound[next] = true;
            order.push(next);
        }
        order
    }
}

impl Demand {
    fn of(variables: Vec<Var>) -> Self {
        Self { variables, patterns: Vec::new(), wholes: Vec::new(), joins: Vec::new() }
    }
}

/// Adds `new`, as one with all the demands that have a variable of it.
fn merge(demands: &mut Vec<Demand>, mut new: Demand) {
    let is_linked =
        |other: &mut Demand| other.variables.iter().any(|it| new.variables.contains(it));
    for linked in demands.extract_if(.., is_linked).collect::<Vec<_>>() {
        new.variables.extend(linked.variables);
        new.patterns.extend(linked.patterns);
        new.wholes.extend(linked.wholes);
    }
    new.variables.sort_unstable();
    new.variables.dedup();
    demands.push(new);
}

fn demands_of(flow: &Flow, rule: &Rule, place: &Store, budget: &mut Budget) -> Vec<Demand> {
    let sum = budget
        .attempt(steps::PATTERNS, |budget| flow.bag.linear(&place.radix, &rule.guard, budget));
    let sum = sum.filter(|sum| sum.len() <= MAX_PATTERNS && sum.iter().all(Monomial::is_token));
    let mut whole = Demand { wholes: vec![flow.clone()], ..Demand::of(flow.bag.variables()) };
    let Some(sum) = sum else { return vec![whole] };
    let pattern = |tokens: &Monomial| Pattern::new(flow, tokens, place);
    if !Monomial::any_may_meet(&sum, &rule.guard) {
        let alone = |tokens| Demand {
            patterns: vec![pattern(tokens)],
            ..Demand::of(tokens.variables().collect())
        };
        return sum.iter().map(alone).collect();
    }
    // Tokens that meet add up. Each is then still needed, but none alone is sure to block.
    if flow.kind == ArcKind::Input {
        whole.patterns = sum.iter().map(pattern).collect();
    }
    vec![whole]
}

/// Whether every token of the flow is one of the patterns.
fn is_spelled_out(flow: &Flow, patterns: &[Pattern]) -> bool {
    patterns.iter().any(|pattern| (pattern.kind, pattern.place) == (flow.kind, flow.place))
}

/// For some variables, a range outside which `pattern` is none of `colours`. `None` if it never is.
fn windows(pattern: &Pattern, colours: &Range<u64>) -> Option<Vec<(Var, Range<u64>)>> {
    let mut windows = Vec::new();
    for (&cell, digit) in pattern.cells.iter().zip(pattern.radix.digits()) {
        let (first, last) = (digit.of(colours.start), digit.of(colours.end - 1));
        match cell {
            Cell::Constant(value) if value < first || value > last => return None,
            Cell::Variable { variable, shift } => {
                let [low, high] =
                    [first, last].map(|value| wrap(value + digit.size - shift, digit.size));
                windows.extend((low <= high).then_some((variable, low..high + 1)));
            }
            Cell::Constant(_) | Cell::All => {}
        }
        // Once a digit varies, those after it may take any value.
        if first != last {
            break;
        }
    }
    Some(windows)
}
