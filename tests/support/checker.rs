//! An explicit model checker for the contest's CTL, reachability and bounds formulas.
//!
//! In a dead marking `EX` is false and `AX` is true, and a path may end there.

use std::collections::{HashMap, HashSet};

use roxmltree::{Document, Node};

use super::explore::Graph;
use super::ptnet::PtNet;

pub struct Checker {
    pub graph: Graph,
    transitions: HashMap<String, usize>,
}

/// A formula's value in each marking. False is 0.
pub type Values = Vec<i64>;

fn children<'a, 'x>(node: Node<'a, 'x>) -> Vec<Node<'a, 'x>> {
    node.children().filter(Node::is_element).collect()
}

impl Checker {
    pub fn new(net: &PtNet, most_states: usize) -> Self {
        Self::within(net, most_states).expect("too many states")
    }

    pub fn within(net: &PtNet, most_states: usize) -> Option<Self> {
        let transitions =
            net.transitions.iter().map(|transition| transition.name.clone()).zip(0..).collect();
        Some(Self { graph: Graph::of(net, most_states)?, transitions })
    }

    /// The id and the verdict of each property, in the words of `verdicts.txt`.
    pub fn verdicts(&self, xml: &str) -> Vec<(String, String)> {
        let document = Document::parse(xml).unwrap();
        assert!(document.root_element().has_tag_name(("http://mcc.lip6.fr/", "property-set")));
        let verdict = |property: Node<'_, '_>| {
            let part = |name| property.children().find(|child| child.has_tag_name(name)).unwrap();
            let formula = children(part("formula"))[0];
            let verdict = match (formula.tag_name().name(), self.values(formula)[0]) {
                ("place-bound", bound) => bound.to_string(),
                (_, truth) => (truth != 0).to_string().to_uppercase(),
            };
            (part("id").text().unwrap().to_owned(), verdict)
        };
        children(document.root_element()).into_iter().map(verdict).collect()
    }

    fn values(&self, node: Node<'_, '_>) -> Values {
        let (Graph { index, markings, edges }, operands) = (&self.graph, children(node));
        let constant = |value| vec![value; markings.len()];
        let names = || {
            assert!(!operands.is_empty(), "an empty element");
            operands.iter().map(|name| name.text().unwrap())
        };
        let tokens = || {
            let places: Vec<_> = names().map(|name| index[name]).collect();
            markings
                .iter()
                .map(move |marking| places.iter().map(|&place| i64::from(marking[place])).sum())
        };
        let fold = |combine: fn(i64, i64) -> i64| {
            let pairwise =
                |a: Values, b: Values| a.into_iter().zip(b).map(|(a, b)| combine(a, b)).collect();
            operands.iter().map(|&operand| self.values(operand)).reduce(pairwise).unwrap()
        };
        match node.tag_name().name() {
            "integer-constant" => constant(node.text().unwrap().parse().unwrap()),
            "tokens-count" => tokens().collect(),
            "place-bound" => constant(tokens().max().unwrap()),
            "deadlock" => edges.iter().map(|edges| edges.is_empty().into()).collect(),
            "is-fireable" => {
                let listed: HashSet<_> = names().map(|name| self.transitions[name]).collect();
                edges
                    .iter()
                    .map(|edges| edges.iter().any(|edge| listed.contains(&edge.0)).into())
                    .collect()
            }
            "negation" => not(self.values(operands[0])),
            "conjunction" => fold(|a, b| a & b),
            "disjunction" => fold(|a, b| a | b),
            "implication" => fold(|a, b| (a <= b).into()),
            "integer-le" => fold(|a, b| (a <= b).into()),
            "integer-eq" => fold(|a, b| (a == b).into()),
            "integer-sum" => fold(|a, b| a + b),
            "integer-difference" => fold(|a, b| a - b),
            "integer-product" => fold(|a, b| a * b),
            "exists-path" => self.temporal(false, operands[0]),
            "all-paths" => self.temporal(true, operands[0]),
            other => panic!("<{other}> is not checked"),
        }
    }

    fn temporal(&self, on_all_paths: bool, node: Node<'_, '_>) -> Values {
        let (operands, always) = (children(node), vec![1; self.graph.markings.len()]);
        let wrapped = |index: usize| self.values(children(operands[index])[0]);
        // `A G F p` is `AG AF p`, and `E F G p` is `EF EG p`.
        let inner = operands[0].tag_name().name();
        match (node.tag_name().name(), inner, on_all_paths) {
            ("globally", "finally", true) => {
                return not(self.until(false, &always, not(self.temporal(true, operands[0]))));
            }
            ("finally", "globally", false) => {
                return self.until(false, &always, self.temporal(false, operands[0]));
            }
            // `F G p` fails if a cycle or a dead marking without `p` can be reached.
            ("finally", "globally", true) => {
                return not(self.again_and_again(not(self.values(children(operands[0])[0]))));
            }
            _ => {}
        }
        match node.tag_name().name() {
            "next" => {
                let values = self.values(operands[0]);
                (0..values.len())
                    .map(|state| self.next(on_all_paths, state, &values).into())
                    .collect()
            }
            "finally" => self.until(on_all_paths, &always, self.values(operands[0])),
            "globally" => not(self.until(!on_all_paths, &always, not(self.values(operands[0])))),
            "until" => self.until(on_all_paths, &wrapped(0), wrapped(1)),
            other => panic!("<{other}> is not CTL"),
        }
    }

    /// Whether some path meets `goal` for ever.
    fn again_and_again(&self, mut goal: Values) -> Values {
        loop {
            let reaches = self.until(false, &vec![1; goal.len()], goal.clone());
            let goes_on = |state: usize| {
                self.graph.edges[state].is_empty() || self.next(false, state, &reaches)
            };
            let kept: Values =
                (0..goal.len()).map(|state| goal[state] & i64::from(goes_on(state))).collect();
            if kept == goal {
                return reaches;
            }
            goal = kept;
        }
    }

    pub fn next(&self, on_all_paths: bool, state: usize, values: &Values) -> bool {
        let mut successors = self.graph.edges[state].iter().map(|edge| values[edge.1] != 0);
        if on_all_paths { successors.all(|holds| holds) } else { successors.any(|holds| holds) }
    }

    pub fn until(&self, on_all_paths: bool, before: &Values, mut reached: Values) -> Values {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for state in (0..reached.len()).rev() {
                let is_open = reached[state] == 0
                    && before[state] != 0
                    && !self.graph.edges[state].is_empty();
                if is_open && self.next(on_all_paths, state, &reached) {
                    (reached[state], has_grown) = (1, true);
                }
            }
        }
        reached
    }
}

pub fn not(values: Values) -> Values {
    values.into_iter().map(|value| 1 - value).collect()
}
