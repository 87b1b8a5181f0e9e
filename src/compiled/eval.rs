//! Evaluates compiled expressions under a binding. Buffers are reused, so nothing is allocated
//! once they have grown.

use super::multiset::{Change, goes_below_zero};
use super::{
    Bag, Cond, Fault, MAX_STRETCHES, MAX_TOKENS, Multiset, Number, PerVar, Rule, Scalar, Source,
    Test, wrap,
};
use crate::budget::{Budget, Cancel};
use crate::hlnet::NoValue;

/// A binding, with the scratch space to evaluate under it.
pub(crate) struct Machine {
    pub values: PerVar<u64>,
    /// How much each variable grows from one binding of the current run to the next.
    pub strides: PerVar<u64>,
    /// Steps taken so far. Searches give up when it passes `work_limit`.
    pub work: u64,
    pub work_limit: u64,
    pub cancel: Option<Cancel>,
    /// The limit that ended the search, once the machine is exhausted.
    pub limit_met: Fault,
    changes: Vec<Change>,
    spare: Vec<Multiset>,
}

impl Machine {
    pub fn new(variables: usize) -> Self {
        let values: PerVar<_> = vec![0; variables].into();
        Self {
            strides: values.clone(),
            values,
            work: 0,
            work_limit: u64::MAX,
            cancel: None,
            limit_met: Fault::TooManySteps,
            changes: Vec::new(),
            spare: Vec::new(),
        }
    }

    pub fn at(values: &PerVar<u64>) -> Self {
        Self { values: values.clone(), ..Self::new(values.len()) }
    }

    /// Whether the binding satisfies the guard and the needs of `rule`.
    pub fn admits(&mut self, rule: &Rule) -> Result<bool, Fault> {
        let mut is_admitted = self.holds_all(&rule.guard)?;
        for need in &rule.needs {
            is_admitted = is_admitted
                && self.with(&need.flow.bag, |_, read| Ok(need.available.contains(read)))?;
        }
        Ok(is_admitted)
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > self.work_limit || self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }

    /// Runs `job`, whose searches stop when `budget` is used up.
    pub fn within<T>(&mut self, budget: &mut Budget, job: impl FnOnce(&mut Self) -> T) -> T {
        (self.work, self.work_limit, self.limit_met) = (0, budget.left(), Fault::TooManySteps);
        self.cancel.clone_from(&budget.cancel);
        let result = job(self);
        budget.spend(self.work);
        result
    }

    /// Ends the search under way.
    pub fn give_up(&mut self, limit_met: Fault) {
        (self.work, self.work_limit, self.limit_met) = (self.work.max(1), 0, limit_met);
    }

    /// Takes some steps, unless none are left.
    pub fn pay(&mut self, steps: u64) -> Result<(), Fault> {
        self.work += steps;
        if self.is_exhausted() { Err(self.limit_met) } else { Ok(()) }
    }

    pub fn scalar(&mut self, scalar: &Scalar) -> Result<u64, Fault> {
        let base = match &scalar.source {
            Source::Zero => 0,
            Source::Variable(variable) => self.values[*variable],
            Source::Element(members, colour) => {
                let colour = self.colour(colour)?;
                let found = members.binary_search_by_key(&colour, |&(member, _)| member);
                members[found.map_err(|_| Fault::Unpartitioned)?].1
            }
            Source::Component(_) => return Err(Fault::NoFilter),
            Source::Truth(condition) => self.holds(condition)?.into(),
        };
        Ok(wrap(base + scalar.shift, scalar.size))
    }

    fn colour(&mut self, parts: &[Scalar]) -> Result<u64, Fault> {
        parts.iter().try_fold(0, |prefix, part| Ok(prefix * part.size + self.scalar(part)?))
    }

