//! Random well-typed nets. Choices are read from a tape of bytes, which proptest shrinks.

use mcc_unfold::hlnet::{
    Comparison, Function, Net, NetBuilder, Operator, PlaceId, Series, SortId, Term, TransitionId,
    VariableId,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Runs `check` on the same `cases` tapes every time. `MCC_TEST_SCALE=100` runs a hundred times more.
pub fn for_tapes(cases: u32, check: impl Fn(&mut Tape)) {
    let scale: u32 = std::env::var("MCC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let config = Config {
        cases: cases * scale,
        rng_seed: RngSeed::Fixed(2020),
        failure_persistence: None,
        max_shrink_iters: 3000,
        max_shrink_time: 20_000,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&prop::collection::vec(any::<u8>(), 1500), |bytes| {
        check(&mut Tape(bytes.into_iter()));
        Ok(())
    });
    if let Err(
        proptest::test_runner::TestError::Fail(reason, _)
        | proptest::test_runner::TestError::Abort(reason),
    ) = outcome
    {
        panic!("{reason}");
    }
}

pub const OPERATORS: &[Operator] = {
    use Operator::*;
    &[
        Plus, Minus, Multiply, Divide, Modulo, Plus, Minus, Multiply, Divide, Modulo, Quotient,
        Remainder, Min, Max, Power, Binomial,
    ]
};

#[derive(Clone)]
pub struct Tape(std::vec::IntoIter<u8>);

impl Tape {
    /// Zero, which is what shrinking leads to, should be the simplest choice.
    pub fn below(&mut self, bound: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) * bound / 256
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) >= 100 - chance
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Every operator, nested.
    Wild,
    /// Like real models: mostly variables, and transitions that pass tokens on. Such nets often have
    /// few states, invariants and symmetries. Now and then a term is wild all the same.
    Tame,
}

/// A sort with the scalar sorts that make it up, and their sizes.
#[derive(Clone)]
struct Shape {
    sort: SortId,
    parts: Vec<(SortId, u64)>,
}

struct Generator<'t> {
    tape: &'t mut Tape,
    style: Style,
    net: NetBuilder,
    shapes: Vec<Shape>,
    /// The enumeration, the range and the partition of that enumeration.
    scalars: [(SortId, u64); 3],
    variables: Vec<(VariableId, Shape)>,
    /// The variables that the current term may use.
    in_scope: Vec<(VariableId, Shape)>,
    /// The components of the token that a filter is testing.
    tested: Vec<(SortId, u64)>,
}

pub fn net(tape: &mut Tape, style: Style) -> Net {
    unfinished(tape, style).finish()
}

/// For a test that adds something to it.
pub fn unfinished(tape: &mut Tape, style: Style) -> NetBuilder {
    let mut net = NetBuilder::new("random");
    let size = tape.pick(&[3, 1, 2, 3, 4, 5]);
    let letters = if tape.percent(15) {
        net.series("C", [Series { prefix: "c".to_owned(), numbers: Some(0..=size - 1) }]).unwrap()
    } else {
        net.enumeration("C", (0..size).map(|value| format!("c{value}"))).unwrap()
    };
    let (first, span) = (tape.pick(&[1, 0, -2]), tape.pick(&[2, 1, 3, 4]));
    let range = net.range("N", first, first + span as i64 - 1).unwrap();
    let (split, covered) =
        (tape.below(size as usize + 1) as u64, size - u64::from(tape.percent(4)));
    let elements =
        [("low", (0..split.min(covered)).collect()), ("high", (split..covered).collect())];
    let partition = net.partition("H", letters, elements).unwrap();
    let scalars @ [c, n, h] = [(letters, size), (range, span), (partition, 2)];
    let scalar = |part: (SortId, u64)| Shape { sort: part.0, parts: vec![part] };
    let mut shapes = vec![scalar(c), scalar(c), scalar(n), scalar((SortId::DOT, 1))];
    for (name, parts) in [("CC", vec![c, c]), ("CN", vec![c, n])] {
        shapes.push(Shape { sort: net.product(name, &[parts[0].0, parts[1].0]).unwrap(), parts });
    }
    if style == Style::Wild {
        let nested = net.product("NCC", &[range, shapes[4].sort]).unwrap();
        shapes.extend([
            Shape { sort: nested, parts: vec![n, c, c] },
            scalar(h),
            scalar((SortId::BOOL, 2)),
        ]);
    }
    let declared = [0, 0, 0, 2, 2, 5, 7, 8]
        .into_iter()
        .filter_map(|index| shapes.get(index))
        .zip("xyzmnpsb".chars());
    let variables =
        declared.map(|(shape, name)| (net.variable(name, shape.sort), shape.clone())).collect();
    Generator {
        tape,
        style,
        net,
        shapes,
        scalars,
        variables,
        in_scope: Vec::new(),
        tested: Vec::new(),
    }
    .nodes()
}

