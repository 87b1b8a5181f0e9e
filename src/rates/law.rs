//! The compiled timing of one coloured transition.

use super::names::LongNames;
use super::scene::{Leaf, Scene, Tree};
use super::text::{Dialect, Writer};
use crate::budget::Budget;
use crate::compiled::{Lowering, Number, Part, Scalar, Source, Var};
use crate::hlnet::{Atom, Net, Operation, Quantity, Readings, Timing, TransitionId, Value};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Exponential,
    Immediate,
    General,
}

pub(crate) struct Law {
    pub kind: Kind,
    pub(super) body: Body,
    pub(super) servers: Option<Number>,
    /// Those on which it depends, each with its number of values.
    pub variables: Vec<(Var, u64)>,
}

pub(super) enum Body {
    Quantity(Box<Readings<Leaf>>),
    Verbatim(String),
}

/// What a rate comes to under one binding.
pub(crate) enum Outcome {
    Number(f64),
    /// A real constant, by its position among the net's parameters.
    Parameter(usize, f64),
    /// A distribution that always gives this.
    Delay(f64),
    Text(String),
}

impl Law {
    pub(super) fn new(net: &Net, transition: TransitionId, budget: &mut Budget) -> Self {
        let default = net.default_timing(transition);
        let mut lowering = Lowering::new(net, &net[transition].variables(), budget);
        let mut compile = |written| compiled(written, net, &mut lowering);
        let (kind, body, servers) = match net.timing(transition).unwrap_or(&default) {
            Timing::Exponential { rate, servers } => {
                (Kind::Exponential, compile(rate), servers.as_ref())
            }
            Timing::Immediate(weight) => (Kind::Immediate, compile(weight), None),
            Timing::General(density) => (Kind::General, compile(density), None),
            Timing::Custom(text) => (Kind::General, Body::Verbatim(text.clone()), None),
        };
        let servers = servers.map(|term| lowering.number(term));

        let mut used = Vec::new();
        servers
            .iter()
            .for_each(|number| Part::Number(number).visit(&mut |variable| used.push(variable)));
        if let Body::Quantity(readings) = &body {
            readings.plain.map(&mut |leaf| leaf.add_variables(&mut used));
        }
        let sizes = lowering.variables.iter_enumerated().map(|(variable, it)| (variable, it.size));
        let variables = sizes.filter(|(variable, _)| used.contains(variable)).collect();
        Self { kind, body, servers, variables }
    }

    /// In how many ways its variables can have values.
    pub fn cases(&self) -> u64 {
        self.variables.iter().fold(1, |cases, &(_, size)| cases.saturating_mul(size))
    }

    /// Which of its [cases](Self::cases) a binding is. They must be few enough to count.
    pub fn case(&self, values: &[u64]) -> usize {
        let digits = self.variables.iter();
        digits.fold(0, |case, &(variable, size)| case * size + values[variable.index()]) as usize
    }

    /// Whether some binding may have a rate that is no number.
    pub fn may_be_text(&self) -> bool {
        let is_open =
            |part: &Tree| matches!(part, Quantity::Leaf(Leaf::Tokens(_) | Leaf::Quoted(_)));
        self.kind == Kind::General
            || matches!(&self.body, Body::Quantity(readings) if readings.plain.any(&is_open))
    }

    /// Whether every binding has a rate that is no number, as far as its form shows.
    pub fn is_always_text(&self) -> bool {
        fn is_open(tree: &Tree) -> bool {
            match tree {
                Quantity::Leaf(leaf) => matches!(leaf, Leaf::Tokens(_) | Leaf::Quoted(_)),
                Quantity::Apply(Operation::If, _) => false,
                _ => tree.operands().any(is_open),
            }
        }
        matches!(&self.body, Body::Quantity(readings) if is_open(&readings.plain))
    }

    /// The text of a function of the user's own.
    pub fn verbatim(&self) -> Option<&str> {
        match &self.body {
            Body::Verbatim(text) => Some(text),
            Body::Quantity(_) => None,
        }
    }

    /// The binding must have been verified.
    pub fn outcome(&self, scene: &mut Scene<'_>, names: &LongNames, dialect: Dialect) -> Outcome {
        let tree = match &self.body {
            Body::Verbatim(text) => return Outcome::Text(text.clone()),
            Body::Quantity(readings) => scene.chosen(&readings.plain),
        };
        match (tree, tree.value(scene), fixed_delay(tree, scene)) {
            (_, _, Some(delay)) => Outcome::Delay(delay),
            (&Quantity::Leaf(Leaf::Parameter(index, value)), ..) => {
                Outcome::Parameter(index, value)
            }
            (_, Value::Open, _) => Outcome::Text(Writer::new(scene, names, dialect).text_of(tree)),
            (_, value, _) => Outcome::Number(value.as_real()),
        }
    }

    /// The binding must have been verified.
    pub fn servers(&self, scene: &mut Scene<'_>) -> Option<u64> {
        scene.machine.number(self.servers.as_ref()?).ok()?.try_into().ok()
    }
}

/// `d`, if `tree` is `I[d]` and that is a number.
pub(super) fn fixed_delay(tree: &Tree, scene: &mut Scene<'_>) -> Option<f64> {
    match tree {
        Quantity::Apply(operation, operands) if *operation == Operation::DELAY => {
            Some(operands[0].value(scene).as_real()).filter(|delay| !delay.is_nan())
        }
        _ => None,
    }
}

fn compiled(written: &Quantity, net: &Net, lowering: &mut Lowering<'_>) -> Body {
    let mut leaf = |atom: &Atom| match atom {
        Atom::Number(value) => Leaf::Fixed(Value::Integer(*value)),
        Atom::Real(value) => Leaf::Fixed(Value::Real(*value)),
        Atom::Constant(name, value) => {
            let index = net.parameters().iter().position(|parameter| parameter.name == *name);
            index.map_or(Leaf::Fixed(Value::Real(*value)), |index| Leaf::Parameter(index, *value))
        }
        Atom::Integer(term) => match lowering.number(term) {
            Number::Value(1, Scalar { source: Source::Variable(variable), shift: 0, .. }) => {
                Leaf::Position(variable)
            }
            number => Leaf::Integer(number),
        },
        Atom::Condition(term) => Leaf::Condition(lowering.condition(term, true)),
        Atom::Tokens(place) => Leaf::Tokens(*place),
        Atom::Argument => Leaf::Argument,
        Atom::Quoted(text) => Leaf::Quoted(text.clone()),
    };
    let Readings { plain, greedy } = Readings::of(written);
    let (plain, greedy) = (plain.map(&mut leaf), greedy.map(|it| it.map(&mut leaf)));
    Body::Quantity(Box::new(Readings { plain, greedy }))
}

impl Outcome {
    pub(super) fn value(&self) -> Option<f64> {
        match *self {
            Self::Number(value) | Self::Parameter(_, value) => Some(value),
            Self::Delay(_) | Self::Text(_) => None,
        }
    }

    pub fn into_text(self, names: &LongNames, dialect: Dialect) -> String {
        match self {
            Self::Number(value) => dialect.real(value),
            Self::Parameter(index, _) => names.parameters[index].stem.clone(),
            Self::Delay(delay) => format!("I[{}]", dialect.real(delay)),
            Self::Text(text) => text,
        }
    }
}
