//! Keeps one of the bindings that give the same arcs, by changing what the search looks for.

use std::collections::BTreeSet;

use crate::budget::Budget;
use crate::compiled::{
    Bag, Cell, Cond, Flow, Linear, Monomial, Program, Rule, Scalar, Store, renamed_sum,
};
use crate::hlnet::Comparison;
use crate::unfold::Planned;

/// The most exchanges of variables that are tried for one rule.
const MAX_CANDIDATES: usize = 512;

/// The tokens of a flow, in the form in which equal ones are most easily recognised.
#[derive(PartialEq)]
enum Form {
    Linear(Linear),
    General(Bag),
}

pub(super) fn remove(Program { places, rules }: &mut Program, budget: &mut Budget) {
    for rule in rules {
        let Some(lean) = without_duplicates(rule, places, budget) else { continue };
        if budget.share(budget.left() / 4 * 3, |budget| Planned::new(&lean, places, budget)).is_ok()
        {
            *rule = lean;
        }
    }
}

/// `None` if no duplicates are found.
fn without_duplicates(rule: &Rule, places: &[Store], budget: &mut Budget) -> Option<Rule> {
    let identity: Vec<_> = (0..rule.variables.len()).collect();
    let mut form =
        |flow: &Flow| match flow.bag.linear(&places[flow.place.0].radix, &rule.guard, budget) {
            Some(sum) => Form::Linear(sum),
            None => Form::General(flow.bag.renamed(&identity)),
        };
    let mut forms: Vec<_> = rule.flows.iter().map(&mut form).collect();
    let visible: BTreeSet<_> = forms.iter().flat_map(Form::variables).collect();
    let mut lean = rule.clone();
    for (index, variable) in lean.variables.iter_mut().enumerate() {
        variable.is_hidden = !visible.contains(&index);
    }
    // The guard is about to be evaluated under other bindings than those that were checked.
    if rule.guard.iter().all(Cond::never_fails) {
        forms.extend(rule.needs.iter().map(|need| form(&need.flow)));
        let conjuncts: BTreeSet<_> =
            rule.guard.iter().map(|conjunct| conjunct.renamed(&identity)).collect();
        for exchange in exchanges(&forms, rule.flows.len(), &identity, budget) {
            if !budget.afford(100 * rule.weight()) {
                break;
            }
            let exchanged = conjuncts.iter().map(|conjunct| conjunct.renamed(&exchange));
            let twin_exists = Cond::all(exchanged.filter(|conjunct| !conjuncts.contains(conjunct)));
            lean.guard.push(Cond::any([comes_first(&exchange, rule), twin_exists.negated()]));
        }
    }
    (visible.len() < identity.len() || lean.guard.len() > rule.guard.len()).then_some(lean)
}

/// Ways to swap variables that change none of `forms`. Each swaps two tokens of one of the first
/// `arcs` forms, and each token is swapped with only the nearest before it, which is enough to
/// sort them.
fn exchanges(
    forms: &[Form],
    arcs: usize,
    identity: &[usize],
    budget: &mut Budget,
) -> BTreeSet<Vec<usize>> {
    let trial_steps = 40 * forms.iter().map(Form::weight).sum::<u64>();
    let (mut found, mut tried) = (BTreeSet::new(), 0);
    for form in &forms[..arcs] {
        let Form::Linear(sum) = form else { continue };
        let tokens: Vec<_> = sum
            .iter()
            .filter(|token| token.variables().next().is_some())
            .take(MAX_CANDIDATES)
            .collect();
        for (index, token) in tokens.iter().enumerate() {
            let candidates = tokens[..index]
                .iter()
                .rev()
                .filter_map(|earlier| swapping(earlier, token, identity));
            let mut candidates = candidates.take_while(|_| {
                tried += 1;
                tried <= MAX_CANDIDATES && budget.afford(trial_steps)
            });
            found.extend(
                candidates
                    .find(|exchange| forms.iter().all(|form| form.renamed(exchange) == *form)),
            );
        }
    }
    found
}

/// The exchange of the variables in which two tokens differ.
fn swapping(a: &Monomial, b: &Monomial, identity: &[usize]) -> Option<Vec<usize>> {
    let mut exchange = identity.to_vec();
    for (&a, &b) in a.cells.iter().zip(&b.cells).filter(|(a, b)| a != b) {
        let (a, b) = Cell::variable(a).zip(Cell::variable(b))?;
        let is_free = exchange[a] == a && exchange[b] == b;
        (a != b && (is_free || exchange[a] == b)).then_some(())?;
        (exchange[a], exchange[b]) = (b, a);
    }
    Some(exchange)
}

/// The binding is no later than its twin, in lexicographic order.
fn comes_first(exchange: &[usize], rule: &Rule) -> Cond {
    let pairs = exchange.iter().enumerate().filter(|&(a, &b)| a < b);
    pairs.rev().fold(Cond::TRUE, |rest, (a, &b)| {
        let value = |variable: usize| Scalar::variable(variable, rule.variables[variable].size);
        let compare = |how| Cond::compare(how, value(a), value(b));
        Cond::all([compare(Comparison::LessOrEqual), Cond::any([compare(Comparison::Less), rest])])
    })
}

impl Form {
    fn weight(&self) -> u64 {
        match self {
            Self::Linear(sum) => sum.len() as u64,
            Self::General(bag) => bag.weight(),
        }
    }
    fn variables(&self) -> Vec<usize> {
        match self {
            Self::Linear(sum) => sum.iter().flat_map(Monomial::variables).collect(),
            Self::General(bag) => bag.variables(),
        }
    }

    fn renamed(&self, to: &[usize]) -> Self {
        match self {
            Self::Linear(sum) => Self::Linear(renamed_sum(sum, to)),
            Self::General(bag) => Self::General(bag.renamed(to)),
        }
    }
}
