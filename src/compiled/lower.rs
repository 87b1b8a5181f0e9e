//! From well-typed terms to compiled expressions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    Bag, Colour, Cond, Factor, Fault, Flow, Machine, Monomial, Multiset, Number, Part, PerVar,
    RangeSet, Scalar, Source, Test, Variable, Within,
};
use crate::budget::{Budget, steps};
use crate::hlnet::{
    self, ArcKind, Class, Comparison, Net, Operator, Partition, Radix, SortId, Term, VariableId,
    condition_terms, multiset_terms, number_terms, scalar_terms,
};

/// Lowers the terms of one transition or marking.
pub(crate) struct Lowering<'n> {
    net: &'n Net,
    pub variables: PerVar<Variable>,
    components: FxHashMap<VariableId, Colour>,
    /// Guards can apply one partition many times over, so its table is shared.
    tables: FxHashMap<SortId, Table>,
    /// What holds wherever the terms that come next are evaluated.
    pub guard: Vec<Cond>,
    /// Pays for the parts without variables, which are evaluated at once.
    budget: &'n mut Budget,
}

type Table = Arc<[(u64, u64)]>;

impl<'n> Lowering<'n> {
    pub fn new(net: &'n Net, bound: &[VariableId], budget: &'n mut Budget) -> Self {
        let mut variables = PerVar::new();
        let mut split = |&sort: &SortId| match net[sort].size {
            1 => Scalar::constant(0, 1),
            size => {
                Scalar::variable(variables.push(Variable { sort, size, is_hidden: false }), size)
            }
        };
        let components = bound
            .iter()
            .map(|&variable| {
                (variable, net[net[variable].sort].components.iter().map(&mut split).collect())
            })
            .collect();
        Self { net, variables, components, tables: Default::default(), guard: Vec::new(), budget }
    }

    pub fn marking(&mut self, term: &Term, radix: &Radix) -> Result<Multiset, Fault> {
        let bag = self.bag(term);
        Machine::new(0).within(self.budget, |machine| machine.marking(&bag, radix))
    }

    /// One flow for each place that `arcs` touch.
    pub fn flows(&mut self, kind: ArcKind, arcs: &[hlnet::Arc]) -> Vec<Flow> {
        // Only the skeleton compiles a net that still has inhibitors on totals, and it leaves them out.
        let mut arcs: Vec<_> = arcs.iter().filter(|arc| arc.total().is_none()).collect();
        arcs.sort_by_key(|arc| arc.place);
        let flow = |parallel: &[&hlnet::Arc]| {
            let terms = parallel.iter().map(|arc| &arc.inscription);
            let bag = if kind == ArcKind::Inhibitor && parallel.len() > 1 {
                Bag::Least(terms.map(|term| self.bag(term)).collect())
            } else {
                self.sum(terms)
            };
            Flow { kind, place: parallel[0].place, bag }
        };
        arcs.chunk_by(|a, b| a.place == b.place).map(flow).collect()
    }

    pub fn bag(&mut self, term: &Term) -> Bag {
        let constant = |colours: RangeSet| Bag::Constant(Arc::new(Multiset::uniform(&colours, 1)));
        match term {
            Term::All(sort) => constant((0..self.net[*sort].size).into()),
            Term::Empty(_) => constant(RangeSet::default()),
            Term::Stretch(_, first, last) => constant((*first..last + 1).into()),
            Term::Difference(first, second) => self.difference(first, second),
            Term::Filter(tokens, condition) => {
                let tokens = self.factor(tokens);
                Bag::Filter(Box::new(tokens), Box::new(self.condition(condition, true)))
            }
            Term::Members(partition, element) => {
                let members = &self.partition(*partition).members[*element as usize];
                constant(members.iter().copied().collect())
            }
            Term::Times(count, tokens) => match self.number(count) {
                Number::Constant(1) => self.bag(tokens),
                count => Bag::Times(Box::new(count), Box::new(self.bag(tokens))),
            },
            Term::Add(operands) => self.sum(operands.iter()),
            Term::Subtract(operands) if operands.len() == 1 => self.bag(&operands[0]),
            Term::Subtract(operands) => {
                let (first, rest) = (self.bag(&operands[0]), self.sum(operands[1..].iter()));
                Bag::Subtract(Box::new(first), Box::new(rest))
            }
            Term::Tuple(parts) if term.class() == Class::Multiset => {
                Bag::Product(parts.iter().map(|part| self.factor(part)).collect())
            }
            Term::Tuple(_) | scalar_terms!() | condition_terms!() => Bag::Token(self.colour(term)),
            number_terms!() => unreachable!("the checker lets no number stand here"),
        }
    }

