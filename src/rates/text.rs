//! The text of a rate that only its consumer can evaluate, with all that is known filled in.

use super::names::LongNames;
use super::scene::{Leaf, Scene, Tree};
use crate::hlnet::{Comparison, Connective, Operation, PlaceId, Quantity, Value};

/// Who reads the text.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Editor,
    /// They write `/=` for `!=`, and DSPN-Tool reads no exponent.
    Solvers,
}

pub(super) struct Writer<'w, 'm> {
    scene: &'w mut Scene<'m>,
    names: &'w LongNames,
    dialect: Dialect,
    text: String,
}

impl Dialect {
    /// All its digits, in a form that GreatSPN takes for a real.
    pub fn real(self, real: f64) -> String {
        // Adding zero takes the sign off a zero.
        let mut text = zmij::Buffer::new().format(real + 0.0).to_owned();
        let Some(mut fraction) = text.find('e') else { return text };
        if self == Self::Solvers {
            text = real.to_string();
            fraction = text.len();
        }
        if !text.contains('.') {
            text.insert_str(fraction, ".0");
        }
        text
    }

    pub fn value(self, value: Value) -> String {
        match value {
            Value::Integer(integer) => integer.to_string(),
            Value::Truth(truth) => if truth { "True" } else { "False" }.to_owned(),
            Value::Real(_) | Value::Open => self.real(value.as_real()),
        }
    }
}

impl<'w, 'm> Writer<'w, 'm> {
    pub fn new(scene: &'w mut Scene<'m>, names: &'w LongNames, dialect: Dialect) -> Self {
        Self { scene, names, dialect, text: String::with_capacity(64) }
    }

    pub fn text_of(mut self, tree: &Tree) -> String {
        self.alone(tree);
        self.text
    }

    /// Where no operator stands beside it.
    fn alone(&mut self, tree: &Tree) {
        match tree.value(self.scene) {
            Value::Open => self.open(tree),
            known => self.known(known),
        }
    }

    fn operand(&mut self, tree: &Tree) {
        match tree.value(self.scene) {
            Value::Open => self.open(tree),
            // GreatSPN would apply the minus to all that follows.
            known if known.as_real() < 0.0 => self.between("(", |this| this.known(known), ")"),
            known => self.known(known),
        }
    }

    fn known(&mut self, value: Value) {
        self.text += &self.dialect.value(value);
    }

    fn open(&mut self, tree: &Tree) {
        match tree {
            Quantity::Leaf(Leaf::Tokens(place)) => self.tokens(*place),
            Quantity::Leaf(Leaf::Quoted(name)) => self.text.extend(["\"", name, "\""]),
            Quantity::Leaf(_) => self.text.push('x'),
            Quantity::Chain(first, rest) => {
                self.operand(first);
                for (operator, operand) in rest {
                    self.text.extend([" ", operator.notation().infix.unwrap_or_default(), " "]);
                    self.operand(operand);
                }
            }
            Quantity::Apply(operation, operands) => self.applied(tree, *operation, operands),
        }
    }

    fn applied(&mut self, whole: &Tree, operation: Operation, operands: &[Tree]) {
        let first = &operands[0];
        match operation {
            Operation::ToReal => self.open(first),
            Operation::Group => self.between("(", |this| this.open(first), ")"),
            Operation::Not => self.between("!(", |this| this.open(first), ")"),
            Operation::Negate => self.between("- ", |this| this.open(first), ""),
            Operation::If if first.value(self.scene) != Value::Open => {
                match self.scene.chosen(whole) {
                    // It was a real as a branch, and must stay one without the other branch.
                    branch @ Quantity::Apply(Operation::ToReal, _) => {
                        self.between("(1.0 * (", |this| this.open(branch), "))")
                    }
                    branch => self.between("(", |this| this.open(branch), ")"),
                }
            }
            Operation::Compare(how) => self.joined(operands, self.comparison(how), Self::operand),
            Operation::Connect(connective) => self.connected(connective, operands),
            _ => {
                self.text += operation.name().expect("all other operations are written as calls");
                self.between("[", |this| this.joined(operands, ", ", Self::alone), "]");
            }
        }
    }

    fn connected(&mut self, connective: Connective, operands: &[Tree]) {
        let (word, drops_what_is_known) = match connective {
            Connective::And => (" && ", true),
            Connective::Or => (" || ", true),
            Connective::Implies => (" -> ", false),
            Connective::Equivalent => (" <-> ", false),
        };
        let is_kept =
            |operand: &&Tree| !drops_what_is_known || operand.value(self.scene) == Value::Open;
        let kept: Vec<_> = operands.iter().filter(is_kept).collect();
        self.joined(kept, word, Self::operand);
    }

    fn comparison(&self, how: Comparison) -> &'static str {
        match how {
            Comparison::Equal => " == ",
            Comparison::NotEqual if self.dialect == Dialect::Solvers => " /= ",
            Comparison::NotEqual => " != ",
            Comparison::Less => " < ",
            Comparison::LessOrEqual => " <= ",
            Comparison::Greater => " > ",
            Comparison::GreaterOrEqual => " >= ",
        }
    }

    fn tokens(&mut self, place: PlaceId) {
        let pattern = &self.names.places[place.0];
        let counts: Vec<_> = pattern.names().map(|name| format!("#{name}")).collect();
        match &counts[..] {
            [only] => self.text += only,
            _ => self.text.extend(["(", &counts.join(" + "), ")"]),
        }
    }

    fn joined<'t>(
        &mut self,
        trees: impl IntoIterator<Item = &'t Tree>,
        separator: &str,
        write: fn(&mut Self, &Tree),
    ) {
        for (index, tree) in trees.into_iter().enumerate() {
            self.text += if index == 0 { "" } else { separator };
            write(self, tree);
        }
    }

    fn between(&mut self, opening: &str, inside: impl FnOnce(&mut Self), closing: &str) {
        self.text += opening;
        inside(self);
        self.text += closing;
    }
}
