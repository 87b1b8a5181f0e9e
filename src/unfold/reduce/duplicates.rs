//! Keeps one of the bindings that give the same arcs, by changing what the search looks for.
//!
//! A variable that no arc has is hidden. If exchanging some variables changes no arc, a binding is
//! dropped when its exchanged twin is a binding too and comes earlier. The earliest always stays.

use std::collections::BTreeSet;

use super::Apart;
use crate::budget::Budget;
use crate::compiled::{
    Bag, Cond, Flow, Linear, Monomial, PerVar, Program, Rule, Store, Var, Within, renamed_sum,
};
use crate::hlnet::{Comparison, TransitionId};
use crate::unfold::Planned;

/// The most exchanges of variables that are tried for one rule.
const MAX_CANDIDATES: usize = 512;

/// For each variable, the one that it is swapped with, or itself.
type Exchange = PerVar<Var>;

/// The tokens of a flow, in the form in which equal ones are most easily recognised.
#[derive(PartialEq)]
enum Form {
    Linear(Linear),
    General(Bag),
}

pub(super) fn remove(Program { places, rules }: &mut Program, apart: &Apart, budget: &mut Budget) {
    for (index, rule) in rules.iter_mut().enumerate() {
        let named: Vec<_> = apart.variables_of(TransitionId(index)).collect();
        let Some(lean) = without_duplicates(rule, &named, places, budget) else { continue };
        let plan =
            budget.share(budget.left() / 4 * 3, |budget| Planned::new(&lean, places, budget));
        if plan.is_ok() {
            *rule = lean;
        }
    }
}

/// `None` if no duplicates are found.
fn without_duplicates(
    rule: &Rule,
    named: &[Var],
    places: &[Store],
    budget: &mut Budget,
) -> Option<Rule> {
    let arcs: Vec<_> = rule.flows.iter().map(|flow| Form::of(flow, rule, places, budget)).collect();
    let visible: BTreeSet<_> =
        arcs.iter().flat_map(Form::variables).chain(named.iter().copied()).collect();
    let mut lean = rule.clone();
    for (index, variable) in lean.variables.iter_mut_enumerated() {
        variable.is_hidden = !visible.contains(&index);
    }

    // The guard is about to be evaluated under other bindings than those that were checked.
    if rule.guard.iter().all(|conjunct| conjunct.never_fails(Within::ANY)) {
        let reads: Vec<_> =
            rule.needs.iter().map(|need| Form::of(&need.flow, rule, places, budget)).collect();
        let moves_no_named =
            |exchange: &Exchange| named.iter().all(|&it| exchange.get(it) == Some(&it));
        for exchange in exchanges(&arcs, &reads, rule, budget).into_iter().filter(moves_no_named) {
            if !budget.afford(100 * rule.weight()) {
                break;
            }
            let has_no_twin = twin_exists(&exchange, rule).negated();
            lean.guard.push(Cond::any([comes_first(&exchange, rule), has_no_twin]));
        }
    }
    let has_changed = visible.len() < rule.variables.len() || lean.guard.len() > rule.guard.len();
    has_changed.then_some(lean)
}

fn identity(rule: &Rule) -> Exchange {
    rule.variables.indices().collect()
}

/// Ways to swap variables that change no arc and no read. Each swaps two tokens of one arc, and each
/// token is swapped with only the nearest before it, which is enough to sort them.
fn exchanges(
    arcs: &[Form],
    reads: &[Form],
    rule: &Rule,
    budget: &mut Budget,
) -> BTreeSet<Exchange> {
    let forms = || arcs.iter().chain(reads);
    let trial_steps = 40 * forms().map(Form::weight).sum::<u64>();
    let (mut found, mut trials) = (BTreeSet::new(), 0);
    for form in arcs {
        let Form::Linear(sum) = form else { continue };
        let has_variable = |token: &&Monomial| token.variables().next().is_some();
        let tokens: Vec<_> = sum.iter().filter(has_variable).take(MAX_CANDIDATES).collect();
        for (index, token) in tokens.iter().enumerate() {
            for earlier in tokens[..index].iter().rev() {
                let Some(exchange) = swapping(earlier, token, rule) else { continue };
                trials += 1;
                if trials > MAX_CANDIDATES || !budget.afford(trial_steps) {
                    return found;
                }
                if forms().all(|form| form.renamed(&exchange) == *form) {
                    found.insert(exchange);
                    break;
                }
            }
        }
    }
    found
}

/// The exchange of the variables in which two tokens differ.
fn swapping(first: &Monomial, second: &Monomial, rule: &Rule) -> Option<Exchange> {
    let mut exchange = identity(rule);
    for (left, right) in first.cells.iter().zip(&second.cells).filter(|(left, right)| left != right)
    {
        let (left, right) = (left.variable()?, right.variable()?);
        let are_free = exchange[left] == left && exchange[right] == right;
        if left == right || !are_free && exchange[left] != right {
            return None;
        }
        (exchange[left], exchange[right]) = (right, left);
    }
    Some(exchange)
}

/// The exchanged binding satisfies the guard too, given that this one does.
fn twin_exists(exchange: &Exchange, rule: &Rule) -> Cond {
    let identity = identity(rule);
    let known: BTreeSet<_> =
        rule.guard.iter().map(|conjunct| conjunct.renamed(&identity)).collect();
    let exchanged = known.iter().map(|conjunct| conjunct.renamed(exchange));
    Cond::all(exchanged.filter(|conjunct| !known.contains(conjunct)))
}

/// The binding is no later than its twin, in lexicographic order.
fn comes_first(exchange: &Exchange, rule: &Rule) -> Cond {
    let mut from_here_on = Cond::TRUE;
    for (variable, &twin) in
        exchange.iter_enumerated().rev().filter(|&(variable, &twin)| variable < twin)
    {
        let compare = |how| Cond::compare(how, rule.scalar(variable), rule.scalar(twin));
        let decided_here_or_later = Cond::any([compare(Comparison::Less), from_here_on]);
        from_here_on = Cond::all([compare(Comparison::LessOrEqual), decided_here_or_later]);
    }
    from_here_on
}

impl Form {
    fn of(flow: &Flow, rule: &Rule, places: &[Store], budget: &mut Budget) -> Self {
        match flow.bag.linear(&places[flow.place.0].radix, &rule.guard, budget) {
            Some(sum) => Self::Linear(sum),
            None => Self::General(flow.bag.renamed(&identity(rule))),
        }
    }

    fn weight(&self) -> u64 {
        match self {
            Self::Linear(sum) => sum.len() as u64,
            Self::General(bag) => bag.weight(),
        }
    }

    fn variables(&self) -> Vec<Var> {
        match self {
            Self::Linear(sum) => sum.iter().flat_map(Monomial::variables).collect(),
            Self::General(bag) => bag.variables(),
        }
    }

    fn renamed(&self, to: &Exchange) -> Self {
        match self {
            Self::Linear(sum) => Self::Linear(renamed_sum(sum, to)),
            Self::General(bag) => Self::General(bag.renamed(to)),
        }
    }
}
