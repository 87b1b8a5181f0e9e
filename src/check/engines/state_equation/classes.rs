//! A view in which each colour that a claim names is a class, and all the others together are one.
//!
//! With no name, it is the skeleton. Its size does not depend on that of the sorts.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::cases::Condition;
use super::equation::{Equation, Row, Sum, sum_of};
use super::guards::Kind;
use super::relaxed::{LinearRule, Relaxed};
use super::view::{View, enabled_with};
use crate::compiled::{Cell, Machine, Monomial, PerVar, wrap};
use crate::formula::claim::{Claim, Firing, Junction};
use crate::formula::count::{Domain, Entry, Selection};
use crate::hlnet::{ArcKind, Net, PlaceId, Radix};
use crate::tuning::MOST_CLASSES;

/// For each sort, the values that are each on their own.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Names(BTreeMap<Domain, BTreeSet<u64>>);

pub(super) struct Classes<'r> {
    relaxed: &'r Relaxed<'r>,
    names: BTreeMap<Domain, Vec<u64>>,
    /// If so, only the symmetries of the real net may be used with it.
    heeds_guards: bool,
    places: Vec<Split>,
    equation: Equation,
}

/// The classes of one place. In each component, the other values come after the named ones.
struct Split {
    first: usize,
    radix: Radix,
}

impl Names {
    pub fn in_claim(claim: &Claim) -> Self {
        let mut names = Self::default();
        claim.for_each_colour(|colour| {
            _ = names.0.entry(colour.domain).or_default().insert(colour.shift)
        });
        names
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// With the first colours of every sort, until each has so many.
    pub fn with_samples(&self, count: u64, relaxed: &Relaxed<'_>) -> Self {
        let mut wider = self.clone();
        for domain in
            relaxed.net.places().flat_map(|place| relaxed.domains(place)).filter(|it| it.size > 1)
        {
            wider.0.entry(domain).or_default().extend(0..count.min(domain.size));
        }
        wider
    }

    /// With the colours that arcs name, and those that an arc's step leads to or from.
    pub fn with_neighbours(&self, relaxed: &Relaxed<'_>) -> Self {
        let mut wider = self.clone();
        for (&domain @ Domain { size, .. }, values) in &mut wider.0 {
            for cell in relaxed.cells(domain) {
                match cell {
                    Cell::Constant(value) => _ = values.insert(value),
                    Cell::Variable { shift, .. } => {
                        let steps = |&value: &u64| {
                            [wrap(value + shift, size), wrap(value + size - shift, size)]
                        };
                        values.extend(self.0[&domain].iter().flat_map(steps));
                    }
                    Cell::All => {}
                }
            }
        }
        wider
    }
}

impl<'r> Classes<'r> {
    /// `None` if there would be too many.
    pub fn new(relaxed: &'r Relaxed<'r>, names: &Names, heeds_guards: bool) -> Option<Self> {
        let names = names
            .0
            .iter()
            .map(|(&domain, values)| (domain, values.iter().copied().collect()))
            .collect();
        let mut view = Self {
            relaxed,
            names,
            heeds_guards,
            places: Vec::new(),
            equation: Equation::default(),
        };
        let mut count = 0;
        for place in relaxed.net.places() {
            let radix = Radix::new(
                relaxed.domains(place).map(|it| (view.named(it).len() as u64 + 1).min(it.size)),
            );
            let classes = Some(radix.size()).filter(|&classes| classes <= MOST_CLASSES)?;
            view.places.push(Split { first: count, radix });
            count += classes as usize;
        }
        let (mut initial, mut effects) = (vec![0; count], Vec::new());
        for place in relaxed.net.places() {
            let parts = view.parts_of(place);
            if let Some(marking) = relaxed.markings[place.0].as_ref().filter(|_| parts.len() > 1) {
                view.spread(place, marking, &PerVar::new())?
                    .into_iter()
                    .for_each(|it| initial[it.0] = it.1);
                continue;
            }
            // Only the total is known, so the tokens may move freely among the classes.
            initial[parts.start] =
                relaxed.program.places[place.0].marking.cardinality().try_into().ok()?;
            effects.extend(
                parts
                    .clone()
                    .skip(1)
                    .flat_map(|part| [1, -1].map(|by| vec![(parts.start, -by), (part, by)])),
            );
        }
        for rule in relaxed.rules.iter().flatten() {
            view.add_effects(rule, &mut effects)?;
        }
        Some(Self { equation: Equation::new(initial, effects), ..view })
    }

