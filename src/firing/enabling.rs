//! What a transition needs of a marking, split into groups of variables that nothing links.
//!
//! A binding is enabled if each group is met. So one group that cannot be met is the whole reason
//! why a transition is disabled, and it stays so until one of its own places changes.

use std::ops::Range;
use std::sync::OnceLock;

use super::leapfrog::{Join, Pattern, Scope, Test};
use super::marking::Marking;
use crate::budget::{Budget, steps};
use crate::compiled::{Cell, Fault, Flow, Machine, Monomial, Rule, Store, Var, wrap};
use crate::hlnet::{ArcKind, PlaceId};
use crate::search::Constraints;

/// A longer sum is evaluated as a whole, and generates no values.
const MAX_PATTERNS: usize = 32;

pub(super) struct Enabling {
    rule: Rule,
    constraints: Constraints,
    groups: Vec<Group>,
}

/// Variables that the guard or an arc links, with the arcs that mention them.
struct Group {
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
pub(super) struct Change {
    pub kind: ArcKind,
    pub place: PlaceId,
    pub colours: Range<u64>,
}

impl Enabling {
    /// `None` if it is plain that the rule has no binding. Every term must have a value.
    pub fn new(rule: &Rule, places: &[Store], budget: &mut Budget) -> Option<Self> {
        let constraints = Constraints::of(rule, places, budget)?;
        let mut groups: Vec<_> =
            rule.variables.indices().map(|only| Group::of(vec![only])).collect();
        for scope in constraints.scopes() {
            merge(&mut groups, Group::of(scope));
        }
        for flow in rule.flows.iter().filter(|flow| flow.kind != ArcKind::Output) {
            for group in groups_of(flow, rule, &places[flow.place.0], budget) {
                merge(&mut groups, group);
            }
        }
        for group in &mut groups {
            group.joins.resize_with(1 + group.patterns.len(), OnceLock::new);
        }
        // Those that are quickly tested, and may fail, come first.
        groups
            .sort_by_key(|it| (it.patterns.is_empty() && it.wholes.is_empty(), it.variables.len()));
        Some(Self { rule: rule.clone(), constraints, groups })
    }

    pub fn group_count(&self) -> usize {
        self.groups.len()
    }

    /// Whether `change` can help to meet this group.
    pub fn is_helped(&self, group: usize, change: &Change) -> bool {
        let (Group { patterns, wholes, .. }, arc) =
            (&self.groups[group], (change.kind, change.place));
        patterns.iter().any(|it| (it.kind, it.place) == arc)
            || wholes.iter().any(|it| (it.kind, it.place) == arc)
    }

    /// Whether the group can be met. The machine then holds values that meet it.
    pub fn meet(
        &self,
        group: usize,
        scope: &mut Scope,
        marking: &Marking,
        machine: &mut Machine,
    ) -> Result<bool, Fault> {
        self.join(group, None).find(scope, marking, machine, &mut |_| true)
    }

