//! Takes out of the search each variable that an equality defines, as `z = x + y` defines `z`.
//!
//! The definition replaces it in every other condition, and its range becomes a condition on the
//! definition. The bindings stay the same, but are counted without it, and come in longer runs.

use super::arithmetic::{Roles, Sum, Walk};
use super::domains::Domains;
use crate::budget::Budget;
use crate::compiled::{
    Cond, Interval, Machine, Number, PartMut, RangeSet, Rule, Scalar, Source, Var, Within,
};
use crate::hlnet::{Comparison, Operator};

/// Definitions are put into one another, which must not grow without end.
const MAX_PARTS: usize = 64;
/// A set of more ranges is not turned into comparisons.
const MAX_RANGES: usize = 4;

/// The position of the colour of `variable` is `value`, which mentions no derived variable.
#[derive(Clone)]
pub(super) struct Definition {
    pub variable: Var,
    pub value: Number,
}

/// A definition, seen from the variable that moves during a run.
pub(super) struct Derived {
    pub variable: Var,
    value: Sum,
}

impl Derived {
    pub fn new(
        definition: &Definition,
        moving: Var,
        rule: &Rule,
        domains: &Domains,
    ) -> Option<Self> {
        let roles = Roles { unknown: moving, is_bound: &rule.per_variable(true), domains };
        Some(Self { variable: definition.variable, value: Sum::of(&definition.value, &roles)? })
    }

    /// Gives the variable its value and its stride, and says for how much of a `run` those hold.
    pub fn follow(&self, moving: Var, run: u64, machine: &mut Machine) -> u64 {
        let mut walk = Walk::new(machine.values[moving], machine.strides[moving], run, machine);
        let line = walk.along(&self.value);
        // The writer patches digits upward only, so a falling value ends the run at once.
        let run = if line.step < 0 { 1 } else { walk.len };
        machine.values[self.variable] = line.value as u64;
        machine.strides[self.variable] = if run > 1 { line.step as u64 } else { 0 };
        machine.work += 2;
        run
    }
}

pub(super) struct Elimination<'a> {
    pub rule: &'a Rule,
    pub domains: &'a Domains,
    /// The variables that a table constrains, which must stay in the search.
    pub in_tables: Vec<Var>,
}

impl Elimination<'_> {
    /// Rewrites `conjuncts` without the variables that it returns.
    pub fn run(&self, conjuncts: &mut Vec<Cond>, budget: &mut Budget) -> Vec<Definition> {
        let mut definitions = Vec::new();
        let mut index = 0;
        while index < conjuncts.len() {
            let mut candidates = self.definitions_in(&conjuncts[index]).into_iter();
            let is_eliminated = candidates.any(|definition| {
                budget.afford(40 * self.rule.weight())
                    && self.eliminate(definition, index, conjuncts, &mut definitions).is_some()
            });
            if !is_eliminated {
                index += 1;
            }
        }
        definitions
    }

    /// Changes nothing unless the variable can be replaced everywhere.
    fn eliminate(
        &self,
        definition: Definition,
        source: usize,
        conjuncts: &mut Vec<Cond>,
        definitions: &mut Vec<Definition>,
    ) -> Option<()> {
        let mut rewritten = Vec::new();
        for (_, conjunct) in conjuncts.iter().enumerate().filter(|&(index, _)| index != source) {
            rewritten.push(definition.put_in_condition(conjunct)?);
        }
        let mut updated = Vec::new();
        for earlier in definitions.iter() {
            let earlier =
                Definition { value: definition.put_in_number(&earlier.value)?, ..*earlier };
            updated.push(Some(earlier).filter(|earlier| self.can_be_followed(earlier))?);
        }
        rewritten.extend(self.range_of(&definition)?);
        updated.push(definition);
        (*conjuncts, *definitions) = (rewritten, updated);
        Some(())
    }

    /// The most plainly written comes first.
    fn definitions_in(&self, conjunct: &Cond) -> Vec<Definition> {
        let Some((Comparison::Equal, left, right)) = conjunct.as_numbers() else {
            return Vec::new();
        };
        let within = |variable: Var| Some(self.domains[variable].clone());
        if !conjunct.never_fails(Within(&within))
            || parts(left).zip(parts(right)).is_none_or(|(a, b)| a + b > MAX_PARTS)
        {
            return Vec::new();
        }
        let mut found = Vec::new();
        isolate(left, right.clone(), &mut found);
        isolate(right, left.clone(), &mut found);
        found.retain(|definition| {
            self.is_worthwhile(definition) && self.can_be_followed(definition)
        });
        found.sort_by_key(|definition| parts(&definition.value));
        found
    }

    fn is_worthwhile(&self, Definition { variable, value }: &Definition) -> bool {
        let sources = value.variables();
        let size = |variable: &Var| self.domains[*variable].end - self.domains[*variable].start;
        let is_hidden = |variable: &Var| self.rule.variables[*variable].is_hidden;
        // A product with few values is better factorised than computed.
        let is_factorised =
            has_product(value) && sources.iter().all(|source| size(source) > size(variable));
        size(variable) > 1
            && !is_factorised
            && !sources.is_empty()
            && !sources.contains(variable)
            && !self.in_tables.contains(variable)
            && (is_hidden(variable) || !sources.iter().any(is_hidden))
    }

    /// Which variable will move makes no difference to this.
    fn can_be_followed(&self, definition: &Definition) -> bool {
        parts(&definition.value).is_some_and(|parts| parts <= MAX_PARTS)
            && Derived::new(definition, definition.variable, self.rule, self.domains).is_some()
    }

    /// What keeps the definition within the variable's range. `None` if it may have no value.
    fn range_of(&self, Definition { variable, value }: &Definition) -> Option<Vec<Cond>> {
        let possible = value.interval(Within(&|variable| Some(self.domains[variable].clone())))?;
        let allowed = Interval::of_range(&self.domains[*variable]);
        let bound = |how, at: i128| Cond::numbers(how, value.clone(), Number::Constant(at as i64));
        let mut conditions = Vec::new();
        if possible.low < allowed.low {
            conditions.push(bound(Comparison::GreaterOrEqual, allowed.low));
        }
        if possible.high > allowed.high {
            conditions.push(bound(Comparison::LessOrEqual, allowed.high));
        }
        Some(conditions)
    }
}

