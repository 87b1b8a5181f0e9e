//! The `.net` and `.def` files that GreatSPN's solvers read.

use std::collections::BTreeSet;

use super::memo::{Memo, Written};
use super::nodes::{Nodes, Position};
use crate::format::{
    Document, Extensions, Format, FormatError, Limits, Line, Naming, Transition, Unwritable,
};
use crate::hlnet::{ArcKind, TransitionId, Value};
use crate::rates::{Dialect, Kind, Law, Outcome, Rates};
use crate::unfold::Unfolding;

/// In place of a rate, minus this says that the `.def` has a text. Minus any other number is a constant.
const TEXT_RATE: usize = 510;
/// The group of the transitions with a distribution. Those from 1 up to it are priorities.
const GENERAL_GROUP: usize = 127;
/// An arc that weighs this, plus the index of an integer constant, is taken to weigh that constant.
const FIRST_NAMED_WEIGHT: u64 = 20_000;

/// The `.net` file of GreatSPN's solvers, which goes with a [`LegacyDef`]. It takes only [`Rates::unfolding`].
pub struct LegacyNet<'r> {
    legacy: Legacy<'r>,
    /// For a coloured transition whose rates are all in the `.def`, what each binding has here.
    alike: Vec<Option<Written>>,
}

/// The rates of a [`LegacyNet`] that are text.
pub struct LegacyDef<'r>(Legacy<'r>);

struct Legacy<'r> {
    rates: &'r Rates<'r>,
    nodes: Nodes<'r>,
    memo: Memo<'r>,
    /// The timed transitions, and then the immediate ones by rising priority. Each has a binding.
    order: Vec<TransitionId>,
    /// For each coloured transition, the position of its first P/T transition, from 1.
    first_positions: Vec<u64>,
    /// Of each group, rising.
    priorities: Vec<u32>,
    /// The positions of the integer and of the real constants among all.
    integers: Vec<usize>,
    reals: Vec<usize>,
}

impl<'r> Legacy<'r> {
    fn new(rates: &'r Rates<'r>) -> Self {
        let (unfolding, net) = (rates.unfolding(), rates.unfolding().net());
        let priority = |id: &TransitionId| {
            (rates.laws[id.0].kind == Kind::Immediate).then_some(net[*id].priority)
        };
        let mut order: Vec<_> =
            net.transitions().filter(|&id| !unfolding.transitions_of(id).is_empty()).collect();
        order.sort_by_key(priority);
        let priorities: BTreeSet<_> = order.iter().filter_map(priority).collect();
        let (mut first_positions, mut next) = (vec![0; rates.laws.len()], 1);
        for transition in &order {
            first_positions[transition.0] = next;
            next += unfolding.prepared[transition.0].count();
        }
        let is_integer =
            |&index: &usize| matches!(net.parameters()[index].value, Value::Integer(_));
        let (integers, reals) = (0..net.parameters().len()).partition(is_integer);
        let (nodes, memo) = (Nodes::new(rates), Memo::new(rates, Dialect::Solvers));
        Self {
            rates,
            nodes,
            memo,
            order,
            first_positions,
            priorities: priorities.into_iter().collect(),
            integers,
            reals,
        }
    }

    fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        super::admit(self.rates, unfolding)?;
        let refuse = |transition: TransitionId, problem: &str| {
            let problem = format!("{problem}; without --legacy it can be written");
            Err(Unwritable::boxed("transition", &unfolding.net()[transition].id, &problem))
        };
        for &transition in &self.order {
            let law = &self.rates.laws[transition.0];
            if law
                .verbatim()
                .is_some_and(|text| text.contains(|c: char| c.is_control() && c != '\t'))
            {
                return refuse(
                    transition,
                    "its function has a line break or a control character, which a `.def` cannot hold",
                );
            }
            if law.kind == Kind::Immediate && self.group(transition) >= GENERAL_GROUP {
                return refuse(
                    transition,
                    &format!("a `.net` has at most {} priorities", GENERAL_GROUP - 1),
                );
            }
        }
        Ok(())
    }

    /// Only the `.net` has arcs, and only with an integer constant can it misread their weights.
    fn admit_weights(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        if self.integers.is_empty() {
            return Ok(());
        }
        let Some(arc) = unfolding.arc_heavier_than(FIRST_NAMED_WEIGHT - 1, &ArcKind::ALL)? else {
            return Ok(());
        };
        let problem = format!(
            "an arc weighs {}, and from {FIRST_NAMED_WEIGHT} on a `.net` may mean a constant; without --legacy it can be written",
            arc.weight
        );
        Err(Unwritable::boxed("transition", &unfolding.net()[arc.transition].id, &problem))
    }

    fn group(&self, transition: TransitionId) -> usize {
        let priority = self.nodes.unfolding.net()[transition].priority;
        match self.rates.laws[transition.0].kind {
            Kind::Exponential => 0,
            Kind::Immediate => 1 + self.priorities.partition_point(|&lower| lower < priority),
            Kind::General => GENERAL_GROUP,
        }
    }
}

/// On a transition with a distribution, a number in the `.net` is a fixed delay, so any other is text.
fn is_text(outcome: &Outcome, kind: Kind) -> bool {
    match outcome {
        Outcome::Delay(_) => false,
        Outcome::Number(_) | Outcome::Parameter(..) => kind == Kind::General,
        Outcome::Text(_) => true,
    }
}

impl<'r> LegacyNet<'r> {
    /// The format for the unfolding of these rates.
    pub fn new(rates: &'r Rates<'r>) -> Self {
        let net = Self { legacy: Legacy::new(rates), alike: Vec::new() };
        let alike = |law: &Law| {
            law.is_always_text().then(|| net.rate(Outcome::Text(String::new()), None, law.kind))
        };
        Self { alike: rates.laws.iter().map(alike).collect(), ..net }
    }

