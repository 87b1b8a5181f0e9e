//! LTL in negation normal form, with each distinct subformula stored once.
//!
//! The constructors apply the rewriting rules of Etessami and Holzmann (2000, *Optimizing Büchi
//! Automata*) and of Somenzi and Bloem (2000), each of which keeps the meaning on every run.

use rustc_hash::FxHashMap;

use super::automaton::Literal;
use crate::formula::claim::{Claim, Junction, Temporal};

pub(super) type Id = u32;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Literal(Literal),
    /// With no operand, these are true and false.
    Joined(Junction, Vec<Id>),
    Next(Id),
    Until(Id, Id),
    Release(Id, Id),
}

#[derive(Default)]
pub(super) struct Formulas {
    pub atoms: Vec<Claim>,
    pub nodes: Vec<Node>,
    classes: Vec<Class>,
    ids: FxHashMap<Node, Id>,
    /// By the address of the claim. Without this, a row of `<->` would take exponential time.
    translated: FxHashMap<(usize, bool), Id>,
}

#[derive(Clone, Copy)]
struct Class {
    /// It is the same as `F` of it.
    is_eventual: bool,
    /// It is the same as `G` of it.
    is_universal: bool,
}

impl Formulas {
    /// `claim` if `truth`, and else its negation.
    pub fn of(&mut self, claim: &Claim, truth: bool) -> Id {
        let key = (std::ptr::from_ref(claim).addr(), truth);
        if let Some(&id) = self.translated.get(&key) {
            return id;
        }
        let id = match claim {
            Claim::Truth(value) => self.constant(*value == truth),
            Claim::Not(operand) => self.of(operand, !truth),
            _ if claim.is_of_a_marking() => self.literal(claim.clone(), truth),
            Claim::Joined(junction, operands) => {
                let operands = operands.iter().map(|operand| self.of(operand, truth)).collect();
                self.joined(junction.when(truth), operands)
            }
            Claim::Same(both) => {
                let cases = [true, false].map(|first| {
                    let operands =
                        vec![self.of(&both[0], first), self.of(&both[1], first == truth)];
                    self.joined(Junction::All, operands)
                });
                self.joined(Junction::Any, cases.to_vec())
            }
            Claim::Temporal(operator, operand) => {
                let operand = self.of(operand, truth);
                match operator {
                    Temporal::Next => self.next(operand),
                    _ => self.unary((*operator == Temporal::Finally) == truth, operand),
                }
            }
            Claim::Until(both) => {
                let [before, goal] = both.each_ref().map(|operand| self.of(operand, truth));
                self.binary(truth, before, goal)
            }
            _ => unreachable!("it has no quantifier, and no binder around a temporal operator"),
        };
        self.translated.insert(key, id);
        id
    }

    fn constant(&mut self, truth: bool) -> Id {
        self.add(Node::Joined(Junction::All.when(truth), Vec::new()))
    }

    fn literal(&mut self, atom: Claim, truth: bool) -> Id {
        let known = self.atoms.iter().position(|other| *other == atom);
        let index = known.unwrap_or(self.atoms.len());
        self.atoms.extend(known.is_none().then_some(atom));
        self.add(Node::Literal(Literal { atom: index as u32, truth }))
    }

    fn next(&mut self, operand: Id) -> Id {
        let Class { is_eventual, is_universal } = self.classes[operand as usize];
        if is_eventual && is_universal { operand } else { self.add(Node::Next(operand)) }
    }

    /// `F` if `is_until`, and else `G`.
    fn unary(&mut self, is_until: bool, operand: Id) -> Id {
        let constant = self.constant(is_until);
        self.binary(is_until, constant, operand)
    }