    /// One that the guard keeps from going below zero is a subtraction, which needs no check.
    fn difference(&mut self, first: &Term, second: &Term) -> Bag {
        let Factor { bag, radix } = self.factor(first);
        let (first, second) = (Box::new(bag), Box::new(self.bag(second)));
        let subtraction = Bag::Subtract(first.clone(), second.clone());
        let mut budget = subtraction.budget_for_patterns();
        match subtraction.linear(&radix, &self.guard, &mut budget) {
            Some(_) => subtraction,
            None => Bag::Difference(first, second),
        }
    }

    fn factor(&mut self, term: &Term) -> Factor {
        let shape = self.net.shape_of(term);
        Factor {
            bag: self.bag(term),
            radix: Radix::new(shape.iter().map(|&sort| self.net[sort].size)),
        }
    }

    fn sum<'t>(&mut self, operands: impl Iterator<Item = &'t Term>) -> Bag {
        let mut bags: Vec<_> = operands.map(|operand| self.bag(operand)).collect();
        if bags.len() == 1 { bags.remove(0) } else { Bag::Sum(bags) }
    }

    /// A multiset that a condition or a count looks at, evaluated now if it can be.
    fn operand(&mut self, term: &Term) -> Bag {
        let bag = self.bag(term);
        bag.folded(self.budget)
    }

    fn colour(&mut self, term: &Term) -> Colour {
        match term {
            Term::Variable(variable) => self.components[variable].clone(),
            Term::Tuple(parts) => parts.iter().flat_map(|part| self.colour(part)).collect(),
            Term::Constant(sort, value) => vec![Scalar::constant(*value, self.net[*sort].size)],
            &Term::Component(position, sort) => {
                vec![Scalar {
                    source: Source::Component(position),
                    shift: 0,
                    size: self.net[sort].size,
                }]
            }
            Term::Successor(colour) => vec![self.scalar(colour).shifted(1)],
            Term::Predecessor(colour) => {
                let scalar = self.scalar(colour);
                let back = scalar.size - 1;
                vec![scalar.shifted(back)]
            }
            Term::ElementOf(partition, colour) => {
                let source = Source::Element(self.table(*partition), self.colour(colour));
                vec![computed(source, self.net[*partition].size, self.budget)]
            }
            condition_terms!() => {
                vec![computed(Source::Truth(Box::new(self.condition(term, true))), 2, self.budget)]
            }
            multiset_terms!() | number_terms!() => {
                unreachable!("the checker lets only colours stand here")
            }
        }
    }

    fn scalar(&mut self, term: &Term) -> Scalar {
        self.colour(term).remove(0)
    }

    /// The condition that `term` has the truth value `wanted`.
    pub fn condition(&mut self, term: &Term, wanted: bool) -> Cond {
        let mut each = |terms: &[Term]| {
            terms.iter().map(|term| self.condition(term, wanted)).collect::<Vec<_>>()
        };
        match term {
            Term::And(parts) => Cond::join(wanted, each(parts)),
            Term::Or(parts) => Cond::join(!wanted, each(parts)),
            Term::Not(part) => self.condition(part, !wanted),
            Term::Imply(premise, conclusion) => Cond::join(
                !wanted,
                [self.condition(premise, !wanted), self.condition(conclusion, wanted)],
            ),
            Term::Compare(how, left, right) => {
                self.comparison(if wanted { *how } else { how.negated() }, left, right)
            }
            Term::Contains(whole, part) => {
                test(wanted, Test::Contains(self.operand(whole), self.operand(part)), self.budget)
            }
            Term::Tuple(_) | scalar_terms!() => Cond::compare(
                Comparison::Equal,
                self.scalar(term),
                Scalar::constant(wanted.into(), 2),
            ),
            multiset_terms!() | number_terms!() => {
                unreachable!("the checker lets only conditions stand here")
            }
        }
    }

    fn comparison(&mut self, how: Comparison, left: &Term, right: &Term) -> Cond {
        if left.is_number() {
            test(true, Test::Numbers(how, self.number(left), self.number(right)), self.budget)
        } else if left.class() == Class::Colour && right.class() == Class::Colour {
            let pairs = self.colour(left).into_iter().zip(self.colour(right));
            Cond::join(how == Comparison::Equal, pairs.map(|(a, b)| Cond::compare(how, a, b)))
        } else {
            test(
                how == Comparison::Equal,
                Test::Equal(self.operand(left), self.operand(right)),
                self.budget,
            )
        }
    }

    pub fn number(&mut self, term: &Term) -> Number {
        let number = match term {
            Term::Number(value) => return Number::Constant(*value),
            Term::ValueOf(colour) => Number::Value(self.range_start(colour), self.scalar(colour)),
            Term::Cardinality(tokens) => self.cardinality(tokens),
            Term::CardinalityOf(tokens, colour) => {
                Number::Count(self.operand(tokens), self.colour(colour))
            }
            Term::Arithmetic(operator, operands) => {
                arithmetic(*operator, operands.iter().map(|operand| self.number(operand)).collect())
            }
            Term::Function(function, operand) => {
                Number::Function(*function, Box::new(self.number(operand)))
            }
            Term::Position(colour) => Number::Value(1, self.scalar(colour)),
            Term::If(parts) => match self.condition(&parts[0], true) {
                always if always == Cond::TRUE => return self.number(&parts[1]),
                never if never == Cond::FALSE => return self.number(&parts[2]),
                condition => Number::If(
                    Box::new(condition),
                    Box::new([self.number(&parts[1]), self.number(&parts[2])]),
                ),
            },
            Term::Tuple(_) | scalar_terms!() | condition_terms!() | multiset_terms!() => {
                unreachable!("the checker lets only numbers stand here")
            }
        };
        value_now(Part::Number(&number), self.budget, |machine| machine.number(&number))
            .map_or(number, Number::Constant)
    }

    /// A sum of patterns has as many tokens under every binding.
    fn cardinality(&mut self, tokens: &Term) -> Number {
        let Factor { bag, radix } = self.factor(tokens);
        let bag = bag.folded(self.budget);
        let has_value = !matches!(bag, Bag::Constant(_)) && bag.extent(Within::ANY).is_some();
        let mut budget = bag.budget_for_patterns();
        let sum = has_value.then(|| bag.linear(&radix, &[], &mut budget)).flatten();
        match sum.and_then(|sum| Monomial::total(&sum, &radix)?.try_into().ok()) {
            Some(count) => Number::Constant(count),
            None => Number::Cardinality(bag),
        }
    }

    fn range_start(&self, colour: &Term) -> i64 {
        let start = self.net.range_start(&self.net.shape_of(colour));
        start.expect("the checker takes the value only of a range's colour")
    }

    fn partition(&self, sort: SortId) -> &'n Partition {
        self.net.partition(sort).expect("the checker saw that this is a partition")
    }

    fn table(&mut self, partition: SortId) -> Table {
        let members = &self.partition(partition).members;
        let build = || {
            let elements = members.iter().zip(0..);
            let mut table: Vec<_> = elements
                .flat_map(|(members, element)| members.iter().map(move |&at| (at, element)))
                .collect();
            table.sort_unstable();
            table.into()
        };
        Arc::clone(self.tables.entry(partition).or_insert_with(build))
    }
}

