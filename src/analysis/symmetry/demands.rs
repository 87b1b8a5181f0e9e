//! What the markings and the transitions demand of a permutation of one sort.
//!
//! A transition with few arcs in all is judged by its P/T transitions, however it is written. A
//! larger one is judged by its guard and by the values of its sums.

use std::sync::Arc;

use super::table::{Role, Row, Table};
use crate::budget::Budget;
use crate::compiled::{Cell, Cond, Monomial, Need, Program, RangeSet, Rule, Store, Var, Within};
use crate::hlnet::{ArcKind, Comparison, Net, PlaceId, SortId, TransitionId};
use crate::unfold::{Runs, Unfolding};

/// The most arcs of a transition, and the most colours of a marking, that are listed one by one.
const MAX_LISTED: u64 = 1 << 16;

/// What it costs to put one arc or one colour in the table.
const ROW_STEPS: u64 = 60;

pub(super) struct Demands<'n> {
    /// Each must be mapped onto itself.
    pub sets: Vec<RangeSet>,
    pub table: Table<'n>,
    /// A successor must stay a successor, which leaves only rotations.
    pub keeps_neighbours: bool,
}

/// What a rule demands by the way that it is written.
#[derive(Default)]
struct Written {
    sets: Vec<RangeSet>,
    rows: Vec<Row>,
    has_shift: bool,
}

impl<'n> Demands<'n> {
    /// `None` if only the identity is known to satisfy them.
    pub fn of(sort: SortId, unfolding: &Unfolding<'n>, budget: &mut Budget) -> Option<Self> {
        let net = unfolding.net();
        let mut demands =
            Self { sets: Vec::new(), table: Table::new(net, sort), keeps_neighbours: false };
        let has_sort = |place: PlaceId| net.shape(place).contains(&sort);
        for place in net.places().filter(|&place| has_sort(place)) {
            demands.marking(None, place, &unfolding.stores[place.0], budget)?;
        }
        for (transition, prepared) in net.transitions().zip(&unfolding.prepared) {
            let (count, rule) = (prepared.count(), &*unfolding.rule(transition));
            if count == 0 || !rule.flows.iter().any(|flow| has_sort(flow.place)) {
                continue;
            }
            let arcs = rule.most_arcs(Within::ANY).map(|arcs| arcs.saturating_mul(count));
            let written = Written::of(transition, rule, sort, net, budget);
            if written.as_ref().is_some_and(Written::demands_nothing) {
                continue;
            }
            let is_listed = arcs.is_some_and(|arcs| {
                arcs <= MAX_LISTED && budget.afford(ROW_STEPS * arcs + prepared.search_steps())
            });
            if is_listed {
                demands.by_value(transition, unfolding);
            } else {
                demands.add(written?, budget);
            }
        }
        Some(demands)
    }

    /// Those under which a permutation also takes each binding to one with the permuted arcs.
    pub fn of_bindings(
        sort: SortId,
        net: &'n Net,
        program: &Program,
        budget: &mut Budget,
    ) -> Option<Self> {
        let mut demands =
            Self { sets: Vec::new(), table: Table::new(net, sort), keeps_neighbours: false };
        let has_sort = |place: PlaceId| net.shape(place).contains(&sort);
        for place in net.places().filter(|&place| has_sort(place)) {
            demands.marking(None, place, &program.places[place.0], budget)?;
        }
        for (transition, rule) in net.transitions().zip(&program.rules) {
            demands.add(Written::of(transition, rule, sort, net, budget)?, budget);
            // A reduction may have changed the place since.
            for Need { flow, available } in
                rule.needs.iter().filter(|need| has_sort(need.flow.place))
            {
                let store = &program.places[flow.place.0];
                if !Arc::ptr_eq(available, &store.marking) {
                    let table = Store { marking: Arc::clone(available), ..store.clone() };
                    demands.marking(Some(transition), flow.place, &table, budget)?;
                }
            }
        }
        Some(demands)
    }

    fn add(&mut self, Written { sets, rows, has_shift }: Written, budget: &mut Budget) {
        budget.spend(ROW_STEPS * rows.len() as u64);
        self.sets.extend(sets);
        rows.into_iter().for_each(|row| self.table.add(row));
        self.keeps_neighbours |= has_shift;
    }

