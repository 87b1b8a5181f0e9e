//! Refutes a condition case by case. Only a disjunction that the current solution violates is split.

use std::collections::BTreeSet;

use super::certificate::{Certificate, invariant_against};
use super::cuts::{self, Cut};
use super::equation::{Allowance, Equation, Failure, Row};
use crate::formula::claim::Junction;
use crate::tuning::{MOST_CUTS, MOST_NESTED_CASES, MOST_ROUNDINGS};

/// A boolean combination of rows, with no negation.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Condition {
    Row(Row),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub const TRUE: Self = Self::All(Vec::new());
    pub const FALSE: Self = Self::Any(Vec::new());

    pub fn constant(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    /// No place has fewer than no tokens, which may decide the row.
    pub fn of(row: Row) -> Self {
        if row.bound >= 0 && row.sum.iter().all(|it| it.1 < 0) {
            Self::TRUE
        } else if row.bound < 0 && row.sum.iter().all(|it| it.1 > 0) {
            Self::FALSE
        } else {
            Self::Row(row)
        }
    }

    pub fn joined(junction: Junction, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for operand in operands {
            match (operand, junction) {
                (Self::All(all), Junction::All) | (Self::Any(all), Junction::Any) => {
                    kept.extend(all)
                }
                (deciding, _) if deciding == Self::constant(!junction.neutral()) => {
                    return deciding;
                }
                (other, _) => kept.push(other),
            }
        }
        if junction == Junction::Any {
            // That one of some places is marked needs no cases.
            let is_marked = |it: &mut Self| matches!(it, Self::Row(row) if row.bound == -1 && row.sum.iter().all(|it| it.1 < 0));
            let rows = kept
                .extract_if(.., is_marked)
                .filter_map(|it| if let Self::Row(row) = it { Some(row.sum) } else { None });
            let places: BTreeSet<_> = rows.flatten().map(|(place, _)| (place, 1)).collect();
            kept.extend(
                (!places.is_empty()).then(|| Self::Row(Row::at_least(&Vec::from_iter(places), 1))),
            );
        }
        kept.sort_unstable();
        kept.dedup();
        match junction {
            _ if kept.len() == 1 => kept.remove(0),
            Junction::All => Self::All(kept),
            Junction::Any => Self::Any(kept),
        }
    }

    fn is_met_by(&self, marking: &[f64]) -> bool {
        match self {
            Self::Row(row) => row.is_met_by(marking),
            Self::All(all) => all.iter().all(|it| it.is_met_by(marking)),
            Self::Any(any) => any.iter().any(|it| it.is_met_by(marking)),
        }
    }
}

struct Cases<'c> {
    equation: &'c Equation,
    allowance: &'c mut Allowance,
    /// What the case at hand assumes, and the disjunctions that it has yet to split.
    rows: Vec<Row>,
    choices: Vec<&'c [Condition]>,
    roundings: usize,
    cuts: usize,
    depth: usize,
    invariants: Vec<Certificate>,
}

/// The invariants that together rule out every case.
pub(super) fn refutation(
    condition: &Condition,
    equation: &Equation,
    allowance: &mut Allowance,
) -> Result<Vec<Certificate>, Failure> {
    let mut cases = Cases {
        equation,
        allowance,
        rows: Vec::new(),
        choices: Vec::new(),
        roundings: 0,
        cuts: 0,
        depth: 0,
        invariants: Vec::new(),
    };
    cases.refute(condition).map(|()| cases.invariants)
}

impl<'c> Cases<'c> {
    fn refute(&mut self, case: &'c Condition) -> Result<(), Failure> {
        let (rows, choices) = (self.rows.len(), self.choices.len());
        self.assume(case);
        self.depth += 1;
        if self.depth > MOST_NESTED_CASES {
            return Err(Failure::Final);
        }
        if !self.allowance.budget.afford((self.rows.len() * (self.rows.len() - rows)) as u64) {
            return Err(Failure::CutShort);
        }
        if !self.is_plainly_false(rows) {
            self.split()?;
        }
        self.depth -= 1;
        self.rows.truncate(rows);
        self.choices.truncate(choices);
        Ok(())
    }