impl Bag {
    /// In proportion to its size, so that compiling a net stays linear.
    pub(super) fn budget_for_patterns(&self) -> Budget {
        Budget::new(steps::PATTERNS.min(1000 * self.weight()))
    }

    /// This multiset as a constant, if it has no variable and has a value.
    pub fn folded(self, budget: &mut Budget) -> Self {
        let value = value_now(Part::Bag(&self), budget, |machine| machine.evaluate(&self));
        value.map_or(self, |tokens| Self::Constant(Arc::new(tokens)))
    }
}

/// Without negative numbers the two divisions agree, and more can be solved with the one that rounds down.
fn arithmetic(operator: Operator, operands: Vec<Number>) -> Number {
    let is_natural =
        |operand: &Number| operand.interval(Within::ANY).is_some_and(|values| values.low >= 0);
    let operator = match operator {
        Operator::Quotient if operands.iter().all(is_natural) => Operator::Divide,
        Operator::Remainder if operands.iter().all(is_natural) => Operator::Modulo,
        other => other,
    };
    Number::Arithmetic(operator, operands)
}

fn computed(source: Source, size: u64, budget: &mut Budget) -> Scalar {
    let scalar = Scalar { source, shift: 0, size };
    let value = value_now(Part::Scalar(&scalar), budget, |machine| machine.scalar(&scalar));
    value.map_or(scalar, |value| Scalar::constant(value, size))
}

fn test(outcome: bool, test: Test, budget: &mut Budget) -> Cond {
    let condition = Cond::Test(outcome, Box::new(test));
    let value = value_now(Part::Cond(&condition), budget, |machine| machine.holds(&condition));
    value.map_or(condition, Cond::constant)
}

/// The value of an expression without variables. A fault is left for a binding to meet.
fn value_now<T>(
    expression: Part<'_>,
    budget: &mut Budget,
    evaluate: impl FnOnce(&mut Machine) -> Result<T, Fault>,
) -> Option<T> {
    let mut is_ground = true;
    expression.visit(&mut |_| is_ground = false);
    is_ground.then(|| Machine::new(0).within(budget, evaluate).ok())?
}
