//! From a node of the product back to a short walk in the graph of markings.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::product::{Node, Product, Step};
use crate::system::{Graph, Hop, Walk};

/// The fewest steps through nodes that were seen to a goal, and that goal. There must be one.
pub(super) fn shortest(
    product: &Product,
    graph: &Graph<'_>,
    is_seen: impl Fn(Node) -> bool,
    is_goal: impl Fn(Node) -> bool,
) -> (Vec<Step>, Node) {
    let (start, mut reached) = (Node::default(), FxHashMap::<Node, (Node, Step)>::default());
    let (mut goal, mut queue) = (start, VecDeque::new());
    while !is_goal(goal) {
        for step in
            product.steps(goal, graph).filter(|step| step.target != start && is_seen(step.target))
        {
            reached.entry(step.target).or_insert_with(|| {
                queue.push_back(step.target);
                (goal, step)
            });
        }
        goal = queue.pop_front().expect("the search has come this way");
    }
    let back = std::iter::successors(reached.get(&goal), |(source, _)| reached.get(source));
    let mut steps: Vec<_> = back.map(|&(_, step)| step).collect();
    steps.reverse();
    (steps, goal)
}

/// It ends at the first dead marking, if there is one.
pub(super) fn walk(steps: &[Step], cycle: Option<usize>, graph: &Graph<'_>) -> Walk {
    let mut walk = Walk::default();
    for Step { target, label, .. } in steps {
        if graph.is_dead(walk.end()) {
            return walk;
        }
        walk.hops.push(Hop { target: target.marking, label: *label });
    }
    Walk { cycle, ..walk }
}