    fn marking(
        &mut self,
        owner: Option<TransitionId>,
        place: PlaceId,
        store: &Store,
        budget: &mut Budget,
    ) -> Option<()> {
        let marking = &store.marking;
        if marking.weight_from(0).1 >= store.size() {
            return Some(());
        }
        if store.radix.width() == 1 {
            let mut stretches: Vec<_> = marking.stretches().collect();
            stretches.sort_by_key(|stretch| stretch.weight);
            let equal = stretches.chunk_by(|a, b| a.weight == b.weight);
            self.sets.extend(equal.map(|stretches| {
                stretches.iter().map(|stretch| stretch.start..stretch.end).collect()
            }));
            return Some(());
        }
        let tokens = match marking.colours() {
            colours @ ..=MAX_LISTED if budget.afford(ROW_STEPS * colours) => marking
                .tokens()
                .map(|(colour, weight)| Monomial::constant(colour, weight, &store.radix))
                .collect(),
            _ => store.linear_marking(budget)?,
        };
        for tokens in tokens {
            self.table.add(Row { owner, tokens: vec![(Role::Held, place, tokens)] });
        }
        Some(())
    }

    fn by_value(&mut self, transition: TransitionId, unfolding: &Unfolding<'_>) {
        let prepared = &unfolding.prepared[transition.0];
        let mut runs = Runs::new(prepared);
        for index in 0..prepared.count() {
            runs.seek(index);
            let mut tokens = Vec::new();
            for kind in ArcKind::ALL {
                for arc in &runs.current().arcs[kind] {
                    let radix = &unfolding.stores[arc.place.0].radix;
                    tokens.push((
                        Role::Arc(kind),
                        arc.place,
                        Monomial::constant(arc.colour, arc.weight, radix),
                    ));
                }
            }
            self.table.add(Row { owner: Some(transition), tokens });
        }
    }
}

impl Written {
    fn demands_nothing(&self) -> bool {
        self.sets.is_empty() && self.rows.is_empty() && !self.has_shift
    }
    /// Enough for the permutation, applied to a binding, to give a binding with the permuted arcs.
    fn of(
        transition: TransitionId,
        rule: &Rule,
        sort: SortId,
        net: &Net,
        budget: &mut Budget,
    ) -> Option<Self> {
        let mut written = Self::default();
        for atom in rule.guard.iter().flat_map(Cond::atoms) {
            if mentions(&atom.variables(), sort, rule) {
                written.add_atom(atom)?;
            }
        }
        let arcs = rule.flows.iter().map(|flow| (Role::Arc(flow.kind), flow));
        let reads = rule.needs.iter().map(|need| (Role::Read(need.flow.kind), &need.flow));
        for (role, flow) in arcs.chain(reads) {
            let (shape, radix) = (net.shape(flow.place), net.radix(flow.place));
            if !shape.contains(&sort) && !mentions(&flow.bag.variables(), sort, rule) {
                continue;
            }
            for tokens in flow.bag.linear(radix, &rule.guard, budget)? {
                let cells = || tokens.cells.iter().zip(shape).filter(|&(_, &of)| of == sort);
                written.has_shift |=
                    cells().any(|(cell, _)| matches!(cell, Cell::Variable { shift: 1.., .. }));
                if cells().any(|(cell, _)| matches!(cell, Cell::Constant(_))) {
                    written.rows.push(Row {
                        owner: Some(transition),
                        tokens: vec![(role, flow.place, tokens)],
                    });
                }
            }
        }
        Some(written)
    }

    /// `None` if no permutation is known to keep it.
    fn add_atom(&mut self, atom: &Cond) -> Option<()> {
        match atom {
            Cond::In { values, .. } => self.sets.push(values.clone()),
            Cond::Compare(Comparison::Equal | Comparison::NotEqual, left, right) => {
                Cell::of(left)?.variable()?;
                Cell::of(right)?.variable()?;
                self.has_shift |= left.shift != right.shift;
            }
            Cond::Compare(..) | Cond::Test(..) | Cond::And(_) | Cond::Or(_) => return None,
        }
        Some(())
    }
}

fn mentions(variables: &[Var], sort: SortId, rule: &Rule) -> bool {
    variables.iter().any(|&variable| rule.variables[variable].sort == sort)
}