    fn named(&self, domain: Domain) -> &[u64] {
        self.names.get(&domain).map_or(&[], Vec::as_slice)
    }

    fn parts_of(&self, place: PlaceId) -> Range<usize> {
        let Split { first, radix } = &self.places[place.0];
        *first..first + radix.size() as usize
    }

    fn add_effects(&self, rule: &LinearRule, effects: &mut Vec<Sum>) -> Option<()> {
        let sign = |kind| if kind == ArcKind::Input { -1 } else { 1 };
        for arc in rule.arcs.iter().filter(|arc| arc.sum.is_none()) {
            effects.extend(self.parts_of(arc.place).map(|part| vec![(part, sign(arc.kind))]));
        }
        for values in self.kinds_of_binding(rule)? {
            let mut terms = Vec::new();
            for arc in &rule.arcs {
                let tokens =
                    self.spread(arc.place, arc.sum.as_deref().unwrap_or_default(), &values)?;
                terms
                    .extend(tokens.into_iter().map(|(part, count)| (part, sign(arc.kind) * count)));
            }
            effects.push(sum_of(terms)?);
        }
        Some(())
    }

    /// Each variable takes every value that is named, as it is or after a step on an arc, and one that is not.
    fn kinds_of_binding(&self, rule: &LinearRule) -> Option<Vec<PerVar<u64>>> {
        let mut choices: PerVar<BTreeSet<u64>> =
            rule.domains.iter().map(|&it| self.named(it).iter().copied().collect()).collect();
        for arc in &rule.arcs {
            for (cell, domain @ Domain { size, .. }) in
                self.relaxed.cells_of(arc.place, arc.sum.as_deref().unwrap_or_default())
            {
                if let Cell::Variable { variable, shift } = cell {
                    choices[variable].extend(
                        self.named(domain).iter().map(|value| wrap(value + size - shift, size)),
                    );
                }
            }
        }
        let with_another = |(values, domain): (&BTreeSet<u64>, &Domain)| {
            values
                .iter()
                .copied()
                .chain((0..domain.size).find(|value| !values.contains(value)))
                .collect()
        };
        let named = choices;
        let choices: Vec<Vec<_>> = named.iter().zip(&rule.domains).map(with_another).collect();
        let radix = Radix::new(choices.iter().map(|values| values.len() as u64));
        let binding = |number| {
            radix.split(number).zip(&choices).map(|(at, values)| values[at as usize]).collect()
        };
        let real = &self.relaxed.program.rules[rule.number];
        let may_fire = |values: &PerVar<u64>| {
            !(self.heeds_guards && Kind { values, named: &named }.is_ruled_out(real))
        };
        (radix.size() <= MOST_CLASSES)
            .then(|| (0..radix.size()).map(binding).filter(may_fire).collect())
    }

    /// The tokens of `sum` in each class.
    fn spread(&self, place: PlaceId, sum: &[Monomial], values: &PerVar<u64>) -> Option<Sum> {
        let (Split { first, radix }, mut terms) = (&self.places[place.0], Vec::new());
        for Monomial { cells, weight } in sum {
            let mut parts = vec![(*first, i128::from(*weight))];
            for ((&cell, domain), digit) in
                cells.iter().zip(self.relaxed.domains(place)).zip(radix.digits())
            {
                let (named, size) = (self.named(domain), domain.size);
                let class_of = |value| named.binary_search(&value).unwrap_or(named.len());
                let shares = match cell {
                    Cell::Constant(value) => vec![(class_of(value), 1)],
                    Cell::Variable { variable, shift } => {
                        vec![(class_of(wrap(values[variable] + shift, size)), 1)]
                    }
                    Cell::All => {
                        let others = (named.len(), size - named.len() as u64);
                        (0..named.len())
                            .map(|class| (class, 1))
                            .chain([others])
                            .filter(|it| it.1 > 0)
                            .collect()
                    }
                };
                let refined = |(part, count): (usize, i128)| {
                    shares.iter().map(move |&(class, share)| {
                        (part + class * digit.stride as usize, count * i128::from(share))
                    })
                };
                parts = parts.into_iter().flat_map(refined).collect();
            }
            terms.extend(parts);
        }
        sum_of(terms)
    }

    /// Whether a class is one colour.
    fn is_single(&self, part: usize) -> bool {
        let place = self.origin(part);
        let classes = self.places[place.0].radix.split((part - self.places[place.0].first) as u64);
        classes
            .zip(self.relaxed.domains(place))
            .all(|(class, it)| class < self.named(it).len() as u64 || class + 1 == it.size)
    }

