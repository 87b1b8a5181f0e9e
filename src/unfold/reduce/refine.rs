//! Finds which values must be told apart, in each component of each place and in each variable.
//!
//! A distinction starts at a guard or an inscription. It goes from a variable back to the places
//! that bind it, and from a place back to the variables that fill it.

use std::collections::BTreeMap;

use crate::budget::{Budget, steps};
use crate::compiled::{Cell, Classes, Cond, Flow, Program, RangeSet, Rule, Store};
use crate::hlnet::ArcKind;
use crate::unfold::Planned;

/// A constraint with more solutions than this keeps all the values of its variables apart.
const MAX_SOLUTIONS: u64 = 1 << 17;

/// The classes of a component or a variable. `None` if each value is on its own.
pub(super) type Distinctions = Option<Classes>;

pub(super) struct Refined {
    /// For each place, each component.
    pub places: Vec<Vec<Distinctions>>,
    /// For each rule, each variable.
    pub variables: Vec<Vec<Distinctions>>,
}

/// A component or a variable.
struct Node {
    size: u64,
    classes: Distinctions,
    /// The nodes that must make the same distinctions, after adding a shift.
    followers: Vec<(usize, u64)>,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    /// The node of each place's first component.
    first_component: Vec<usize>,
    /// A set of values to separate from the others, or `None` to separate them all.
    pending: Vec<(usize, Option<RangeSet>)>,
}

pub(super) fn refined(program: &Program, budget: &mut Budget) -> Refined {
    let mut graph = Graph::default();
    for place in &program.places {
        let first = graph.add(place.radix.sizes());
        graph.first_component.push(first);
        // Its marking could not be merged, or it is merged in another way.
        if place.is_stable || place.linear_marking(budget).is_none() {
            graph.separate_all(first..graph.nodes.len());
        }
    }
    let mut firsts = Vec::new();
    for rule in &program.rules {
        let first = graph.add(rule.variables.iter().map(|variable| variable.size));
        graph.arcs(rule, first, &program.places, budget);
        firsts.push(first);
    }
    budget.share(budget.left() / 2, |budget| {
        for (rule, first) in program.rules.iter().zip(firsts) {
            graph.constraints(rule, first, &program.places, budget);
        }
    });
    graph.propagate(budget);
    let mut classes = graph.nodes.into_iter().map(|node| node.classes);
    let mut take = |count| classes.by_ref().take(count).collect();
    Refined {
        places: program.places.iter().map(|place| take(place.radix.width())).collect(),
        variables: program.rules.iter().map(|rule| take(rule.variables.len())).collect(),
    }
}

impl Graph {
    /// Returns the first of the new nodes.
    fn add(&mut self, radix: impl Iterator<Item = u64>) -> usize {
        let first = self.nodes.len();
        self.nodes.extend(radix.map(|size| Node {
            size,
            classes: Some(Classes::new(size)),
            followers: Vec::new(),
        }));
        first
    }

    fn separate_all(&mut self, nodes: impl IntoIterator<Item = usize>) {
        self.pending.extend(nodes.into_iter().map(|node| (node, None)));
    }

    /// The variables of `rule` are the nodes from `first` on.
    fn constraints(&mut self, rule: &Rule, first: usize, places: &[Store], budget: &mut Budget) {
        let alone = |guard, needs| Rule {
            variables: rule.variables.clone(),
            guard,
            needs,
            ..Rule::default()
        };
        let mut tables = Vec::new();
        for conjunct in &rule.guard {
            for atom in conjunct.atoms() {
                match atom {
                    Cond::In { variable, values, .. } => {
                        self.pending.push((first + variable, Some(values.clone())))
                    }
                    _ => tables.push((alone(vec![atom.clone()], Vec::new()), atom.variables())),
                }
            }
        }
        tables.extend(
            rule.needs
                .iter()
                .map(|need| (alone(Vec::new(), vec![need.clone()]), need.flow.bag.variables())),
        );
        for (constraint, scope) in tables {
            match solutions(&constraint, &scope, places, budget) {
                Some(rows) => self.table(&rows, &scope, first),
                None => self.separate_all(scope.iter().map(|variable| first + variable)),
            }
        }
    }