/// Adds a definition for each variable that is added or subtracted in `side`, which equals `other`.
fn isolate(side: &Number, other: Number, found: &mut Vec<Definition>) {
    match side {
        &Number::Value(first, Scalar { source: Source::Variable(variable), shift: 0, .. }) => {
            found.push(Definition {
                variable,
                value: other.then(Operator::Minus, Number::Constant(first)),
            });
        }
        Number::Arithmetic(operator @ (Operator::Plus | Operator::Minus), operands) => {
            let is_added = |index| index == 0 || *operator == Operator::Plus;
            for (index, operand) in operands.iter().enumerate() {
                let mut value = other.clone();
                for (at, rest) in operands.iter().enumerate().filter(|&(at, _)| at != index) {
                    value = value.then(
                        if is_added(at) { Operator::Minus } else { Operator::Plus },
                        rest.clone(),
                    );
                }
                if !is_added(index) {
                    value = Number::Constant(0).then(Operator::Minus, value);
                }
                isolate(operand, value, found);
            }
        }
        _ => {}
    }
}

/// How many operands and operators it has. `None` unless it is arithmetic on variables alone.
fn parts(number: &Number) -> Option<usize> {
    match number {
        Number::Constant(_) | Number::Value(_, Scalar { source: Source::Variable(_), .. }) => {
            Some(1)
        }
        Number::Arithmetic(_, operands) => {
            Some(1 + operands.iter().map(parts).sum::<Option<usize>>()?)
        }
        _ => None,
    }
}

fn has_product(number: &Number) -> bool {
    let Number::Arithmetic(operator, operands) = number else { return false };
    let varying = operands.iter().filter(|operand| !operand.variables().is_empty());
    *operator == Operator::Multiply && varying.count() > 1 || operands.iter().any(has_product)
}

impl Definition {
    fn put_in_condition(&self, condition: &Cond) -> Option<Cond> {
        let mut condition = condition.clone();
        self.put_in(PartMut::Cond(&mut condition)).then_some(condition)
    }

    fn put_in_number(&self, number: &Number) -> Option<Number> {
        let mut number = number.clone();
        self.put_in(PartMut::Number(&mut number)).then_some(number)
    }

    /// Fails where the variable stands for a colour that is not just compared, or the result is too long.
    fn put_in(&self, mut part: PartMut<'_>) -> bool {
        if !part.as_ref().variables().contains(&self.variable) {
            return true;
        }
        match part.again() {
            PartMut::Cond(condition) => match condition {
                Cond::In { values, .. } => {
                    return self.is_among(values).map(|it| *condition = it).is_some();
                }
                Cond::Compare(how, left, right) => {
                    *condition = Cond::numbers(
                        *how,
                        Number::position(left.clone()),
                        Number::position(right.clone()),
                    );
                }
                Cond::And(_) | Cond::Or(_) | Cond::Test(..) => {}
            },
            PartMut::Number(number) => match *number {
                Number::Value(first, Scalar { source: Source::Variable(_), shift, size }) => {
                    *number =
                        self.shifted(shift, size).then(Operator::Plus, Number::Constant(first));
                    return true;
                }
                Number::Arithmetic(..) => {}
                _ => return false,
            },
            PartMut::Scalar(_) | PartMut::Bag(_) => return false,
        }
        let mut is_put = true;
        part.again().for_each_operand(|operand| is_put = is_put && self.put_in(operand));
        is_put
            && !matches!(part, PartMut::Number(number) if parts(number).is_none_or(|parts| parts > 2 * MAX_PARTS))
    }

    fn shifted(&self, shift: u64, size: u64) -> Number {
        let [shift, size] = [shift, size].map(|it| Number::Constant(it as i64));
        if shift == Number::Constant(0) {
            return self.value.clone();
        }
        self.value.clone().then(Operator::Plus, shift).then(Operator::Modulo, size)
    }

    fn is_among(&self, values: &RangeSet) -> Option<Cond> {
        let bound =
            |how, at: u64| Cond::numbers(how, self.value.clone(), Number::Constant(at as i64));
        let between = |range: std::ops::Range<u64>| {
            Cond::all([
                bound(Comparison::GreaterOrEqual, range.start),
                bound(Comparison::Less, range.end),
            ])
        };
        (values.ranges().len() <= MAX_RANGES).then(|| Cond::any(values.ranges().map(between)))
    }
}