    /// An operand without a value does no harm when another one decides, wherever that one stands.
    pub fn holds(&mut self, condition: &Cond) -> Result<bool, Fault> {
        self.work += 1;
        match condition {
            Cond::And(parts) => self.decide(parts, false),
            Cond::Or(parts) => self.decide(parts, true),
            Cond::In { variable, values, .. } => Ok(values.contains(self.values[*variable])),
            Cond::Compare(how, left, right) => {
                Ok(how.holds(self.scalar(left)?, self.scalar(right)?))
            }
            Cond::Test(outcome, test) => Ok(self.test(test)? == *outcome),
        }
    }

    pub fn holds_all(&mut self, conjuncts: &[Cond]) -> Result<bool, Fault> {
        self.decide(conjuncts, false)
    }

    fn decide(&mut self, parts: &[Cond], deciding: bool) -> Result<bool, Fault> {
        let mut otherwise = Ok(!deciding);
        for part in parts {
            match self.holds(part) {
                Ok(truth) if truth == deciding => return Ok(deciding),
                Ok(_) => {}
                Err(fault) => otherwise = Err(fault),
            }
        }
        otherwise
    }

    fn test(&mut self, test: &Test) -> Result<bool, Fault> {
        match test {
            Test::Numbers(how, left, right) => {
                Ok(how.holds(self.number(left)?, self.number(right)?))
            }
            Test::Equal(a, b) => self.with(a, |this, a| this.with(b, |_, b| Ok(a == b))),
            Test::Blocks(a, b) => self.with(a, |this, a| this.with(b, |_, b| Ok(a.blocks(b)))),
            Test::Contains(a, b) => self.with(a, |this, a| this.with(b, |_, b| Ok(a.contains(b)))),
        }
    }

    pub fn number(&mut self, number: &Number) -> Result<i64, Fault> {
        match number {
            Number::Constant(value) => Ok(*value),
            Number::Failed(fault) => Err(*fault),
            Number::Value(first, colour) => Ok(first.saturating_add_unsigned(self.scalar(colour)?)),
            Number::Cardinality(bag) => self.with(bag, |_, tokens| {
                tokens.cardinality().try_into().or(Err(NoValue::Overflow.into()))
            }),
            Number::Function(function, operand) => Ok(function.apply(self.number(operand)?)?),
            Number::If(condition, branches) => {
                let branch = if self.holds(condition)? { &branches[0] } else { &branches[1] };
                self.number(branch)
            }
            Number::Count(bag, colour) => {
                self.with(bag, |this, tokens| Ok(tokens.weight(this.colour(colour)?) as i64))
            }
            Number::Arithmetic(operator, operands) => {
                self.work += operands.len() as u64;
                let first = self.number(&operands[0])?;
                operands[1..]
                    .iter()
                    .try_fold(first, |left, right| Ok(operator.apply(left, self.number(right)?)?))
            }
        }
    }

    /// A number that multiplies a multiset.
    pub(super) fn count(&mut self, count: &Number) -> Result<u64, Fault> {
        self.number(count)?.try_into().or(Err(Fault::NegativeCount))
    }

    pub fn evaluate(&mut self, bag: &Bag) -> Result<Multiset, Fault> {
        self.with(bag, |_, tokens| Ok(tokens.clone()))
    }

    /// Lends the value of `bag` to `then`.
    pub fn with<T>(
        &mut self,
        bag: &Bag,
        then: impl FnOnce(&mut Self, &Multiset) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if let Bag::Constant(tokens) = bag {
            return then(self, tokens);
        }
        let tokens = self.collect(|this| match bag {
            Bag::Subtract(first, second) => this.add(first, 1).and_then(|()| this.add(second, -1)),
            Bag::Difference(first, second) => this.add_difference(first, second),
            _ => this.add(bag, 1),
        })?;
        let result = then(self, &tokens);
        self.spare.push(tokens);
        result
    }

