//! The verdict of a property on the coloured states, by the definitions.

use std::collections::BTreeMap;

use mcc_unfold::hlnet::{Net, TransitionId, VariableId};
use mcc_unfold::trace::Binding;

use super::checker::{Checker, Values, not};
use super::explore::Graph;
use super::fair::{FairSet, Runs};
use super::literal::{self, Colour};
use super::properties::{Call, Count, Entry, Property};

pub struct Oracle<'n> {
    net: &'n Net,
    checker: Checker,
    /// One for each transition of the graph.
    pub bindings: Vec<(TransitionId, BTreeMap<VariableId, Colour>)>,
    /// What is assumed of runs.
    pub fairness: Vec<FairSet>,
}

impl<'n> Oracle<'n> {
    /// `None` if the net has no unfolding, or too many states.
    pub fn new(net: &'n Net, most_states: usize) -> Option<Self> {
        let unfolded = literal::unfold(net)?;
        let arcs = unfolded.transitions.iter().flat_map(|it| {
            it.outputs.values().chain(it.inputs.values()).chain(it.inhibitors.values())
        });
        if unfolded.places.values().chain(arcs).any(|&tokens| tokens > 1000) {
            return None;
        }
        Some(Self {
            net,
            checker: Checker::within(&unfolded, most_states)?,
            bindings: literal::bindings(net),
            fairness: Vec::new(),
        })
    }

    pub fn graph(&self) -> &Graph {
        &self.checker.graph
    }

    /// In the words of `verdicts.txt`.
    pub fn verdict(&self, property: &Property) -> String {
        match property {
            Property::Bound(count) => self.count(count, &[]).into_iter().max().unwrap().to_string(),
            Property::Temporal("G" | "F" | "X", _) => {
                self.holds_on_all_paths(property).to_string().to_uppercase()
            }
            _ => (self.values(property, &[])[0] != 0).to_string().to_uppercase(),
        }
    }

    fn constant(&self, value: i64) -> Values {
        vec![value; self.graph().markings.len()]
    }

    /// Whether it holds in each marking. `bound` has the values of the binders.
    pub fn values(&self, property: &Property, bound: &[u64]) -> Values {
        let (inner, edges) = (|operand| self.values(operand, bound), &self.graph().edges);
        match property {
            Property::Truth(truth) => self.constant((*truth).into()),
            Property::Deadlock => edges.iter().map(|edges| edges.is_empty().into()).collect(),
            Property::Fireable(calls) => {
                let is_listed = |edge: &(usize, usize)| {
                    calls.iter().any(|call| self.is_called(edge.0, call, bound))
                };
                edges.iter().map(|edges| edges.iter().any(is_listed).into()).collect()
            }
            Property::Counts(how, left, right) => {
                pairwise(how, self.count(left, bound), self.count(right, bound))
            }
            Property::Colours(how, left, right) => {
                self.constant(apply(how, value(left, bound) as i64, value(right, bound) as i64))
            }
            Property::Not(operand) => not(inner(operand)),
            Property::Binary(symbol, both) => pairwise(symbol, inner(&both[0]), inner(&both[1])),
            Property::Binder(word, binder, body) => {
                let each =
                    (0..binder.size).map(|value| self.values(body, &[bound, &[value]].concat()));
                each.reduce(|a, b| pairwise(if *word == "forall" { "&&" } else { "||" }, a, b))
                    .unwrap()
            }
            Property::Temporal(operator, operand) => {
                let (on_all, values, always) =
                    (operator.starts_with('A'), inner(operand), self.constant(1));
                match &operator[1..] {
                    "X" => (0..values.len())
                        .map(|state| self.checker.next(on_all, state, &values).into())
                        .collect(),
                    "F" => self.until(on_all, &always, values),
                    _ => not(self.until(!on_all, &always, not(values))),
                }
            }
            Property::Until(paths, both) => {
                self.until(*paths == "A", &inner(&both[0]), inner(&both[1]))
            }
            Property::Bound(_) => panic!("a bound is a whole property"),
        }
    }

    /// Under fairness, `A(p U q)` fails where a path breaks `p` before `q`, or a fair run never meets `q`.
    fn until(&self, on_all: bool, before: &Values, goal: Values) -> Values {
        if !on_all || self.fairness.is_empty() {
            return self.checker.until(on_all, before, goal);
        }
        let edges = (0..goal.len()).map(|state| self.edges_of(state).collect()).collect();
        let avoids: Vec<_> = goal.iter().map(|&it| it == 0).collect();
        let for_ever = Runs { graph: self.graph(), marking_of: &|node| node, edges }.starts(
            &avoids,
            &[],
            &self.fairness,
        );
        let broken = self.checker.until(
            false,
            &not(goal.clone()),
            not(pairwise("||", before.clone(), goal)),
        );
        broken
            .into_iter()
            .zip(for_ever)
            .map(|(broken, for_ever)| (broken == 0 && !for_ever).into())
            .collect()
    }

