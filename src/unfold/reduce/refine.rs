//! Finds which values must be told apart, in each component of each place and in each variable.
//!
//! A distinction starts at a guard or an inscription. It goes from a variable back to the places
//! that bind it, and from a place back to the variables that fill it. Telling too much apart is
//! always sound, so that is what happens wherever the budget runs out.

use std::collections::BTreeMap;

use index_vec::IndexVec;

use super::{Apart, Holder};
use crate::budget::{Budget, steps};
use crate::compiled::{
    Cell, Classes, Cond, Flow, Linear, Monomial, PerVar, Program, RangeSet, Rule, Store, Var,
    Within,
};
use crate::hlnet::{ArcKind, Tuple};
use crate::unfold::Planned;

/// A constraint with more solutions than this keeps all the values of its variables apart.
const MAX_SOLUTIONS: u64 = 1 << 17;

/// The classes of a component or a variable. `None` if each value is on its own.
pub(super) type Distinctions = Option<Classes>;

pub(super) struct Refined {
    pub places: Vec<Tuple<Distinctions>>,
    pub rules: Vec<PerVar<Distinctions>>,
}

index_vec::define_index_type! {
    struct NodeId = usize;
}

/// A component or a variable.
struct Node {
    size: u64,
    classes: Distinctions,
    followers: Vec<Follower>,
}

/// A node that must make the same distinctions as another, after adding a shift.
struct Follower {
    node: NodeId,
    shift: u64,
}

/// A distinction that a node has yet to make.
struct Demand {
    node: NodeId,
    /// The values to separate from the others, or `None` to separate them all.
    values: Option<RangeSet>,
}

#[derive(Default)]
struct Graph {
    nodes: IndexVec<NodeId, Node>,
    pending: Vec<Demand>,
}

pub(super) fn refined(
    Program { places, rules }: &Program,
    apart: &Apart,
    budget: &mut Budget,
) -> Refined {
    let mut graph = Graph::default();
    let mut of_places = Vec::new();
    for place in places {
        let components: Tuple<_> = place.radix.sizes().map(|size| graph.add(size)).collect();
        // Its marking could not be merged, or it is merged in another way.
        if place.is_stable || place.linear_marking(budget).is_none() {
            graph.separate_all(components.iter().copied());
        }
        of_places.push(components);
    }
    let mut of_rules = Vec::new();
    for rule in rules {
        let variables: PerVar<_> = rule.variables.iter().map(|it| graph.add(it.size)).collect();
        let mut is_taken = rule.per_variable(false);
        for flow in &rule.flows {
            let ends = Ends { components: &of_places[flow.place.0], variables: &variables };
            let sum = flow.bag.linear(&places[flow.place.0].radix, &rule.guard, budget);
            let can_follow = |sum: &Linear| {
                flow.bag.extent(Within::ANY).is_some()
                    && (flow.kind != ArcKind::Inhibitor || tests_for_any_token(sum, rule))
            };
            match sum.filter(can_follow) {
                Some(sum) => graph.follow_flow(flow.kind, &sum, ends, &mut is_taken),
                None => graph.separate_flow(flow, ends),
            }
        }
        of_rules.push(variables);
    }
    for (holder, values) in apart.iter() {
        let node = match holder {
            Holder::Component(place, position) => Some(&of_places[place.0][position]),
            // A dead rule has no variables left.
            Holder::Variable(transition, variable) => of_rules[transition.0].get(variable),
        };
        node.into_iter().for_each(|&node| graph.single_out(node, values));
    }
    budget.share(budget.left() / 2, |budget| {
        for (rule, variables) in rules.iter().zip(&of_rules) {
            graph.constrain(rule, variables, places, budget);
        }
    });
    graph.propagate(budget);

    let mut classes = |&node: &NodeId| graph.nodes[node].classes.take();
    Refined {
        places: of_places.iter().map(|nodes| nodes.iter().map(&mut classes).collect()).collect(),
        rules: of_rules.iter().map(|nodes| nodes.iter().map(&mut classes).collect()).collect(),
    }
}

/// A class has a token if one of its colours has. With a greater weight there is no such rule.
fn tests_for_any_token(inhibitor: &[Monomial], rule: &Rule) -> bool {
    inhibitor.iter().all(|tokens| tokens.weight == 1)
        && !Monomial::any_may_meet(inhibitor, &rule.guard)
}

/// The nodes at the two ends of a flow.
#[derive(Clone, Copy)]
struct Ends<'a> {
    components: &'a Tuple<NodeId>,
    variables: &'a PerVar<NodeId>,
}

impl Graph {
    fn add(&mut self, size: u64) -> NodeId {
        self.nodes.push(Node { size, classes: Some(Classes::new(size)), followers: Vec::new() })
    }

    fn separate(&mut self, node: NodeId, values: RangeSet) {
        self.pending.push(Demand { node, values: Some(values) });
    }

    fn single_out(&mut self, node: NodeId, values: &RangeSet) {
        if values.len() == self.nodes[node].size {
            return self.separate_all([node]);
        }
        values.values().for_each(|value| self.separate(node, (value..value + 1).into()));
    }

    fn separate_all(&mut self, nodes: impl IntoIterator<Item = NodeId>) {
        self.pending.extend(nodes.into_iter().map(|node| Demand { node, values: None }));
    }

    fn separate_flow(&mut self, flow: &Flow, ends: Ends<'_>) {
        self.separate_all(ends.components.iter().copied());
        self.separate_all(
            flow.bag.variables().into_iter().map(|variable| ends.variables[variable]),
        );
    }

