//! The net without guards, inhibitors and priorities. It has every firing of the real one, and more.

use std::collections::BTreeSet;

use crate::budget::{Budget, steps};
use crate::compiled::{Cell, Linear, Monomial, PerVar, Program, Rule, Var};
use crate::formula::claim::Claim;
use crate::formula::count::{Domain, Entry};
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
    /// Its position in the program.
    pub number: usize,
    pub domains: PerVar<Domain>,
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

/// Which permutations of the colours of one sort change nothing.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Likeness {
    None,
    Rotations,
    Permutations,
}

impl<'n> Relaxed<'n> {
    pub fn new(net: &'n Net, program: &'n Program) -> Self {
        let budget = || Budget::new(steps::PATTERNS);
        let linear = |(number, rule): (usize, &Rule)| {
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
                number,
                domains: rule
                    .variables
                    .iter()
                    .map(|it| Domain { sort: it.sort, size: it.size })
                    .collect(),
                arcs: arcs.collect(),
                is_unguarded: rule.guard.is_empty() && rule.needs.is_empty() && !has_inhibitor,
            })
        };
        let markings =
            program.places.iter().map(|store| store.linear_marking(&mut budget())).collect();
        Self {
            net,
            program,
            markings,
            rules: program.rules.iter().enumerate().map(linear).collect(),
        }
    }

    /// Those of the components of a place.
    pub fn domains(&self, place: PlaceId) -> impl Iterator<Item = Domain> + Clone {
        self.net.shape(place).iter().map(|&sort| Domain::of(sort, self.net))
    }

    /// The cells of all arcs, in the components of this sort.
    pub fn cells(&self, domain: Domain) -> impl Iterator<Item = Cell> {
        let arcs = self.rules.iter().flatten().flat_map(|rule| &rule.arcs);
        let cells =
            arcs.flat_map(|arc| self.cells_of(arc.place, arc.sum.as_deref().unwrap_or_default()));
        cells.filter(move |it| it.1 == domain).map(|it| it.0)
    }

    /// Each with the sort of its component.
    pub fn cells_of(
        &self,
        place: PlaceId,
        sum: &[Monomial],
    ) -> impl Iterator<Item = (Cell, Domain)> {
        sum.iter().flat_map(move |tokens| tokens.cells.iter().copied().zip(self.domains(place)))
    }

    /// Whether a variable carries values between this sort and another.
    fn mixes(&self, domain: Domain) -> bool {
        self.rules.iter().flatten().any(|rule| {
            let mut cells = rule
                .arcs
                .iter()
                .flat_map(|arc| self.cells_of(arc.place, arc.sum.as_deref().unwrap_or_default()));
            cells.any(|(cell, own)| {
                cell.variable().is_some_and(|it| (rule.domains[it] == domain) != (own == domain))
            })
        })
    }

    /// What this net and `claim` leave.
    pub fn likeness(&self, domain: Domain, claim: &Claim) -> Likeness {
        let (mut names_one, mut has_shift, mut counted) =
            (self.mixes(domain), false, BTreeSet::new());
        claim.for_each_colour(|colour| {
            names_one |= colour.domain == domain && colour.binder.is_none();
            has_shift |= colour.domain == domain && colour.shift != 0;
        });
        claim.visit(|part| match part {
            Claim::Colours(how, left, _) => names_one |= left.domain == domain && how.needs_order(),
            Claim::AtMost(count) => {
                for (_, selection) in &count.terms {
                    counted.insert(selection.place);
                    has_shift |=
                        selection.entries.iter().any(|it| matches!(it, Entry::Follows { .. }));
                }
            }
            _ => {}
        });
        let mut cells: Vec<_> = self.cells(domain).collect();
        for place in self
            .net
            .places()
            .filter(|it| !self.program.places[it.0].is_stable || counted.contains(it))
        {
            match &self.markings[place.0] {
                Some(marking) => cells.extend(
                    self.cells_of(place, marking).filter(|it| it.1 == domain).map(|it| it.0),
                ),
                None => names_one |= self.domains(place).any(|own| own == domain),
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