impl Generator<'_> {
    fn nodes(mut self) -> NetBuilder {
        let mut places = Vec::new();
        for index in 0..2 + self.tape.below(3) {
            let shape = self.tape.pick(&self.shapes);
            let place = self.net.place(&format!("P{index}"), shape.sort).unwrap();
            let is_table = index > 1 && self.tape.percent(55);
            if is_table || self.tape.percent(65) {
                let marking = match self.tape.below(3) {
                    0 => Term::All(shape.sort),
                    1 if is_table => {
                        Term::All(shape.sort).times(self.tape.pick(&[1, 2]))
                            - self.sum(&shape, 3, 0)
                    }
                    _ => self.sum(&shape, if is_table { 8 } else { 3 }, 1),
                };
                self.net.marking(place, marking).unwrap();
            }
            places.push((place, shape, is_table));
        }
        let is_extended = self.tape.percent(35);
        for index in 0..1 + self.tape.below(3) {
            let transition = self.net.transition(&format!("T{index}")).unwrap();
            self.in_scope = self.variables.iter().take(2).cloned().collect();
            (0..2).for_each(|_| self.in_scope.push(self.tape.pick(&self.variables[2..])));
            if self.tape.percent(if self.style == Style::Wild { 75 } else { 35 }) {
                let guard = self.condition(self.depth(3));
                self.net.guard(transition, guard).unwrap();
            }
            self.arcs(transition, &places);
            if is_extended {
                self.extensions(transition, &places);
            }
        }
        self.net
    }

    fn arcs(&mut self, transition: TransitionId, places: &[(PlaceId, Shape, bool)]) {
        let (tables, others): (Vec<_>, Vec<_>) = places.iter().partition(|place| place.2);
        for (place, shape, _) in tables {
            if self.tape.percent(70) {
                let read = self.sum(shape, 2, self.depth(2));
                let given = match (self.tape.below(20), read.clone()) {
                    (19, Term::Add(operands)) => Term::Add(operands.into_iter().rev().collect()),
                    (18, read) => read + Term::Empty(shape.sort),
                    (_, read) => read,
                };
                self.net.input(transition, *place, read).unwrap();
                self.net.output(transition, *place, given).unwrap();
            }
        }
        for _ in 0..1 + self.tape.below(2) {
            let [(from, from_shape, _), (to, to_shape, _)] =
                [(); 2].map(|()| self.tape.pick(&others));
            let taken =
                self.sum(from_shape, if self.style == Style::Wild { 3 } else { 1 }, self.depth(2));
            let taken =
                if self.tape.percent(15) { taken + self.multiset(from_shape, 0) } else { taken };
            let is_passed_on = from_shape.sort == to_shape.sort && self.tape.percent(60);
            let given =
                if is_passed_on { taken.clone() } else { self.multiset(to_shape, self.depth(2)) };
            self.net.input(transition, *from, taken).unwrap();
            if self.tape.percent(92) {
                self.net.output(transition, *to, given).unwrap();
            }
        }
    }

    fn extensions(&mut self, transition: TransitionId, places: &[(PlaceId, Shape, bool)]) {
        self.net.priority(transition, self.tape.pick(&[0, 0, 0, 1, 5]));
        for _ in 0..self.tape.below(3) {
            let (place, shape, _) = self.tape.pick(places);
            let weight = self.tape.pick(&[1, 2, 1, 3]);
            let outcome = match self.tape.below(5) {
                0 => self.net.total_inhibitor(transition, place, weight),
                1 => self.net.inhibitor(transition, place, Term::All(shape.sort).times(weight)),
                _ => {
                    let tokens = self.sum(&shape, 2, self.depth(2));
                    self.net.inhibitor(transition, place, tokens.times(weight))
                }
            };
            outcome.unwrap();
        }
    }

    fn depth(&self, wild: usize) -> usize {
        if self.style == Style::Wild { wild } else { 1 }
    }

    /// Whether to take one of the rarer forms.
    fn dares(&mut self, depth: usize) -> bool {
        depth > 0 && self.tape.percent(if self.style == Style::Wild { 45 } else { 15 })
    }

    fn several(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> Term) -> Vec<Term> {
        (0..1 + self.tape.below(most)).map(|_| make(self)).collect()
    }

    fn sum(&mut self, shape: &Shape, most: usize, depth: usize) -> Term {
        Term::Add(self.several(most, |this| this.multiset(shape, depth)))
    }

    fn multiset(&mut self, shape: &Shape, depth: usize) -> Term {
        if !self.dares(depth) {
            return self.colour(shape, depth);
        }
        let inner = |this: &mut Self| this.multiset(shape, depth - 1);
        match self.tape.below(12) {
            10 => self.filter(shape, depth - 1),
            11 => {
                let (kept, taken) = (inner(self), self.colour(shape, 0));
                let whole = self.tape.pick(&[
                    Term::All(shape.sort),
                    taken.clone(),
                    Term::Empty(shape.sort),
                ]);
                Term::Difference(Box::new(kept + whole), Box::new(taken))
            }
            0 => inner(self).times(self.tape.pick(&[2, 1, 3, 0])),
            1 => Term::Add(self.several(3, inner)),
            2 => Term::All(shape.sort),
            3 => Term::All(shape.sort).times(self.tape.pick(&[1, 2])) - self.sum(shape, 2, 0),
            4 => Term::Subtract(
                [self.sum(shape, 3, depth - 1)].into_iter().chain(self.several(2, inner)).collect(),
            ),
            5 => Term::Times(Box::new(self.number(depth - 1)), Box::new(inner(self))),
            6 if self.tape.percent(30) => Term::Empty(shape.sort),
            _ if shape.parts.len() > 1 => {
                let part = |&part: &(SortId, u64)| {
                    self.multiset(&Shape { sort: part.0, parts: vec![part] }, depth)
                };
                Term::Tuple(shape.parts.iter().map(part).collect())
            }
            6 => {
                let last = self.tape.below(shape.parts[0].1 as usize);
                Term::Stretch(shape.sort, self.tape.below(last + 1) as u64, last as u64)
            }
            7 if shape.sort == self.scalars[0].0 => {
                Term::Members(self.scalars[2].0, self.tape.pick(&[0, 1]))
            }
            8 if shape.sort == self.scalars[0].0 => {
                inner(self) + Term::Constant(self.scalars[2].0, 0) + Term::Empty(shape.sort)
            }
            _ => Term::Add(
                (0..shape.parts[0].1).map(|value| Term::Constant(shape.sort, value)).collect(),
            ),
        }
    }

    fn filter(&mut self, shape: &Shape, depth: usize) -> Term {
        let tokens = self.multiset(shape, depth) + Term::All(shape.sort);
        let outer = std::mem::replace(&mut self.tested, shape.parts.clone());
        let condition = self.condition(depth + 1);
        self.tested = outer;
        Term::Filter(Box::new(tokens), Box::new(condition))
    }

    fn variable(&mut self, sort: SortId) -> Option<Term> {
        let fitting: Vec<_> = self
            .in_scope
            .iter()
            .filter(|(_, shape)| shape.sort == sort)
            .map(|(id, _)| *id)
            .collect();
        (!fitting.is_empty() && !self.tape.percent(15)).then(|| self.tape.pick(&fitting).into())
    }

    fn colour(&mut self, shape: &Shape, depth: usize) -> Term {
        match shape.parts[..] {
            [part] => self.scalar(part, depth),
            _ => self.variable(shape.sort).unwrap_or_else(|| {
                Term::Tuple(shape.parts.iter().map(|&part| self.scalar(part, depth)).collect())
            }),
        }
    }

    fn scalar(&mut self, (sort, size): (SortId, u64), depth: usize) -> Term {
        if sort == SortId::BOOL && self.dares(depth) {
            return self.condition(depth - 1);
        }
        if sort == self.scalars[2].0 && self.tape.percent(60) {
            return Term::ElementOf(sort, Box::new(self.scalar(self.scalars[0], depth)));
        }
        let component =
            self.tested.iter().rposition(|part| part.0 == sort).filter(|_| self.tape.percent(60));
        let mut scalar = component
            .map(|position| Term::Component(position, sort))
            .or_else(|| self.variable(sort))
            .unwrap_or_else(|| Term::Constant(sort, self.tape.below(size as usize) as u64));
        while self.tape.percent(if self.style == Style::Wild { 30 } else { 8 }) {
            scalar = if self.tape.percent(50) { scalar.predecessor() } else { scalar.successor() };
        }
        scalar
    }

    fn condition(&mut self, depth: usize) -> Term {
        use Comparison::*;
        let comparison = self.tape.pick(&[
            Equal,
            Equal,
            NotEqual,
            NotEqual,
            Less,
            LessOrEqual,
            Greater,
            GreaterOrEqual,
        ]);
        let inner = |this: &mut Self| this.condition(depth - 1);
        if depth > 0 && self.tape.percent(55) {
            return match self.tape.below(6) {
                0 | 1 => Term::And(self.several(3, inner)),
                2 | 3 => Term::Or(self.several(3, inner)),
                4 => Term::Not(Box::new(inner(self))),
                _ => Term::Imply(Box::new(inner(self)), Box::new(inner(self))),
            };
        }
        if !self.dares(depth) {
            let sort = self.scalars[self.tape.pick(&[0, 0, 0, 0, 1, 2])];
            return self.scalar(sort, 0).is(comparison, self.scalar(sort, 0));
        }
        let (shape, equality) = (self.tape.pick(&self.shapes), self.tape.pick(&[Equal, NotEqual]));
        let tokens = |this: &mut Self| this.sum(&shape, 3, depth - 1) + Term::Empty(shape.sort);
        match self.tape.below(5) {
            0 => self.colour(&shape, depth - 1).is(equality, self.colour(&shape, depth - 1)),
            1 => Term::Contains(Box::new(tokens(self)), Box::new(self.multiset(&shape, depth - 1))),
            2 => tokens(self).is(equality, tokens(self)),
            3 => self.scalar((SortId::BOOL, 2), 0),
            _ => self.number(depth).is(comparison, self.number(depth - 1)),
        }
    }

    fn number(&mut self, depth: usize) -> Term {
        let shape = self.tape.pick(&self.shapes);
        match self.tape.below(if depth == 0 { 5 } else { 10 }) {
            4 => Term::Position(Box::new(self.scalar(self.scalars[0], 0))),
            8 => Term::If(Box::new([
                self.condition(depth - 1),
                self.number(depth - 1),
                self.number(depth - 1),
            ])),
            9 => Term::Function(
                self.tape.pick(&[Function::Abs, Function::Factorial]),
                Box::new(self.number(depth - 1)),
            ),
            0 => Term::Number(self.tape.pick(&[1, 2, 3, 0])),
            1 => Term::ValueOf(Box::new(self.scalar(self.scalars[1], 0))),
            2 => Term::Cardinality(Box::new(self.sum(&shape, 2, 0) - self.colour(&shape, 0))),
            3 => Term::CardinalityOf(
                Box::new(self.sum(&shape, 3, 0)),
                Box::new(self.colour(&shape, 0)),
            ),
            _ => {
                let operator = self.tape.pick(OPERATORS);
                Term::Arithmetic(operator, vec![self.number(depth - 1), self.number(depth - 1)])
            }
        }
    }
}
