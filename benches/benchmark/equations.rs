//! Nets of one transition with an arithmetic guard, at any size.

use mcc_unfold::hlnet::Comparison::{Equal, LessOrEqual};
use mcc_unfold::hlnet::Operator::{self, Divide, Modulo, Multiply, Plus};
use mcc_unfold::hlnet::{BuildError, Net, NetBuilder, Term};

pub struct Row {
    pub name: &'static str,
    pub variables: usize,
    /// The range of each variable.
    pub first: i64,
    pub last: i64,
    /// From `x`, `y`, `z` and the end of their range.
    pub guard: fn([Term; 3], i64) -> Term,
}

fn apply(operator: Operator, left: Term, right: Term) -> Term {
    Term::Arithmetic(operator, vec![left, right])
}

fn by(operator: Operator, left: Term, right: i64) -> Term {
    apply(operator, left, Term::Number(right))
}

const MILLION: Row =
    Row { name: "", variables: 2, first: 0, last: 1_000_000, guard: |[x, ..], _| x };

pub const ROWS: [Row; 7] = [
    Row { name: "y = x + 3", guard: |[x, y, _], _| y.is(Equal, by(Plus, x, 3)), ..MILLION },
    Row {
        name: "z = x + y",
        variables: 3,
        first: 0,
        last: 3000,
        guard: |[x, y, z], _| z.is(Equal, apply(Plus, x, y)),
    },
    Row {
        name: "y mod x = 0",
        first: 1,
        guard: |[x, y, _], _| apply(Modulo, y, x).is(Equal, Term::Number(0)),
        ..MILLION
    },
    Row {
        name: "3x + 5y <= z and z = 90% of the end",
        variables: 3,
        first: 0,
        last: 100_000,
        guard: |[x, y, z], last| {
            let sum = apply(Plus, by(Multiply, x, 3), by(Multiply, y, 5));
            Term::And(vec![
                sum.is(LessOrEqual, z.clone()),
                z.is(Equal, Term::Number(last / 10 * 9)),
            ])
        },
    },
    Row { name: "y = x div 7", guard: |[x, y, _], _| y.is(Equal, by(Divide, x, 7)), ..MILLION },
    Row {
        name: "y = (x + 9) mod 1000",
        guard: |[x, y, _], _| y.is(Equal, by(Modulo, by(Plus, x, 9), 1000)),
        ..MILLION
    },
    Row {
        name: "x * y = 720720",
        first: 1,
        guard: |[x, y, _], _| apply(Multiply, x, y).is(Equal, Term::Number(720_720)),
        ..MILLION
    },
];

/// The transition takes each variable from a place of its own, but gives the last.
pub fn net(row: &Row, last: i64) -> Result<Net, BuildError> {
    let mut net = NetBuilder::new("equation");
    let sort = net.range("N", row.first, last)?;
    let variables = ["x", "y", "z"].map(|name| Term::from(net.variable(name, sort)));
    let transition = net.transition("solve")?;
    for (index, name) in ["X", "Y", "Z"].into_iter().enumerate().take(row.variables) {
        let place = net.place(name, sort)?;
        if index + 1 < row.variables {
            net.input(transition, place, variables[index].clone())?;
        } else {
            net.output(transition, place, variables[index].clone())?;
        }
    }
    net.guard(transition, (row.guard)(variables, last))?;
    Ok(net.finish())
}
