//! The search for an accepting cycle, on the fly (Couvreur 1999, *On-the-fly Verification of Linear Temporal Logic*).
//!
//! It is a depth-first search. The nodes on the stack are split at the roots into parts that are strongly
//! connected. A part whose arcs have no promise in common holds an accepting cycle. Under fairness such
//! a part is only a candidate, and is looked at whenever it has doubled, and when it is complete.

use super::lasso;
use super::product::{Node, Product, Step, Table};
use crate::buchi::Automaton;
use crate::system::{Arc, Graph, Label, Lease, Memory, Stop, Subgraph, Walk};

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

pub(super) struct Search {
    product: Product,
    /// For each state of the automaton. A node that is on the stack has its position there, counted from 1.
    marks: Vec<Table>,
    stack: Vec<Node>,
    roots: Vec<Root>,
    path: Vec<Frame>,
    /// The step to a new node that is yet to be taken.
    next: Option<Step>,
    takes_prefixes: bool,
    table_bytes: usize,
    lease: Lease,
}

struct Root {
    position: u32,
    /// The size of its part when that was last found to have no fair cycle.
    checked: u32,
    /// Those that all arcs in its part have, and those of the arc that led to it.
    promises: u64,
    entry: u64,
}

/// A node on the path, and how far its steps have been followed.
struct Frame {
    position: u32,
    edge: u32,
    successor: u32,
}

pub(super) enum Found {
    Nothing,
    Lasso(Walk),
    /// However it goes on, it is accepted. It is given once, and the search can then go on for a lasso.
    Prefix(Walk),
}

impl Search {
    pub fn new(automaton: &Automaton, memory: &Memory) -> Self {
        Self {
            product: Product::new(automaton.clone()),
            marks: vec![Table::default(); automaton.states.len()],
            stack: Vec::new(),
            roots: Vec::new(),
            path: Vec::new(),
            next: Some(Step { target: Node::default(), label: Label::default(), promises: 0 }),
            takes_prefixes: true,
            table_bytes: 0,
            lease: memory.lease(),
        }
    }

    /// `None` if the work has got past `end`. It can be called again after a cancellation too.
    pub fn go_on(&mut self, graph: &mut Graph<'_>, end: u64) -> Result<Option<Found>, Stop> {
        while graph.work() <= end {
            graph.pay(8)?;
            if let Some(walk) = self.accepted(graph, false)? {
                return Ok(Some(Found::Lasso(walk)));
            }
            if let Some(step) = self.next {
                if !self.product.prepare(step.target, graph, end)? {
                    break;
                }
                self.push(step, graph)?;
                if let Some(walk) = self.prefix(step.target, graph) {
                    return Ok(Some(Found::Prefix(walk)));
                }
            } else if self.path.is_empty() {
                return Ok(Some(Found::Nothing));
            } else if !self.advance(graph) {
                if self.is_at_root()
                    && let Some(walk) = self.accepted(graph, true)?
                {
                    return Ok(Some(Found::Lasso(walk)));
                }
                self.pop();
            }
        }
        Ok(None)
    }

    #[inline]
    fn mark(&self, node: Node) -> u32 {
        self.marks[node.state as usize].get(node.marking)
    }

    fn push(
        &mut self,
        Step { target: node, promises, .. }: Step,
        graph: &mut Graph<'_>,
    ) -> Result<(), Stop> {
        let position = u32::try_from(self.stack.len() + 2).or(Err(Stop::Memory))? - 1;
        self.table_bytes += self.marks[node.state as usize].set(node.marking, position);
        self.stack.push(node);
        self.roots.push(Root { position, checked: 0, promises: u64::MAX, entry: promises });
        self.path.push(Frame { position, edge: 0, successor: 0 });
        self.next = None;
        // Cycles that close here are noticed before the search goes deeper.
        let mut steps = 0;
        self.product.steps(node, graph).for_each(|Step { target, promises, .. }| {
            merge(&mut self.roots, self.marks[target.state as usize].get(target.marking), promises);
            steps += 3;
        });
        graph.system.meter().work += steps;
        let per_node = size_of::<(Node, Root, Frame)>();
        Ok(self.lease.cover(
            self.table_bytes + self.product.bytes(graph) + 2 * per_node * self.stack.len(),
        )?)
    }

    /// Goes through the steps of the last node on the path, up to one that leads to a new node. Says whether there is one.
    fn advance(&mut self, graph: &Graph<'_>) -> bool {
        let Some(frame) = self.path.last_mut() else { return false };
        let node = self.stack[frame.position as usize - 1];
        let (own, successors) =
            ([node.marking], graph.successors(node.marking).unwrap_or_default());
        let successors = if successors.is_empty() { &own } else { successors };
        while let Some(position) = self.product.edge_from(node, frame.edge as usize) {
            let edge = &self.product.automaton.states[node.state as usize].edges[position];
            frame.edge = position as u32;
            for &marking in &successors[frame.successor as usize..] {
                frame.successor += 1;
                let mark = self.marks[edge.target as usize].get(marking);
                if mark == UNSEEN {
                    let target = Node { marking, state: edge.target };
                    self.next = Some(Step { target, label: Label::ANY, promises: edge.promises });
                    return true;
                }
                merge(&mut self.roots, mark, edge.promises);
            }
            (frame.edge, frame.successor) = (frame.edge + 1, 0);
        }
        false
    }