    /// A dead marking repeats.
    fn edges_of(&self, state: usize) -> impl Iterator<Item = (Option<usize>, usize)> {
        let edges = &self.graph().edges[state];
        edges
            .iter()
            .map(|edge| (Some(edge.0), edge.1))
            .chain(edges.is_empty().then_some((None, state)))
    }

    /// Whether a formula of LTL holds at each position of a run whose last marking is followed by that at `back`.
    pub fn on_lasso(&self, formula: &Property, states: &[usize], back: usize) -> Values {
        let (inner, len) = (|operand| self.on_lasso(operand, states, back), states.len());
        let next = |at: usize| if at + 1 < len { at + 1 } else { back };
        let until = |before: Values, goal: Values| -> Values {
            let from = |at| std::iter::successors(Some(at), |&at| Some(next(at))).take(len);
            (0..len)
                .map(|at| {
                    from(at).find(|&it| goal[it] != 0 || before[it] == 0).map_or(0, |it| goal[it])
                })
                .collect()
        };
        match formula {
            _ if formula.is_of_a_marking() => {
                let values = self.values(formula, &[]);
                states.iter().map(|&state| values[state]).collect()
            }
            Property::Not(operand) => not(inner(operand)),
            Property::Binary(symbol, both) => pairwise(symbol, inner(&both[0]), inner(&both[1])),
            Property::Temporal("F", goal) => until(vec![1; len], inner(goal)),
            Property::Temporal("G", kept) => not(until(vec![1; len], not(inner(kept)))),
            Property::Temporal("X", operand) => {
                let values = inner(operand);
                (0..len).map(|at| values[next(at)]).collect()
            }
            Property::Until(_, both) => until(inner(&both[0]), inner(&both[1])),
            other => panic!("{other} is not LTL"),
        }
    }

    fn is_called(&self, transition: usize, call: &Call, bound: &[u64]) -> bool {
        let (origin, binding) = &self.bindings[transition];
        *origin == call.transition
            && call
                .values
                .iter()
                .all(|(variable, entries)| matches(entries, &binding[variable], bound))
    }

    pub fn count(&self, count: &Count, bound: &[u64]) -> Values {
        match count {
            Count::Integer(value) => self.constant(*value),
            Count::Tokens(place, _, entries) => {
                let colours =
                    literal::colours(self.net, self.net[*place].sort).into_iter().zip(0..);
                let chosen = colours.filter(|(colour, _)| matches(entries, colour, bound));
                let columns: Vec<_> = chosen
                    .filter_map(|(_, number)| {
                        self.graph().index.get(&literal::place_name(self.net, *place, number))
                    })
                    .collect();
                self.graph()
                    .markings
                    .iter()
                    .map(|marking| columns.iter().map(|&&at| i64::from(marking[at])).sum())
                    .collect()
            }
            Count::Plus(first, factor, second) => pairwise(
                "+",
                self.count(first, bound),
                self.count(second, bound).into_iter().map(|it| it * factor).collect(),
            ),
            Count::Sum(binder, body) => (0..binder.size)
                .map(|value| self.count(body, &[bound, &[value]].concat()))
                .reduce(|a, b| pairwise("+", a, b))
                .unwrap(),
        }
    }

    /// A node of the tableau is a marking, with a guess at what each temporal operator says of the next
    /// step. A path refutes the formula if its guesses are right, and nothing is put off for ever.
    fn holds_on_all_paths(&self, formula: &Property) -> bool {
        let mut tableau = Tableau {
            oracle: self,
            guesses: 1 << temporal_operators(formula),
            said: Vec::new(),
            fair: Vec::new(),
        };
        let (holds, guesses) = (tableau.label(formula), tableau.guesses);
        let edges = |node: usize| {
            let is_as_guessed = |&(_, next): &(_, usize)| {
                tableau
                    .said
                    .iter()
                    .enumerate()
                    .all(|(bit, said)| said[next] == ((node % guesses) >> bit & 1))
            };
            let nodes = |(transition, target)| {
                (target * guesses..(target + 1) * guesses).map(move |it| (transition, it))
            };
            self.edges_of(node / guesses).flat_map(nodes).filter(is_as_guessed).collect()
        };
        let runs = Runs {
            graph: self.graph(),
            marking_of: &|node| node / guesses,
            edges: (0..holds.len()).map(edges).collect(),
        };
        let starts = runs.starts(&vec![true; holds.len()], &tableau.fair, &self.fairness);
        (0..guesses).all(|node| !starts[node] || holds[node] == 1)
    }
}

