//! Puts the nodes on levels in the order in which tokens reach them, so that most arcs point down.
//!
//! The layout crate can choose levels too, but that takes minutes on nets with much symmetry.

use super::figure::{Edge, Figure, Head, Kind};

/// For each node, its level. Two nodes that an edge joins never share one.
pub(super) fn levels(figure: &Figure) -> Vec<i32> {
    let count = figure.nodes.len();
    let rounds = if figure.is_graph { (0..count).collect() } else { rounds(figure) };
    let (mut above, mut below) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for &Edge { from, to, .. } in &figure.edges {
        let (upper, lower) = if rounds[from] < rounds[to] { (from, to) } else { (to, from) };
        above[lower].push(upper);
        below[upper].push(lower);
    }
    let (mut order, mut levels): (Vec<_>, _) = ((0..count).collect(), vec![0; count]);
    order.sort_by_key(|&node| rounds[node]);
    for &node in &order {
        levels[node] = above[node].iter().map(|&upper| levels[upper] + 1).max().unwrap_or(0);
    }
    // A node sinks if that shortens more edges than it lengthens.
    for &node in order.iter().rev().filter(|&&node| below[node].len() > above[node].len()) {
        levels[node] = below[node].iter().map(|&lower| levels[lower] - 1).min().unwrap_or(0);
    }
    levels
}

fn rounds(figure: &Figure) -> Vec<usize> {
    let start = |kind| match kind {
        Kind::Place { is_stable: false, is_marked: true } => Some(0),
        // Tables hang below the transitions that read them.
        Kind::Place { is_stable: true, .. } => Some(usize::MAX),
        _ => None,
    };
    let mut rounds: Vec<_> = figure.nodes.iter().map(|node| start(node.kind)).collect();
    let mut waiting: Vec<_> =
        (0..rounds.len()).filter(|&node| figure.nodes[node].kind == Kind::Transition).collect();
    let inputs = |transition: usize| {
        figure
            .edges
            .iter()
            .filter(move |edge: &&Edge| edge.to == transition && edge.head != Head::Circle)
    };
    let inputs: Vec<Vec<_>> =
        (0..rounds.len()).map(|node| inputs(node).map(|edge| edge.from).collect()).collect();
    for round in (1..).step_by(2) {
        let missing = |&transition: &usize| {
            inputs[transition].iter().filter(|&&place| rounds[place].is_none()).count()
        };
        let Some(nearest) = waiting.iter().copied().min_by_key(missing) else { break };
        let fired: Vec<_> = waiting
            .extract_if(.., |transition| *transition == nearest || missing(transition) == 0)
            .collect();
        for edge in &figure.edges {
            if fired.contains(&edge.from) {
                rounds[edge.to].get_or_insert(round + 1);
            } else if fired.contains(&edge.to) {
                rounds[edge.from].get_or_insert(round - 1);
            }
        }
        fired.into_iter().for_each(|transition| rounds[transition] = Some(round));
    }
    rounds.into_iter().map(Option::unwrap_or_default).collect()
}
