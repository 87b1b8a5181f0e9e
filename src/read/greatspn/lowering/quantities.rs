//! Real expressions. Those of a guard, an arc or a marking must be constants, and are worked out.

use super::fold::{conditional, no_value};
use super::{Lowered, Lowering, Value};
use crate::hlnet::{self, Atom, Quantity, Readings, Surroundings, Term};
use crate::read::greatspn::typed::{Integer, Leaf, Measure};
use crate::source::{ReadError, Span};

/// Up to here, reals count integers exactly.
const LARGEST_REAL: f64 = (1u64 << 53) as f64;

/// Evaluates a quantity whose terms have all been worked out, or have no value.
struct Constants;

impl Surroundings<Atom> for Constants {
    fn leaf(&mut self, atom: &Atom) -> hlnet::Value {
        match *atom {
            Atom::Number(value) | Atom::Integer(Term::Number(value)) => {
                hlnet::Value::Integer(value)
            }
            Atom::Real(value) | Atom::Constant(_, value) => hlnet::Value::Real(value),
            Atom::Condition(Term::Constant(_, truth)) => hlnet::Value::Truth(truth == 1),
            _ => hlnet::Value::NONE,
        }
    }
}

impl Lowering<'_, '_> {
    pub fn rate(&mut self, rate: &Measure) -> Lowered<Quantity> {
        let (quantity, error) = self.quantity(rate, Self::atom);
        error.map_or(Ok(quantity), Err)
    }

    pub(super) fn rounded(&mut self, real: &Measure, round: impl Fn(f64) -> f64) -> Lowered<Term> {
        let value = self.measure(real, round)?;
        Ok(self.without_value(value, real.span).unwrap_or(Term::Number(value as i64)))
    }

    /// A term that fails, if `value` is of no use.
    pub(super) fn without_value(&mut self, value: f64, at: Span) -> Option<Term> {
        if value.abs() <= LARGEST_REAL {
            return None;
        }
        self.unusable.get_or_insert((value, at));
        Some(no_value(value))
    }

    /// Its value after `finish`. It is refused if GreatSPN would come to another.
    pub fn measure(&mut self, real: &Measure, finish: impl Fn(f64) -> f64) -> Lowered<f64> {
        let (quantity, error) = self.quantity(real, Self::known_atom);
        let Readings { plain, greedy } = Readings::of(&quantity);
        let value_of = |reading: &Quantity| finish(reading.value(&mut Constants).as_real());
        let value = value_of(&plain);
        let differs = |other: Quantity| {
            !hlnet::Value::Real(value).is_near(hlnet::Value::Real(value_of(&other)))
        };
        match error {
            // An error in a branch that is not taken does no harm.
            Some(error) if value.is_nan() => Err(error),
            _ if value.is_finite() && greedy.is_some_and(differs) => {
                Err(self.site.unclear_division(real.span))
            }
            _ => Ok(value),
        }
    }

    /// A leaf that fails has no value. Also returns the first such failure.
    fn quantity(
        &mut self,
        measure: &Measure,
        lower: fn(&mut Self, &Leaf) -> Lowered<Atom>,
    ) -> (Quantity, Option<ReadError>) {
        let mut first_error = None;
        let quantity = measure.value.map(&mut |leaf| {
            lower(self, leaf).unwrap_or_else(|error| {
                first_error.get_or_insert(error);
                match leaf {
                    Leaf::Integer(..) => Atom::Integer(no_value(f64::NAN)),
                    _ => Atom::Real(f64::NAN),
                }
            })
        });
        (quantity, first_error)
    }

    fn known_atom(&mut self, leaf: &Leaf) -> Lowered<Atom> {
        let atom = self.atom(leaf)?;
        match (&atom, leaf) {
            (Atom::Integer(term), Leaf::Integer(_, span)) => _ = self.known(term, *span)?,
            (Atom::Condition(term), Leaf::Condition(_, span)) => {
                self.known(&conditional(term.clone(), Term::Number(1), Term::Number(0)), *span)?;
            }
            _ => {}
        }
        Ok(atom)
    }

    fn atom(&mut self, leaf: &Leaf) -> Lowered<Atom> {
        Ok(match leaf {
            Leaf::Ready(atom) => atom.clone(),
            Leaf::RealConstant(name) => match self.constant(*name)? {
                Value::Real(value) => Atom::Constant(self.site.text_at(*name).to_owned(), value),
                Value::Integer(_) | Value::Multiset(_) => unreachable!("its type was checked"),
            },
            Leaf::Integer(integer, _) => match (integer, self.integer(integer)?) {
                (Integer::Literal(_) | Integer::Constant(_), Term::Number(value)) => {
                    Atom::Number(value)
                }
                (_, term) => Atom::Integer(term),
            },
            Leaf::Condition(condition, _) => Atom::Condition(self.condition(condition)?),
        })
    }
}