struct Tableau<'o> {
    oracle: &'o Oracle<'o>,
    guesses: usize,
    /// For each operator, the nodes of which its guess speaks.
    said: Vec<Vec<usize>>,
    /// Sets of nodes that a path must meet again and again.
    fair: Vec<Vec<usize>>,
}

impl Tableau<'_> {
    fn label(&mut self, formula: &Property) -> Vec<usize> {
        let nodes = self.guesses * self.oracle.graph().markings.len();
        let negated = |label: Vec<usize>| label.into_iter().map(|it| 1 - it).collect::<Vec<_>>();
        match formula {
            _ if temporal_operators(formula) == 0 => {
                let values = self.oracle.values(formula, &[]);
                (0..nodes).map(|node| values[node / self.guesses] as usize).collect()
            }
            Property::Not(operand) => negated(self.label(operand)),
            Property::Binary(symbol, both) => {
                let [left, right] = [&both[0], &both[1]].map(|it| self.label(it));
                left.into_iter()
                    .zip(right)
                    .map(|(a, b)| apply(symbol, a as i64, b as i64) as usize)
                    .collect()
            }
            Property::Temporal(operator, operand) => match (*operator, self.label(operand)) {
                ("F", goal) => self.until(&vec![1; nodes], &goal),
                ("G", kept) => negated(self.until(&vec![1; nodes], &negated(kept))),
                (_, next) => {
                    self.said.push(next);
                    (0..nodes)
                        .map(|node| (node % self.guesses) >> (self.said.len() - 1) & 1)
                        .collect()
                }
            },
            Property::Until(_, both) => {
                let [before, goal] = [&both[0], &both[1]].map(|it| self.label(it));
                self.until(&before, &goal)
            }
            other => panic!("{other} is not LTL"),
        }
    }

    fn until(&mut self, before: &[usize], goal: &[usize]) -> Vec<usize> {
        let guess = |node: usize| (node % self.guesses) >> self.said.len() & 1;
        let holds: Vec<_> =
            (0..goal.len()).map(|node| goal[node] | before[node] & guess(node)).collect();
        self.fair.push(holds.iter().zip(goal).map(|(holds, goal)| (1 - holds) | goal).collect());
        self.said.push(holds.clone());
        holds
    }
}

fn temporal_operators(formula: &Property) -> usize {
    match formula {
        Property::Not(operand) => temporal_operators(operand),
        Property::Temporal(_, operand) => 1 + temporal_operators(operand),
        Property::Binary(_, both) => both.iter().map(temporal_operators).sum(),
        Property::Until(_, both) => 1 + both.iter().map(temporal_operators).sum::<usize>(),
        _ => 0,
    }
}

fn value(entry: &Entry, bound: &[u64]) -> u64 {
    let base = entry.base.map_or_else(|constant| constant, |depth| bound[depth]);
    (base as i64 + entry.steps).rem_euclid(entry.size as i64) as u64
}

fn matches(entries: &[Option<Entry>], colour: &Colour, bound: &[u64]) -> bool {
    entries
        .iter()
        .zip(colour)
        .all(|(entry, component)| entry.as_ref().is_none_or(|it| value(it, bound) == component.1))
}

fn pairwise(symbol: &str, left: Values, right: Values) -> Values {
    left.into_iter().zip(right).map(|(a, b)| apply(symbol, a, b)).collect()
}

fn apply(symbol: &str, a: i64, b: i64) -> i64 {
    match symbol {
        "+" => a + b,
        "&&" => a & b,
        "||" => a | b,
        "<=" | "->" => (a <= b).into(),
        "==" | "<->" => (a == b).into(),
        ">=" => (a >= b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        other => panic!("{other} is no operator"),
    }
}

impl Oracle<'_> {
    /// The markings that these bindings go through, from the initial one on. Each must be enabled.
    pub fn run(&self, steps: &[Binding]) -> Vec<usize> {
        let mut states = vec![0];
        for step in steps {
            let (transition, edges) =
                (self.transition_of(step), &self.graph().edges[states[states.len() - 1]]);
            states.push(
                edges.iter().find(|edge| edge.0 == transition).expect("the step is enabled").1,
            );
        }
        states
    }

    pub fn transition_of(&self, step: &Binding) -> usize {
        literal::position_among(&self.bindings, self.net, step)
    }
}
