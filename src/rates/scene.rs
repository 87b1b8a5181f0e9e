//! The leaves of a compiled rate, and their values under a binding.

use std::cell::RefCell;

use crate::compiled::{Cond, Machine, Number, Part, Var};
use crate::hlnet::{Operation, PlaceId, Quantity, Surroundings, Value};

pub(crate) type Tree = Quantity<Leaf>;

pub(crate) enum Leaf {
    Fixed(Value),
    /// A real constant, by its position among the net's parameters.
    Parameter(usize, f64),
    /// `CN[x]`, which is common enough to be looked up without the machine.
    Position(Var),
    Integer(Number),
    Condition(Cond),
    Tokens(PlaceId),
    Argument,
    Quoted(String),
}

impl Leaf {
    pub(super) fn add_variables(&self, variables: &mut Vec<Var>) {
        let mut add = |variable| variables.push(variable);
        match self {
            Self::Position(variable) => add(*variable),
            Self::Integer(number) => Part::Number(number).visit(&mut add),
            Self::Condition(condition) => Part::Cond(condition).visit(&mut add),
            Self::Fixed(_)
            | Self::Parameter(..)
            | Self::Tokens(_)
            | Self::Argument
            | Self::Quoted(_) => {}
        }
    }
}

/// One binding. The marking, and all else that only the consumer knows, is open.
pub(crate) struct Scene<'m> {
    pub machine: &'m mut Machine,
}

/// Like a [`Scene`], but what is open has a made-up value. That shows whether two texts differ.
pub(super) struct Rehearsal<'s, 'm> {
    pub scene: &'s mut Scene<'m>,
    /// About how many tokens each place has.
    pub tokens: i64,
}

impl Surroundings<Leaf> for Scene<'_> {
    #[inline(always)]
    fn leaf(&mut self, leaf: &Leaf) -> Value {
        match leaf {
            Leaf::Fixed(value) => *value,
            Leaf::Parameter(_, value) => Value::Real(*value),
            Leaf::Position(variable) => Value::Integer(self.machine.values[*variable] as i64 + 1),
            Leaf::Integer(number) => {
                self.machine.number(number).map_or(Value::NONE, Value::Integer)
            }
            Leaf::Condition(condition) => {
                self.machine.holds(condition).map_or(Value::NONE, Value::Truth)
            }
            Leaf::Tokens(_) | Leaf::Argument | Leaf::Quoted(_) => Value::Open,
        }
    }
}

impl Surroundings<Leaf> for Rehearsal<'_, '_> {
    fn leaf(&mut self, leaf: &Leaf) -> Value {
        match leaf {
            Leaf::Tokens(place) => {
                Value::Integer(self.tokens + self.tokens.min(1) * (place.0 % 5) as i64)
            }
            Leaf::Argument | Leaf::Quoted(_) => Value::Real(self.tokens as f64 + 0.3),
            _ => self.scene.leaf(leaf),
        }
    }

    fn external(&mut self, operands: &[Value]) -> Value {
        Value::Real(operands.iter().fold(0.0, |mixed, operand| 1.7 * mixed + operand.as_real()))
    }
}

impl Scene<'_> {
    /// Calls `look` with the binding in which a rule's variables have these values.
    pub fn at<T>(values: &[u64], look: impl FnOnce(&mut Scene<'_>) -> T) -> T {
        thread_local! {
            /// A format's functions have no state of their own, and a new machine costs more than a rate.
            static MACHINE: RefCell<Machine> = RefCell::new(Machine::new(0));
        }
        MACHINE.with_borrow_mut(|machine| {
            values.clone_into(&mut machine.values.raw);
            look(&mut Scene { machine })
        })
    }

    /// What is left of `tree` without its parentheses, and without the `If`s that the binding decides.
    pub(super) fn chosen<'t>(&mut self, mut tree: &'t Tree) -> &'t Tree {
        loop {
            tree = match tree {
                Quantity::Apply(Operation::Group, operands) => &operands[0],
                Quantity::Apply(Operation::If, operands) => match operands[0].value(self) {
                    Value::Truth(true) => &operands[1],
                    Value::Truth(false) => &operands[2],
                    _ => return tree,
                },
                _ => return tree,
            };
        }
    }
}