    fn follow_flow(
        &mut self,
        kind: ArcKind,
        sum: &[Monomial],
        ends: Ends<'_>,
        is_taken: &mut PerVar<bool>,
    ) {
        for tokens in sum {
            match kind {
                ArcKind::Input => self.follow_taken(tokens, ends, is_taken),
                ArcKind::Output => self.follow_given(tokens, ends),
                ArcKind::Inhibitor => self.follow_tested(tokens, ends),
            }
        }
    }

    fn follow_taken(&mut self, tokens: &Monomial, ends: Ends<'_>, is_taken: &mut PerVar<bool>) {
        for (&cell, &component) in tokens.cells.iter().zip(ends.components) {
            match cell {
                Cell::Variable { variable, shift } => {
                    let node = ends.variables[variable];
                    self.nodes[node].followers.push(Follower { node: component, shift });
                    // Two tokens must then agree on its value, and not just on its class.
                    if is_taken[variable] || tokens.weight != 1 || !tokens.is_token() {
                        self.separate_all([node]);
                    }
                    is_taken[variable] = true;
                }
                Cell::Constant(value) => self.separate(component, (value..value + 1).into()),
                Cell::All => self.separate_all([component]),
            }
        }
    }

    fn follow_tested(&mut self, tokens: &Monomial, ends: Ends<'_>) {
        for (&cell, &component) in tokens.cells.iter().zip(ends.components) {
            match cell {
                Cell::Variable { variable, .. } => {
                    self.separate_all([component, ends.variables[variable]])
                }
                Cell::Constant(value) => self.separate(component, (value..value + 1).into()),
                Cell::All => {}
            }
        }
    }

    fn follow_given(&mut self, tokens: &Monomial, ends: Ends<'_>) {
        for (&cell, &component) in tokens.cells.iter().zip(ends.components) {
            if let Cell::Variable { variable, shift } = cell {
                let Node { size, followers, .. } = &mut self.nodes[component];
                followers.push(Follower { node: ends.variables[variable], shift: *size - shift });
            }
        }
    }

    /// Takes each atom of the guard, and each need, on its own.
    fn constrain(
        &mut self,
        rule: &Rule,
        nodes: &PerVar<NodeId>,
        places: &[Store],
        budget: &mut Budget,
    ) {
        let mut constraints = Vec::new();
        for atom in rule.guard.iter().flat_map(Cond::atoms) {
            if let Cond::In { variable, values, .. } = atom {
                self.separate(nodes[*variable], values.clone());
            } else {
                let alone = Rule { guard: vec![atom.clone()], ..rule.unconstrained() };
                constraints.push((alone, atom.variables()));
            }
        }
        for need in &rule.needs {
            let alone = Rule { needs: vec![need.clone()], ..rule.unconstrained() };
            constraints.push((alone, need.flow.bag.variables()));
        }
        for (constraint, scope) in constraints {
            let columns = scope.iter().map(|&variable| nodes[variable]);
            match solutions(&constraint, &scope, places, budget) {
                Some(rows) => self.separate_by_table(&rows, columns),
                None => self.separate_all(columns),
            }
        }
    }

    /// Two values are alike if the same values of the other columns go with them.
    fn separate_by_table(&mut self, rows: &[Vec<u64>], columns: impl Iterator<Item = NodeId>) {
        for (column, node) in columns.enumerate() {
            let mut partners = BTreeMap::<_, Vec<u64>>::new();
            for row in rows {
                partners.entry((&row[..column], &row[column + 1..])).or_default().push(row[column]);
            }
            for values in partners.into_values() {
                self.separate(node, values.into_iter().collect());
            }
        }
    }

    fn propagate(&mut self, budget: &mut Budget) {
        // Separating everything makes other work needless, so it goes first.
        self.pending.sort_by_key(|demand| demand.values.is_none());
        while let Some(Demand { node, mut values }) = self.pending.pop() {
            let node = &mut self.nodes[node];
            let Some(classes) = &mut node.classes else { continue };
            if budget.is_spent() {
                values = None;
            }
            if let Some(set) = &values {
                let pieces = set.len().min(classes.piece_count() as u64);
                budget.spend(4 * pieces + 32 * set.ranges().len() as u64);
                if !classes.split(set) {
                    continue;
                }
            }
            if values.is_none() || classes.count() as u64 == node.size {
                (node.classes, values) = (None, None);
            }
            for follower in &node.followers {
                let values = values.as_ref().map(|set| set.rotated(follower.shift, node.size));
                self.pending.push(Demand { node: follower.node, values });
            }
        }
    }
}

/// The values of `scope` that satisfy a rule with one constraint, if they are few enough.
fn solutions(
    rule: &Rule,
    scope: &[Var],
    places: &[Store],
    budget: &mut Budget,
) -> Option<Vec<Vec<u64>>> {
    // Comparing two variables tells all their values apart, so there is nothing to find.
    if let [Cond::Compare(_, left, right)] = &rule.guard[..]
        && Cell::of(left).is_some()
        && Cell::of(right).is_some()
    {
        return None;
    }
    if !rule.never_fails(Within::ANY) {
        return None;
    }
    let planned =
        budget.share(steps::MERGING_OF_ONE, |budget| Planned::new(rule, places, budget)).ok()?;
    let mut rows = Vec::new();
    let Some(bindings) = planned.bindings_over(scope) else { return Some(rows) };
    if bindings.count() > MAX_SOLUTIONS {
        return None;
    }
    let outcome = planned.for_each(bindings, budget, |machine| {
        machine.work += 30 * scope.len() as u64;
        rows.push(scope.iter().map(|&variable| machine.values[variable]).collect());
        Ok(())
    });
    outcome.ok()?;
    Some(rows)
}