    /// What a binding takes from each class, and whether that is all there is to know.
    fn inputs(&self, rule: &LinearRule, values: &PerVar<u64>) -> (Sum, bool) {
        let real = &self.relaxed.program.rules[rule.number];
        let is_admitted = || {
            real.flows_of(ArcKind::Inhibitor).next().is_none()
                && Machine::at(values).admits(real) == Ok(true)
        };
        let (mut inputs, mut is_exact) =
            (Vec::new(), rule.is_unguarded || self.heeds_guards && is_admitted());
        for arc in rule.arcs.iter().filter(|arc| arc.kind == ArcKind::Input) {
            let tokens = arc.sum.as_ref().and_then(|sum| self.spread(arc.place, sum, values));
            let cells =
                arc.sum.iter().flatten().flat_map(|tokens| {
                    self.spread(arc.place, std::slice::from_ref(tokens), values)
                });
            is_exact &= tokens.is_some() && cells.flatten().all(|(part, _)| self.is_single(part));
            inputs.extend(tokens.into_iter().flatten());
        }
        (inputs, is_exact)
    }

    /// Some place has too few tokens for a transition that takes any.
    fn starved(&self, rule: &LinearRule) -> Condition {
        let lacks = rule.arcs.iter().filter(|arc| arc.kind == ArcKind::Input).map(|arc| {
            let needed =
                arc.sum.iter().flatten().map(|tokens| i128::from(tokens.weight)).sum::<i128>();
            Condition::of(Row::new(
                self.parts_of(arc.place).map(|part| (part, 1)).collect(),
                needed - 1,
            ))
        });
        Condition::joined(Junction::Any, lacks)
    }
}

impl View for Classes<'_> {
    fn net(&self) -> &Net {
        self.relaxed.net
    }

    fn equation(&self) -> &Equation {
        &self.equation
    }

    fn members(&self, Selection { place, entries }: &Selection) -> Option<Vec<usize>> {
        let (Split { first, radix }, mut wanted) = (&self.places[place.0], Vec::new());
        for (entry, digit) in entries.iter().zip(radix.digits()) {
            match entry {
                Entry::Any => {}
                Entry::Is(colour) => wanted
                    .push((digit, self.named(colour.domain).binary_search(&colour.shift).ok()?)),
                Entry::Follows { .. } => return None,
            }
        }
        let is_chosen = |part: &usize| {
            wanted.iter().all(|(digit, class)| digit.of((part - first) as u64) == *class as u64)
        };
        Some(self.parts_of(*place).filter(is_chosen).collect())
    }

    fn enabling(&self, Firing { transition, fixed }: &Firing, wanted: bool) -> Condition {
        let Some(rule) = &self.relaxed.rules[transition.0] else {
            return Condition::constant(!wanted);
        };
        if !wanted && fixed.is_empty() && rule.is_colour_blind(self.relaxed.net) {
            return self.starved(rule);
        }
        let Some(mut kinds) = self.kinds_of_binding(rule) else { return Condition::TRUE };
        for (variable, colour) in fixed {
            if self.named(colour.domain).contains(&colour.shift) {
                kinds.retain(|values| values[*variable] == colour.shift);
            } else if !wanted {
                return Condition::TRUE;
            }
        }
        let of_kind = |values| match self.inputs(rule, values) {
            (inputs, is_exact) if wanted || is_exact => enabled_with(inputs, Sum::new(), wanted),
            _ => Condition::TRUE,
        };
        Condition::joined(Junction::Any.when(wanted), kinds.iter().map(of_kind))
    }

    fn origin(&self, part: usize) -> PlaceId {
        PlaceId(self.places.partition_point(|split| split.first <= part) - 1)
    }

    fn colours(&self, part: usize) -> Vec<Vec<Range<u64>>> {
        let place = self.origin(part);
        let classes = self.places[place.0].radix.split((part - self.places[place.0].first) as u64);
        let values = |(class, domain): (u64, Domain)| {
            let named = self.named(domain);
            if let Some(&value) = named.get(class as usize) {
                return Vec::from_iter(std::iter::once(value..value + 1));
            }
            let starts = std::iter::once(0).chain(named.iter().map(|value| value + 1));
            let gaps = starts
                .zip(named.iter().copied().chain([domain.size]))
                .map(|(start, end)| start..end);
            gaps.filter(|gap| !gap.is_empty()).collect()
        };
        classes.zip(self.relaxed.domains(place)).map(values).collect()
    }
}
