//! The tableau of Couvreur (1999, *On-the-fly Verification of Linear Temporal Logic*).
//!
//! A state is a set of formulas, and accepts the runs that satisfy all of them. Each formula is a
//! disjunction of terms: what must hold now, what must hold next, and which untils are put off.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Cube, Edge, State, is_subset, union};
use super::normal_form::{Formulas, Id, Node};
use crate::budget::Budget;
use crate::formula::claim::Junction;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    now: Cube,
    next: Vec<Id>,
    promises: u64,
}

struct Tableau<'t> {
    nodes: &'t [Node],
    expansions: FxHashMap<Id, Rc<[Term]>>,
    promises_made: u32,
    budget: &'t mut Budget,
}

pub(super) fn expand(formulas: Formulas, start: Id, budget: &mut Budget) -> Option<Automaton> {
    let mut tableau = Tableau {
        nodes: &formulas.nodes,
        expansions: FxHashMap::default(),
        promises_made: 0,
        budget,
    };
    let mut sets = vec![tableau.conjuncts(start)];
    let mut numbers = FxHashMap::from_iter([(sets[0].clone(), 0)]);
    let mut states = Vec::new();
    while let Some(set) = sets.get(states.len()) {
        let mut edges = Vec::new();
        for Term { now, next, promises } in tableau.all_of(set)? {
            let target = *numbers.entry(tableau.without_implied(next)).or_insert_with_key(|set| {
                sets.push(set.clone());
                sets.len() as u32 - 1
            });
            edges.push(Edge { target, cube: now, promises });
        }
        states.push(State { edges, ..State::default() });
    }
    Some(Automaton { atoms: formulas.atoms, states })
}

impl Tableau<'_> {
    fn conjuncts(&self, id: Id) -> Vec<Id> {
        match &self.nodes[id as usize] {
            Node::Joined(Junction::All, all) => all.clone(),
            _ => vec![id],
        }
    }

    /// `p R q` expands `q` at each step anyway, so `G F p` needs no state for `F p` beside it.
    fn without_implied(&self, mut set: Vec<Id>) -> Vec<Id> {
        let kept = |&id: &Id| match self.nodes[id as usize] {
            Node::Release(_, kept) => self.conjuncts(kept),
            _ => Vec::new(),
        };
        let implied: Vec<_> = set.iter().flat_map(kept).collect();
        set.retain(|id| !implied.contains(id));
        set
    }

    fn terms(&mut self, id: Id) -> Option<Rc<[Term]>> {
        if let Some(terms) = self.expansions.get(&id) {
            return Some(Rc::clone(terms));
        }
        let again = |promises| [Term { next: vec![id], promises, ..Term::default() }];
        let terms = match &self.nodes[id as usize] {
            &Node::Literal(literal) => vec![Term { now: Cube(vec![literal]), ..Term::default() }],
            Node::Joined(Junction::All, all) => self.all_of(all)?,
            Node::Joined(Junction::Any, any) => {
                any.iter().map(|&it| self.terms(it)).collect::<Option<Vec<_>>>()?.concat()
            }
            &Node::Next(operand) => vec![Term { next: self.conjuncts(operand), ..Term::default() }],
            &Node::Until(before, goal) => {
                let promise = 1u64.checked_shl(self.promises_made)?;
                self.promises_made += 1;
                let before = self.terms(before)?;
                [&self.terms(goal)?, &self.product(&before, &again(promise))?[..]].concat()
            }
            &Node::Release(end, kept) => {
                let (end, kept) = ([&self.terms(end)?, &again(0)[..]].concat(), self.terms(kept)?);
                self.product(&kept, &end)?
            }
        };
        let terms: Rc<[_]> = self.without_subsumed(terms)?.into();
        self.expansions.insert(id, Rc::clone(&terms));
        Some(terms)
    }

    fn all_of(&mut self, formulas: &[Id]) -> Option<Vec<Term>> {
        formulas.iter().try_fold(vec![Term::default()], |so_far, &id| {
            let terms = self.terms(id)?;
            self.product(&so_far, &terms)
        })
    }

    fn product(&mut self, left: &[Term], right: &[Term]) -> Option<Vec<Term>> {
        let size = |terms: &[Term]| {
            terms.iter().map(|it| 20 + it.now.0.len() + it.next.len()).sum::<usize>()
        };
        let steps = size(left) * right.len() + size(right) * left.len();
        self.budget.afford(steps as u64).then_some(())?;
        let both = |a: &Term, b: &Term| {
            let (now, promises) = (a.now.and(&b.now)?, a.promises | b.promises);
            Some(Term { now, next: union(&a.next, &b.next), promises })
        };
        self.without_subsumed(
            left.iter().flat_map(|a| right.iter().filter_map(|b| both(a, b))).collect(),
        )
    }

    /// A term is of no use beside one that asks less now, less next, and puts off less.
    fn without_subsumed(&mut self, mut terms: Vec<Term>) -> Option<Vec<Term>> {
        self.budget.afford(1 + (terms.len() as u64).pow(2) / 4).then_some(())?;
        terms.sort_by_key(|it| it.now.0.len() + it.next.len() + it.promises.count_ones() as usize);
        let mut kept = Vec::<Term>::new();
        for term in terms {
            let subsumes = |other: &Term| {
                other.promises & !term.promises == 0
                    && term.now.implies(&other.now)
                    && is_subset(&other.next, &term.next)
            };
            if !kept.iter().any(subsumes) {
                kept.push(term);
            }
        }
        Some(kept)
    }
}
