//! Random nets of one transition whose guard is arithmetic, over ranges long enough for progressions.

use mcc_unfold::hlnet::{
    Comparison, Function, Net, NetBuilder, Operator, SortId, Term, VariableId,
};

use super::random::{OPERATORS, Tape};

struct Generator<'t> {
    tape: &'t mut Tape,
    variables: Vec<(VariableId, SortId, u64)>,
    /// Whether numbers come near the limit of 64 bits.
    is_vast: bool,
}

pub fn net(tape: &mut Tape) -> Net {
    let mut net = NetBuilder::new("arithmetic");
    let is_vast = tape.percent(12);
    let sizes =
        tape.pick(&[&[40, 30][..], &[300], &[12, 9, 11], &[5, 60], &[6, 6, 6, 6], &[25, 25]]);
    let mut variables = Vec::new();
    for (&size, name) in sizes.iter().zip(["x", "y", "z", "w"]) {
        let starts =
            if is_vast { [0, i64::MAX - size, i64::MIN, 1 << 31] } else { [1, 0, -7, -size] };
        let first = if tape.percent(40) { 1 } else { tape.pick(&starts) };
        let sort = net.range(&name.to_uppercase(), first, first + size - 1).unwrap();
        variables.push((net.variable(name, sort), sort, size as u64));
    }

    let transition = net.transition("T").unwrap();
    for (index, &(variable, sort, _)) in variables.iter().enumerate() {
        let place = net.place(&format!("P{index}"), sort).unwrap();
        net.marking(place, Term::All(sort)).unwrap();
        match tape.below(8) {
            0..5 => net.input(transition, place, variable).unwrap(),
            5 => net.output(transition, place, Term::from(variable).successor()).unwrap(),
            6 => net
                .input(transition, place, Term::from(variable) + Term::Constant(sort, 3))
                .unwrap(),
            _ => {}
        }
    }
    let mut generator = Generator { tape, variables, is_vast };
    for _ in 0..1 + generator.tape.below(3) {
        net.guard(transition, generator.condition(2)).unwrap();
    }
    net.finish()
}

impl Generator<'_> {
    fn condition(&mut self, depth: usize) -> Term {
        use Comparison::*;
        let how = self.tape.pick(&[
            Equal,
            Equal,
            Equal,
            NotEqual,
            Less,
            LessOrEqual,
            Greater,
            GreaterOrEqual,
        ]);
        match self.tape.below(if depth == 0 { 9 } else { 12 }) {
            0 | 1 => self.value().is(Equal, self.number(2)),
            2 | 3 => self.number(2).is(how, self.constant()),
            4 => {
                let fixed = Term::Number(self.tape.pick(&[0, 1, -1]));
                let remainder = if self.tape.percent(25) { self.number(1) } else { fixed };
                self.apply(Operator::Modulo, 1).is(Equal, remainder)
            }
            5 => self
                .apply(Operator::Multiply, 1)
                .is(Equal, Term::Number(self.tape.pick(&[24, -12, 60]))),
            6 => {
                let (variable, sort, size) = self.tape.pick(&self.variables);
                let constant = Term::Constant(sort, self.tape.below(size as usize) as u64);
                let other = if self.tape.percent(50) { constant } else { self.colour() };
                Term::from(variable).is(how, other)
            }
            7 | 8 => self.number(2).is(how, self.number(1)),
            9 => Term::Or(vec![self.condition(depth - 1), self.condition(depth - 1)]),
            10 => Term::And(vec![self.condition(depth - 1), self.condition(depth - 1)]),
            _ => Term::Not(Box::new(self.condition(depth - 1))),
        }
    }

    fn number(&mut self, depth: usize) -> Term {
        match self.tape.below(if depth == 0 { 4 } else { 14 }) {
            0..3 => self.value(),
            3 => self.constant(),
            4..8 => {
                let operator = self.tape.pick(&[Operator::Plus, Operator::Minus]);
                Term::Arithmetic(
                    operator,
                    (0..self.tape.pick(&[2, 2, 3])).map(|_| self.number(depth - 1)).collect(),
                )
            }
            8..11 => Term::Arithmetic(
                self.tape.pick(OPERATORS),
                vec![self.number(depth - 1), self.constant()],
            ),
            12 if self.tape.percent(50) => {
                Term::Function(Function::Abs, Box::new(self.number(depth - 1)))
            }
            11 if self.tape.percent(30) => {
                let (variable, sort, _) = self.tape.pick(&self.variables);
                Term::Cardinality(Box::new(Term::Constant(sort, 2) - variable.into()))
            }
            _ => {
                let operator = self.tape.pick(OPERATORS);
                self.apply(operator, depth - 1)
            }
        }
    }

    fn apply(&mut self, operator: Operator, depth: usize) -> Term {
        Term::Arithmetic(operator, vec![self.number(depth), self.number(depth)])
    }

    fn colour(&mut self) -> Term {
        let variable = Term::from(self.tape.pick(&self.variables).0);
        if self.tape.percent(8) { variable.predecessor() } else { variable }
    }

    fn value(&mut self) -> Term {
        Term::ValueOf(Box::new(self.colour()))
    }

    fn constant(&mut self) -> Term {
        if self.is_vast && self.tape.percent(40) {
            return Term::Number(self.tape.pick(&[
                i64::MAX,
                i64::MIN,
                1 << 62,
                1 << 32,
                -(1 << 58),
            ]));
        }
        Term::Number(self.tape.pick(&[3, 2, 1, 5, 7, 12, 30, -1, -3, -4, 0]))
    }
}