    /// The sum of the changes that `emit` makes.
    fn collect(
        &mut self,
        emit: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<Multiset, Fault> {
        let mark = self.changes.len();
        let mut tokens = self.spare.pop().unwrap_or_default();
        let outcome = emit(self).and_then(|()| tokens.settle(&mut self.changes[mark..]));
        self.work += 4 + 2 * (self.changes.len() - mark) as u64;
        self.changes.truncate(mark);
        outcome.map(|()| tokens)
    }

    fn add(&mut self, bag: &Bag, scale: i128) -> Result<(), Fault> {
        match bag {
            Bag::Token(colour) => {
                let colour = self.colour(colour)?;
                self.add_stretch(colour, colour + 1, scale)
            }
            Bag::Sum(bags) => bags.iter().try_for_each(|bag| self.add(bag, scale)),
            Bag::Times(count, bag) => match self.count(count)? {
                // The tokens are not evaluated, as for a tuple whose guard is false.
                0 => Ok(()),
                count => self.add(bag, times(scale, count)?),
            },
            Bag::Constant(_) | Bag::Subtract(..) | Bag::Difference(..) => {
                self.with(bag, |this, tokens| this.add_shifted(tokens, 0, scale))
            }
            Bag::Filter(tokens, _) => {
                let kept = self.grid(bag, tokens.radix.digits())?;
                self.add_shifted(&Multiset::of_grid(kept, &tokens.radix)?, 0, scale)
            }
            Bag::Least(bags) => {
                let mut least = Multiset::default();
                for bag in bags {
                    least = self.with(bag, |_, tokens| Ok(least.least(tokens)))?;
                }
                self.add_shifted(&least, 0, scale)
            }
            Bag::Only(bag, colours) => self.with(bag, |this, tokens| {
                for stretch in tokens.stretches() {
                    for kept in colours.within(stretch.start..stretch.end) {
                        this.add_stretch(kept.start, kept.end, times(scale, stretch.weight)?)?;
                    }
                }
                Ok(())
            }),
            Bag::Product(factors) => {
                let (first, rest) = (&factors[0].bag, &factors[1..]);
                let mut product = self.collect(|this| this.add(first, 1))?;
                for factor in rest {
                    let size = factor.radix.size();
                    let next = self.with(&factor.bag, |this, tokens| {
                        this.collect(|this| this.add_product(&product, tokens, size))
                    })?;
                    self.spare.push(std::mem::replace(&mut product, next));
                }
                self.add_shifted(&product, 0, scale)?;
                self.spare.push(product);
                Ok(())
            }
        }
    }

    /// Both are summed at once, so only the result must be within the limit on tokens.
    fn add_difference(&mut self, first: &Bag, second: &Bag) -> Result<(), Fault> {
        let mark = self.changes.len();
        self.add(first, 1)?;
        self.add(second, -1)?;
        if goes_below_zero(&mut self.changes[mark..]) { Err(Fault::NegativeWeight) } else { Ok(()) }
    }

    fn add_product(&mut self, left: &Multiset, right: &Multiset, size: u64) -> Result<(), Fault> {
        match right.weight_from(0) {
            (weight, end) if end >= size => left.stretches().try_for_each(|rows| {
                self.add_stretch(
                    rows.start * size,
                    rows.end * size,
                    times(rows.weight.into(), weight)?,
                )
            }),
            _ if left.colours().saturating_mul(right.entries()) > MAX_STRETCHES => {
                Err(Fault::TooManyColours)
            }
            _ => left
                .tokens()
                .try_for_each(|(row, weight)| self.add_shifted(right, row * size, weight.into())),
        }
    }

    fn add_shifted(&mut self, tokens: &Multiset, offset: u64, scale: i128) -> Result<(), Fault> {
        tokens.stretches().try_for_each(|stretch| {
            self.add_stretch(
                offset + stretch.start,
                offset + stretch.end,
                times(scale, stretch.weight)?,
            )
        })
    }

    fn add_stretch(&mut self, start: u64, end: u64, weight: i128) -> Result<(), Fault> {
        if self.changes.len() as u64 > 4 * MAX_STRETCHES {
            return Err(Fault::TooManyColours);
        }
        self.changes.extend([(start, weight), (end, -weight)]);
        Ok(())
    }
}

fn times(scale: i128, count: u64) -> Result<i128, Fault> {
    let product = scale * i128::from(count);
    if product.abs() > MAX_TOKENS.into() { Err(Fault::TooManyTokens) } else { Ok(product) }
}
