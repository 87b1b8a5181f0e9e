//! The two ways to read integers among reals.
//!
//! Where GreatSPN expects a real and meets an integer that is no bare number, it reads on for as
//! long as the operands are integers, whatever the operators. So `CN[x] / 2` rounds, and
//! `0.5 * CN[x] + 1` is `0.5 * (CN[x] + 1)`. Such a stretch is called a run here.

use super::{Atom, External, Operation, Quantity};
use crate::hlnet::Operator;

/// In both, [`Operation::ToReal`] stands wherever an integer becomes a real.
pub(crate) struct Readings<Leaf = Atom> {
    /// As it looks. It has only the runs that start with a count of tokens: those stay text, and
    /// are the consumer's to read.
    pub plain: Quantity<Leaf>,
    /// As GreatSPN reads it, if that is another tree.
    pub greedy: Option<Quantity<Leaf>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Plain,
    Greedy,
}

/// An operand, and the operator before it. The first of a chain has a plus.
type Link<Operand> = (Operator, Operand);

impl Readings {
    pub fn of(written: &Quantity) -> Self {
        let plain = Reading::Plain.real(written);
        Self { greedy: Some(Reading::Greedy.real(written)).filter(|it| *it != plain), plain }
    }
}

impl Reading {
    fn real(self, written: &Quantity) -> Quantity {
        let (mut links, mut read) = (Vec::new(), Vec::new());
        flatten(Operator::Plus, written, &mut links);
        let mut left = &links[..];
        while let [(operator, first), ..] = *left {
            let (length, operand) = if self.starts_run(first) {
                let run = left.iter().take_while(|(_, operand)| is_integer(operand));
                let run: Vec<_> = run.map(|&(operator, it)| (operator, self.integer(it))).collect();
                (run.len(), Operation::ToReal.of(with_precedence(run)))
            } else {
                (1, self.real_operand(first))
            };
            read.push((operator, operand));
            left = &left[length..];
        }
        with_precedence(read)
    }

    fn starts_run(self, operand: &Quantity) -> bool {
        let is_bare = matches!(
            operand,
            Quantity::Leaf(Atom::Number(_)) | Quantity::Apply(Operation::Negate, _)
        );
        !is_bare && is_integer(operand) && (self == Self::Greedy || counts_tokens(operand))
    }

    fn real_operand(self, written: &Quantity) -> Quantity {
        match written {
            Quantity::Leaf(_) if !is_integer(written) => written.clone(),
            Quantity::Apply(Operation::If, operands) => {
                // The text of a branch needs to know whether it could be taken for an integer.
                let branch = |branch| match self.real(branch) {
                    read if is_integer(branch) => Operation::ToReal.of(read),
                    read => read,
                };
                let read =
                    vec![self.integer(&operands[0]), branch(&operands[1]), branch(&operands[2])];
                Quantity::Apply(Operation::If, read)
            }
            Quantity::Apply(operation, operands) if !gives_only_integers(*operation) => {
                self.applied(*operation, operands, Self::real)
            }
            _ => Operation::ToReal.of(self.integer(written)),
        }
    }

    /// Also a condition.
    fn integer(self, written: &Quantity) -> Quantity {
        match written {
            Quantity::Leaf(_) => written.clone(),
            Quantity::Chain(first, rest) => Quantity::Chain(
                Box::new(self.integer(first)),
                rest.iter().map(|(operator, operand)| (*operator, self.integer(operand))).collect(),
            ),
            Quantity::Apply(operation, operands) => {
                self.applied(*operation, operands, Self::integer)
            }
        }
    }

    /// `alike` reads an operand whose type is that of the result.
    fn applied(
        self,
        operation: Operation,
        operands: &[Quantity],
        alike: fn(Self, &Quantity) -> Quantity,
    ) -> Quantity {
        let read = |operand| match operation {
            Operation::Compare(_) if operands.iter().all(is_integer) => self.integer(operand),
            Operation::External(External::Table(_) | External::Flux, _) => self.integer(operand),
            Operation::External(External::Call, _) if self.is_whole_argument(operand) => {
                self.integer(operand)
            }
            Operation::Compare(_) | Operation::Round(_) | Operation::External(..) => {
                self.real(operand)
            }
            _ => alike(self, operand),
        };
        Quantity::Apply(operation, operands.iter().map(read).collect())
    }

    fn is_whole_argument(self, operand: &Quantity) -> bool {
        let divides = |part: &Quantity| match part {
            Quantity::Chain(_, rest) => rest.iter().any(|link| link.0 == Operator::Quotient),
            Quantity::Apply(Operation::Binary(Operator::Quotient | Operator::Power), _) => true,
            _ => false,
        };
        is_integer(operand)
            && (self == Self::Greedy || counts_tokens(operand) || !operand.any(&divides))
    }
}

fn gives_only_integers(operation: Operation) -> bool {
    matches!(
        operation,
        Operation::Round(_) | Operation::Factorial | Operation::Binary(Operator::Binomial)
    )
}

fn is_integer(written: &Quantity) -> bool {
    match written {
        Quantity::Leaf(atom) => {
            matches!(atom, Atom::Number(_) | Atom::Integer(_) | Atom::Tokens(_))
        }
        Quantity::Apply(Operation::Round(_), _) => true,
        Quantity::Apply(Operation::Real(_) | Operation::External(..), _) => false,
        Quantity::Apply(Operation::If, operands) => operands[1..].iter().all(is_integer),
        _ => written.operands().all(is_integer),
    }
}

/// Whether it does so under every binding.
fn counts_tokens(written: &Quantity) -> bool {
    match written {
        Quantity::Leaf(atom) => matches!(atom, Atom::Tokens(_)),
        Quantity::Apply(Operation::If, _) => false,
        _ => written.operands().any(counts_tokens),
    }
}

fn flatten<'q>(operator: Operator, written: &'q Quantity, links: &mut Vec<Link<&'q Quantity>>) {
    let Quantity::Chain(first, rest) = written else { return links.push((operator, written)) };
    flatten(operator, first, links);
    for (operator, operand) in rest {
        flatten(*operator, operand, links);
    }
}

/// A sum of products. The first operator does not count.
fn with_precedence(links: Vec<Link<Quantity>>) -> Quantity {
    let mut products = Vec::<Vec<Link<Quantity>>>::new();
    for link in links {
        match (products.last_mut(), link.0) {
            (Some(product), Operator::Multiply | Operator::Quotient) => product.push(link),
            _ => products.push(vec![link]),
        }
    }
    chain(products.into_iter().map(|product| (product[0].0, chain(product))).collect())
}

fn chain(mut links: Vec<Link<Quantity>>) -> Quantity {
    let (_, first) = links.remove(0);
    if links.is_empty() { first } else { Quantity::Chain(Box::new(first), links) }
}