    /// Whether a binding within the scope is enabled, priorities aside. The machine then holds it.
    pub fn meet_all(
        &self,
        scope: &mut Scope,
        marking: &Marking,
        machine: &mut Machine,
    ) -> Result<bool, Fault> {
        for group in 0..self.groups.len() {
            if !self.meet(group, scope, marking, machine)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn variables_of(&self, group: usize) -> &[Var] {
        &self.groups[group].variables
    }

    /// Calls `visit` with each solution of the group, until it says that it has enough.
    pub fn solutions(
        &self,
        group: usize,
        scope: &mut Scope,
        marking: &Marking,
        machine: &mut Machine,
        mut visit: impl FnMut(&mut Machine) -> bool,
    ) -> Result<(), Fault> {
        self.join(group, None).find(scope, marking, machine, &mut visit).map(drop)
    }

    /// Like [`Self::meet`], but may miss the values that `change` is of no help to.
    pub fn meet_after(
        &self,
        group: usize,
        change: &Change,
        scope: &mut Scope,
        marking: &Marking,
        machine: &mut Machine,
    ) -> Result<bool, Fault> {
        let (Group { patterns, wholes, .. }, arc) =
            (&self.groups[group], (change.kind, change.place));
        if wholes
            .iter()
            .any(|flow| (flow.kind, flow.place) == arc && !is_spelled_out(flow, patterns))
        {
            return self.meet(group, scope, marking, machine);
        }
        for (index, pattern) in
            patterns.iter().enumerate().filter(|(_, it)| (it.kind, it.place) == arc)
        {
            let Some(windows) = windows(pattern, &change.colours) else { continue };
            scope.windows = windows;
            let outcome =
                self.join(group, Some(index)).find(scope, marking, machine, &mut |_| true);
            scope.windows.clear();
            if outcome? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn join(&self, group: usize, start: Option<usize>) -> &Join {
        let group = &self.groups[group];
        group.joins[start.map_or(0, |pattern| pattern + 1)].get_or_init(|| {
            let order = self.order(group, start.map(|pattern| &group.patterns[pattern]));
            let tests = group.patterns.iter().cloned().map(Test::Pattern);
            let tests = tests.chain(group.wholes.iter().cloned().map(Test::Whole));
            Join::new(self.constraints.levels(&order, &self.rule), &order, tests)
        })
    }

    /// A variable that the guard decides comes as early as it can, and then one that tokens give.
    fn order(&self, group: &Group, start: Option<&Pattern>) -> Vec<Var> {
        let (mut order, mut is_bound) = (Vec::new(), self.rule.per_variable(false));
        while order.len() < group.variables.len() {
            let cost = |&variable: &Var| {
                let is_next =
                    |pattern: &Pattern| pattern.first_unbound(&is_bound) == Some(variable);
                let sources =
                    group.patterns.iter().filter(|it| it.kind == ArcKind::Input && is_next(it));
                let fan_out = self.constraints.fan_out(variable, &is_bound);
                let fewest_tokens = sources.map(|pattern| pattern.initial_colours).min();
                (
                    !start.is_some_and(is_next),
                    fan_out > 1.5,
                    fewest_tokens.unwrap_or(u64::MAX),
                    fan_out.to_bits(),
                )
            };
            let unbound = group.variables.iter().copied().filter(|&variable| !is_bound[variable]);
            let next = unbound.min_by_key(cost).expect("a variable is left");
            is_bound[next] = true;
            order.push(next);
        }
        order
    }
}

impl Group {
    fn of(variables: Vec<Var>) -> Self {
        Self { variables, patterns: Vec::new(), wholes: Vec::new(), joins: Vec::new() }
    }
}

/// Adds `new`, as one with all the groups that have a variable of it.
fn merge(groups: &mut Vec<Group>, mut new: Group) {
    let is_linked = |other: &mut Group| other.variables.iter().any(|it| new.variables.contains(it));
    for linked in groups.extract_if(.., is_linked).collect::<Vec<_>>() {
        new.variables.extend(linked.variables);
        new.patterns.extend(linked.patterns);
        new.wholes.extend(linked.wholes);
    }
    new.variables.sort_unstable();
    new.variables.dedup();
    groups.push(new);
}

fn groups_of(flow: &Flow, rule: &Rule, place: &Store, budget: &mut Budget) -> Vec<Group> {
    let sum = budget
        .attempt(steps::PATTERNS, |budget| flow.bag.linear(&place.radix, &rule.guard, budget));
    let sum = sum.filter(|sum| sum.len() <= MAX_PATTERNS && sum.iter().all(Monomial::is_token));
    let mut whole = Group { wholes: vec![flow.clone()], ..Group::of(flow.bag.variables()) };
    let Some(sum) = sum else { return vec![whole] };
    let pattern = |tokens: &Monomial| Pattern::new(flow, tokens, place);
    if !Monomial::any_may_meet(&sum, &rule.guard) {
        let alone = |tokens| Group {
            patterns: vec![pattern(tokens)],
            ..Group::of(tokens.variables().collect())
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
