//! The reachability graph as a figure. Each marking is a box.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::figure::{Edge, Figure, Head, Kind, Mark, Node};
use super::text::{Line, Role, wrapped};
use crate::budget::Cancel;
use crate::firing::{Ruleset, tokens_text};
use crate::hlnet::Net;
use crate::system::{Index, Memory, ReachabilityGraph, allowance};

const MOST_PLACES: usize = 8;
const MOST_BINDINGS: usize = 3;
const MOST_STRETCHES: usize = 40;

impl Figure {
    /// `None` if the net has more than `most` markings.
    pub fn of_markings(net: &Net, rules: &Arc<Ruleset>, most: usize) -> Option<Self> {
        let limits = (&Memory::new(allowance(None)), &Cancel::default());
        let mut graph = ReachabilityGraph::of(net, rules, most, limits, |_| {})?;
        let mut figure = Self { is_graph: true, ..Self::of(net) };
        for state in graph.states() {
            let (mut node, mut by_target) =
                (node_of(state, &mut graph, net), BTreeMap::<_, Vec<_>>::new());
            for edge in graph.edges(state) {
                let binding = &graph.bindings[edge.binding as usize];
                let values = &binding.display(net).to_string()[net[binding.transition].id.len()..];
                let text = format!("{}{values}", net.transition_name(binding.transition));
                by_target.entry(edge.target).or_default().push(text);
            }
            let loops =
                by_target.remove(&state).into_iter().flatten().map(|it| format!("loop: {it}"));
            node.lines.extend(lines(Role::Inscription, loops.collect(), MOST_BINDINGS));
            figure.nodes.push(node);
            figure.edges.extend(by_target.into_iter().map(|(target, texts)| Edge {
                from: state as usize,
                to: target as usize,
                head: Head::Arrow,
                lines: lines(Role::Inscription, texts, MOST_BINDINGS),
            }));
        }
        Some(figure)
    }
}

fn node_of(state: Index, graph: &mut ReachabilityGraph, net: &Net) -> Node {
    let is_dead = graph.edges(state).is_empty();
    let name = format!(
        "m{state}{}{}",
        if state == 0 { ", initial" } else { "" },
        if is_dead { ", dead" } else { "" }
    );
    let (mut node, game) = (Node::new(Kind::Transition, &name), graph.load(state));
    let is_shown = |&place: &_| net.is_drawn(place) && game.marking.total(place) > 0;
    for place in game.rules.moving_places().filter(is_shown) {
        let tokens: Vec<_> = game.marking.tokens(place).take(MOST_STRETCHES).collect();
        let more = if tokens.len() == MOST_STRETCHES { " + ..." } else { "" };
        node.facts.push((net.place_name(place).to_owned(), tokens_text(net, &tokens) + more));
    }
    let texts = node.facts.iter().map(|(place, tokens)| format!("{place}: {tokens}")).collect();
    node.lines.extend(lines(Role::Marking, texts, MOST_PLACES));
    Node { mark: is_dead.then_some(Mark::Fault), ..node }
}

fn lines(role: Role, mut texts: Vec<String>, most: usize) -> Vec<Line> {
    if texts.len() > most {
        let more = texts.split_off(most - 1).len();
        texts.push(format!("and {more} more"));
    }
    texts.iter().flat_map(|text| wrapped(role, text, 2)).collect()
}
