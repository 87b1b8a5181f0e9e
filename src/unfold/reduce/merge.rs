//! Merges the colours that behave alike into the least of them.
//!
//! Each class of colours has a leader. Markings and outputs are sent to the leaders, and variables
//! keep only leaders, so every P/T place that is left holds the tokens of its whole class.

use std::sync::Arc;

use super::refine::{self, Distinctions};
use super::{Apart, Leaders};
use crate::budget::Budget;
use crate::compiled::{
    Bag, Cell, Cond, Factor, MAX_TOKENS, Machine, Monomial, Multiset, Number, PerVar, Program,
    RangeSet, Ranked, Rule, Scalar, Source, Store, Variable,
};
use crate::hlnet::{ArcKind, PlaceId, Radix};

/// The most values of a variable for which a table says where its tokens go.
const MAX_TABLE: u64 = 1 << 20;

/// Where the values of one component or variable go.
struct Merger {
    classes: Leaders,
    /// The least value of each class.
    leaders: RangeSet,
    /// What one token of each value becomes.
    all: Bag,
}

/// The quotient of `program`, and the classes of each place's components. `None` if nothing can be merged, or if a limit is in the way.
pub(super) fn merged(
    program: &Program,
    apart: &Apart,
    budget: &mut Budget,
) -> Option<(Program, Vec<Vec<Leaders>>)> {
    let refined =
        budget.share(budget.left() / 4 * 3, |budget| refine::refined(program, apart, budget));
    let of_places = refined.places.iter().flatten();
    if !of_places.chain(refined.rules.iter().flatten()).any(merges_something) {
        return None;
    }

    let mut merged = Program { places: Vec::new(), rules: Vec::new() };
    let mut mergers = Vec::new();
    for (place, classes) in program.places.iter().zip(&refined.places) {
        let components = classes.iter().zip(place.radix.sizes());
        let of_place: Vec<_> =
            components.map(|(classes, size)| Merger::new(classes, size, budget)).collect();
        merged.places.push(merged_place(place, &of_place, budget)?);
        mergers.push(of_place);
    }
    for (rule, classes) in program.rules.iter().zip(&refined.rules) {
        merged.rules.push(merged_rule(rule, classes, &merged.places, &mergers, budget)?);
    }
    let classes =
        |of_place: Vec<Merger>| of_place.into_iter().map(|merger| merger.classes).collect();
    Some((merged, mergers.into_iter().map(classes).collect()))
}

fn merges_something(classes: &Distinctions) -> bool {
    classes.as_ref().is_some_and(|classes| (classes.count() as u64) < classes.size())
}

/// No arc touches a stable place, so one P/T place can hold all its tokens.
pub(super) fn collapse_stable(places: &mut [Store], apart: &Apart) {
    for (index, place) in places.iter_mut().enumerate() {
        if !place.is_stable || apart.names_colour_of(PlaceId(index)) {
            continue;
        }
        let tokens = place.marking.cardinality();
        let first = place.colours.values().next();
        if let Some(first) = first.filter(|_| tokens <= MAX_TOKENS.into()) {
            place.marking = Arc::new(Multiset::uniform(&(first..first + 1).into(), tokens as u64));
            place.colours = Ranked::marked(&place.marking);
        }
    }
}

impl Merger {
    fn new(classes: &Distinctions, size: u64, budget: &mut Budget) -> Self {
        let Some(classes) = classes.as_ref().filter(|_| merges_something(classes)) else {
            let leaders = RangeSet::from(0..size);
            let all = Bag::Constant(Arc::new(Multiset::uniform(&leaders, 1)));
            return Self { classes: Leaders { size, pieces: Vec::new() }, leaders, all };
        };
        let (mut leaders, mut pieces, mut tokens) = (RangeSet::default(), Vec::new(), Vec::new());
        for class in classes.sets() {
            let Some(leader) = class.nth(0) else { continue };
            leaders.push(leader..leader + 1);
            pieces.extend(class.ranges().map(|range| (range.start, leader)));
            tokens
                .push(times(class.len() as i64, Bag::Token(vec![Scalar::constant(leader, size)])));
        }
        pieces.sort_unstable();
        Self { classes: Leaders { size, pieces }, leaders, all: Bag::Sum(tokens).folded(budget) }
    }

    /// What `cell` becomes when each variable has only the values of its domain.
    fn cell(&self, cell: Cell, domains: &PerVar<RangeSet>, budget: &mut Budget) -> Option<Bag> {
        let size = self.classes.size;
        let scalar = match cell {
            Cell::All => return Some(self.all.clone()),
            Cell::Constant(value) => Scalar::constant(self.classes.leader(value), size),
            Cell::Variable { variable, shift } => {
                let plain = Scalar::variable(variable, size).shifted(shift);
                let values = domains[variable].rotated(shift, size);
                if self.leaders.len() == 1 {
                    Scalar::constant(0, size)
                } else if values.without(&self.leaders).is_empty() {
                    plain
                } else {
                    if values.len() > MAX_TABLE || !budget.afford(4 * values.len()) {
                        return None;
                    }
                    let table =
                        values.values().map(|value| (value, self.classes.leader(value))).collect();
                    Scalar { source: Source::Element(table, vec![plain]), shift: 0, size }
                }
            }
        };
        Some(Bag::Token(vec![scalar]))
    }
}