    /// `U` if `is_until`, and else `R`.
    fn binary(&mut self, is_until: bool, left: Id, right: Id) -> Id {
        let class = self.classes[right as usize];
        let is_absorbed = if is_until { class.is_eventual } else { class.is_universal };
        if is_absorbed || left == right || left == self.constant(!is_until) {
            return right;
        }
        let is_unary = left == self.constant(is_until);
        match (self.operands(is_until, right), self.nodes[right as usize].clone()) {
            (Some([inner, _]), _) if inner == left => right,
            (Some([_, last]), _) if is_unary => self.binary(is_until, left, last),
            // `F X p` is `X F p`, and only the second can join another `F`.
            (_, Node::Next(inner)) if is_unary => {
                let inside = self.binary(is_until, left, inner);
                self.next(inside)
            }
            _ if is_until => self.add(Node::Until(left, right)),
            _ => self.add(Node::Release(left, right)),
        }
    }

    fn operands(&self, is_until: bool, id: Id) -> Option<[Id; 2]> {
        match self.nodes[id as usize] {
            Node::Until(left, right) if is_until => Some([left, right]),
            Node::Release(left, right) if !is_until => Some([left, right]),
            _ => None,
        }
    }

    /// `F p || F q` is `F(p || q)`, and `G p && G q` is `G(p && q)`.
    fn joined(&mut self, junction: Junction, mut pending: Vec<Id>) -> Id {
        let is_until = junction == Junction::Any;
        let (deciding, mut kept, mut gathered) = (self.constant(is_until), Vec::new(), Vec::new());
        while let Some(id) = pending.pop() {
            match (&self.nodes[id as usize], self.operands(is_until, id)) {
                _ if id == deciding => return deciding,
                (Node::Joined(own, operands), _) if *own == junction => pending.extend(operands),
                (_, Some([left, right])) if left == deciding => gathered.push(right),
                _ => kept.push(id),
            }
        }
        if !gathered.is_empty() {
            let inside =
                if let [only] = gathered[..] { only } else { self.joined(junction, gathered) };
            kept.push(self.unary(is_until, inside));
        }
        kept.sort_unstable();
        kept.dedup();
        self.join_literals(junction, &mut kept);
        if let [only] = kept[..] { only } else { self.add(Node::Joined(junction, kept)) }
    }

    /// A disjunction of atoms is one atom, so that it does not multiply the edges.
    fn join_literals(&mut self, junction: Junction, operands: &mut Vec<Id>) {
        let claim = |&id: &Id| match self.nodes[id as usize] {
            Node::Literal(Literal { atom, truth }) => {
                Some(self.atoms[atom as usize].clone().being(truth))
            }
            _ => None,
        };
        let claims: Vec<_> = operands.iter().filter_map(claim).collect();
        if junction == Junction::Any && claims.len() > 2 {
            operands.retain(|id| claim(id).is_none());
            operands.push(self.literal(Claim::Joined(junction, claims), true));
            operands.sort_unstable();
        }
    }

    fn add(&mut self, node: Node) -> Id {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let class = |id: &Id| self.classes[*id as usize];
        let is_constant =
            |id: &Id| matches!(&self.nodes[*id as usize], Node::Joined(_, all) if all.is_empty());
        let class = match &node {
            Node::Literal(_) => Class { is_eventual: false, is_universal: false },
            Node::Joined(_, all) => Class {
                is_eventual: all.iter().all(|it| class(it).is_eventual),
                is_universal: all.iter().all(|it| class(it).is_universal),
            },
            Node::Next(operand) => class(operand),
            Node::Until(left, right) if is_constant(left) => {
                Class { is_eventual: true, ..class(right) }
            }
            Node::Release(left, right) if is_constant(left) => {
                Class { is_universal: true, ..class(right) }
            }
            Node::Until(..) | Node::Release(..) => {
                Class { is_eventual: false, is_universal: false }
            }
        };
        self.ids.insert(node.clone(), self.nodes.len() as Id);
        self.nodes.push(node);
        self.classes.push(class);
        self.nodes.len() as Id - 1
    }
}
