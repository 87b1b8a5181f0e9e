//! Turns the constraints on one variable into steps that narrow its candidates.
//!
//! An atom that mentions a later variable may let too much through. So the steps are exact at the
//! level of a condition's last variable, and only prune before it.

use super::arithmetic::{Congruence, Equation, Roles};
use super::order::{is_decided, share};
use super::query::Query;
use super::relation::Index;
use crate::compiled::{Cond, Part, RangeSet, Rule, Scalar, Source, Var};
use crate::hlnet::{Comparison, Radix};

pub(super) enum Step {
    Within(RangeSet),
    Rows(Index),
    /// The variable plus a shift compares so to a colour that is already known.
    Compare(Comparison, u64, Scalar),
    /// The variable plays no part: all candidates pass, or none.
    Check(Cond),
    /// Removes candidates that plainly fail. Only a conjunct may thin them out to a progression.
    Narrow {
        equation: Equation,
        is_conjunct: bool,
    },
    /// Thins them out to exactly those that pass. It is a conjunct.
    Thin(Congruence),
    /// Keeps exactly those that pass. Where some may have no value, the condition is tried.
    Solve(Equation, Cond),
    /// Each candidate is tried.
    Try(Cond),
    All(Vec<Step>),
    Any(Vec<Step>),
}

/// The steps for the unknown of `roles`, in the order in which to apply them.
pub(super) fn steps(roles: &Roles<'_>, query: &Query, rule: &Rule) -> Vec<Step> {
    let (variable, is_bound) = (roles.unknown, roles.is_bound);
    let mut steps = Vec::new();
    for relation in query.relations_on(variable) {
        let earlier: Vec<_> =
            relation.variables.iter().copied().filter(|&other| is_bound[other]).collect();
        let keys = Radix::new(earlier.iter().map(|&other| rule.variables[other].size));
        steps.push(Step::Rows(relation.index(earlier, keys, variable)));
    }
    let mut conditions: Vec<_> = query.conditions_on(variable).collect();
    conditions.sort_by_cached_key(|condition| share(condition, variable, is_bound).to_bits());
    for condition in conditions {
        steps.extend(of_condition(condition, roles, true));
    }
    cheapest_first(steps)
}

/// No step at all lets every candidate through.
fn of_condition(condition: &Cond, roles: &Roles<'_>, is_conjunct: bool) -> Vec<Step> {
    match condition {
        Cond::And(parts) => {
            parts.iter().flat_map(|part| of_condition(part, roles, is_conjunct)).collect()
        }
        Cond::Or(parts) => {
            let mut alternatives = Vec::new();
            for part in parts {
                let mut steps = of_condition(part, roles, false);
                match steps.len() {
                    0 => return Vec::new(),
                    1 => alternatives.append(&mut steps),
                    _ => alternatives.push(Step::All(cheapest_first(steps))),
                }
            }
            vec![Step::Any(alternatives)]
        }
        Cond::In { .. } | Cond::Compare(..) | Cond::Test(..) => {
            of_atom(condition, roles, is_conjunct)
        }
    }
}

fn of_atom(atom: &Cond, roles: &Roles<'_>, is_conjunct: bool) -> Vec<Step> {
    let is_decided = is_decided(atom, roles.unknown, roles.is_bound);
    if !atom.variables().contains(&roles.unknown) {
        return is_decided.then(|| Step::Check(atom.clone())).into_iter().collect();
    }
    if is_decided && let Some(step) = of_colours(atom, roles.unknown) {
        return vec![step];
    }

    let equation = atom.as_numbers().and_then(|_| Equation::of(atom, roles));
    if is_conjunct
        && is_decided
        && let Some(congruence) = equation.as_ref().and_then(Equation::as_congruence)
    {
        return vec![Step::Thin(congruence)];
    }
    let mut steps = Vec::new();
    if let Some(equation) = equation.clone() {
        steps.push(Step::Narrow { equation, is_conjunct });
    }
    if is_decided {
        steps.push(match equation.filter(Equation::is_solvable) {
            Some(equation) => Step::Solve(equation, atom.clone()),
            None => Step::Try(atom.clone()),
        });
    }
    steps
}

fn of_colours(atom: &Cond, variable: Var) -> Option<Step> {
    let compare = |how, unknown: &Scalar, known: &Scalar| {
        let mut is_known = true;
        Part::Scalar(known).visit(&mut |other| is_known &= other != variable);
        (is_known && unknown.source == Source::Variable(variable))
            .then(|| Step::Compare(how, unknown.shift, known.clone()))
    };
    match atom {
        Cond::In { values, .. } => Some(Step::Within(values.clone())),
        Cond::Compare(how, left, right) => {
            compare(*how, left, right).or_else(|| compare(how.mirrored(), right, left))
        }
        Cond::And(_) | Cond::Or(_) | Cond::Test(..) => None,
    }
}

/// How the work of a step grows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cost {
    Constant,
    ByRange,
    ByPiece,
    ByValue,
}

impl Step {
    pub fn tries_values(&self) -> bool {
        self.cost() == Cost::ByValue
    }

    fn cost(&self) -> Cost {
        match self {
            Self::Check(_) => Cost::Constant,
            Self::Within(_)
            | Self::Rows(_)
            | Self::Compare(..)
            | Self::Narrow { .. }
            | Self::Thin(_) => Cost::ByRange,
            Self::Solve(..) => Cost::ByPiece,
            Self::Try(_) => Cost::ByValue,
            Self::All(steps) | Self::Any(steps) => {
                steps.iter().map(Self::cost).fold(Cost::ByRange, Cost::max)
            }
        }
    }
}

fn cheapest_first(mut steps: Vec<Step>) -> Vec<Step> {
    steps.sort_by_cached_key(Step::cost);
    steps
}
