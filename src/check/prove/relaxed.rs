//! The net without guards, inhibitors and priorities. It has every firing of the real one, and more.

use std::collections::BTreeSet;

use crate::budget::{Budget, steps};
use crate::compiled::{Cell, Linear, Monomial, PerVar, Program, Rule, Var};
use crate::formula::claim::Claim;
use crate::formula::count::Entry;
use crate::hlnet::{ArcKind, Net, PlaceId};

pub(super) struct Relaxed<'n> {
    pub net: &'n Net,
    pub program: &'n Program,
    /// `None` for one that is no sum of patterns.
    pub markings: Vec<Option<Linear>>,
    /// `None` for a transition that never fires.
    pub rules: Vec<Option<LinearRule>>,
}

pub(super) struct LinearRule {
    pub sizes: PerVar<u64>,
    pub arcs: Vec<LinearArc>,
    /// Whether its inputs alone decide if a binding is enabled.
    pub is_unguarded: bool,
}

pub(super) struct LinearArc {
    pub kind: ArcKind,
    pub place: PlaceId,
    /// `None` if it may carry anything.
    pub sum: Option<Linear>,
}

/// Which permutations of the colours of one size change nothing.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
    None,
    Rotations,
    Permutations,
}

impl<'n> Relaxed<'n> {
    pub fn new(net: &'n Net, program: &'n Program) -> Self {
        let budget = || Budget::new(steps::PATTERNS);
        let linear = |rule: &Rule| {
            let moving = rule.flows.iter().filter(|flow| flow.kind != ArcKind::Inhibitor);
            let arcs = moving.map(|flow| LinearArc {
                kind: flow.kind,
                place: flow.place,
                sum: flow.bag.linear(
                    &program.places[flow.place.0].radix,
                    &rule.guard,
                    &mut budget(),
                ),
            });
            let has_inhibitor = rule.flows_of(ArcKind::Inhibitor).next().is_some();
            (!rule.is_dead()).then(|| LinearRule {
                sizes: rule.variables.iter().map(|variable| variable.size).collect(),
                arcs: arcs.collect(),
                is_unguarded: rule.guard.is_empty() && rule.needs.is_empty() && !has_inhibitor,
            })
        };
        let markings =
            program.places.iter().map(|store| store.linear_marking(&mut budget())).collect();
        Self { net, program, markings, rules: program.rules.iter().map(linear).collect() }
    }

    /// The cells of all arcs, in the components that have `size` values.
    pub fn cells(&self, size: u64) -> impl Iterator<Item = Cell> {
        let arcs = self.rules.iter().flatten().flat_map(|rule| &rule.arcs);
        arcs.flat_map(move |arc| {
            self.cells_of(arc.place, arc.sum.as_deref().unwrap_or_default(), size)
        })
    }

    fn cells_of(&self, place: PlaceId, sum: &[Monomial], size: u64) -> impl Iterator<Item = Cell> {
        let sizes = self.program.places[place.0].radix.sizes();
        let cells = sum.iter().flat_map(move |tokens| tokens.cells.iter().zip(sizes.clone()));
        cells.filter(move |it| it.1 == size).map(|it| *it.0)
    }

    /// What this net and `claim` leave, for all sorts of this size together.
    pub fn likeness(&self, size: u64, claim: &Claim) -> Likeness {
        let (mut names_one, mut has_shift, mut counted) = (false, false, BTreeSet::new());
        claim.for_each_colour(|colour| {
            names_one |= colour.size == size && colour.binder.is_none();
            has_shift |= colour.size == size && colour.shift != 0;
        });
        claim.visit(|part| match part {
            Claim::Colours(how, left, _) => names_one |= left.size == size && how.needs_order(),
            Claim::AtMost(count) => {
                for (_, selection) in &count.terms {
                    counted.insert(selection.place);
                    has_shift |=
                        selection.entries.iter().any(|it| matches!(it, Entry::Follows { .. }));
                }
            }
            _ => {}
        });
        let mut cells: Vec<_> = self.cells(size).collect();
        for place in self
            .net
            .places()
            .filter(|it| !self.program.places[it.0].is_stable || counted.contains(it))
        {
            match &self.markings[place.0] {
                Some(marking) => cells.extend(self.cells_of(place, marking, size)),
                None => names_one |= self.net.radix(place).sizes().any(|own| own == size),
            }
        }
        if names_one || cells.iter().any(|cell| matches!(cell, Cell::Constant(_))) {
            Likeness::None
        } else if has_shift
            || cells.iter().any(|cell| matches!(cell, Cell::Variable { shift: 1.., .. }))
        {
            Likeness::Rotations
        } else {
            Likeness::Permutations
        }
    }
}

impl LinearRule {
    /// Whether it is enabled as soon as each place has enough tokens, whatever their colours.
    pub fn is_colour_blind(&self, net: &Net) -> bool {
        let mut taken = BTreeSet::<Var>::new();
        let mut takes_any = |arc: &LinearArc| match arc.sum.as_deref() {
            Some(_) if net.radix(arc.place).size() == 1 => true,
            Some([only @ Monomial { weight: 1, .. }]) => {
                let mut cells = only.cells.iter().zip(net.radix(arc.place).sizes());
                cells.all(|(cell, size)| {
                    size == 1 || cell.variable().is_some_and(|it| taken.insert(it))
                })
            }
            _ => false,
        };
        self.is_unguarded
            && self.arcs.iter().filter(|arc| arc.kind == ArcKind::Input).all(&mut takes_any)
    }
}