    fn constants(&self, indices: &[usize], document: &mut Document<'_>) {
        for &index in indices {
            let name = &self.legacy.rates.names.parameters[index].stem;
            let value = Dialect::Solvers.value(document.net().parameters()[index].value);
            let Position { x, y, .. } = self.legacy.nodes.of_parameter(index);
            document.text(format!("{name} {value} {x} {y} 0\n"));
        }
    }

    fn rate(&self, outcome: Outcome, servers: Option<u64>, kind: Kind) -> Written {
        let is_text = is_text(&outcome, kind);
        let text = match outcome {
            Outcome::Parameter(index, value) if !is_text => {
                match 1 + self.legacy.reals.partition_point(|&other| other < index) {
                    TEXT_RATE => Dialect::Solvers.real(value),
                    position => format!("-{position}"),
                }
            }
            Outcome::Number(value) | Outcome::Delay(value) if !is_text => {
                Dialect::Solvers.real(value)
            }
            _ => format!("-{TEXT_RATE}"),
        };
        let servers = match kind {
            Kind::General => None,
            Kind::Exponential if !is_text => servers,
            Kind::Exponential | Kind::Immediate => Some(1),
        };
        Written { text, servers }
    }

    fn transition(&self, line: &mut Line<'_>, transition: Transition<'_>) {
        let (Legacy { nodes, memo, rates, .. }, origin) =
            (&self.legacy, transition.name().origin());
        let (kind, inputs) = (rates.laws[origin.0].kind, transition.inputs().len() as u64);
        nodes.transition_name(line, transition);
        let make = |outcome, servers| self.rate(outcome, servers, kind);
        let write = |line: &mut Line<'_>, Written { text, servers }: &Written| {
            let servers = super::servers(kind, transition, *servers).unwrap_or(0);
            line.text(" ").text(text).text(" ").number(servers);
        };
        match &self.alike[origin.0] {
            Some(written) => write(line, written),
            None => memo.with(line, transition, make, write),
        }
        line.text(" ").number(self.legacy.group(origin) as u64).text(" ").number(inputs);
        nodes.of_transition(transition.name()).write(line, [" 0 ", " ", " 0 0 0 0 0\n"]);
        for kind in ArcKind::ALL {
            if kind != ArcKind::Input {
                line.text("   ").number(transition.arcs(kind).len() as u64).text("\n");
            }
            for arc in transition.arcs(kind) {
                line.text("   ").number(arc.weight()).text(" ");
                line.hole(1 + nodes.number_of(arc.place()), arc.place().step).text(" 0 0\n");
            }
        }
    }
}

impl Format for LegacyNet<'_> {
    fn naming(&self) -> Naming {
        super::UNUSED_NAMING
    }

    fn extensions(&self) -> Extensions {
        Extensions::INHIBITORS_AND_PRIORITIES
    }

    fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        self.legacy.admit(unfolding)?;
        Limits::GREATSPN.admit(unfolding)?;
        self.legacy.admit_weights(unfolding)
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let Legacy { nodes, order, priorities, integers, reals, .. } = &self.legacy;
        let (places, transitions) =
            (nodes.unfolding.place_count(), nodes.unfolding.transition_count());
        document.text(format!(
            "|0|\n|\nf {} {places} {} {transitions} {} 0 0\n",
            integers.len(),
            reals.len(),
            priorities.len()
        ));
        self.constants(integers, document);
        document.places(document.net().places(), |line, place, tokens| {
            nodes.place_name(line, place);
            nodes.of_place(place).write(line.text(" ").number(tokens), [" ", " ", " 0 0 0\n"]);
        });
        self.constants(reals, document);
        for (group, priority) in (1..).zip(priorities) {
            document.text(format!("G{group} 0 0 {priority}\n"));
        }
        document.transitions(order.iter().copied(), |line, transition| {
            self.transition(line, transition)
        });
    }
}

impl<'r> LegacyDef<'r> {
    /// The format for the unfolding of these rates.
    pub fn new(rates: &'r Rates<'r>) -> Self {
        Self(Legacy::new(rates))
    }

    fn definition(&self, line: &mut Line<'_>, transition: Transition<'_>) {
        let (Legacy { nodes, memo, rates, first_positions, .. }, name) =
            (&self.0, transition.name());
        let make = |outcome: Outcome, _| {
            let is_text = is_text(&outcome, rates.laws[name.origin().0].kind);
            let text = if is_text {
                outcome.into_text(&rates.names, Dialect::Solvers)
            } else {
                String::new()
            };
            Written { text, servers: None }
        };
        memo.with(line, transition, make, |line, Written { text, .. }| {
            if !text.is_empty() {
                let index = name.number - nodes.unfolding.transitions_of(name.origin()).start;
                // Without the space, the 256th would end the file.
                line.text("|").hole(first_positions[name.origin().0] + index, 1).text(" \n");
                line.text(text).text("\n");
            }
        });
    }
}

impl Format for LegacyDef<'_> {
    fn naming(&self) -> Naming {
        super::UNUSED_NAMING
    }

    fn extensions(&self) -> Extensions {
        Extensions::INHIBITORS_AND_PRIORITIES
    }

    fn admit(&self, unfolding: &Unfolding<'_>) -> Result<(), FormatError> {
        self.0.admit(unfolding)
    }

    fn lay_out<'a>(&'a self, document: &mut Document<'a>) {
        let with_text =
            self.0.order.iter().copied().filter(|id| self.0.rates.laws[id.0].may_be_text());
        document.transitions(with_text, |line, transition| self.definition(line, transition));
        document.text("|256\n%\n|\n");
    }
}
