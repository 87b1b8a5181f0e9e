//! Writes questions, and finds out beforehand whether they name the spare place.

use std::io;
use std::ops::Range;

use super::notation::{Heading, List, ListKind, Notation, Position};
use super::spelling::{Places, Sink, Speller, Transitions};
use crate::format::Spares;
use crate::format::stream::Pen;
use crate::formula::claim::{Ask, Quantifier};
use crate::formula::{Audience, Operator, PropertySet};
use crate::hlnet::ByKind;
use crate::unfold::{RunArc, Runs, Unfolding};

pub(super) fn write(
    set: &PropertySet,
    notation: &dyn Notation,
    unfolding: &Unfolding<'_>,
    pen: &mut Pen<'_>,
) -> io::Result<()> {
    let is_selt = set.audience == Audience::Selt;
    let heaviest =
        unfolding.stores.iter().map(|store| store.marking.heaviest()).max().unwrap_or(0).max(1);
    let mut speller = Speller::new(
        Writer { pen, notation, unfolding, is_selt, heaviest },
        unfolding,
        set.audience,
    );
    for question in &set.questions {
        let is_negated = is_selt && matches!(question.ask, Ask::Ltl(Quantifier::Some, _));
        let [before, after] = notation.around(Heading {
            id: &question.id,
            description: question.description(),
            is_negated,
        });
        speller.sink.pen.text(&before)?;
        speller.ask(&question.ask)?;
        speller.sink.pen.text(&after)?;
    }
    Ok(())
}

pub(super) fn spares(set: &PropertySet, unfolding: &Unfolding<'_>) -> Spares {
    let mut speller = Speller::new(StopsAtSpare, unfolding, set.audience);
    if set.questions.iter().all(|question| speller.ask(&question.ask).is_ok()) {
        Spares::None
    } else {
        Spares::Place
    }
}

struct StopsAtSpare;

impl Sink for StopsAtSpare {
    fn operator(&mut self, _: &Operator, _: Position) -> io::Result<()> {
        Ok(())
    }

    fn deadlock(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn integer(&mut self, _: u64) -> io::Result<()> {
        Ok(())
    }

    fn places(&mut self, _: ListKind, _: Places<'_>) -> io::Result<()> {
        Ok(())
    }

    fn spare_place(&mut self, _: ListKind) -> io::Result<()> {
        Err(io::ErrorKind::Interrupted.into())
    }

    fn enabled(&mut self, _: &Transitions) -> io::Result<()> {
        Ok(())
    }
}

struct Writer<'w, 'p> {
    pen: &'w mut Pen<'p>,
    notation: &'w dyn Notation,
    unfolding: &'w Unfolding<'w>,
    is_selt: bool,
    /// The most initial tokens in a P/T place.
    heaviest: u64,
}

impl Sink for Writer<'_, '_> {
    fn operator(&mut self, operator: &Operator, position: Position) -> io::Result<()> {
        self.pen.text(&self.notation.operator(operator, position))
    }

    fn deadlock(&mut self) -> io::Result<()> {
        self.pen.text(self.notation.deadlock())
    }

    fn integer(&mut self, value: u64) -> io::Result<()> {
        self.pen.text(&self.notation.integer(value.into()))
    }

    fn places(&mut self, kind: ListKind, places: Places<'_>) -> io::Result<()> {
        self.list(kind, places, Pen::places)
    }

    fn spare_place(&mut self, kind: ListKind) -> io::Result<()> {
        let List { open, before, after, close, .. } = self.notation.list(kind);
        self.pen.text(&[open, before, &self.pen.names.spare_place, after, close].concat())
    }

    fn enabled(&mut self, transitions: &Transitions) -> io::Result<()> {
        if self.is_selt {
            return self.enabling_conditions(transitions);
        }
        self.list(ListKind::Fireable, transitions.iter().cloned(), Pen::transitions)
    }
}

impl<'p> Writer<'_, 'p> {
    fn list<T: Copy>(
        &mut self,
        kind: ListKind,
        runs: impl Iterator<Item = (T, Range<u64>)>,
        names: fn(&mut Pen<'p>, T, Range<u64>, [&str; 2]) -> io::Result<()>,
    ) -> io::Result<()> {
        let List { open, before, after, separator, close } = self.notation.list(kind);
        let mut lead = open;
        for (origin, Range { start, end }) in runs {
            self.pen.text(std::mem::replace(&mut lead, separator))?;
            names(self.pen, origin, start..start + 1, [before, after])?;
            if end > start + 1 {
                names(self.pen, origin, start + 1..end, [&[separator, before].concat(), after])?;
            }
        }
        self.pen.text(close)
    }

    /// For `selt`, `E.t` means that `t` fires next. Its converter fails on many comparisons, so the
    /// transitions that take single tokens share one: a sum of products.
    fn enabling_conditions(&mut self, transitions: &Transitions) -> io::Result<()> {
        let count: u64 = transitions.iter().map(|(_, numbers)| numbers.end - numbers.start).sum();
        let heaviest = self.heaviest;
        let is_product = |arcs: &ByKind<Vec<RunArc>>| {
            let initially_at_most =
                heaviest.saturating_pow(arcs.inputs.len() as u32).saturating_mul(count);
            count > 1
                && initially_at_most <= i32::MAX as u64
                && arcs.inhibitors.is_empty()
                && !arcs.inputs.is_empty()
                && arcs.inputs.iter().all(|arc| arc.weight == 1)
        };
        let mut lead = "((";
        self.each(transitions, |pen, arcs| {
            for (index, arc) in arcs.inputs.iter().enumerate().filter(|_| is_product(arcs)) {
                pen.text(if index == 0 { std::mem::replace(&mut lead, " + ") } else { " * " })?;
                pen.places(arc.place, arc.colour..arc.colour + 1, ["S.", ""])?;
            }
            Ok(())
        })?;
        let mut lead =
            if lead == "((" { "(" } else { self.pen.text(" >= 1)").map(|()| r" \/ ")? };
        self.each(transitions, |pen, arcs| {
            if is_product(arcs) {
                return Ok(());
            }
            pen.text(std::mem::replace(&mut lead, r" \/ "))?;
            let tests = arcs
                .inputs
                .iter()
                .map(|arc| (arc, ">="))
                .chain(arcs.inhibitors.iter().map(|arc| (arc, "lt")));
            let mut inner = "((S.";
            for (arc, how) in tests {
                let around =
                    [std::mem::replace(&mut inner, r" /\ (S."), &format!(" {how} {})", arc.weight)];
                pen.places(arc.place, arc.colour..arc.colour + 1, around)?;
            }
            pen.text(if inner == "((S." { "T" } else { ")" })
        })?;
        self.pen.text(")")
    }

    fn each(
        &mut self,
        transitions: &Transitions,
        mut visit: impl FnMut(&mut Pen<'_>, &ByKind<Vec<RunArc>>) -> io::Result<()>,
    ) -> io::Result<()> {
        for (origin, numbers) in transitions {
            let mut runs = Runs::new(&self.unfolding.prepared[origin.0]);
            runs.seek(numbers.start - self.unfolding.transitions_of(*origin).start);
            for _ in numbers.clone() {
                visit(self.pen, &runs.current().arcs)?;
                runs.advance(1);
            }
        }
        Ok(())
    }
}
