//! One level of a search: the values of one variable, given those of the variables before it.

use index_vec::IndexVec;

use super::Depth;
use super::order::{is_decided, share};
use super::query::Query;
use super::relation::Index;
use crate::compiled::{Cond, Machine, PerVar, RangeSet, Rule, Scalar, Source, Var, solutions};
use crate::hlnet::{Comparison, Radix};

/// Testing more values than this one by one is too slow, and what passes may not fit in memory.
const MAX_TESTED: u64 = 1 << 24;

pub(super) struct Level {
    pub variable: Var,
    size: u64,
    /// Applied one after the other.
    steps: Vec<Step>,
}

/// A way to narrow a set of candidates.
enum Step {
    Within(RangeSet),
    Rows(Index),
    /// The variable plus a shift compares so to a value that is already known.
    Solve(Comparison, u64, Scalar),
    /// The variable plays no part: all candidates pass, or none.
    Check(Cond),
    /// Each candidate is tried.
    Try(Cond),
    All(Vec<Step>),
    Any(Vec<Step>),
}

/// Spare sets, so that narrowing does not allocate.
pub(super) type Spare = Vec<RangeSet>;

impl Level {
    pub fn all(order: &[Var], query: &Query, rule: &Rule) -> IndexVec<Depth, Self> {
        let mut is_bound = rule.per_variable(false);
        let level = |&variable: &Var| {
            let level = Self::new(variable, &is_bound, query, rule);
            is_bound[variable] = true;
            level
        };
        order.iter().map(level).collect()
    }

    fn new(variable: Var, is_bound: &PerVar<bool>, query: &Query, rule: &Rule) -> Self {
        let size = |variable: Var| rule.variables[variable].size;
        let rows = query.relations_on(variable).map(|relation| {
            let earlier: Vec<_> =
                relation.variables.iter().copied().filter(|&other| is_bound[other]).collect();
            let keys = Radix::new(earlier.iter().map(|&other| size(other)));
            Step::Rows(relation.index(earlier, keys, variable))
        });
        let mut conditions: Vec<_> = query.conditions_on(variable).collect();
        conditions.sort_by_cached_key(|condition| share(condition, variable, is_bound).to_bits());
        let solved =
            conditions.into_iter().filter_map(|condition| Step::of(condition, variable, is_bound));
        Self { variable, size: size(variable), steps: cheapest_first(rows.chain(solved).collect()) }
    }

    pub fn candidates(&self, set: &mut RangeSet, machine: &mut Machine, spare: &mut Spare) {
        set.clear();
        set.push(0..self.size);
        machine.work += 1;
        self.narrow_by_all(&self.steps, set, machine, spare);
    }

    fn narrow_by_all(
        &self,
        steps: &[Step],
        set: &mut RangeSet,
        machine: &mut Machine,
        spare: &mut Spare,
    ) {
        let mut narrowed = spare.pop().unwrap_or_default();
        for step in steps {
            if set.is_empty() {
                break;
            }
            narrowed.clear();
            self.narrow(step, set, &mut narrowed, machine, spare);
            machine.work += 1 + narrowed.ranges().len() as u64;
            std::mem::swap(set, &mut narrowed);
        }
        spare.push(narrowed);
    }

    /// Fills the empty `out` with the values of `set` that pass. So do those that meet a fault.
    fn narrow(
        &self,
        step: &Step,
        set: &RangeSet,
        out: &mut RangeSet,
        machine: &mut Machine,
        spare: &mut Spare,
    ) {
        let everything = 0..self.size;
        match step {
            Step::Within(values) => out.push_common(set, values),
            Step::Rows(index) => {
                index.allowed(&machine.values).for_each(|range| out.push_within(set, range))
            }
            Step::Solve(comparison, shift, known) => match machine.scalar(known) {
                Ok(bound) => {
                    for range in solutions(*comparison, *shift, bound, self.size) {
                        out.push_within(set, range);
                    }
                }
                Err(_) => out.push_within(set, everything),
            },
            Step::Check(condition) => {
                if machine.holds(condition) != Ok(false) {
                    out.push_within(set, everything);
                }
            }
            Step::Try(_) if set.len() > MAX_TESTED => machine.give_up(),
            Step::Try(condition) => {
                for value in set.values() {
                    machine.values[self.variable] = value;
                    match machine.holds(condition) {
                        _ if machine.is_exhausted() => return,
                        Ok(false) => {}
                        _ => out.push(value..value + 1),
                    }
                }
            }
            Step::All(steps) => {
                out.push_within(set, everything);
                self.narrow_by_all(steps, out, machine, spare);
            }
            Step::Any(steps) => {
                let mut part = spare.pop().unwrap_or_default();
                for step in steps {
                    part.clear();
                    self.narrow(step, set, &mut part, machine, spare);
                    machine.work += 1;
                    if !part.is_empty() {
                        out.extend(part.ranges());
                    }
                }
                spare.push(part);
            }
        }
    }
}

impl Step {
    /// What `condition` says about `variable`, taking every atom that mentions a later variable
    /// as true. That is exact at the level of the condition's last variable.
    fn of(condition: &Cond, variable: Var, is_bound: &PerVar<bool>) -> Option<Self> {
        let step = |part| Self::of(part, variable, is_bound);
        match condition {
            Cond::And(parts) => {
                let steps: Vec<_> = parts.iter().filter_map(step).collect();
                return (!steps.is_empty()).then(|| Self::All(cheapest_first(steps)));
            }
            Cond::Or(parts) => return parts.iter().map(step).collect::<Option<_>>().map(Self::Any),
            Cond::In { .. } | Cond::Compare(..) | Cond::Test(..) => {}
        }
        if !is_decided(condition, variable, is_bound) {
            return None;
        }
        let solve = |how, unknown: &Scalar, known: &Scalar| {
            let mut is_known = true;
            known.visit(&mut |other| is_known &= other != variable);
            (is_known && unknown.source == Source::Variable(variable))
                .then(|| Self::Solve(how, unknown.shift, known.clone()))
        };
        let solved = match condition {
            _ if !condition.variables().contains(&variable) => Some(Self::Check(condition.clone())),
            Cond::In { values, .. } => Some(Self::Within(values.clone())),
            Cond::Compare(how, left, right) => {
                solve(*how, left, right).or_else(|| solve(how.mirrored(), right, left))
            }
            Cond::And(_) | Cond::Or(_) | Cond::Test(..) => None,
        };
        solved.or_else(|| Some(Self::Try(condition.clone())))
    }

    fn tries_values(&self) -> bool {
        match self {
            Self::All(steps) | Self::Any(steps) => steps.iter().any(Self::tries_values),
            other => matches!(other, Self::Try(_)),
        }
    }
}

fn cheapest_first(mut steps: Vec<Step>) -> Vec<Step> {
    steps.sort_by_cached_key(|step| (step.tries_values(), !matches!(step, Step::Check(_))));
    steps
}
