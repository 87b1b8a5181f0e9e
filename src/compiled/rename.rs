//! Exchanges the variables of an expression. Operands whose order does not matter come out sorted,
//! so that results can be compared.

use super::{
    Bag, Cell, Colour, Cond, Factor, Linear, Monomial, Number, PerVar, Scalar, Source, Test, Var,
};

/// For each variable, the one that takes its place.
pub(crate) type Renaming<'a> = &'a PerVar<Var>;

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items
}

fn colour(parts: &[Scalar], to: Renaming<'_>) -> Colour {
    parts.iter().map(|part| part.renamed(to)).collect()
}

pub(crate) fn renamed_sum(sum: &[Monomial], to: Renaming<'_>) -> Linear {
    let cell = |cell: &Cell| match *cell {
        Cell::Variable { variable, shift } => Cell::Variable { variable: to[variable], shift },
        Cell::Constant(_) | Cell::All => *cell,
    };
    sorted(
        sum.iter().map(|monomial| Monomial {
            cells: monomial.cells.iter().map(cell).collect(),
            ..*monomial
        }),
    )
}

impl Scalar {
    fn renamed(&self, to: Renaming<'_>) -> Self {
        let source = match &self.source {
            Source::Zero | Source::Component(_) => self.source.clone(),
            Source::Variable(variable) => Source::Variable(to[*variable]),
            Source::Element(table, of) => Source::Element(table.clone(), colour(of, to)),
            Source::Truth(condition) => Source::Truth(Box::new(condition.renamed(to))),
        };
        Self { source, ..*self }
    }
}

impl Bag {
    pub fn renamed(&self, to: Renaming<'_>) -> Self {
        let boxed = |bag: &Self| Box::new(bag.renamed(to));
        match self {
            Self::Token(parts) => Self::Token(colour(parts, to)),
            Self::Constant(_) => self.clone(),
            Self::Sum(bags) => Self::Sum(sorted(bags.iter().map(|bag| bag.renamed(to)))),
            Self::Least(bags) => Self::Least(sorted(bags.iter().map(|bag| bag.renamed(to)))),
            Self::Only(bag, colours) => Self::Only(boxed(bag), colours.clone()),
            Self::Times(count, bag) => Self::Times(Box::new(count.renamed(to)), boxed(bag)),
            Self::Subtract(first, second) => Self::Subtract(boxed(first), boxed(second)),
            Self::Difference(first, second) => Self::Difference(boxed(first), boxed(second)),
            Self::Filter(bag, condition) => {
                Self::Filter(boxed(bag), Box::new(condition.renamed(to)))
            }
            Self::Product(factors) => {
                let renamed = |Factor { bag, radix }: &Factor| Factor {
                    bag: bag.renamed(to),
                    radix: radix.clone(),
                };
                Self::Product(factors.iter().map(renamed).collect())
            }
        }
    }
}

impl Number {
    fn renamed(&self, to: Renaming<'_>) -> Self {
        match self {
            Self::Constant(_) => self.clone(),
            Self::Value(first, scalar) => Self::Value(*first, scalar.renamed(to)),
            Self::Function(function, operand) => {
                Self::Function(*function, Box::new(operand.renamed(to)))
            }
            Self::If(condition, branches) => Self::If(
                Box::new(condition.renamed(to)),
                Box::new(branches.each_ref().map(|branch| branch.renamed(to))),
            ),
            Self::Cardinality(bag) => Self::Cardinality(bag.renamed(to)),
            Self::Count(bag, of) => Self::Count(bag.renamed(to), colour(of, to)),
            Self::Arithmetic(operator, operands) => Self::Arithmetic(
                *operator,
                operands.iter().map(|operand| operand.renamed(to)).collect(),
            ),
        }
    }
}

impl Cond {
    pub fn renamed(&self, to: Renaming<'_>) -> Self {
        let each = |parts: &[Self]| sorted(parts.iter().map(|part| part.renamed(to)));
        match self {
            Self::And(parts) => Self::And(each(parts)),
            Self::Or(parts) => Self::Or(each(parts)),
            Self::In { variable, size, values } => {
                Self::In { variable: to[*variable], size: *size, values: values.clone() }
            }
            Self::Compare(how, left, right) => match (left.renamed(to), right.renamed(to)) {
                (left, right) if left <= right => Self::Compare(*how, left, right),
                (left, right) => Self::Compare(how.mirrored(), right, left),
            },
            Self::Test(outcome, test) => {
                let test = match &**test {
                    Test::Numbers(how, a, b) => Test::Numbers(*how, a.renamed(to), b.renamed(to)),
                    Test::Equal(a, b) => Test::Equal(a.renamed(to), b.renamed(to)),
                    Test::Blocks(a, b) => Test::Blocks(a.renamed(to), b.renamed(to)),
                    Test::Contains(a, b) => Test::Contains(a.renamed(to), b.renamed(to)),
                };
                Self::Test(*outcome, Box::new(test))
            }
        }
    }
}