fn times(count: i64, bag: Bag) -> Bag {
    Bag::Times(Box::new(Number::Constant(count)), Box::new(bag))
}

fn merges_nothing(mergers: &[Merger]) -> bool {
    mergers.iter().all(|merger| merger.classes.merges_nothing())
}

fn merged_sum(
    sum: &[Monomial],
    mergers: &[Merger],
    domains: &PerVar<RangeSet>,
    budget: &mut Budget,
) -> Option<Bag> {
    let (mut given, mut taken) = (Vec::new(), Vec::new());
    for Monomial { cells, weight } in sum {
        let factors = cells.iter().zip(mergers).map(|(&cell, merger)| {
            Some(Factor {
                bag: merger.cell(cell, domains, budget)?,
                radix: Radix::new([merger.classes.size]),
            })
        });
        let tokens = times(weight.abs(), Bag::Product(factors.collect::<Option<_>>()?));
        if *weight > 0 { &mut given } else { &mut taken }.push(tokens);
    }
    if taken.is_empty() {
        return Some(Bag::Sum(given));
    }
    // The sum is never negative, so neither is what it is merged into.
    Some(Bag::Subtract(Box::new(Bag::Sum(given)), Box::new(Bag::Sum(taken))))
}

fn merged_place(place: &Store, mergers: &[Merger], budget: &mut Budget) -> Option<Store> {
    if merges_nothing(mergers) {
        return Some(place.clone());
    }
    let marking = place.linear_marking(budget)?;
    let mut value = |sum: &[Monomial]| {
        let bag = merged_sum(sum, mergers, &PerVar::new(), budget)?;
        Machine::new(0).within(budget, |machine| machine.marking(&bag, &place.radix)).ok()
    };
    let everything = Monomial { cells: mergers.iter().map(|_| Cell::All).collect(), weight: 1 };
    let (colours, marking) = (Ranked::marked(&value(&[everything])?), value(&marking)?);
    Some(Store { colours, marking: Arc::new(marking), ..place.clone() })
}

/// Each variable keeps one value of each class, and each output goes to the leader of its class.
fn merged_rule(
    rule: &Rule,
    classes: &PerVar<Distinctions>,
    places: &[Store],
    mergers: &[Vec<Merger>],
    budget: &mut Budget,
) -> Option<Rule> {
    let domains = domains(rule, classes, places, mergers, budget)?;
    let mut merged = rule.clone();
    for flow in &mut merged.flows {
        let mergers = &mergers[flow.place.0];
        match flow.kind {
            // Its variables have only leaders left.
            ArcKind::Input => {}
            // Pruning leaves only the leaders of the colours that it tests.
            ArcKind::Inhibitor => {}
            ArcKind::Output if merges_nothing(mergers) => {}
            ArcKind::Output => {
                let sum = flow.bag.linear(&places[flow.place.0].radix, &rule.guard, budget)?;
                flow.bag = merged_sum(&sum, mergers, &domains, budget)?;
            }
        }
    }
    let within = |(variable, values)| Cond::within(variable, rule.variables[variable].size, values);
    merged.require(domains.into_iter_enumerated().map(within));
    Some(merged)
}

/// The values that each variable keeps. A place may tell more values apart than the variable that
/// takes from it, and then the place decides.
fn domains(
    rule: &Rule,
    classes: &PerVar<Distinctions>,
    places: &[Store],
    mergers: &[Vec<Merger>],
    budget: &mut Budget,
) -> Option<PerVar<RangeSet>> {
    let leaders =
        |(classes, variable): (_, &Variable)| Merger::new(classes, variable.size, budget).leaders;
    let mut domains: PerVar<_> = classes.iter().zip(&rule.variables).map(leaders).collect();

    let mut taken = Vec::new();
    for flow in rule.flows_of(ArcKind::Input) {
        let mergers = &mergers[flow.place.0];
        match flow.bag.linear(&places[flow.place.0].radix, &rule.guard, budget) {
            Some(sum) => taken.extend(sum.into_iter().map(|tokens| (tokens, mergers))),
            None if merges_nothing(mergers) => {
                for variable in flow.bag.variables() {
                    domains[variable] = (0..rule.variables[variable].size).into();
                }
            }
            None => return None,
        }
    }
    for (tokens, mergers) in taken {
        for (&cell, Merger { classes: Leaders { size, .. }, leaders, .. }) in
            tokens.cells.iter().zip(mergers)
        {
            if let Cell::Variable { variable, shift } = cell {
                domains[variable] = leaders.rotated(size - shift, *size);
            }
        }
    }
    Some(domains)
}