    fn assume(&mut self, condition: &'c Condition) {
        match condition {
            Condition::Row(row) => self.rows.push(row.clone()),
            Condition::All(all) => all.iter().for_each(|it| self.assume(it)),
            Condition::Any(any) => self.choices.push(any),
        }
    }

    /// Whether one of the rows from `first` on is the opposite of another.
    fn is_plainly_false(&self, first: usize) -> bool {
        let is_denied = |opposite: Row| {
            self.rows.iter().any(|it| it.sum == opposite.sum && it.bound <= opposite.bound)
        };
        self.choices.iter().any(|any| any.is_empty())
            || self.rows[first..].iter().map(Row::negated).any(is_denied)
    }

    fn split(&mut self) -> Result<(), Failure> {
        // Among large numbers the solver may take a near miss for a solution.
        if self.equation.has_large_numbers(&self.rows) && !self.rows.is_empty() {
            match invariant_against(self.equation, &self.rows, self.allowance) {
                Ok(certificate) => {
                    self.invariants.push(certificate);
                    return Ok(());
                }
                Err(Failure::CutShort) => return Err(Failure::CutShort),
                Err(Failure::Final) => {}
            }
        }
        let marking = match self.rows.is_empty() {
            true => Some(self.equation.initial.iter().map(|&tokens| tokens as f64).collect()),
            false => self.equation.marking(&self.rows, self.allowance)?,
        };
        let Some(marking) = marking else {
            self.invariants.push(invariant_against(self.equation, &self.rows, self.allowance)?);
            return Ok(());
        };
        self.allowance
            .budget
            .spend(8 * self.choices.iter().map(|any| any.len() as u64).sum::<u64>());
        let violated =
            self.choices.iter().copied().filter(|any| !any.iter().any(|it| it.is_met_by(&marking)));
        match violated.min_by_key(|any| any.len()) {
            Some(any) => self.refute_each(any),
            None => self.cut(&marking),
        }
    }

    /// The later cases may assume that the first is false. Where an invariant makes them the same, that ends them.
    fn refute_each(&mut self, cases: &'c [Condition]) -> Result<(), Failure> {
        let (rows, Some((first, later))) = (self.rows.len(), cases.split_first()) else {
            return Ok(());
        };
        self.refute(first)?;
        if let Condition::Row(row) = first {
            self.rows.push(row.negated());
        }
        later.iter().try_for_each(|case| self.refute(case))?;
        self.rows.truncate(rows);
        Ok(())
    }

    /// The solution meets the whole case.
    fn cut(&mut self, marking: &[f64]) -> Result<(), Failure> {
        self.allowance.budget.spend((self.equation.effects.len() * (8 + self.rows.len())) as u64);
        let cut = cuts::by_a_modulus(self.equation, &self.rows, marking)
            .or_else(|| cuts::by_a_trap(self.equation, marking));
        let Some(Cut { rows, certificate }) = cut.filter(|_| self.cuts < MOST_CUTS) else {
            return self.round(marking);
        };
        self.cuts += rows.len() * rows.len();
        self.invariants.push(certificate);
        self.each_of(rows.iter().cloned())?;
        self.cuts -= rows.len() * rows.len();
        Ok(())
    }

    fn each_of(&mut self, rows: impl Iterator<Item = Row>) -> Result<(), Failure> {
        for row in rows {
            self.rows.push(row);
            self.split()?;
            self.rows.pop();
        }
        Ok(())
    }

    fn round(&mut self, marking: &[f64]) -> Result<(), Failure> {
        let fraction = marking.iter().position(|tokens| (tokens - tokens.round()).abs() > 1e-4);
        let place = fraction.filter(|_| self.roundings < MOST_ROUNDINGS).ok_or(Failure::Final)?;
        let fewer = Row::new(vec![(place, 1)], marking[place] as i128);
        self.roundings += 1;
        self.each_of([fewer.negated(), fewer].into_iter())?;
        self.roundings -= 1;
        Ok(())
    }
}