    fn is_at_root(&self) -> bool {
        self.path.last().map(|frame| frame.position) == self.roots.last().map(|root| root.position)
    }

    fn pop(&mut self) {
        if self.is_at_root()
            && let Some(root) = self.roots.pop()
        {
            for node in self.stack.drain(root.position as usize - 1..) {
                self.marks[node.state as usize].set(node.marking, DONE);
            }
        }
        self.path.pop();
    }

    fn prefix(&mut self, node: Node, graph: &Graph<'_>) -> Option<Walk> {
        let states = &self.product.automaton.states;
        let edges = &states[node.state as usize].edges;
        let edge = &edges[self.product.edge_from(node, 0).filter(|_| self.takes_prefixes)?];
        if !states[edge.target as usize].is_universal {
            return None;
        }
        self.takes_prefixes = false;
        let (steps, _) =
            lasso::shortest(&self.product, graph, |it| self.mark(it) != UNSEEN, |it| it == node);
        Some(lasso::walk(&steps, None, graph))
    }

    /// A lasso whose cycle is in the last part of the stack.
    fn accepted(&mut self, graph: &mut Graph<'_>, is_complete: bool) -> Result<Option<Walk>, Stop> {
        let Some(&Root { position, checked, promises: 0, .. }) = self.roots.last() else {
            return Ok(None);
        };
        let nodes = &self.stack[position as usize - 1..];
        if nodes.len() <= checked as usize * if is_complete { 1 } else { 2 } {
            return Ok(None);
        }
        let within =
            |node| Some(self.mark(node)).filter(|&mark| mark != DONE)?.checked_sub(position);
        let mut subgraph = Subgraph::default();
        for &node in nodes {
            let arc = |Step { target, label, promises }| {
                Some(Arc { target: within(target)?, label, promises })
            };
            subgraph.add(node.marking, self.product.steps(node, graph).filter_map(arc));
        }
        let Some(mut component) = subgraph.fair_components(graph)?.pop() else {
            let size = nodes.len() as u32;
            self.roots.last_mut().into_iter().for_each(|root| root.checked = size);
            return Ok(None);
        };
        component.sort_unstable();
        let is_member =
            |node| within(node).is_some_and(|number| component.binary_search(&number).is_ok());
        let (mut steps, entry) =
            lasso::shortest(&self.product, graph, |it| self.mark(it) != UNSEEN, is_member);
        let (start, cycle) =
            (steps.len(), subgraph.cycle(&component, self.mark(entry) - position, graph));
        let step = |Arc { target, label, promises }| Step {
            target: nodes[target as usize],
            label,
            promises,
        };
        steps.extend(cycle.into_iter().map(step));
        Ok(Some(lasso::walk(&steps, Some(start), graph)))
    }
}

/// Notes an arc from the last part to a node with this mark. If that is on the stack, the parts from there on are one.
#[inline]
fn merge(roots: &mut Vec<Root>, mark: u32, mut promises: u64) {
    if mark == UNSEEN || mark == DONE {
        return;
    }
    let mut checked = 0;
    while let Some(root) = roots.pop_if(|root| root.position > mark) {
        promises &= root.promises & root.entry;
        checked = checked.max(root.checked);
    }
    if let Some(root) = roots.last_mut() {
        root.promises &= promises;
        root.checked = root.checked.max(checked);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::formula::claim::{Claim, Strength, Temporal};
    use crate::system::Fairness;
    use crate::system::toy::{Toy, at};

    /// The states of a fair lasso that never comes to `avoided`.
    fn lasso(
        edges: &[[u8; 2]],
        avoided: u8,
        of_each_binding: Option<Strength>,
    ) -> Option<Vec<u32>> {
        let path = Claim::Temporal(Temporal::Globally, Box::new(!at(avoided)));
        let automaton = crate::buchi::translate(&path, &mut Budget::new(1 << 20)).unwrap();
        let (memory, fairness) =
            (Memory::new(1 << 20), Fairness { of_each_binding, ..Fairness::default() });
        let mut graph = Graph::new(Toy::new(edges), Some(&fairness), &memory).unwrap();
        match Search::new(&automaton, &memory).go_on(&mut graph, u64::MAX).unwrap().unwrap() {
            Found::Lasso(walk) => Some(walk.hops.iter().map(|hop| hop.target).collect()),
            Found::Nothing | Found::Prefix(_) => None,
        }
    }

    #[test]
    fn an_exit_that_is_open_now_and_then_needs_strong_fairness() {
        let edges = [[0, 1], [1, 0], [1, 2]];
        assert_eq!(lasso(&edges, 2, None), Some(vec![1, 0]));
        assert_eq!(lasso(&edges, 2, Some(Strength::Weak)), Some(vec![1, 0]));
        assert_eq!(lasso(&edges, 2, Some(Strength::Strong)), None);
    }

    #[test]
    fn an_exit_that_is_always_open_needs_weak_fairness() {
        assert_eq!(lasso(&[[0, 0], [0, 1]], 1, None), Some(vec![0]));
        assert_eq!(lasso(&[[0, 0], [0, 1]], 1, Some(Strength::Weak)), None);
    }

    #[test]
    fn a_dead_state_repeats_and_is_fair() {
        assert_eq!(lasso(&[[0, 1], [0, 2]], 2, Some(Strength::Strong)), Some(vec![1]));
    }
}