    /// Two values are alike if the same values of the other columns go with them.
    fn table(&mut self, rows: &[Vec<u64>], scope: &[usize], first: usize) {
        for (column, variable) in scope.iter().enumerate() {
            let mut partners = BTreeMap::<_, Vec<u64>>::new();
            for row in rows {
                partners.entry((&row[..column], &row[column + 1..])).or_default().push(row[column]);
            }
            let sets = partners.into_values().map(|values| Some(values.into_iter().collect()));
            self.pending.extend(sets.map(|set| (first + variable, set)));
        }
    }

    fn arcs(&mut self, rule: &Rule, first: usize, places: &[Store], budget: &mut Budget) {
        let mut is_bound = vec![false; rule.variables.len()];
        for Flow { kind, place, bag } in &rule.flows {
            let radix = &places[place.0].radix;
            let is_input = match kind {
                ArcKind::Input => true,
                ArcKind::Output => false,
            };
            let components =
                self.first_component[place.0]..self.first_component[place.0] + radix.width();
            let Some(sum) =
                bag.linear(radix, &rule.guard, budget).filter(|_| bag.extent().is_some())
            else {
                self.separate_all(
                    components.chain(bag.variables().iter().map(|variable| first + variable)),
                );
                continue;
            };
            for monomial in &sum {
                for (&cell, component) in monomial.cells.iter().zip(components.clone()) {
                    let size = self.nodes[component].size;
                    match cell {
                        Cell::Variable { variable, shift } if is_input => {
                            self.nodes[first + variable].followers.push((component, shift));
                            // Two tokens must then agree on its value, and not just on its class.
                            let is_repeated = std::mem::replace(&mut is_bound[variable], true);
                            if is_repeated || monomial.weight != 1 || !monomial.is_token() {
                                self.separate_all([first + variable]);
                            }
                        }
                        Cell::Variable { variable, shift } => {
                            self.nodes[component].followers.push((first + variable, size - shift));
                        }
                        Cell::Constant(value) if is_input => {
                            self.pending.push((component, Some((value..value + 1).into())))
                        }
                        Cell::All if is_input => self.separate_all([component]),
                        Cell::Constant(_) | Cell::All => {}
                    }
                }
            }
        }
    }

    fn propagate(&mut self, budget: &mut Budget) {
        // Separating everything makes other work needless, so it goes first.
        self.pending.sort_by_key(|(_, set)| set.is_none());
        while let Some((node, set)) = self.pending.pop() {
            let Node { size, classes: distinctions, followers } = &mut self.nodes[node];
            let Some(classes) = distinctions else { continue };
            let set = set.filter(|_| !budget.is_spent());
            if let Some(set) = &set {
                budget.spend(
                    4 * set.len().min(classes.piece_count() as u64)
                        + set.ranges().len() as u64 * 32,
                );
                if !classes.split(set) {
                    continue;
                }
            }
            let set = set.filter(|_| (classes.count() as u64) < *size);
            if set.is_none() {
                *distinctions = None;
            }
            let shifted = |shift| set.as_ref().map(|set| set.rotated(shift, *size));
            self.pending
                .extend(followers.iter().map(|&(follower, shift)| (follower, shifted(shift))));
        }
    }
}

/// The values of `scope` that satisfy a rule with one constraint, if they are few enough.
fn solutions(
    rule: &Rule,
    scope: &[usize],
    places: &[Store],
    budget: &mut Budget,
) -> Option<Vec<Vec<u64>>> {
    // Comparing two variables tells all their values apart, so there is nothing to find.
    let is_plain = matches!(&rule.guard[..], [Cond::Compare(_, a, b)] if Cell::of(a).and(Cell::of(b)).is_some());
    if is_plain || !rule.never_fails() {
        return None;
    }
    let planned =
        budget.share(steps::MERGING_OF_ONE, |budget| Planned::new(rule, places, budget)).ok()?;
    let mut rows = Vec::new();
    if let Some(bindings) = planned.bindings_over(scope) {
        (bindings.count() <= MAX_SOLUTIONS).then_some(())?;
        let visited = planned.for_each(bindings, budget, |machine| {
            machine.work += 30 * scope.len() as u64;
            rows.push(scope.iter().map(|&variable| machine.values[variable]).collect());
            Ok(())
        });
        visited.ok()?;
    }
    Some(rows)
}
