//! Fair runs, by the greatest fixed point of Kesten, Pnueli and Raviv (1998).

use super::explore::Graph;

/// Some transitions of a graph, which a fair run must not neglect.
#[derive(Clone)]
pub struct FairSet {
    pub is_strong: bool,
    pub transitions: Vec<usize>,
}

/// Nodes that stand for the markings of a graph.
pub struct Runs<'r> {
    pub graph: &'r Graph,
    pub marking_of: &'r dyn Fn(usize) -> usize,
    /// The transition and the target of each edge. A dead marking repeats, with no transition.
    pub edges: Vec<Vec<(Option<usize>, usize)>>,
}

impl FairSet {
    pub fn is_enabled(&self, graph: &Graph, marking: usize) -> bool {
        graph.edges[marking].iter().any(|edge| self.transitions.contains(&edge.0))
    }
}

impl Runs<'_> {
    /// The nodes from which a fair run stays among the `allowed` ones, and meets each `accepting` set again and again.
    pub fn starts(
        &self,
        allowed: &[bool],
        accepting: &[Vec<usize>],
        sets: &[FairSet],
    ) -> Vec<bool> {
        let (mut alive, mut sources) = (allowed.to_vec(), vec![Vec::new(); allowed.len()]);
        for (node, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|edge| sources[edge.1].push(node));
        }
        let leading_to = |within: &[bool], is_goal: &dyn Fn(usize) -> bool| {
            let mut leads = vec![false; within.len()];
            let mut pending: Vec<_> = (0..within.len()).filter(|&node| is_goal(node)).collect();
            while let Some(node) = pending.pop() {
                if within[node] && !std::mem::replace(&mut leads[node], true) {
                    pending.extend(&sources[node]);
                }
            }
            leads
        };
        loop {
            let before = alive.clone();
            let goes_on = |node: usize| self.edges[node].iter().any(|edge| before[edge.1]);
            let mut keep = |kept: &dyn Fn(usize) -> bool| {
                (0..before.len()).for_each(|node| alive[node] &= kept(node))
            };
            keep(&goes_on);
            for set in accepting {
                let leads = leading_to(&before, &|node| set[node] == 1);
                keep(&|node| leads[node]);
            }
            for set in sets {
                let is_enabled = |node| set.is_enabled(self.graph, (self.marking_of)(node));
                let is_member = |edge: &(Option<usize>, usize)| {
                    edge.0.is_some_and(|it| set.transitions.contains(&it))
                };
                let fires = |node: usize| {
                    self.edges[node].iter().any(|edge| before[edge.1] && is_member(edge))
                };
                let leads =
                    leading_to(&before, &|node| fires(node) || !set.is_strong && !is_enabled(node));
                keep(&|node| leads[node] || set.is_strong && !is_enabled(node));
            }
            if alive == before {
                return leading_to(allowed, &|node| alive[node]);
            }
        }
    }
}
